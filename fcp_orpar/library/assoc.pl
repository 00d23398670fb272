% Association lists as AVL trees. The empty tree is t, and a node is t(Key, Value, Balance, Left, Right),
% where Balance is < if the left side is deeper, > if the right side is, and - if neither.

empty_assoc(t).

is_assoc(Assoc) :-
    '$assoc_depth'(Assoc, _),
    assoc_to_keys(Assoc, Keys),
    is_ordset(Keys).

'$assoc_depth'(Tree, Depth) :-
    nonvar(Tree),
    (   Tree = t(_, _, Balance, Left, Right)
    ->  '$assoc_depth'(Left, LeftDepth),
        '$assoc_depth'(Right, RightDepth),
        Lean is RightDepth - LeftDepth,
        '$assoc_lean'(Lean, Expected),
        Balance == Expected,
        Depth is max(LeftDepth, RightDepth) + 1
    ;   Tree == t,
        Depth = 0
    ).

'$assoc_lean'(-1, <).
'$assoc_lean'(0, -).
'$assoc_lean'(1, >).

get_assoc(Key, Assoc, Value) :-
    (   var(Assoc)
    ->  instantiation_error(Assoc)
    ;   Assoc = t(Here, Found, _, Left, Right)
    ->  compare(Order, Key, Here),
        (   Order == (=)
        ->  Value = Found
        ;   Order == (<)
        ->  get_assoc(Key, Left, Value)
        ;   get_assoc(Key, Right, Value)
        )
    ;   Assoc \== t,
        type_error(btree, Assoc)
    ).

get_assoc(_, Given, _, _, _) :- var(Given), !, '$no_rule'(get_assoc/5).
get_assoc(Key, t(K, V, B, L, R), Old, Assoc, New) :-
    compare(Order, Key, K),
    (   Order == (=)
    ->  Old = V,
        Assoc = t(K, New, B, L, R)
    ;   Order == (<)
    ->  Assoc = t(K, V, B, L1, R),
        get_assoc(Key, L, Old, L1, New)
    ;   Assoc = t(K, V, B, L, R1),
        get_assoc(Key, R, Old, R1, New)
    ).

gen_assoc(Key, Assoc, Value) :-
    (   ground(Key)
    ->  get_assoc(Key, Assoc, Value)
    ;   '$assoc_check'(Assoc, gen_assoc/3),
        '$assoc_each'(Assoc, Key, Value)
    ).

'$assoc_each'(t(K, V, _, L, R), Key, Value) :-
    (   '$assoc_each'(L, Key, Value)
    ;   Key = K, Value = V
    ;   '$assoc_each'(R, Key, Value)
    ).

'$assoc_check'(Assoc, Caller) :-
    (   var(Assoc)
    ->  '$no_rule'(Caller)
    ;   ( Assoc = t ; Assoc = t(_, _, _, _, _) )
    ->  true
    ;   '$no_rule'(Caller)
    ).

assoc_to_list(Assoc, Pairs) :-
    must_be(nonvar, Assoc),
    '$assoc_pairs'(Assoc, Pairs, []).

'$assoc_pairs'(t, Pairs, Pairs).
'$assoc_pairs'(t(K, V, _, L, R), Pairs, Tail) :-
    '$assoc_pairs'(L, Pairs, [K-V|Middle]),
    '$assoc_pairs'(R, Middle, Tail).

assoc_to_keys(Assoc, Keys) :-
    assoc_to_list(Assoc, Pairs),
    pairs_keys(Pairs, Keys).

assoc_to_values(Assoc, Values) :-
    assoc_to_list(Assoc, Pairs),
    pairs_values(Pairs, Values).

list_to_assoc(Pairs, Assoc) :-
    must_be(list, Pairs),
    keysort(Pairs, Sorted),
    ( '$assoc_from_ordered'(Sorted, Tree) -> Assoc = Tree ; domain_error(unique_key_pairs, Pairs) ).

ord_list_to_assoc(Pairs, Assoc) :-
    must_be(list, Pairs),
    ( '$assoc_from_ordered'(Pairs, Tree) -> Assoc = Tree ; domain_error(key_ordered_pairs, Pairs) ).

