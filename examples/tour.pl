% The shortest round trip through towns 1 to N, found in two ways.

distance(From, To, Distance) :-
    Distance is (From * To * 37 + (From + To) * 11) mod 53 + 5.

% Try every order.
shortest_of_all(N, Length, Towns) :-
    numlist(2, N, Others),
    aggregate_all(min(L, Order), (permutation(Others, Order), trip(Order, 1, 0, L)), min(Length, Towns)).

trip([], At, SoFar, Length) :-
    distance(At, 1, Home),
    Length is SoFar + Home.
trip([Next|Towns], At, SoFar, Length) :-
    distance(At, Next, Step),
    Further is SoFar + Step,
    trip(Towns, Next, Further, Length).

% Branch and bound: give up an order as soon as it is no shorter than the best so far.
shortest(N, Length, Towns) :-
    numlist(2, N, Others),
    nb_setval(best, inf-none),
    forall(promising(Others, 1, 0, L, Order), nb_setval(best, L-Order)),
    nb_getval(best, Length-Towns).

promising([], At, SoFar, Length, []) :-
    trip([], At, SoFar, Length),
    beats_the_best(Length).
promising(Left, At, SoFar, Length, [Next|Towns]) :-
    select(Next, Left, Rest),
    distance(At, Next, Step),
    Further is SoFar + Step,
    beats_the_best(Further),
    promising(Rest, Next, Further, Length, Towns).

beats_the_best(Length) :-
    nb_getval(best, Best-_),
    Length < Best.
