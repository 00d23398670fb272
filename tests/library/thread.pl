% What SWI-Prolog's library(thread) gives where no race decides it.

main :- forall(case(Goal), show(Goal)).

show(Goal) :-
    catch(( findall(Goal, Goal, Found), msort(Found, Result) ), error(Result, _), true),
    \+ \+ ( numbervars(Result, 0, _), print(Result), nl ).

case(concurrent_maplist(succ, _, [1, 2])).
case(concurrent_maplist(succ, [1, 2], [_])).
case(concurrent_maplist(succ, foo, _)).
case(concurrent_maplist(atom, foo)).
case(concurrent_maplist(atom, [a|b])).
case(concurrent_maplist(_, [])).
case(concurrent_maplist(_, [1, 2])).
case(concurrent_maplist(between(1, 3), [_, _])).
case(concurrent_maplist(plus, [1, 2, 3], [4, 5, 6], [_|_])).
case(concurrent(0, [true], [])).
case(concurrent(2, foo, [])).
case(concurrent(2, [true|_], [])).
case(concurrent(2, [1], [])).
case(concurrent(2, [], [])).
case(concurrent(2, [true], foo)).
case(concurrent(2, [true], [foo])).
case(concurrent(2, [member(_, [1, 2]), _ = b], [])).
case(concurrent(2, [X = 1, X = 2], [])).
case(concurrent_forall(member(X, [1, 2]), X > 1)).
case(concurrent_forall(member(X, [1, a]), X > 0)).
case(concurrent_forall(member(X, [1, 2]), X > 0, [threads(2)])).
case(concurrent_forall(true, true, [threads(a)])).
case(concurrent_and(member(_, [1, 2]), member(_, [a, b]))).
case(concurrent_and(member(X, [1, 2, 3]), X > 1, [threads(1)])).
case(first_solution(X, [(X = 1, _ = 2)], [])).
case(first_solution(f(X), [member(X, [1, 2])], [])).
case(first_solution(_, [], [])).
case(first_solution(_, foo, [])).
case(first_solution(_, [fail], [])).
case(first_solution(X, [X is foo], [])).
case(first_solution(X, [fail, X = 2], [on_fail(continue)])).
case(first_solution(X, [throw(a), X = 2], [on_error(continue)])).
case(first_solution(_, [fail, throw(a)], [on_fail(continue), on_error(continue)])).
