% Priority queues as pairing heaps: heap(Tree, Size), where a tree is nil or t(Key, Priority, Subtrees).

empty_heap(heap(nil, 0)).

singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

heap_size(heap(_, Size), Size).

is_heap(Heap) :-
    nonvar(Heap),
    Heap = heap(Tree, Size),
    integer(Size),
    (   Tree == nil
    ->  Size =:= 0
    ;   nonvar(Tree),
        Tree = t(_, Priority, Subtrees),
        '$heaps_below'(Subtrees, Priority)
    ).

'$heaps_below'(Trees, Least) :-
    is_list(Trees),
    forall(member(Tree, Trees),
           ( nonvar(Tree), Tree = t(_, Priority, Subtrees), Least @=< Priority, '$heaps_below'(Subtrees, Priority) )).

add_to_heap(heap(Tree0, Size0), Priority, Key, heap(Tree, Size)) :-
    '$heaps_link'(Tree0, t(Key, Priority, []), Tree),
    Size is Size0 + 1.

merge_heaps(heap(Tree1, Size1), heap(Tree2, Size2), heap(Tree, Size)) :-
    '$heaps_link'(Tree1, Tree2, Tree),
    Size is Size1 + Size2.

% On a tie the second tree wins, so of equal priorities the newest tends to leave first.
'$heaps_link'(First, Second, Tree) :-
    (   First = t(K1, P1, Below1), Second = t(K2, P2, Below2)
    ->  ( P1 @< P2 -> Tree = t(K1, P1, [Second|Below1]) ; Tree = t(K2, P2, [First|Below2]) )
    ;   First == nil
    ->  Tree = Second
    ;   Tree = First
    ).

get_from_heap(heap(t(Key, Priority, Subtrees), Size0), Priority, Key, heap(Tree, Size)) :-
    '$heaps_combine'(Subtrees, Tree),
    Size is Size0 - 1.

'$heaps_combine'([], nil).
'$heaps_combine'([First|Trees], Tree) :-
    (   Trees = [Second|Others]
    ->  '$heaps_link'(First, Second, Pair),
        '$heaps_combine'(Others, Rest),
        '$heaps_link'(Pair, Rest, Tree)
    ;   Tree = First
    ).

delete_from_heap(Heap0, Priority, Key, Heap) :-
    get_from_heap(Heap0, P, K, Rest),
    (   P-K = Priority-Key
    ->  Heap = Rest
    ;   delete_from_heap(Rest, Priority, Key, Smaller),
        add_to_heap(Smaller, P, K, Heap)
    ).

min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

min_of_heap(Heap, Priority1, Key1, Priority2, Key2) :-
    get_from_heap(Heap, Priority1, Key1, Rest),
    min_of_heap(Rest, Priority2, Key2).

heap_to_list(Heap, Pairs) :-
    (   get_from_heap(Heap, Priority, Key, Rest)
    ->  Pairs = [Priority-Key|Later],
        heap_to_list(Rest, Later)
    ;   empty_heap(Heap),
        Pairs = []
    ).

list_to_heap(Pairs, Heap) :- '$heaps_add_all'(Pairs, heap(nil, 0), Heap).

'$heaps_add_all'([], Heap, Heap).
'$heaps_add_all'([Priority-Key|Pairs], Heap0, Heap) :-
    add_to_heap(Heap0, Priority, Key, Heap1),
    '$heaps_add_all'(Pairs, Heap1, Heap).
