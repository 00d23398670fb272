% Takeuchi's function: deep recursion and small integers, with guards instead of cuts.

round :- tak(21, 14, 7, Result), Result == 14.

tak(X, Y, Z, Z) :- X =< Y.
tak(X, Y, Z, Result) :-
    X > Y,
    X1 is X - 1, tak(X1, Y, Z, A),
    Y1 is Y - 1, tak(Y1, Z, X, B),
    Z1 is Z - 1, tak(Z1, X, Y, C),
    tak(A, B, C, Result).
