:- include('cases.inc').

with(Goals) :- trie_new(Trie), maplist(on(Trie), Goals).

on(Trie, Goal) :- Goal =.. [Name|Arguments], Whole =.. [Name, Trie|Arguments], call(Whole).

kept(Value) :- trie_new(Trie), ( trie_insert(Trie, k, 1), fail ; trie_lookup(Trie, k, Value) ).
apart :- trie_new(A), trie_new(B), trie_insert(A, k, 1), trie_lookup(B, k, _).
destroyed :- trie_new(Trie), trie_destroy(Trie), \+ is_trie(Trie).

case(with([trie_insert(f(_, _), 1), trie_insert(f(X, X), 2), trie_lookup(f(Y, Y), _)])).
case(with([trie_insert(f(_), 1), trie_lookup(f(a), _)])).
case(with([trie_insert(a, 1), trie_insert(a, 1)])).
case(with([trie_insert(a, 1), trie_insert(a, 2)])).
case(with([trie_insert(a), trie_insert(a)])).
case(with([trie_update(a, 1), trie_update(a, g(2)), trie_gen(_, _)])).
case(with([trie_insert(a, 1), trie_insert(b, 2), trie_delete(a, _), trie_gen(_), trie_property(value_count(_))])).
case(kept(_)).
case(apart).
case(destroyed).
case(trie_lookup(foo, a, _)).
