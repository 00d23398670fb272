:- include('cases.inc').

sum(X, Y, Z) :- Z is X + Y.
less(X, Y) :- X < Y.
root_differs(X) :- sqrt(X) + 1 =\= 2.
formal(Goal, Formal) :- catch(Goal, error(Formal, _), true).

case(( member(X, [a, 'A b', _, 1 + 2 * foo, - _, 2.5]), formal(sum(X, 1, _), _) )).
case(( member(X, [a, _, 1 // 0, 0]), formal(less(X, 1), _) )).
case(catch(_ is _ + 1, error(_, context(_, _)), true)).
case(( freeze(X, true), sum(X, 1, _) )).
case(sum_list([1, two], _)).
case(forall(member(X, [nan, cputime, random_float, pi, e, inf, epsilon]), ( Y is X, number(Y) ))).
case(aggregate_all(count, ( between(1, 100000, N), catch(( sum(N, a, _), fail ), error(type_error(_, a/0), _), true) ), _)).
case(( member(X, [a, foo(1), 1.0e308 * 10]), catch(less(X, 1), error(_, context(_, _)), true) )).
case(( member(Test, [<, >, =<, >=, =:=, =\=]), catch(call(Test, a, 1), error(_, context(_, _)), true) )).
case(( member(X, [a, -1]), catch(root_differs(X), error(_, context(_, _)), true) )).
