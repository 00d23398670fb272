% Quadratic list reversal: calls, first-argument indexing and list cells.

round :- count_down(400, Down), reversed(Down, Up), Up = [1,2|_], reversed(Up, Again), Again == Down.

reversed([], []).
reversed([X|Xs], Reversed) :- reversed(Xs, Rest), joined(Rest, [X], Reversed).

joined([], Ys, Ys).
joined([X|Xs], Ys, [X|Zs]) :- joined(Xs, Ys, Zs).

count_down(0, []) :- !.
count_down(N, [N|Ns]) :- M is N - 1, count_down(M, Ns).
