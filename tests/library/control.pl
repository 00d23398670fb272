:- include('cases.inc').

:- dynamic d/1, e/2.

s(1). s(2). s(3).
say(X) :- write(X), nl.
deep(0) :- !.
deep(N) :- M is N - 1, deep(M), true, M >= 0.
spin :- spin.
size([], N) => N = 0.
size([_|T], N) => size(T, M), N is M + 1.
same(X, X) => true.
same(_, _) => fail.
sign_of(X, S), X < 0 => S = minus.
sign_of(0, S) => S = zero.

case(call((s(_), !))).
case((G = !, s(_), G)).
case(call((fail, 1))).
case(call((say(a), 1))).
case(call(1)).
case(call(_)).
case(call(_, 1)).
case(call(1, 1)).
case(call(',', s(X), X > 1)).
case(call(;, fail, s(_))).
case(call(lists:append([1]), [2], _)).
case(call(user:user:s, _)).
case(_:s(_)).
case((s(X) *-> X > 1 ; X = none)).
case((fail *-> true ; true)).
case(catch((s(X), X > 1, throw(f(X))), f(_), true)).
case(catch(catch(throw(a), b, say(inner)), a, say(outer))).
case((catch(s(X), _, say(wrong)), X > 2, throw(late))).
case(undefined_thing(1)).
case(setup_call_cleanup(say(s), s(_), say(c))).
case(once(setup_call_cleanup(true, s(_), say(c)))).
case((setup_call_cleanup(true, s(X), say(c)), X > 1, throw(out))).
case((setup_call_cleanup(true, s(_), say(c)) -> say(then) ; true)).
case(\+ \+ setup_call_cleanup(true, s(_), say(c))).
case(setup_call_cleanup(true, fail, say(c))).
case(setup_call_cleanup(fail, true, say(c))).
case(setup_call_cleanup(true, true, throw(from_cleanup))).
case(setup_call_cleanup(true, throw(first), throw(second))).
case(setup_call_cleanup(true, true, fail)).
case(setup_call_cleanup(true, true, _)).
case(once((call_cleanup(s(_), say(a)), call_cleanup(s(_), say(b))))).
case(once((call_cleanup(s(X), say(X)), X > 1))).
case(findall(X, limit(2, call_cleanup(s(X), say(c))), _)).
case(call_with_time_limit(0.05, spin)).
case(call_with_time_limit(0.05, sleep(30))).
case(call_with_time_limit(0.05, (repeat, fail))).
case(call_with_time_limit(0.05, (repeat, atom_length(abc, _), fail))).
case(call_with_time_limit(30, s(_))).
case(call_with_time_limit(30, catch(call_with_time_limit(0.02, spin), time_limit_exceeded, say(inner)))).
case(deep(1000000)).
case(between(1, a, _)).
case(between(3, 1, _)).
case(limit(2, between(9223372036854775807, inf, _))).
case(limit(3, length(_, _))).
case(length([a|b], _)).
case(length(_, -1)).
case(length([a], -1)).
case(length(a, -1)).
case(length([a|X], X)).
case(arg(_, f(a,b), _)).
case(arg(0, f(a), _)).
case(functor(_, foo, 2)).
case(functor(_, 1, 2)).
case(functor(_, _, 2)).
case(_ =.. [f|_]).
case(_ =.. [1]).
case(_ =.. [f(a), b]).
case(compound_name_arguments(_, f, [])).
case(size([a,b], _)).
case(size(_, _)).
case(same(_, _)).
case(same(f(X), f(X))).
case((sign_of(-1, _), sign_of(0, _), sign_of(1, _))).
case((assertz(d(1)), assertz(d(2)), d(X), Y is X + 2, assertz(d(Y)))).
case((retract(d(X)), X > 2)).
case((assertz((e(X, Y) :- s(X), (X > 1 -> Y = big ; Y = small), !)), e(_, _))).
case(clause(e(_, _), _)).
case(retract((e(_, _) :- _))).
case((assertz((e(G, _) :- G)), clause(e(_, _), _))).
case(assertz((foo :- 1))).
case(assertz((1 :- true))).
case(assertz((s(4) :- true))).
case(asserta((atom(_) :- true))).
case(retract(nothing(_))).
case((retractall(fresh(_)), \+ fresh(_), predicate_property(fresh(_), dynamic))).
case(clause(s(_), _)).
case(clause(_, _)).
case(clause(4, _)).
case(clause(atom(_), _)).
case(clause(nothing, _)).
case(\+ \+ (assertz(d(9), R), clause(H, B, R), say(H-B), erase(R), \+ d(9))).
case(current_predicate(s/_)).
case(current_predicate(s/1)).
case(current_predicate(user:s/_)).
case(current_predicate(nothing/0)).
case(current_predicate(deep, _)).
case(current_predicate(1/_)).
case(predicate_property(s(_), number_of_clauses(_))).
case(predicate_property(atom(_), built_in)).
case(predicate_property(s(_), built_in)).
case(predicate_property((_, _), built_in)).
case(predicate_property(append(_, _, _), defined)).
case(predicate_property(nothing, _)).
case((assertz(gone(1)), abolish(gone/1), gone(_))).
case(\+ \+ (X = f(X), Y = f(Y), X = Y, X == Y, cyclic_term(X), copy_term(X, Z), Z == X, ground(X))).
case(\+ \+ (X = [a|X], \+ is_list(X), findall(X, true, [Y]), Y = [_,_|_], term_variables(X, []))).
case(\+ \+ (X = [a|X], catch(length(X, _), error(type_error(list, _), _), say(not_a_list)))).
case(\+ \+ (X = f(X), catch(throw(X), f(_), say(caught)))).
case(\+ \+ (X = 1 + X, catch(_ is X, error(_, _), say(refused)))).
case(unify_with_occurs_check(X, f(X))).
case((nb_setval(k, [1]), b_setval(k, 2), b_getval(k, _))).
case(nb_getval(k, _)).
case(nb_getval(unset, _)).
case((flag(n, _, 5), flag(n, X, X + 1), flag(n, _, 0))).
case((recordz(k, a), recorda(k, b), recorded(k, _))).
case(phrase(([a], ([b] ; [c]), "d"), _)).
case(phrase(1, _)).
case(expand_term(plain(_), _)).
case(setof(X-Y, user:(member(X, [2,1]), s(Y)), _)).
case(setof(X, user:(Y^member(X-Y, [2-a,1-b])), _)).
case(aggregate_all(max(X), user:s(X), _)).
case(forall(member(G, [true, s(_)]), G)).
case(apply(format("~w~n"), [[x]])).
