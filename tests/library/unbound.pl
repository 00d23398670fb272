:- include('cases.inc').

% A forgotten list or tree is an error, not an endless search.
ends(Goal, How) :- catch(( Goal -> How = true ; How = false ), error(existence_error(How, _), _), true).

case(ends(intersection(_, [a], _), _)).
case(ends(union(_, [], _), _)).
case(ends(subtract(_, [a], _), _)).
case(ends(subset(_, [a]), _)).
case(ends(max_member(_, _), _)).
case(ends(min_member(@=<, _, _), _)).
case(ends(ord_union(_, [a], _), _)).
case(ends(ord_subtract(_, [a], _), _)).
case(ends(put_assoc(k, _, v, _), _)).
case(ends(del_assoc(k, foo, _, _), _)).
case(ends(max_assoc(_, _, _), _)).
case(ends(get_assoc(k, _, _, _, v), _)).
case(ends(rb_lookup(k, _, _), _)).
case(ends(rb_insert(_, k, v, _), _)).
case(ends(rb_delete(_, k, _), _)).
case(ends(rb_keys(foo, _), _)).
case(ends(rb_size(_, _), _)).
