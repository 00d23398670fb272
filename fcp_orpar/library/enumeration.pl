% Enumerating a list. Looking one cell ahead leaves no choice point at the last element.
%
% A worker that gives away the rest of a list keeps only one element. So after its first 64, a list is
% taken in runs that grow with it, and the choice between a run and the rest is one worth sharing.

member(X, [Y|Ys]) :- '$member'(Ys, Y, X, 64).

'$member'(_, X, X, _).
'$member'([Y|Ys], _, X, Left) :- Left > 0, Fewer is Left - 1, '$member'(Ys, Y, X, Fewer).
'$member'([Y|Ys], _, X, 0) :- '$member_of_runs'(Ys, Y, X, 32).

'$member_of_runs'(Ys, Y, X, Size) :-
    (   '$after_run'(Size, Ys, [Z|Zs], Larger)
    ->  ( '$member_of_run'(Size, Ys, Y, X) ; '$member_of_runs'(Zs, Z, X, Larger) )
    ;   '$member'(Ys, Y, X, Size)
    ).

'$member_of_run'(_, _, X, X).
'$member_of_run'(Left, [Y|Ys], _, X) :- Left > 0, Fewer is Left - 1, '$member_of_run'(Fewer, Ys, Y, X).

% Fails unless the list already has more than Size cells.
'$after_run'(Size, List, Rest, Larger) :- Larger is Size + Size // 32 + 8, '$after_cells'(Size, List, Rest).

'$after_cells'(0, List, Rest) :- !, nonvar(List), Rest = List.
'$after_cells'(Count, List, Rest) :-
    nonvar(List), List = [_|Tail], Fewer is Count - 1, '$after_cells'(Fewer, Tail, Rest).

select(X, [Y|Ys], Rest) :- '$select'(Ys, Y, X, Rest, 64).

'$select'(Ys, X, X, Ys, _).
'$select'([Z|Zs], Y, X, [Y|Rest], Left) :- Left > 0, Fewer is Left - 1, '$select'(Zs, Z, X, Rest, Fewer).
'$select'([Z|Zs], Y, X, [Y|Rest], 0) :- '$select_of_runs'(Zs, Z, X, Rest, 32).

'$select_of_runs'(Ys, Y, X, Rest, Size) :-
    (   '$after_run'(Size, Ys, [Z|Zs], Larger)
    ->  (   '$select_of_run'(Size, Ys, Y, X, Rest)
        ;   Rest = [Y|Passed],
            '$pass_cells'(Size, Ys, Passed, Later),
            '$select_of_runs'(Zs, Z, X, Later, Larger)
        )
    ;   '$select'(Ys, Y, X, Rest, Size)
    ).

'$select_of_run'(_, Ys, X, X, Ys).
'$select_of_run'(Left, [Z|Zs], Y, X, [Y|Rest]) :-
    Left > 0, Fewer is Left - 1, '$select_of_run'(Fewer, Zs, Z, X, Rest).

'$pass_cells'(0, _, Passed, Later) :- !, Later = Passed.
'$pass_cells'(Count, [Y|Ys], [Y|Passed], Later) :-
    Fewer is Count - 1, '$pass_cells'(Fewer, Ys, Passed, Later).

%!  '$nth'(+Ys, +Y, ?X, +Here, -Index)
%   X is at Index in [Y|Ys], whose first element is at Here.
'$nth'(_, X, X, Index, Index).
'$nth'([Y|Ys], _, X, Here, Index) :- Here =\= 64, Next is Here + 1, '$nth'(Ys, Y, X, Next, Index).
'$nth'([Y|Ys], _, X, 64, Index) :- '$nth_of_runs'(Ys, Y, X, 65, Index, 32).

'$nth_of_runs'(Ys, Y, X, Here, Index, Size) :-
    (   '$after_run'(Size, Ys, [Z|Zs], Larger)
    ->  Last is Here + Size,
        (   '$nth_of_run'(Last, Here, Ys, Y, X, Index)
        ;   Next is Last + 1, '$nth_of_runs'(Zs, Z, X, Next, Index, Larger)
        )
    ;   '$nth'(Ys, Y, X, Here, Index)
    ).

'$nth_of_run'(_, Index, _, X, X, Index).
'$nth_of_run'(Last, Here, [Y|Ys], _, X, Index) :-
    Here < Last, Next is Here + 1, '$nth_of_run'(Last, Next, Ys, Y, X, Index).
