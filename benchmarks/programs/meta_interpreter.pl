% An interpreter over clause/2 that counts the steps of a proof, running quicksort and Fibonacci.

:- dynamic(fib/2).
:- dynamic(quicksort/3).
:- dynamic(split/4).

round :-
    prove(fib(18, F), 0, Steps),
    F == 2584,
    Steps == 8361,
    findall(X, (between(1, 1008, I), X is I * 389 mod 1009), Shuffled),
    prove(quicksort(Shuffled, Sorted, []), 0, _),
    msort(Shuffled, Sorted).

prove(true, Steps, Steps) :- !.
prove((A, B), Steps0, Steps) :- !, prove(A, Steps0, Steps1), prove(B, Steps1, Steps).
prove(Goal, Steps, Steps) :- primitive(Goal), !, call(Goal).
prove(Goal, Steps0, Steps) :- clause(Goal, Body), Steps1 is Steps0 + 1, prove(Body, Steps1, Steps).

primitive(_ is _).
primitive(_ > _).
primitive(_ =< _).

fib(0, 0).
fib(1, 1).
fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB.

quicksort([], Rest, Rest).
quicksort([X|Xs], Sorted, Rest) :-
    split(Xs, X, Low, High),
    quicksort(Low, Sorted, [X|Middle]),
    quicksort(High, Middle, Rest).

split([], _, [], []).
split([X|Xs], Pivot, [X|Low], High) :- X =< Pivot, split(Xs, Pivot, Low, High).
split([X|Xs], Pivot, Low, [X|High]) :- X > Pivot, split(Xs, Pivot, Low, High).
