% Lists. The "set" predicates at the end compare by unification; ordsets.pl has the fast ones.

memberchk(X, List) :-
    (   List = [Y|Ys]
    ->  ( X = Y -> true ; memberchk(X, Ys) )
    ;   List \== [],
        '$error_in'(memberchk/2, type_error(list, List))
    ).

append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).

append(Lists, All) :-
    must_be(list, Lists),
    '$lists_concatenate'(Lists, All).

'$lists_concatenate'([], []).
'$lists_concatenate'([List|Lists], All) :-
    append(List, Rest, All),
    '$lists_concatenate'(Lists, Rest).

prefix(Front, List) :- append(Front, _, List).

selectchk(X, List, Rest) :-
    select(X, List, Others),
    !,
    Rest = Others.

select(X, [X|Rest], Y, [Y|Rest]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).

selectchk(X, Xs, Y, Ys) :- select(X, Xs, Y, Ys), !.

nextto(X, Y, [A,B|Rest]) :-
    (   X = A, Y = B
    ;   nextto(X, Y, [B|Rest])
    ).

delete([], _, []).
delete([X|Xs], Pattern, Kept) :-
    ( X \= Pattern -> Kept = [X|Rest] ; Kept = Rest ),
    delete(Xs, Pattern, Rest).

nth0(Index, List, X) :- '$lists_nth'(Index, 0, List, X).
nth1(Index, List, X) :- '$lists_nth'(Index, 1, List, X).

'$lists_nth'(Index, Base, List, X) :-
    (   integer(Index), Index >= Base
    ->  Skip is Index - Base,
        '$lists_at'(Skip, List, X)
    ;   var(Index)
    ->  List = [Y|Ys],
        '$nth'(Ys, Y, X, Base, Index)
    ;   must_be(integer, Index),
        fail
    ).

'$lists_at'(Skip, [Y|Ys], X) :-
    (   Skip =:= 0
    ->  X = Y
    ;   Left is Skip - 1,
        '$lists_at'(Left, Ys, X)
    ).

nth0(Index, List, X, Rest) :-
    (   var(Index)
    ->  '$lists_take_any'(List, X, Rest, 0, Index)
    ;   must_be(nonneg, Index),
        '$lists_take'(Index, List, X, Rest)
    ).

nth1(Index, List, X, Rest) :-
    (   var(Index)
    ->  '$lists_take_any'(List, X, Rest, 1, Index)
    ;   must_be(positive_integer, Index),
        Skip is Index - 1,
        '$lists_take'(Skip, List, X, Rest)
    ).

'$lists_take'(Skip, [Y|Ys], X, Rest) :-
    (   Skip =:= 0
    ->  X = Y,
        Rest = Ys
    ;   Left is Skip - 1,
        Rest = [Y|Others],
        '$lists_take'(Left, Ys, X, Others)
    ).

'$lists_take_any'([X|Rest], X, Rest, Index, Index).
'$lists_take_any'([Y|Ys], X, [Y|Rest], Here, Index) :-
    Next is Here + 1,
    '$lists_take_any'(Ys, X, Rest, Next, Index).

last([X|Xs], Last) :- '$lists_last'(Xs, X, Last).

'$lists_last'([], X, X).
'$lists_last'([X|Xs], _, Last) :- '$lists_last'(Xs, X, Last).

proper_length(List, Length) :-
    '$skip_list'(Count, List, Tail),
    Tail == [],
    Length = Count.

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

% Fixing the length first makes the search finite when only the result is known.
reverse(List, Reversed) :-
    ( var(Reversed) -> true ; same_length(List, Reversed) ),
    '$lists_reverse'(List, [], Reversed).

'$lists_reverse'([], Reversed, Reversed).
'$lists_reverse'([X|Xs], Seen, Reversed) :- '$lists_reverse'(Xs, [X|Seen], Reversed).

permutation(Xs, Ys) :-
    must_be(list_or_partial_list, Xs),
    must_be(list_or_partial_list, Ys),
    ( is_list(Ys) -> same_length(Ys, Xs) ; same_length(Xs, Ys) ),
    '$lists_permute'(Xs, Ys).

'$lists_permute'([], []).
'$lists_permute'([X|Xs], [Y|Ys]) :-
    '$select'(Xs, X, Y, Rest, 64),
    '$lists_permute'(Rest, Ys).

flatten(Nested, Flat) :-
    '$lists_flatten'(Nested, Leaves, []),
    Flat = Leaves.

'$lists_flatten'(Term, Leaves, Tail) :-
    (   nonvar(Term), Term = [X|Xs]
    ->  '$lists_flatten'(X, Leaves, Middle),
        '$lists_flatten'(Xs, Middle, Tail)
    ;   Term == []
    ->  Leaves = Tail
    ;   Leaves = [Term|Tail]
    ).

clumped([], []).
clumped([X|Xs], Runs) :- '$lists_run'(Xs, X, 1, Runs).

'$lists_run'([], X, Count, [X-Count]).
'$lists_run'([Y|Ys], X, Count, Runs) :-
    (   X == Y
    ->  More is Count + 1,
        '$lists_run'(Ys, X, More, Runs)
    ;   Runs = [X-Count|Later],
        '$lists_run'(Ys, Y, 1, Later)
    ).

