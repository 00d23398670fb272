% Random numbers, choices and arrangements.

random(X) :- X is random_float.

random_between(Low, High, X) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    X is Low + random(High - Low + 1).

random(Low, High, X) :-
    must_be(number, Low),
    must_be(number, High),
    (   integer(Low), integer(High)
    ->  X is Low + random(High - Low)
    ;   X is Low + (High - Low) * random_float
    ).

maybe :- random(2) =:= 0.

maybe(Probability) :-
    must_be(between(0.0, 1.0), Probability),
    random_float < Probability.

maybe(Chances, Total) :-
    must_be(nonneg, Chances),
    must_be(nonneg, Total),
    (   Chances =< Total
    ->  random(Total) < Chances
    ;   domain_error(not_less_than_zero, Total - Chances)
    ).

random_perm2(A, B, X, Y) :- ( maybe -> X-Y = A-B ; X-Y = B-A ).

random_member(X, List) :-
    must_be(list, List),
    length(List, Length),
    Length > 0,
    Index is random(Length),
    nth0(Index, List, X).

random_select(X, List, Rest) :-
    (   is_list(List)
    ->  length(List, Places)
    ;   must_be(list_or_partial_list, List),
        must_be(list, Rest),
        length([X|Rest], Places)
    ),
    Places > 0,
    Index is random(Places),
    nth0(Index, List, X, Rest).

random_permutation(Xs, Ys) :-
    (   is_list(Xs)
    ->  '$random_shuffle'(Xs, Ys)
    ;   must_be(list_or_partial_list, Xs),
        must_be(list, Ys),
        '$random_shuffle'(Ys, Xs)
    ).

'$random_shuffle'(List, Shuffled) :-
    '$random_keyed'(List, Keyed),
    keysort(Keyed, Sorted),
    pairs_values(Sorted, Shuffled).

'$random_keyed'([], []).
'$random_keyed'([X|Xs], [Key-X|Keyed]) :-
    Key is random_float,
    '$random_keyed'(Xs, Keyed).

random_subseq(List, Chosen, Others) :-
    (   is_list(List)
    ->  '$random_divide'(List, Chosen, Others)
    ;   must_be(list, Chosen),
        must_be(list, Others),
        length(Chosen, ChosenCount),
        length(Others, OtherCount),
        '$random_interleave'(Chosen, ChosenCount, Others, OtherCount, List)
    ).

'$random_divide'([], [], []).
'$random_divide'([X|Xs], Chosen, Others) :-
    (   maybe
    ->  Chosen = [X|Rest],
        '$random_divide'(Xs, Rest, Others)
    ;   Others = [X|Rest],
        '$random_divide'(Xs, Chosen, Rest)
    ).

'$random_interleave'([], _, Ys, _, Ys).
'$random_interleave'([X|Xs], XCount, Ys, YCount, [Z|Zs]) :-
    (   random(XCount + YCount) < XCount
    ->  Z = X,
        Left is XCount - 1,
        '$random_interleave'(Xs, Left, Ys, YCount, Zs)
    ;   Ys = [Z|Rest],
        Left is YCount - 1,
        '$random_interleave'([X|Xs], XCount, Rest, Left, Zs)
    ).

random_numlist(Probability, Low, High, List) :-
    must_be(between(0.0, 1.0), Probability),
    findall(X, ( between(Low, High, X), random_float < Probability ), List).

randset(Count, Max, Set) :-
    must_be(nonneg, Count),
    must_be(integer, Max),
    Count =< Max,
    First is Max - Count + 1,
    '$random_sample'(First, Max, t, Chosen),
    assoc_to_keys(Chosen, Set).

% Floyd's sampling: one draw for each member, however large Max is.
'$random_sample'(Top, Max, Chosen0, Chosen) :-
    (   Top > Max
    ->  Chosen = Chosen0
    ;   Draw is 1 + random(Top),
        ( get_assoc(Draw, Chosen0, _) -> New = Top ; New = Draw ),
        put_assoc(New, Chosen0, true, Chosen1),
        Next is Top + 1,
        '$random_sample'(Next, Max, Chosen1, Chosen)
    ).

randseq(Count, Max, List) :-
    randset(Count, Max, Set),
    '$random_shuffle'(Set, List).

% The state is a seed: reading it restarts the generator from a seed that it has just drawn.
getrand(Seed) :-
    Seed is random(1 << 59),
    set_random(seed(Seed)).

setrand(Seed) :- set_random(seed(Seed)).
