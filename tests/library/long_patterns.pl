% Long lists in heads, against lists that are whole, partial, too short and too long.
swap([0, B, C, D, E, F], [B, 0, C, D, E, F]).
swap([A, B, C, D, 0, F], [A, B, C, D, F, 0]).
twice([X, f(X, Y), Y, Z|Z], Z).
twice([_, _, _, _, [P, Q, P, Q]], P-Q).
inner(L, R) :- member(A, [1, 2]), L = [A, B, A, B|T], R = B-T.
itself(L, L, [a, X, c, X]) :- L = [_, b|_].

show(Goal) :- forall(Goal, \+ \+ ( numbervars(Goal, 0, _), print(Goal), nl )), writeln(-).

main :-
    show(swap([0, 1, 2, 3, 0, 5], _)),
    show(swap(_, [1, 0, 2, 3, 4, 0])),
    show(swap([_, 1|_], [_, _, 2|_])),
    show(swap([0, 1, 2, 3, 4], _)),
    show(swap([0, 1, 2, 3, 4, 5, 6], _)),
    show(swap([V, V, V|W], [_, _, _|W])),
    show(twice([1, _|_], _)),
    show(twice([1, f(2, _)|_], _)),
    show(twice([_, f(1, 2), _, [[a, b|_]], [a, b|_]], _)),
    show(inner([_, x|_], _)),
    show(inner([2, U, _, y, U], _)),
    show(itself(K, _, K)),
    length(Xs, 100), append(Xs, [1], As), append(Xs, [2], Bs), compare(Order, As, Bs), print(Order), nl,
    numlist(1, 200, Ns), length(Ms, 200), Ns = Ms, last(Ms, Last), print(Last), nl,
    ( f(g(), [1, 2.0, "s"], h()) = f(g(), [1, 2.0, "s"], h()) -> writeln(same) ; writeln(different) ).