'$assoc_from_ordered'(Pairs, Tree) :-
    pairs_keys(Pairs, Keys),
    is_ordset(Keys),
    length(Pairs, Size),
    '$assoc_build'(Size, Pairs, [], Tree, _).

'$assoc_build'(Size, Pairs, Rest, Tree, Depth) :-
    (   Size =:= 0
    ->  Rest = Pairs, Tree = t, Depth = 0
    ;   LeftSize is Size // 2,
        RightSize is Size - LeftSize - 1,
        '$assoc_build'(LeftSize, Pairs, [K-V|Later], L, LeftDepth),
        '$assoc_build'(RightSize, Later, Rest, R, RightDepth),
        ( LeftDepth > RightDepth -> B = (<) ; B = (-) ),
        Tree = t(K, V, B, L, R),
        Depth is LeftDepth + 1
    ).

map_assoc(Goal, Assoc) :-
    assoc_to_values(Assoc, Values),
    maplist(Goal, Values).

map_assoc(Goal, Assoc, Mapped) :-
    '$assoc_check'(Assoc, map_assoc/3),
    '$assoc_map'(Assoc, Goal, Mapped).

'$assoc_map'(t, _, t).
'$assoc_map'(t(K, V, B, L, R), Goal, t(K, V1, B, L1, R1)) :-
    '$assoc_map'(L, Goal, L1),
    call(Goal, V, V1),
    '$assoc_map'(R, Goal, R1).

min_assoc(Given, _, _) :- var(Given), !, '$no_rule'(min_assoc/3).
min_assoc(t(K, V, _, L, _), Key, Value) :-
    ( L = t -> Key = K, Value = V ; min_assoc(L, Key, Value) ).

max_assoc(Given, _, _) :- var(Given), !, '$no_rule'(max_assoc/3).
max_assoc(t(K, V, _, _, R), Key, Value) :-
    ( R = t -> Key = K, Value = V ; max_assoc(R, Key, Value) ).

put_assoc(Key, Assoc, Value, Result) :-
    '$assoc_check'(Assoc, put_assoc/4),
    '$assoc_put'(Assoc, Key, Value, Tree, _),
    Result = Tree.

% The last argument of the updates below says whether the depth changed.
'$assoc_put'(t, Key, Value, t(Key, Value, -, t, t), true).
'$assoc_put'(t(K, V, B, L, R), Key, Value, Tree, Deeper) :-
    compare(Order, Key, K),
    (   Order == (=)
    ->  Tree = t(K, Value, B, L, R),
        Deeper = false
    ;   Order == (<)
    ->  '$assoc_put'(L, Key, Value, L1, Grew),
        '$assoc_grown'(Grew, <, t(K, V, B, L1, R), Tree, Deeper)
    ;   '$assoc_put'(R, Key, Value, R1, Grew),
        '$assoc_grown'(Grew, >, t(K, V, B, L, R1), Tree, Deeper)
    ).

'$assoc_grown'(false, _, Tree, Tree, false).
'$assoc_grown'(true, Side, Node, Tree, Deeper) :-
    '$assoc_tilt'(Node, Side, Tree),
    ( Tree = t(_, _, -, _, _) -> Deeper = false ; Deeper = true ).

'$assoc_shrunk'(false, _, Tree, Tree, false).
'$assoc_shrunk'(true, OtherSide, Node, Tree, Shallower) :-
    '$assoc_tilt'(Node, OtherSide, Tree),
    ( Tree = t(_, _, -, _, _) -> Shallower = true ; Shallower = false ).

% Side has gained one level on the other side since the node's balance was set.
'$assoc_tilt'(t(K, V, B, L, R), Side, Tree) :-
    (   B == (-)
    ->  Tree = t(K, V, Side, L, R)
    ;   B \== Side
    ->  Tree = t(K, V, -, L, R)
    ;   Side == (<)
    ->  L = t(LK, LV, LB, LL, LR),
        '$assoc_rotate_right'(LB, LL, LK, LV, LR, K, V, R, Tree)
    ;   R = t(RK, RV, RB, RL, RR),
        '$assoc_rotate_left'(RB, L, K, V, RL, RK, RV, RR, Tree)
    ).

