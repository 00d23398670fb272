% Quicksort under a partial order: a divisor comes before its multiples, and an item that cannot be
% compared with the pivot may go to either side.
%
%     fcp-orpar solve examples/qsort_nd.pl -g 'qsort_nd([6, 2, 12, 3], Sorted)'

qsort_nd([], []).
qsort_nd([Pivot|Items], Sorted) :-
    split(Items, Pivot, Small, Large),
    qsort_nd(Small, Front) & qsort_nd(Large, Back),
    append(Front, [Pivot|Back], Sorted),
    \+ ( member(Early, Front), member(Late, Back), Early mod Late =:= 0 ).

split([], _, [], []).
split([Item|Items], Pivot, [Item|Small], Large) :- Item mod Pivot =\= 0, split(Items, Pivot, Small, Large).
split([Item|Items], Pivot, Small, [Item|Large]) :- Pivot mod Item =\= 0, split(Items, Pivot, Small, Large).

main :-
    aggregate_all(count, qsort_nd([6, 2, 12, 3, 4, 1], _), Count),
    writeln(Count).
