% Quicksort, with the two halves sorted side by side.
%
%     fcp-orpar solve examples/qsort.pl -g 'qsort([3, 1, 4, 1, 5, 9, 2, 6], Sorted)'

qsort([], []).
qsort([Pivot|Items], Sorted) :-
    split(Items, Pivot, Small, Large),
    qsort(Small, Front) & qsort(Large, Back),
    append(Front, [Pivot|Back], Sorted).

split([], _, [], []).
split([Item|Items], Pivot, Small, Large) :-
    (   Item =< Pivot
    ->  Small = [Item|Rest], split(Items, Pivot, Rest, Large)
    ;   Large = [Item|Rest], split(Items, Pivot, Small, Rest)
    ).

main :-
    findall(X, ( between(1, 10000, I), X is I * 7919 mod 10007 ), Items),
    qsort(Items, Sorted),
    ( msort(Items, Sorted) -> writeln(sorted) ; writeln(unsorted) ).
