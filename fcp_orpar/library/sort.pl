% Merge sort by a comparison of the caller's. Of elements that compare as =, the first stays.

predsort(Compare, List, Sorted) :-
    length(List, Length),
    once('$sort_front'(Length, Compare, List, _, Result)),
    Sorted = Result.

'$sort_front'(Count, Compare, List, Rest, Sorted) :-
    (   Count > 1
    ->  Half is Count // 2,
        Others is Count - Half,
        '$sort_front'(Half, Compare, List, Middle, Xs),
        '$sort_front'(Others, Compare, Middle, Rest, Ys),
        '$sort_merge'(Xs, Ys, Compare, Sorted)
    ;   Count =:= 1
    ->  List = [X|Rest],
        Sorted = [X]
    ;   Rest = List,
        Sorted = []
    ).

'$sort_merge'(Xs, Ys, Compare, Merged) :-
    (   Xs = [X|Xt], Ys = [Y|Yt]
    ->  call(Compare, Order, X, Y),
        (   Order = (<)
        ->  Merged = [X|Rest],
            '$sort_merge'(Xt, Ys, Compare, Rest)
        ;   Order = (>)
        ->  Merged = [Y|Rest],
            '$sort_merge'(Xs, Yt, Compare, Rest)
        ;   Order = (=),
            Merged = [X|Rest],
            '$sort_merge'(Xt, Yt, Compare, Rest)
        )
    ;   Xs == []
    ->  Merged = Ys
    ;   Merged = Xs
    ).

% There is one locale, which orders text by code point.
locale_sort(List, Sorted) :- msort(List, Sorted).
