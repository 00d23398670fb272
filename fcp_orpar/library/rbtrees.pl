% The interface of library(rbtrees). Its trees are opaque, so rb(Assoc) wraps the balanced trees of assoc.pl.

rb_new(rb(t)).
rb_empty(rb(t)).

is_rbtree(Tree) :- nonvar(Tree), Tree = rb(Assoc), is_assoc(Assoc).

'$rb_open'(Tree, Assoc, Caller) :- ( nonvar(Tree), Tree = rb(Assoc) -> true ; '$no_rule'(Caller) ).

rb_lookup(Key, Value, Tree) :- '$rb_open'(Tree, Assoc, rb_lookup/3), get_assoc(Key, Assoc, Value).
rb_in(Key, Value, Tree) :- '$rb_open'(Tree, Assoc, rb_in/3), gen_assoc(Key, Assoc, Value).
rb_min(Tree, Key, Value) :- '$rb_open'(Tree, Assoc, rb_min/3), min_assoc(Assoc, Key, Value).
rb_max(Tree, Key, Value) :- '$rb_open'(Tree, Assoc, rb_max/3), max_assoc(Assoc, Key, Value).

rb_next(Tree, Key, Next, Value) :-
    '$rb_open'(Tree, Assoc, rb_next/4),
    '$rbtrees_beside'(Assoc, Key, >, none, Next-Value).
rb_previous(Tree, Key, Previous, Value) :-
    '$rb_open'(Tree, Assoc, rb_previous/4),
    '$rbtrees_beside'(Assoc, Key, <, none, Previous-Value).

% Passed is the closest entry on that Side of Key among the nodes above.
'$rbtrees_beside'(t(K, V, _, L, R), Key, Side, Passed, Entry) :-
    compare(Order, K, Key),
    (   Order \== (=)
    ->  ( Order == Side -> Closest = K-V ; Closest = Passed ),
        ( Order == (>) -> Below = L ; Below = R ),
        '$rbtrees_beside'(Below, Key, Side, Closest, Entry)
    ;   ( Side == (>) -> min_assoc(R, K1, V1) ; max_assoc(L, K1, V1) )
    ->  Entry = K1-V1
    ;   Entry = Passed
    ).

rb_insert(Tree, Key, Value, rb(New)) :- '$rb_open'(Tree, Old, rb_insert/4), put_assoc(Key, Old, Value, New).

rb_insert_new(Old, Key, Value, New) :-
    \+ rb_lookup(Key, _, Old),
    rb_insert(Old, Key, Value, New).

rb_update(Old, Key, Value, New) :- rb_update(Old, Key, _, Value, New).
rb_update(Tree, Key, Before, After, rb(New)) :-
    '$rb_open'(Tree, Old, rb_update/5),
    get_assoc(Key, Old, Before, New, After).

rb_apply(Old, Key, Goal, New) :-
    rb_update(Old, Key, Before, After, New),
    call(Goal, Before, After).

rb_delete(Old, Key, New) :- rb_delete(Old, Key, _, New).
rb_delete(Tree, Key, Value, rb(New)) :- '$rb_open'(Tree, Old, rb_delete/4), del_assoc(Key, Old, Value, New).
rb_del_min(Tree, Key, Value, rb(New)) :- '$rb_open'(Tree, Old, rb_del_min/4), del_min_assoc(Old, Key, Value, New).
rb_del_max(Tree, Key, Value, rb(New)) :- '$rb_open'(Tree, Old, rb_del_max/4), del_max_assoc(Old, Key, Value, New).

rb_visit(Tree, Pairs) :- '$rb_open'(Tree, Assoc, rb_visit/2), assoc_to_list(Assoc, Pairs).
rb_keys(Tree, Keys) :- '$rb_open'(Tree, Assoc, rb_keys/2), assoc_to_keys(Assoc, Keys).
rb_size(Tree, Size) :- rb_visit(Tree, Pairs), length(Pairs, Size).

rb_map(Tree, Goal) :- '$rb_open'(Tree, Assoc, rb_map/2), map_assoc(Goal, Assoc).
rb_map(Tree, Goal, rb(New)) :- '$rb_open'(Tree, Old, rb_map/3), map_assoc(Goal, Old, New).

rb_partial_map(Old, Keys, Goal, New) :- '$rbtrees_apply_all'(Keys, Goal, Old, New).

'$rbtrees_apply_all'([], _, Tree, Tree).
'$rbtrees_apply_all'([Key|Keys], Goal, Old, New) :-
    ( rb_lookup(Key, _, Old) -> once(rb_apply(Old, Key, Goal, Next)) ; Next = Old ),
    '$rbtrees_apply_all'(Keys, Goal, Next, New).

rb_fold(Goal, Tree, V0, V) :-
    rb_visit(Tree, Pairs),
    foldl(Goal, Pairs, V0, V).

rb_clone(Tree, Clone, Pairs) :-
    rb_keys(Tree, Keys),
    pairs_keys_values(Pairs, Keys, _),
    ord_list_to_rbtree(Pairs, Clone).

list_to_rbtree(Pairs, Tree) :-
    sort(1, @<, Pairs, Sorted),
    ord_list_to_rbtree(Sorted, Tree).

ord_list_to_rbtree(Pairs, rb(Assoc)) :- ord_list_to_assoc(Pairs, Assoc).
