% The first knight's tour from each square of a small board, one after another.
jump(X-Y, U-V) :-
    member(A/B, [1/2, 2/1, 2/(-1), 1/(-2), -1/(-2), -2/(-1), -2/1, -1/2]),
    U is X + A, V is Y + B, U >= 0, U < 5, V >= 0, V < 5.
tour(25, Square, _, Square) :- !.
tour(Count, Square, Seen, End) :-
    jump(Square, X-Y), Bit is 1 << (5 * X + Y), Seen /\ Bit =:= 0,
    More is Count + 1, Now is Seen \/ Bit, tour(More, X-Y, Now, End).
main :-
    forall(( between(0, 4, X), between(0, 4, Y), Seen is 1 << (5 * X + Y) ),
           ( tour(1, X-Y, Seen, End) -> print(X-Y:End), nl ; true )).