max_member(_, Given) :- var(Given), !, '$no_rule'(max_member/2).
max_member(Max, [X|Xs]) :- '$lists_extreme'(Xs, >, X, Max).
min_member(_, Given) :- var(Given), !, '$no_rule'(min_member/2).
min_member(Min, [X|Xs]) :- '$lists_extreme'(Xs, <, X, Min).

'$lists_extreme'([], _, Best, Best).
'$lists_extreme'([X|Xs], Order, Best0, Best) :-
    ( compare(Order, X, Best0) -> Best1 = X ; Best1 = Best0 ),
    '$lists_extreme'(Xs, Order, Best1, Best).

max_member(_, _, Given) :- var(Given), !, '$no_rule'(max_member/3).
max_member(AtMost, Max, [X|Xs]) :- '$lists_greatest'(Xs, AtMost, X, Max).
min_member(_, _, Given) :- var(Given), !, '$no_rule'(min_member/3).
min_member(AtMost, Min, [X|Xs]) :- '$lists_least'(Xs, AtMost, X, Min).

'$lists_greatest'([], _, Max, Max).
'$lists_greatest'([X|Xs], AtMost, Max0, Max) :-
    ( call(AtMost, X, Max0) -> Max1 = Max0 ; Max1 = X ),
    '$lists_greatest'(Xs, AtMost, Max1, Max).

'$lists_least'([], _, Min, Min).
'$lists_least'([X|Xs], AtMost, Min0, Min) :-
    ( call(AtMost, Min0, X) -> Min1 = Min0 ; Min1 = X ),
    '$lists_least'(Xs, AtMost, Min1, Min).

sum_list(Xs, Sum) :- '$lists_sum'(Xs, 0, Sum).
sumlist(Xs, Sum) :- '$lists_sum'(Xs, 0, Sum).

'$lists_sum'(Xs, _, _) :- var(Xs), !, '$error_no_rule'(lists:sum_list(Xs, _, _)).
'$lists_sum'([], Sum0, Sum) :- !, Sum = Sum0.
'$lists_sum'([X|Xs], Sum0, Sum) :-
    !,
    Sum1 is Sum0 + X,
    '$lists_sum'(Xs, Sum1, Sum).
'$lists_sum'(Xs, Sum0, Sum) :- '$error_no_rule'(lists:sum_list(Xs, Sum0, Sum)).

max_list(List, Max) :-
    ( is_list(List) -> List = [X|Xs] ; '$error_no_rule'(lists:max_list(List, Max)) ),
    '$lists_max'(Xs, X, Max).

'$lists_max'([], Max, Max).
'$lists_max'([X|Xs], Max0, Max) :-
    Max1 is max(Max0, X),
    '$lists_max'(Xs, Max1, Max).

min_list(List, Min) :-
    ( is_list(List) -> List = [X|Xs] ; '$error_no_rule'(lists:min_list(List, Min)) ),
    '$lists_min'(Xs, X, Min).

'$lists_min'([], Min, Min).
'$lists_min'([X|Xs], Min0, Min) :-
    Min1 is min(Min0, X),
    '$lists_min'(Xs, Min1, Min).

numlist(Low, High, List) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    '$lists_range'(Low, High, List).

'$lists_range'(Low, High, [Low|Rest]) :-
    (   Low =:= High
    ->  Rest = []
    ;   Next is Low + 1,
        '$lists_range'(Next, High, Rest)
    ).

is_set(List) :-
    proper_length(List, Length),
    sort(List, Distinct),
    length(Distinct, Length).

% sort/4 keeps the first of equal keys, which is the occurrence that must stay.
list_to_set(List, Set) :-
    must_be(list, List),
    '$lists_numbered'(List, 0, Numbered),
    sort(2, @<, Numbered, Firsts),
    keysort(Firsts, InOrder),
    pairs_values(InOrder, Set).

'$lists_numbered'([], _, []).
'$lists_numbered'([X|Xs], Index, [Index-X|Numbered]) :-
    Next is Index + 1,
    '$lists_numbered'(Xs, Next, Numbered).

intersection(Given, _, _) :- var(Given), !, '$no_rule'(intersection/3).
intersection([], _, []).
intersection([X|Xs], Ys, Common) :-
    ( memberchk(X, Ys) -> Common = [X|Rest] ; Common = Rest ),
    intersection(Xs, Ys, Rest).

union(Given, _, _) :- var(Given), !, '$no_rule'(union/3).
union(Xs, Ys, Union) :- '$lists_absent'(Xs, Ys, Union, Ys).
subtract(Given, _, _) :- var(Given), !, '$no_rule'(subtract/3).
subtract(Xs, Ys, Difference) :- '$lists_absent'(Xs, Ys, Difference, []).

'$lists_absent'([], _, Tail, Tail).
'$lists_absent'([X|Xs], Ys, Absent, Tail) :-
    ( memberchk(X, Ys) -> Absent = Rest ; Absent = [X|Rest] ),
    '$lists_absent'(Xs, Ys, Rest, Tail).

subset(Given, _) :- var(Given), !, '$no_rule'(subset/2).
subset([], _).
subset([X|Xs], Ys) :-
    memberchk(X, Ys),
    subset(Xs, Ys).
