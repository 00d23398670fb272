% Atoms and strings: joining, splitting, slicing, case and conversion to and from numbers.

round :- records(3000, 0, Sum), Sum =:= 3000 * 3001 // 2.

records(0, Sum, Sum) :- !.
records(N, Sum0, Sum) :-
    atomic_list_concat([item, N, done], '_', Record),
    upcase_atom(Record, Loud),
    sub_atom(Loud, 0, 4, _, 'ITEM'),
    atom_chars(Loud, Chars),
    reverse(Chars, Backwards),
    atom_chars(Mirror, Backwards),
    atom_concat('ENOD', _, Mirror),
    atom_length(Mirror, Length),
    atom_string(Record, String),
    string_concat(String, "_again", Longer),
    string_length(Longer, Total),
    Total =:= Length + 6,
    split_string(Longer, "_", "", [_, Digits|_]),
    number_string(Number, Digits),
    atom_codes(Record, [0'i|_]),
    Sum1 is Sum0 + Number,
    M is N - 1,
    records(M, Sum1, Sum).
