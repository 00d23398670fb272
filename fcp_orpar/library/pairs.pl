% Lists of Key-Value pairs.

pairs_keys_values(Pairs, Keys, Values) :-
    (   nonvar(Pairs)
    ->  '$pairs_zip'(Pairs, Keys, Values)
    ;   nonvar(Keys)
    ->  '$pairs_by_key'(Keys, Values, Pairs)
    ;   same_length(Values, Keys),
        '$pairs_by_key'(Keys, Values, Pairs)
    ).

'$pairs_zip'([], [], []).
'$pairs_zip'([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- '$pairs_zip'(Pairs, Keys, Values).

'$pairs_by_key'([], [], []).
'$pairs_by_key'([Key|Keys], [Value|Values], [Key-Value|Pairs]) :- '$pairs_by_key'(Keys, Values, Pairs).

pairs_keys([], []).
pairs_keys([Key-_|Pairs], [Key|Keys]) :- pairs_keys(Pairs, Keys).

pairs_values([], []).
pairs_values([_-Value|Pairs], [Value|Values]) :- pairs_values(Pairs, Values).

group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    '$pairs_group'(Pairs, Key, Values, Others),
    group_pairs_by_key(Others, Groups).

'$pairs_group'(Pairs, Key, Values, Others) :-
    (   Pairs = [Next-Value|Rest], Next == Key
    ->  Values = [Value|More],
        '$pairs_group'(Rest, Key, More, Others)
    ;   Values = [],
        Others = Pairs
    ).

transpose_pairs(Pairs, Transposed) :-
    '$pairs_zip'(Pairs, Keys, Values),
    '$pairs_by_key'(Values, Keys, Swapped),
    keysort(Swapped, Transposed).

map_list_to_pairs(KeyOf, Values, Pairs) :-
    maplist(KeyOf, Values, Keys),
    '$pairs_by_key'(Keys, Values, Pairs).
