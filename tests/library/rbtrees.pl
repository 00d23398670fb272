:- include('cases.inc').

sample(Tree) :- list_to_rbtree([c-3,a-1,e-5,b-2,d-4], Tree).

% Trees are opaque, so these keep them out of the printed bindings.
ask(Name, Arguments) :- sample(Tree), Goal =.. [Name,Tree|Arguments], call(Goal).
change(Name, Arguments, Pairs) :- append(Arguments, [New], All), ask(Name, All), is_rbtree(New), rb_visit(New, Pairs).
search(Goal) :- sample(Tree), call(Goal, Tree).
total(Sum) :- sample(Tree), rb_fold(add_value, Tree, 0, Sum).
add_value(_-Value, Sum0, Sum) :- Sum is Sum0 + Value.
cloned(Pairs) :- ask(rb_clone, [Clone,Pairs]), rb_visit(Clone, Pairs).

case(\+ \+ (rb_new(T), rb_empty(T), rb_size(T, 0))).
case(is_rbtree(foo)).
case(search(rb_lookup(b, _))).
case(search(rb_lookup(z, _))).
case(search(rb_in(_, _))).
case(ask(rb_min, [_,_])).
case(ask(rb_max, [_,_])).
case(ask(rb_keys, [_])).
case(ask(rb_size, [_])).
case((member(K, [a,b,c,d,e,bb]), ask(rb_next, [K,_,_]))).
case((member(K, [a,b,c,d,e,bb]), ask(rb_previous, [K,_,_]))).
case(change(rb_insert, [b,x], _)).
case(change(rb_insert_new, [b,x], _)).
case(change(rb_insert_new, [f,x], _)).
case(change(rb_update, [b,x], _)).
case(change(rb_update, [z,x], _)).
case(change(rb_update, [b,_,x], _)).
case(change(rb_apply, [b,succ], _)).
case(change(rb_delete, [c], _)).
case(change(rb_delete, [z], _)).
case(change(rb_delete, [a,_], _)).
case(change(rb_del_min, [_,_], _)).
case(change(rb_del_max, [_,_], _)).
case(change(rb_map, [succ], _)).
case(ask(rb_map, [integer])).
case(change(rb_partial_map, [[a,d],succ], _)).
case(total(_)).
case(cloned(_)).
