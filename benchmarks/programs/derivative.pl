% Symbolic differentiation: structures, cuts and type tests.
% The polynomial is of degree 6 and leads with 6, so its sixth derivative is 6 * 6! everywhere.

round :-
    derivatives(6, (x * x + 1) * (2 * x - 3) * (3 * x ^ 3 - x), Sixth),
    value(Sixth, 5, Value),
    Value == 4320.

derivatives(0, F, F) :- !.
derivatives(N, F, Result) :- d(F, x, G), M is N - 1, derivatives(M, G, Result).

d(U + V, X, DU + DV) :- !, d(U, X, DU), d(V, X, DV).
d(U - V, X, DU - DV) :- !, d(U, X, DU), d(V, X, DV).
d(U * V, X, DU * V + U * DV) :- !, d(U, X, DU), d(V, X, DV).
d(U ^ N, X, N * U ^ M * DU) :- integer(N), N > 0, !, M is N - 1, d(U, X, DU).
d(X, X, 1) :- !.
d(_, _, 0).

value(x, X, X) :- !.
value(N, _, N) :- integer(N), !.
value(U + V, X, R) :- value(U, X, A), value(V, X, B), R is A + B.
value(U - V, X, R) :- value(U, X, A), value(V, X, B), R is A - B.
value(U * V, X, R) :- value(U, X, A), value(V, X, B), R is A * B.
value(U ^ N, X, R) :- value(U, X, A), R is A ^ N.
