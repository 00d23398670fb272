% Constraints on many variables: differences, tables, counts, tours and order.

all_different(Xs) :- '$fd_check_list'(Xs), '$fd_post'(all_different, Xs, goal(all_different(Xs)), []).

all_distinct(Xs) :- '$fd_check_list'(Xs), '$fd_distinct'(Xs, goal(all_distinct(Xs))).

'$fd_distinct'(Xs, Shown) :- '$fd_post'(all_different, Xs, hidden, []), '$fd_post'(all_distinct, Xs, Shown, []).

circuit(Xs) :-
    '$fd_check_list'(Xs),
    length(Xs, Count),
    '$fd_all_in'(Xs, [1-Count]),
    (   Count < 2
    ->  true
    ;   foldl('$fd_moves_on', Xs, 1, _),
        '$fd_distinct'(Xs, []),
        '$fd_post'(circuit, Xs, goal(circuit(Xs)), [])
    ).

'$fd_moves_on'(X, Place, Next) :- '$fd_tell'(X, \, Place), Next is Place + 1.

element(Index, Xs, Value) :-
    '$fd_check_list'(Xs),
    '$fd_check'(Index),
    '$fd_check'(Value),
    length(Xs, Count),
    Index in 1..Count,
    Shown = goal(element(Index, Xs, Value)),
    (   integer(Index)
    ->  nth1(Index, Xs, Value)
    ;   ground(Xs)
    ->  numlist(1, Count, Places),
        '$fd_table_of_columns'([Places, Xs], Table),
        '$fd_post'(table, [Index, Value], Shown, Table)
    ;   '$fd_post'(element, [Index, Value|Xs], Shown, [])
    ).

tuples_in(Tuples, Relation) :-
    '$fd_check_table'(Tuples, Relation),
    foldl('$fd_tuple_in'(Relation), Tuples, none, _).

'$fd_check_table'(Tuples, Relation) :-
    must_be(list(list), Tuples),
    maplist('$fd_check_each', Tuples),
    must_be(list(list(integer)), Relation).

% Tuples of one length share a table.
'$fd_tuple_in'(Relation, Tuple, Last, Width-Table) :-
    length(Tuple, Width),
    (   Last = Width-Table
    ->  true
    ;   include(same_length(Tuple), Relation, Rows),
        '$fd_table'(Rows, Table)
    ),
    '$fd_post'(table, Tuple, goal(tuples_in([Tuple], Relation)), Table).

%!  '$fd_table'(+Rows, -Data)
%   As machine/constraints/tables.py describes it. Fails if there are no rows.
'$fd_table'(Rows0, Data) :-
    sort(Rows0, Rows),
    Rows = [First|_],
    (   First == []
    ->  Data = [0, [row], 1]
    ;   '$fd_transpose'(First, Rows, Columns),
        '$fd_table_of_columns'(Columns, Data)
    ).

'$fd_table_of_columns'(Columns, Data) :-
    maplist('$fd_column', Columns, Values, Counts, PlacesByColumn),
    max_list(Counts, Longest),
    PlacesByColumn = [First|_],
    '$fd_transpose'(First, PlacesByColumn, PlacesByRow),
    maplist('$fd_row', PlacesByRow, Rows),
    append(Values, [Longest, Rows, 1], Data).

'$fd_row'(Places, Row) :- Row =.. [row|Places].

'$fd_column'(Column, Values, Count, Places) :-
    pairs_keys_values(Pairs, Column, Places),
    keysort(Pairs, Sorted),
    '$fd_number_keys'(Sorted, none, 0, Count, Distinct),
    Values =.. [values|Distinct].

'$fd_number_keys'([], _, Count, Count, []).
'$fd_number_keys'([Key-Place|Pairs], Last, Count0, Count, Keys) :-
    (   Count0 > 0, Key == Last
    ->  Count1 = Count0, Keys = More
    ;   Count1 is Count0 + 1, Keys = [Key|More]
    ),
    Place is Count1 - 1,
    '$fd_number_keys'(Pairs, Key, Count1, Count, More).

transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    (   Rows = [First|_]
    ->  maplist(same_length(First), Rows),
        '$fd_transpose'(First, Rows, Columns)
    ;   Columns = []
    ).

'$fd_transpose'([], _, []).
'$fd_transpose'([_|Counter], Rows, [Column|Columns]) :-
    '$fd_first_column'(Rows, Column, Rests),
    '$fd_transpose'(Counter, Rests, Columns).

'$fd_first_column'([], [], []).
'$fd_first_column'([[X|Rest]|Rows], [X|Column], [Rest|Rests]) :- '$fd_first_column'(Rows, Column, Rests).

global_cardinality(Xs, Pairs) :- global_cardinality(Xs, Pairs, []).

global_cardinality(Xs, Pairs, Options) :-
    '$fd_check_list'(Xs),
    must_be(list, Pairs),
    maplist('$fd_check_count', Pairs),
    must_be(list, Options),
    pairs_keys_values(Pairs, Keys, Counts),
    length(Keys, Count),
    ( sort(Keys, Distinct), length(Distinct, Count) -> true ; domain_error(gcc_unique_key_pairs, Pairs) ),
    '$fd_runs_of_integers'(Keys, Runs),
    '$fd_all_in'(Xs, Runs),
    (   member(Option, Options), Option == consistency(value)
    ->  maplist('$fd_count_by_flags'(Xs), Pairs)
    ;   append(Counts, Xs, Variables),
        '$fd_post'(cardinality, Variables, goal(global_cardinality(Xs, Pairs)), [Count|Keys])
    ),
    length(Xs, Total),
    '$fd_ones'(Counts, Terms),
    ( Terms == [] -> true ; '$fd_sum'(=, Terms, Total, []) ),
    (   member(Priced, Options), nonvar(Priced), Priced = cost(Cost, Matrix)
    ->  must_be(list(list(integer)), Matrix),
        maplist('$fd_cost'(Keys), Xs, Matrix, Costs),
        sum(Costs, #=, Cost)
    ;   true
    ).

'$fd_check_count'(Pair) :-
    (   nonvar(Pair), Pair = Key-Count
    ->  must_be(integer, Key),
        '$fd_check'(Count)
    ;   must_be(nonvar, Pair),
        domain_error(gcc_pair, Pair)
    ).

'$fd_count_by_flags'(Xs, Key-Count) :- maplist('$fd_flag'(Key), Xs, Flags), sum(Flags, #=, Count).

'$fd_flag'(Key, X, Flag) :- '$fd_reify'(X #= Key, Flag).

'$fd_cost'(Keys, X, Prices, Cost) :- transpose([Keys, Prices], Rows), tuples_in([[X, Cost]], Rows).

lex_chain(Lists) :-
    must_be(list(list), Lists),
    maplist('$fd_check_each', Lists),
    ( Lists = [First|Others] -> foldl('$fd_lex_link', Others, First, _) ; true ).

'$fd_lex_link'(Ys, Xs, Ys) :-
    same_length(Xs, Ys),
    append(Xs, Ys, Variables),
    '$fd_post'(lexicographic, Variables, goal(lex_chain([Xs, Ys])), []).