% After the balance of the deep child come the subtrees and entries, in key order.
'$assoc_rotate_right'(<, A, K1, V1, B, K2, V2, C, t(K1, V1, -, A, t(K2, V2, -, B, C))).
'$assoc_rotate_right'(-, A, K1, V1, B, K2, V2, C, t(K1, V1, >, A, t(K2, V2, <, B, C))).
'$assoc_rotate_right'(>, A, K1, V1, B, K2, V2, C, Tree) :- '$assoc_lift'(B, A, K1, V1, K2, V2, C, Tree).

'$assoc_rotate_left'(>, A, K1, V1, B, K2, V2, C, t(K2, V2, -, t(K1, V1, -, A, B), C)).
'$assoc_rotate_left'(-, A, K1, V1, B, K2, V2, C, t(K2, V2, <, t(K1, V1, >, A, B), C)).
'$assoc_rotate_left'(<, A, K1, V1, B, K2, V2, C, Tree) :- '$assoc_lift'(B, A, K1, V1, K2, V2, C, Tree).

% A double rotation: the root of the middle subtree becomes the root.
'$assoc_lift'(t(K, V, B, L, R), A, K1, V1, K2, V2, C, t(K, V, -, t(K1, V1, B1, A, L), t(K2, V2, B2, R, C))) :-
    ( B == (>) -> B1 = (<) ; B1 = (-) ),
    ( B == (<) -> B2 = (>) ; B2 = (-) ).

del_min_assoc(Assoc, Key, Value, Rest) :- '$assoc_pop_min'(Assoc, Key, Value, Rest, _).
del_max_assoc(Assoc, Key, Value, Rest) :- '$assoc_pop_max'(Assoc, Key, Value, Rest, _).

'$assoc_pop_min'(t(K, V, B, L, R), Key, Value, Tree, Shallower) :-
    (   L = t
    ->  Key = K, Value = V, Tree = R, Shallower = true
    ;   '$assoc_pop_min'(L, Key, Value, L1, Shrank),
        '$assoc_shrunk'(Shrank, >, t(K, V, B, L1, R), Tree, Shallower)
    ).

'$assoc_pop_max'(t(K, V, B, L, R), Key, Value, Tree, Shallower) :-
    (   R = t
    ->  Key = K, Value = V, Tree = L, Shallower = true
    ;   '$assoc_pop_max'(R, Key, Value, R1, Shrank),
        '$assoc_shrunk'(Shrank, <, t(K, V, B, L, R1), Tree, Shallower)
    ).

del_assoc(Key, Assoc, Value, Rest) :-
    '$assoc_check'(Assoc, del_assoc/4),
    '$assoc_delete'(Assoc, Key, Value, Rest, _).

'$assoc_delete'(t(K, V, B, L, R), Key, Value, Tree, Shallower) :-
    compare(Order, Key, K),
    (   Order == (=)
    ->  Value = V,
        '$assoc_join'(B, L, R, Tree, Shallower)
    ;   Order == (<)
    ->  '$assoc_delete'(L, Key, Value, L1, Shrank),
        '$assoc_shrunk'(Shrank, >, t(K, V, B, L1, R), Tree, Shallower)
    ;   '$assoc_delete'(R, Key, Value, R1, Shrank),
        '$assoc_shrunk'(Shrank, <, t(K, V, B, L, R1), Tree, Shallower)
    ).

% A deleted entry is replaced by its neighbour on the deeper side.
'$assoc_join'(B, L, R, Tree, Shallower) :-
    (   L == t
    ->  Tree = R, Shallower = true
    ;   B == (>)
    ->  '$assoc_pop_min'(R, K, V, R1, Shrank),
        '$assoc_shrunk'(Shrank, <, t(K, V, B, L, R1), Tree, Shallower)
    ;   '$assoc_pop_max'(L, K, V, L1, Shrank),
        '$assoc_shrunk'(Shrank, >, t(K, V, B, L1, R), Tree, Shallower)
    ).
