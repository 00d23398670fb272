:- include('cases.inc').
:- use_module(library(hashtable)).

with(Pairs, Goal, After) :- ht_pairs(Table, Pairs), call(Goal, Table), ht_pairs(Table, After).

put(Key, Value, Table) :- ht_put(Table, Key, Value).
put(Key, Value, IfNew, Old, Table) :- ht_put(Table, Key, Value, IfNew, Old).
put_new(Key, Value, Table) :- ht_put_new(Table, Key, Value).
get(Key, Value, Table) :- ht_get(Table, Key, Value).
del(Key, Value, Table) :- ht_del(Table, Key, Value).
update(Key, Old, New, Table) :- ht_update(Table, Key, Old, New).
undone(Table) :- ( ht_put(Table, b, 2), ht_del(Table, a, _), fail ; true ).
keys(Keys, Table) :- ht_keys(Table, Unsorted), msort(Unsorted, Keys).

square(Table, N) :- Square is N * N, ht_put(Table, n(N), Square).

large(Size, Sum) :-
    ht_new(Table), numlist(1, 500, Ns), maplist(square(Table), Ns), ht_del(Table, n(7), 49),
    ht_size(Table, Size), aggregate_all(sum(V), ht_gen(Table, _, V), Sum).

case(with([a-1], put(a, 2), _)).
case(with([a-1, 1-i, 1.0-f, "a"-s], put(f(x), _), _)).
case(with([a-1], put(a, 2, 0, _), _)).
case(with([a-1], put(b, 2, 0, _), _)).
case(with([a-1], put_new(a, 2), _)).
case(with([a-1], get(b, _), _)).
case(with([a-1, b-2], del(a, _), _)).
case(with([a-1], update(a, _, 5), _)).
case(with([a-1], undone, _)).
case(with([b-1, a-2], keys(_), _)).
case(with([], put(_, 1), _)).
case(large(_, _)).
case(ht_is_hashtable(foo)).
