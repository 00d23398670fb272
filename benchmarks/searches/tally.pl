% How many derangements have each number of descents, tallied in dynamic facts.
:- dynamic tally/2.
derange([], _, []).
derange(Items, Place, [X|Xs]) :- select(X, Items, Rest), X =\= Place, abs(X - Place) mod 3 =\= 1, Next is Place + 1, derange(Rest, Next, Xs).
descents([_], 0).
descents([A, B|Xs], N) :- descents([B|Xs], M), ( A > B -> N is M + 1 ; N = M ).
note(Key) :- ( retract(tally(Key, N)) -> M is N + 1 ; M = 1 ), assertz(tally(Key, M)).
main :-
    numlist(1, 13, Items),
    forall(( derange(Items, 1, Xs), descents(Xs, N), ( N < 4 ; N > 8 ) ), note(N)),
    findall(K-V, tally(K, V), Pairs), msort(Pairs, Sorted), print(Sorted), nl.
