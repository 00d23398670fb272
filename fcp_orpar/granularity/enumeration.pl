% What the analyses read in place of the library's file of this name: the same relations, without its runs.

member(X, [X|_]).
member(X, [_|Ys]) :- member(X, Ys).

select(X, [Y|Ys], Rest) :- '$select'(Ys, Y, X, Rest, 0).

'$select'(Ys, X, X, Ys, _).
'$select'([Z|Zs], Y, X, [Y|Rest], Left) :- '$select'(Zs, Z, X, Rest, Left).

'$nth'(_, X, X, Index, Index).
'$nth'([Y|Ys], _, X, Here, Index) :- Next is Here + 1, '$nth'(Ys, Y, X, Next, Index).
