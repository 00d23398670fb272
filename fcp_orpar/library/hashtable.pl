% Hash tables whose changes are undone on backtracking: ht(Count, Buckets), each bucket a list of Key-Value.

ht_new(Table) :- '$ht_buckets'(8, Buckets), functor(Table, ht, 2), Table = ht(Count, Held), Count = 0, Held = Buckets.

'$ht_buckets'(Size, Buckets) :- length(Empty, Size), maplist(=([]), Empty), Buckets =.. [buckets|Empty].

ht_is_hashtable(Table) :- nonvar(Table), Table = ht(Count, Buckets), integer(Count), compound(Buckets).

ht_size(Table, Count) :- '$ht_checked'(Table), arg(1, Table, Count).

'$ht_checked'(Table) :- ( ht_is_hashtable(Table) -> true ; '$wrong_type'(hashtable, Table, ht_get/3) ).

'$ht_bucket'(Table, Key, Buckets, Place, Pairs) :-
    '$ht_checked'(Table),
    Table = ht(_, Buckets),
    '$ht_place'(Key, Buckets, Place),
    '$arg'(Place, Buckets, Pairs).

'$ht_place'(Key, Buckets, Place) :-
    (   '$small'(Key) -> Hash = Key
    ;   var(Key) -> instantiation_error(Key)
    ;   '$terms_hash'(Key, Hash)
    ),
    functor(Buckets, _, Size),
    Place is Hash mod (Size - 1) + 1.

'$ht_find'([Other-Found|Pairs], Key, Value) :- ( Other == Key -> Value = Found ; '$ht_find'(Pairs, Key, Value) ).

'$ht_without'([Pair|Pairs], Key, Value, Rest) :-
    (   Pair = Other-Found, Other == Key
    ->  Value = Found, Rest = Pairs
    ;   Rest = [Pair|More], '$ht_without'(Pairs, Key, Value, More)
    ).

ht_get(Table, Key, Value) :- '$ht_bucket'(Table, Key, _, _, Pairs), '$ht_find'(Pairs, Key, Value).

ht_put(Table, Key, Value) :- ht_put(Table, Key, Value, _, _).

%!  ht_put(+Table, +Key, +Value, +IfNew, -Old)
ht_put(Table, Key, Value, IfNew, Old) :-
    '$ht_bucket'(Table, Key, Buckets, Place, Pairs),
    (   '$ht_without'(Pairs, Key, Found, Rest)
    ->  Old = Found,
        setarg(Place, Buckets, [Key-Value|Rest])
    ;   Old = IfNew,
        setarg(Place, Buckets, [Key-Value|Pairs]),
        '$ht_grown'(Table)
    ).

ht_put_new(Table, Key, Value) :- \+ ht_get(Table, Key, _), ht_put(Table, Key, Value).

ht_update(Table, Key, Old, New) :- ht_get(Table, Key, Old), ht_put(Table, Key, New).

ht_del(Table, Key, Value) :-
    '$ht_bucket'(Table, Key, Buckets, Place, Pairs),
    '$ht_without'(Pairs, Key, Value, Rest),
    setarg(Place, Buckets, Rest),
    Table = ht(Before, _),
    Count is Before - 1,
    setarg(1, Table, Count).

'$ht_grown'(Table) :-
    Table = ht(Before, Buckets),
    Count is Before + 1,
    setarg(1, Table, Count),
    functor(Buckets, _, Size),
    (   Count =< Size
    ->  true
    ;   Larger is 4 * Size,
        '$ht_buckets'(Larger, New),
        '$ht_entries'(Table, Pairs),
        maplist('$ht_move'(New), Pairs),
        setarg(2, Table, New)
    ).

'$ht_move'(Buckets, Key-Value) :-
    '$ht_place'(Key, Buckets, Place),
    '$arg'(Place, Buckets, Pairs),
    setarg(Place, Buckets, [Key-Value|Pairs]).

'$ht_entries'(Table, Pairs) :-
    '$ht_checked'(Table), Table = ht(_, Buckets), Buckets =.. [_|Lists], append(Lists, Pairs).

ht_gen(Table, Key, Value) :- ht_pairs(Table, Pairs), member(Key-Value, Pairs).

ht_keys(Table, Keys) :- '$ht_entries'(Table, Pairs), pairs_keys(Pairs, Unsorted), msort(Unsorted, Keys).

ht_pairs(Table, Pairs) :-
    (   var(Table)
    ->  must_be(list, Pairs), ht_new(Table), maplist('$ht_put_pair'(Table), Pairs)
    ;   '$ht_entries'(Table, Unsorted), keysort(Unsorted, Pairs)
    ).

'$ht_put_pair'(Table, Pair) :- must_be(pair, Pair), Pair = Key-Value, ht_put(Table, Key, Value).
