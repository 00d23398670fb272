% Throwing the standard errors, and checking the types of arguments.

type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).
existence_error(Kind, Culprit) :- throw(error(existence_error(Kind, Culprit), _)).
existence_error(Kind, Culprit, Where) :- throw(error(existence_error(Kind, Culprit, Where), _)).
permission_error(Action, Kind, Culprit) :- throw(error(permission_error(Action, Kind, Culprit), _)).
instantiation_error(_) :- throw(error(instantiation_error, _)).
uninstantiation_error(Culprit) :- throw(error(uninstantiation_error(Culprit), _)).
resource_error(Resource) :- throw(error(resource_error(Resource), _)).
representation_error(Limit) :- throw(error(representation_error(Limit), _)).
syntax_error(Problem) :- throw(error(syntax_error(Problem), _)).

% For predicates that are built into SWI-Prolog, whose errors name them.
'$error_in'(Indicator, Formal) :- throw(error(Formal, context(system:Indicator, _))).

% For predicates that SWI-Prolog defines by single-sided unification.
'$error_no_rule'(Module:Goal) :-
    functor(Goal, Name, Arity),
    throw(error(existence_error(matching_rule, Module:Goal), context(Module:Name/Arity, _))).

must_be(Type, X) :-
    (   is_of_type(Type, X)
    ->  true
    ;   '$error_known'(Type)
    ->  '$error_blame'(Type, X)
    ;   existence_error(type, Type)
    ).

is_of_type(Type, X) :-
    (   var(Type)
    ->  instantiation_error(Type)
    ;   '$error_has'(Type, X)
    ->  true
    ;   '$error_user_type'(Type),
        once(call(error:has_type, Type, X))
    ).

% Programs add types with clauses for error:has_type/2.
'$error_user_type'(Type) :-
    \+ '$error_standard'(Type),
    current_predicate(error:has_type/2),
    \+ \+ clause(error:has_type(Type, _), _).

'$error_known'(Type) :- ( '$error_standard'(Type) -> true ; '$error_user_type'(Type) ).

'$error_has'(any, _).
'$error_has'(acyclic, X) :- acyclic_term(X).
'$error_has'(atom, X) :- atom(X).
'$error_has'(atomic, X) :- atomic(X).
'$error_has'(between(Low, High), X) :-
    (   integer(Low), ( integer(High) ; High == inf ; High == infinite )
    ->  integer(X),
        between(Low, High, X)
    ;   number(X), X >= Low, X =< High
    ).
'$error_has'(boolean, X) :- ( X == true ; X == false ).
'$error_has'(callable, X) :- callable(X).
'$error_has'(char, X) :- atom(X), atom_length(X, 1).
'$error_has'(chars, X) :- '$error_has'(list(char), X).
'$error_has'(code, X) :- integer(X), X >= 0, X =< 0x10ffff.
'$error_has'(codes, X) :- '$error_has'(list(code), X).
'$error_has'(compound, X) :- compound(X).
'$error_has'(constant, X) :- atomic(X).
'$error_has'(cyclic, X) :- cyclic_term(X).
'$error_has'(encoding, X) :-
    atom(X),
    memberchk(X, [octet, ascii, iso_latin_1, text, utf8, unicode_be, unicode_le, utf16be, utf16le, wchar_t]).
'$error_has'(dict, X) :- is_dict(X).
'$error_has'(float, X) :- float(X).
'$error_has'(ground, X) :- ground(X).
'$error_has'(integer, X) :- integer(X).
'$error_has'(list, X) :- is_list(X).
'$error_has'(list(Type), X) :- is_list(X), '$error_all'(X, Type).
'$error_has'(list_or_partial_list, X) :- '$skip_list'(_, X, Tail), ( Tail == [] -> true ; var(Tail) ).
'$error_has'(negative_integer, X) :- integer(X), X < 0.
'$error_has'(nonneg, X) :- integer(X), X >= 0.
'$error_has'(nonvar, X) :- nonvar(X).
'$error_has'(number, X) :- number(X).
'$error_has'(oneof(Choices), X) :- ground(X), \+ \+ memberchk(X, Choices).
'$error_has'(pair, X) :- nonvar(X), X = _-_.
'$error_has'(positive_integer, X) :- integer(X), X > 0.
'$error_has'(proper_list, X) :- is_list(X).
'$error_has'(rational, X) :- integer(X).
'$error_has'(stream, X) :- is_stream(X).
'$error_has'(string, X) :- string(X).
'$error_has'(symbol, X) :- atom(X).
'$error_has'(text, X) :- ( atom(X) ; string(X) ; '$error_has'(chars, X) ; '$error_has'(codes, X) ).
'$error_has'(type, X) :- nonvar(X), '$error_known'(X).
'$error_has'(var, X) :- var(X).

'$error_all'([], _).
'$error_all'([X|Xs], Type) :-
    is_of_type(Type, X),
    '$error_all'(Xs, Type).

'$error_standard'(Type) :-
    memberchk(Type, [ any, acyclic, atom, atomic, between(_, _), boolean, callable, char, chars, code, dict,
                      codes, compound, constant, cyclic, encoding, float, ground, integer, list, list(_),
                      list_or_partial_list, negative_integer, nonneg, nonvar, number, oneof(_), pair,
                      positive_integer, proper_list, rational, stream, string, symbol, text, type, var ]).

% X is not of Type: throw the error that says why.
'$error_blame'(var, X) :- !, uninstantiation_error(X).
'$error_blame'(cyclic, X) :- !, domain_error(cyclic_term, X).
'$error_blame'(acyclic, X) :- !, domain_error(acyclic_term, X).
'$error_blame'(_, X) :- var(X), !, instantiation_error(X).
'$error_blame'(Type, X) :-
    \+ ground(X),
    memberchk(Type, [ground, oneof(_), rational, stream, string, text]),
    !,
    instantiation_error(X).
'$error_blame'(list_or_partial_list, X) :- !, type_error(list, X).
'$error_blame'(chars, X) :- !, '$error_blame'(list(char), X).
'$error_blame'(codes, X) :- !, '$error_blame'(list(code), X).
'$error_blame'(list(Type), X) :- is_list(X), !, forall(member(Y, X), must_be(Type, Y)).
'$error_blame'(Type, X) :-
    ( Type = list ; Type = list(_) ),
    '$skip_list'(_, X, Tail),
    var(Tail),
    !,
    instantiation_error(X).
'$error_blame'(Type, X) :- type_error(Type, X).

% For the predicates that SWI-Prolog defines by => rules, when none of them applies.
'$no_rule'(Name/Arity) :- functor(Goal, Name, Arity), '$error'(existence_error(matching_rule, Goal), Name/Arity).
