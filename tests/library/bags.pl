:- include('cases.inc').

likes(mary, wine, 3).
likes(john, wine, 2).
likes(mary, food, 1).
likes(john, mary, 2).

shape(1, f(_, _)).
shape(2, f(X, X)).
shape(3, f(_, _)).

case(bagof(X, likes(X, _, _), _)).
case(bagof(X, N^likes(_, X, N), _)).
case(bagof(X, P^N^likes(P, X, N), _)).
case(setof(X, [P,N]^likes(P, X, N), _)).
case(setof(N-X, likes(_, X, N), _)).
case(bagof(_, fail, _)).
case(setof(_, likes(bob, _, _), _)).
case(setof(P-Xs, setof(X, N^likes(P, X, N), Xs), _)).
case(setof(X, user:(N^member(X-N, [b-1,a-2])), _)).
case(bagof(X, member(X, [_,_]), _)).
case(setof(X, member(X, [b,a]), [b,a])).
case(setof(Ns, S^bagof(N, shape(N, S), Ns), _)).
case(bagof(_, _, _)).
case(bagof(_, 1, _)).
case(setof(_, _^_, _)).
case(bagof(X, member(X, [1]), foo)).
case(setof(X, member(X, [1]), [a|b])).
case(no_choice(bagof(X, member(X-a, [1-a,2-a]), _))).
case(findnsols(2, X, between(1, 5, X), _)).
case(findnsols(2, X, between(1, 4, X), _)).
case(findnsols(2, X, (member(X, [a,b]) ; fail), _)).
case(findnsols(2, _, fail, _)).
case(findnsols(0, X, member(X, [a]), _)).
case(findnsols(-1, _, true, _)).
case(findnsols(a, _, true, _)).
case(findnsols(_, _, true, _)).
case(findnsols(2, X, member(X, [a,b,c]), _, _)).
case(once(findnsols(20, X-_, between(1, inf, X), _))).
case(findnsols(count(2), X, between(1, 3, X), _)).
case(findall(L, (findnsols(2, X, member(X, [_,b,_]), L)), _)).
