% The shortest Golomb ruler, by trying each length in turn.
marks(0, _, Marks, _, Marks).
marks(N, Length, [Last|Marks], Used, Ruler) :-
    N > 0, Fewer is N - 1, Low is Last + 1, High is Length - Fewer * N // 2,
    between(Low, High, Mark), distances([Last|Marks], Mark, Used, More),
    marks(Fewer, Length, [Mark, Last|Marks], More, Ruler).
distances([], _, Used, Used).
distances([M|Ms], Mark, Used, More) :- Bit is 1 << (Mark - M), Used /\ Bit =:= 0, Next is Used \/ Bit, distances(Ms, Mark, Next, More).
main :- between(1, inf, Length), marks(9, Length, [0], 0, Ruler), !, print(Ruler), nl.
