% Who owns the zebra? Almost nothing but unification. A house is h(Colour, Nation, Pet, Drink, Smoke).

round :- findall(Owner-Drinker, puzzle(Owner, Drinker), Answers), Answers == [japanese-norwegian].

puzzle(Owner, Drinker) :-
    Street = [_, _, _, _, _],
    in(h(red, english, _, _, _), Street),
    in(h(_, spanish, dog, _, _), Street),
    in(h(green, _, _, coffee, _), Street),
    in(h(_, ukrainian, _, tea, _), Street),
    left_of(h(ivory, _, _, _, _), h(green, _, _, _, _), Street),
    in(h(_, _, snails, _, old_gold), Street),
    in(h(yellow, _, _, _, kools), Street),
    Street = [h(_, norwegian, _, _, _), _, h(_, _, _, milk, _), _, _],
    beside(h(_, _, _, _, chesterfield), h(_, _, fox, _, _), Street),
    beside(h(_, _, _, _, kools), h(_, _, horse, _, _), Street),
    in(h(_, _, _, juice, lucky_strike), Street),
    in(h(_, japanese, _, _, parliament), Street),
    beside(h(_, norwegian, _, _, _), h(blue, _, _, _, _), Street),
    in(h(_, Owner, zebra, _, _), Street),
    in(h(_, Drinker, _, water, _), Street).

in(X, [X|_]).
in(X, [_|Xs]) :- in(X, Xs).

left_of(A, B, [A,B|_]).
left_of(A, B, [_|Xs]) :- left_of(A, B, Xs).

beside(A, B, Street) :- left_of(A, B, Street).
beside(A, B, Street) :- left_of(B, A, Street).
