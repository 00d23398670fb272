% Sets as lists in the standard order of terms, without duplicates.

is_ordset(Term) :-
    is_list(Term),
    ( Term = [X|Xs] -> '$ordsets_ascending'(Xs, X) ; true ).

'$ordsets_ascending'([], _).
'$ordsets_ascending'([Y|Ys], X) :-
    X @< Y,
    '$ordsets_ascending'(Ys, Y).

ord_empty([]).

ord_seteq(Xs, Ys) :- Xs == Ys.

list_to_ord_set(List, Set) :- sort(List, Set).

ord_memberchk(X, [Y|Ys]) :-
    compare(Order, X, Y),
    ( Order == (>) -> ord_memberchk(X, Ys) ; Order == (=) ).

ord_add_element([], X, [X]).
ord_add_element([Y|Ys], X, Set) :-
    compare(Order, X, Y),
    (   Order == (>)
    ->  Set = [Y|Rest],
        ord_add_element(Ys, X, Rest)
    ;   Order == (<)
    ->  Set = [X,Y|Ys]
    ;   Set = [Y|Ys]
    ).

ord_del_element(Set, X, Rest) :- ord_subtract(Set, [X], Rest).

ord_selectchk(X, Set, Rest) :-
    (   is_list(Set)
    ->  selectchk(X, Set, Rest)
    ;   \+ ord_memberchk(X, Rest),
        ord_add_element(Rest, X, Set)
    ).

ord_subset([], _).
ord_subset([X|Xs], [Y|Ys]) :-
    compare(Order, X, Y),
    (   Order == (=)
    ->  ord_subset(Xs, Ys)
    ;   Order == (>),
        ord_subset([X|Xs], Ys)
    ).

ord_intersect([X|Xs], [Y|Ys]) :-
    compare(Order, X, Y),
    (   Order == (<)
    ->  ord_intersect(Xs, [Y|Ys])
    ;   Order == (>)
    ->  ord_intersect([X|Xs], Ys)
    ;   true
    ).

ord_disjoint(Xs, Ys) :- \+ ord_intersect(Xs, Ys).

ord_intersect(Xs, Ys, Common) :- ord_intersection(Xs, Ys, Common).

ord_intersection(Sets, Common) :-
    must_be(list, Sets),
    Sets = [First|Others],
    '$ordsets_common'(Others, First, Common).

'$ordsets_common'([], Common, Common).
'$ordsets_common'([Set|Sets], Common0, Common) :-
    ord_intersection(Common0, Set, Common1),
    '$ordsets_common'(Sets, Common1, Common).

ord_intersection(Xs, Ys, Common) :-
    (   Xs = [X|Xt], Ys = [Y|Yt]
    ->  compare(Order, X, Y),
        (   Order == (<)
        ->  ord_intersection(Xt, Ys, Common)
        ;   Order == (>)
        ->  ord_intersection(Xs, Yt, Common)
        ;   Common = [X|Rest],
            ord_intersection(Xt, Yt, Rest)
        )
    ;   Common = []
    ).

ord_intersection(Xs, Ys, Common, OnlyYs) :-
    ord_intersection(Xs, Ys, Common),
    ord_subtract(Ys, Xs, OnlyYs).

ord_subtract(Given, _, _) :- var(Given), !, '$no_rule'(ord_subtract/3).
ord_subtract(Xs, Ys, Difference) :-
    (   Xs = [X|Xt], Ys = [Y|Yt]
    ->  compare(Order, X, Y),
        (   Order == (<)
        ->  Difference = [X|Rest],
            ord_subtract(Xt, Ys, Rest)
        ;   Order == (>)
        ->  ord_subtract(Xs, Yt, Difference)
        ;   ord_subtract(Xt, Yt, Difference)
        )
    ;   Difference = Xs
    ).

ord_union(Given, _) :- var(Given), !, '$no_rule'(ord_union/2).
ord_union(Sets, Union) :-
    append(Sets, All),
    sort(All, Union).

ord_union(Given, _, _) :- var(Given), !, '$no_rule'(ord_union/3).
ord_union([], Ys, Ys).
ord_union([X|Xs], Ys, Union) :- '$ordsets_union'(Ys, X, Xs, Union).

'$ordsets_union'([], X, Xs, [X|Xs]).
'$ordsets_union'([Y|Ys], X, Xs, [Least|Union]) :-
    compare(Order, X, Y),
    (   Order == (<)
    ->  Least = X,
        '$ordsets_union'(Xs, Y, Ys, Union)
    ;   Order == (>)
    ->  Least = Y,
        '$ordsets_union'(Ys, X, Xs, Union)
    ;   Least = X,
        ord_union(Xs, Ys, Union)
    ).

ord_union(Xs, Ys, Union, New) :-
    ord_union(Xs, Ys, Union),
    ord_subtract(Ys, Xs, New).

ord_symdiff(Xs, Ys, Difference) :-
    ord_subtract(Xs, Ys, OnlyXs),
    ord_subtract(Ys, Xs, OnlyYs),
    ord_union(OnlyXs, OnlyYs, Difference).
