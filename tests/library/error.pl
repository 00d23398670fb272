:- include('cases.inc').

:- multifile error:has_type/2.
error:has_type(even, X) :- integer(X), X mod 2 =:= 0.

verdicts(Type, Verdicts) :-
    findall(Verdict, (sample(X), verdict(Type, X, Verdict)), Verdicts).

verdict(Type, X, Verdict) :-
    catch((must_be(Type, X), Verdict = ok), error(Verdict, _), true).

sample(X) :- member(X, [_, a, true, -1, 0, 2, 1.5, "s", a-_, [], [a], [97], [a|_], [a|b], [_]]).

type(Type) :-
    member(Type, [ any, acyclic, atom, atomic, between(0,1), between(0.0,1.5), between(1,inf), boolean,
                   callable, char, chars, code, codes, compound, constant, cyclic, float, ground,
                   integer, list, list(atom), list_or_partial_list, negative_integer, nonneg, nonvar, number,
                   oneof([a,b]), pair, positive_integer, proper_list, rational, stream, string, symbol, text,
                   type, var, even ]).

case((type(T), verdicts(T, _))).
case(must_be(nonsense, 1)).
case(must_be(_, 1)).
case(must_be(encoding, utf8)).
case(must_be(encoding, a)).
case(is_of_type(list(integer), [1,2])).
case(is_of_type(integer, a)).
case(is_of_type(nonsense, a)).
case(is_of_type(even, 3)).
case(type_error(a, b)).
case(domain_error(a, b)).
case(existence_error(a, b)).
case(existence_error(a, b, c)).
case(permission_error(a, b, c)).
case(instantiation_error(a)).
case(uninstantiation_error(a)).
case(resource_error(a)).
case(representation_error(a)).
case(syntax_error(a)).
