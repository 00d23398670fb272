:- include('cases.inc').

case(findall(X, distinct(X, member(X, [1, 1.0, "a", "a", a, f(A, A), f(A, B), f(B, A), 0.0, -0.0])), _)).
case(findall(X, distinct(X, ( member(N, [70, 71, 70]), X is 2 ** N )), _)).
case(aggregate_all(count, distinct(X, ( between(1, 20000, N), X is N * N mod 5003 )), _)).
case(findall(N, distinct(X, ( member(N, [1, 2, 3]), L = [a], ( N =:= 2 -> X = L-[a] ; X = L-L ) )), _)).
case(findall(N, distinct(X, ( member(N, [1, 2, 3]), Size is 1100000 + N mod 2, functor(X, f, Size) )), _)).
case(findall(X, reduced(X, member(X, [a, b, a, c, a, b, d, a]), [size_limit(2)]), _)).
case(findall(X, offset(1 + 1, member(X, [a, b, c])), _)).
case(findall(X-Y, limit(3, ( offset(1, member(X, [a, b, c])), limit(2, member(Y, [1, 2, 3])) )), _)).
case(findall(L, findnsols(2, X, member(X, [a, b, c, d]), L), _)).
case(findall(L, findnsols(2, X, ( member(X, [a, b, c, d, e]), X \== e ), L), _)).
case(findall(L, ( duplicate_term(count(1), C), findnsols(C, X, between(1, 6, X), L), length(L, N), M is N + 1, nb_setarg(1, C, M) ), _)).
