% Float arithmetic: the area of a quarter circle by midpoints, and an oscillator over one period.

round :-
    area(50000, 0.00002, 0.0, Area),
    abs(4 * Area - pi) < 1.0e-6,
    Step is 2 * pi / 50000,
    swing(50000, Step, 1.0, 0.0, X),
    abs(X - 1) < 1.0e-6.

area(0, _, Area, Area) :- !.
area(N, Width, Area0, Area) :-
    X is (N - 0.5) * Width,
    Area1 is Area0 + Width * sqrt(1.0 - X * X),
    M is N - 1,
    area(M, Width, Area1, Area).

swing(0, _, X, _, X) :- !.
swing(N, Step, X0, V0, X) :-
    V1 is V0 - Step * X0,
    X1 is X0 + Step * V1,
    M is N - 1,
    swing(M, Step, X1, V1, X).
