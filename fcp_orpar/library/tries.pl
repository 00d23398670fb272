% Tries: lasting maps from terms, up to variance. An entry is the fact '$trie_entry'(Name, Trie, Key, Value),
% where Name is a ground term that variants share, so the store's indexes find it and workers can read it.

trie_new(Trie) :-
    flag('$tries', Number, Number + 1),
    format(atom(New), '<trie>(0x~16r)', [Number]),
    assertz('$trie_open'(New)),
    Trie = New.

is_trie(Trie) :- atom(Trie), '$stored'('$trie_open'(Trie)), !.

current_trie(Trie) :- '$stored'('$trie_open'(Trie)).

'$trie_checked'(Trie, Caller) :-
    (   is_trie(Trie) -> true
    ;   atom(Trie), sub_atom(Trie, 0, _, _, '<trie>') -> '$error'(existence_error(trie, Trie), Caller)
    ;   '$wrong_type'(trie, Trie, Caller)
    ).

'$trie_name'(Trie, Key, Name, Caller) :-
    '$trie_checked'(Trie, Caller),
    (   ground(Key)
    ->  Name = Key
    ;   copy_term_nat(Key, Name),
        term_variables(Name, Variables),
        foldl('$trie_variable', Variables, 0, _)
    ).

'$trie_variable'('$trie_variable'(Number), Number, Next) :- Next is Number + 1.

trie_destroy(Trie) :-
    '$trie_checked'(Trie, trie_destroy/1),
    retractall('$trie_entry'(_, Trie, _, _)),
    retractall('$trie_open'(Trie)).

trie_insert(Trie, Key) :- trie_insert(Trie, Key, trienode).

trie_insert(Trie, Key, Value) :-
    '$trie_name'(Trie, Key, Name, trie_insert/3),
    (   '$stored'('$trie_entry'(Name, Trie, _, Old))
    ->  Old \=@= Value,
        '$error'(permission_error(modify, trie_key, Key), trie_insert/3)
    ;   assertz('$trie_entry'(Name, Trie, Key, Value))
    ).

trie_update(Trie, Key, Value) :-
    '$trie_name'(Trie, Key, Name, trie_update/3),
    retractall('$trie_entry'(Name, Trie, _, _)),
    assertz('$trie_entry'(Name, Trie, Key, Value)).

trie_lookup(Trie, Key, Value) :-
    '$trie_name'(Trie, Key, Name, trie_lookup/3),
    '$stored'('$trie_entry'(Name, Trie, _, Found)),
    !,
    Value = Found.

trie_delete(Trie, Key, Value) :-
    '$trie_name'(Trie, Key, Name, trie_delete/3),
    retract('$trie_entry'(Name, Trie, _, Value)),
    !.

trie_gen(Trie, Key) :- trie_gen(Trie, Key, _).
trie_gen(Trie, Key, Value) :- '$trie_checked'(Trie, trie_gen/3), '$stored'('$trie_entry'(_, Trie, Key, Value)).

trie_gen_compiled(Trie, Key) :- trie_gen(Trie, Key).
trie_gen_compiled(Trie, Key, Value) :- trie_gen(Trie, Key, Value).

trie_property(Trie, value_count(Count)) :- current_trie(Trie), aggregate_all(count, trie_gen(Trie, _), Count).
