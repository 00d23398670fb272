% Applying a goal to every element of one or more lists. The helpers take the list first.

maplist(Goal, As) :- '$apply_map'(As, Goal).

'$apply_map'([], _).
'$apply_map'([A|As], Goal) :-
    call(Goal, A),
    '$apply_map'(As, Goal).

maplist(Goal, As, Bs) :- '$apply_map'(As, Bs, Goal).

'$apply_map'([], [], _).
'$apply_map'([A|As], [B|Bs], Goal) :-
    call(Goal, A, B),
    '$apply_map'(As, Bs, Goal).

maplist(Goal, As, Bs, Cs) :- '$apply_map'(As, Bs, Cs, Goal).

'$apply_map'([], [], [], _).
'$apply_map'([A|As], [B|Bs], [C|Cs], Goal) :-
    call(Goal, A, B, C),
    '$apply_map'(As, Bs, Cs, Goal).

maplist(Goal, As, Bs, Cs, Ds) :- '$apply_map'(As, Bs, Cs, Ds, Goal).

'$apply_map'([], [], [], [], _).
'$apply_map'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :-
    call(Goal, A, B, C, D),
    '$apply_map'(As, Bs, Cs, Ds, Goal).

maplist(Goal, As, Bs, Cs, Ds, Es) :- '$apply_map'(As, Bs, Cs, Ds, Es, Goal).

'$apply_map'([], [], [], [], [], _).
'$apply_map'([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], Goal) :-
    call(Goal, A, B, C, D, E),
    '$apply_map'(As, Bs, Cs, Ds, Es, Goal).

maplist(Goal, As, Bs, Cs, Ds, Es, Fs) :- '$apply_map'(As, Bs, Cs, Ds, Es, Fs, Goal).

'$apply_map'([], [], [], [], [], [], _).
'$apply_map'([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], Goal) :-
    call(Goal, A, B, C, D, E, F),
    '$apply_map'(As, Bs, Cs, Ds, Es, Fs, Goal).

foldl(Goal, As, V0, V) :- '$apply_fold'(As, Goal, V0, V).

'$apply_fold'([], _, V, V).
'$apply_fold'([A|As], Goal, V0, V) :-
    call(Goal, A, V0, V1),
    '$apply_fold'(As, Goal, V1, V).

foldl(Goal, As, Bs, V0, V) :- '$apply_fold'(As, Bs, Goal, V0, V).

'$apply_fold'([], [], _, V, V).
'$apply_fold'([A|As], [B|Bs], Goal, V0, V) :-
    call(Goal, A, B, V0, V1),
    '$apply_fold'(As, Bs, Goal, V1, V).

foldl(Goal, As, Bs, Cs, V0, V) :- '$apply_fold'(As, Bs, Cs, Goal, V0, V).

'$apply_fold'([], [], [], _, V, V).
'$apply_fold'([A|As], [B|Bs], [C|Cs], Goal, V0, V) :-
    call(Goal, A, B, C, V0, V1),
    '$apply_fold'(As, Bs, Cs, Goal, V1, V).

foldl(Goal, As, Bs, Cs, Ds, V0, V) :- '$apply_fold'(As, Bs, Cs, Ds, Goal, V0, V).

'$apply_fold'([], [], [], [], _, V, V).
'$apply_fold'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, V0, V) :-
    call(Goal, A, B, C, D, V0, V1),
    '$apply_fold'(As, Bs, Cs, Ds, Goal, V1, V).

scanl(Goal, As, V0, [V0|Vs]) :- '$apply_scan'(As, Goal, V0, Vs).

'$apply_scan'([], _, _, []).
'$apply_scan'([A|As], Goal, V0, [V|Vs]) :-
    call(Goal, A, V0, V),
    '$apply_scan'(As, Goal, V, Vs).

scanl(Goal, As, Bs, V0, [V0|Vs]) :- '$apply_scan'(As, Bs, Goal, V0, Vs).

'$apply_scan'([], [], _, _, []).
'$apply_scan'([A|As], [B|Bs], Goal, V0, [V|Vs]) :-
    call(Goal, A, B, V0, V),
    '$apply_scan'(As, Bs, Goal, V, Vs).

scanl(Goal, As, Bs, Cs, V0, [V0|Vs]) :- '$apply_scan'(As, Bs, Cs, Goal, V0, Vs).

'$apply_scan'([], [], [], _, _, []).
'$apply_scan'([A|As], [B|Bs], [C|Cs], Goal, V0, [V|Vs]) :-
    call(Goal, A, B, C, V0, V),
    '$apply_scan'(As, Bs, Cs, Goal, V, Vs).

scanl(Goal, As, Bs, Cs, Ds, V0, [V0|Vs]) :- '$apply_scan'(As, Bs, Cs, Ds, Goal, V0, Vs).

'$apply_scan'([], [], [], [], _, _, []).
'$apply_scan'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, V0, [V|Vs]) :-
    call(Goal, A, B, C, D, V0, V),
    '$apply_scan'(As, Bs, Cs, Ds, Goal, V, Vs).

include(Test, Xs, Passed) :- '$apply_split'(Xs, Test, Passed, _).
exclude(Test, Xs, Failed) :- '$apply_split'(Xs, Test, _, Failed).
partition(Test, Xs, Passed, Failed) :- '$apply_split'(Xs, Test, Passed, Failed).

'$apply_split'([], _, [], []).
'$apply_split'([X|Xs], Test, Passed, Failed) :-
    (   call(Test, X)
    ->  Passed = [X|Rest],
        '$apply_split'(Xs, Test, Rest, Failed)
    ;   Failed = [X|Rest],
        '$apply_split'(Xs, Test, Passed, Rest)
    ).

partition(Compare, Xs, Less, Equal, Greater) :- '$apply_rank'(Xs, Compare, Less, Equal, Greater).

'$apply_rank'([], _, [], [], []).
'$apply_rank'([X|Xs], Compare, Less, Equal, Greater) :-
    call(Compare, X, Order),
    (   Order = (<)
    ->  Less = [X|Rest],
        '$apply_rank'(Xs, Compare, Rest, Equal, Greater)
    ;   Order = (=)
    ->  Equal = [X|Rest],
        '$apply_rank'(Xs, Compare, Less, Rest, Greater)
    ;   must_be(oneof([<, =, >]), Order),
        Greater = [X|Rest],
        '$apply_rank'(Xs, Compare, Less, Equal, Rest)
    ).

convlist(Goal, Xs, Ys) :- '$apply_convert'(Xs, Goal, Ys).

'$apply_convert'([], _, []).
'$apply_convert'([X|Xs], Goal, Ys) :-
    ( call(Goal, X, Y) -> Ys = [Y|Rest] ; Ys = Rest ),
    '$apply_convert'(Xs, Goal, Rest).
