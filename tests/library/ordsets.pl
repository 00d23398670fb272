:- include('cases.inc').

case(is_ordset([a,b])).
case(is_ordset([b,a])).
case(is_ordset([a,a])).
case(is_ordset([a|_])).
case(is_ordset([])).
case(ord_empty(_)).
case(ord_seteq([a], [a])).
case(ord_seteq([_], [a])).
case(list_to_ord_set([c,a,c], _)).
case((member(X, [a,b,c,d,e]), ord_memberchk(X, [b,d]))).
case((member(X, [a,b,c,e]), ord_add_element([b,d], X, _), ord_del_element([b,d], X, _))).
case(ord_selectchk(b, [a,b,c], _)).
case(ord_selectchk(z, [a], _)).
case(ord_selectchk(b, _, [a,c])).
case(ord_selectchk(_, [a], _)).
case((member(S, [[],[a],[a,c],[b],[c,d]]), ord_subset(S, [a,c]))).
case(ord_intersect([a,c], [b,c])).
case(ord_intersect([a], [b])).
case(ord_disjoint([a,c], [b,d])).
case(ord_disjoint([a], [a])).
case(ord_intersect([a,b], [b,c], _)).
case(no_choice(ord_intersection([a,b,d], [b,c,d,e], _))).
case(ord_intersection([[a,b,c],[b,c],[c,d]], _)).
case(ord_intersection([], _)).
case(ord_intersection([a,b], [b,c], _, _)).
case(no_choice(ord_union([a,c,e], [b,c,d], _))).
case(ord_union([[c],[a,c],[b]], _)).
case(ord_union([], _)).
case(ord_union([a,c], [b,c], _, _)).
case(no_choice(ord_subtract([a,b,c,e], [b,d], _))).
case(ord_subtract([], [a], _)).
case(ord_symdiff([a,b], [b,c], _)).
