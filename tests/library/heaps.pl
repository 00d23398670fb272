:- include('cases.inc').

sample(Heap) :- list_to_heap([3-c,1-a,2-b,1-z,5-e,2-y,1-m], Heap).

case(empty_heap(_)).
case(singleton_heap(_, 1, a)).
case((sample(H), heap_size(H, _), heap_to_list(H, _), min_of_heap(H, _, _), min_of_heap(H, _, _, _, _))).
case((sample(H), no_choice(get_from_heap(H, _, _, _)))).
case((sample(H), add_to_heap(H, 1, new, _), add_to_heap(H, 4, new, _))).
case((empty_heap(H), get_from_heap(H, _, _, _))).
case((sample(H), delete_from_heap(H, _, b, _))).
case((sample(H), delete_from_heap(H, _, m, _))).
case((sample(H), delete_from_heap(H, _, absent, _))).
case((sample(H), delete_from_heap(H, 2, _, _))).
case((list_to_heap([1-a,2-b], A), list_to_heap([1-c], B), merge_heaps(A, B, _), merge_heaps(B, A, _))).
case((list_to_heap([1-a,2-b,3-c,4-d,5-e,6-f], H), get_from_heap(H, _, _, _))).
case((list_to_heap([1-a,2-b,2-c,2-d,2-e,2-f,2-g], H), get_from_heap(H, _, _, _), heap_to_list(H, _))).
case((sample(H), is_heap(H))).
case(is_heap(_)).
case(is_heap(foo)).
case((empty_heap(H), is_heap(H))).
