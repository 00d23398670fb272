% Each module has its own predicates and operators, also for goals and clauses that are built at run time.
:- use_module(parts/tools, except([spare/0])).
:- use_module(parts/other_tools, []).
:- dynamic shared_1/1, shared_2/1, shared_3/1, shared_4/1.
:- meta_predicate own_meta(0, -).

shared_1(user). shared_2(user). shared_3(user). shared_4(user).
label(user).
subtract(_, _, user_subtract).
sumlist(_, user_sumlist).
own_meta(Goal, Goal).
exporter:(fact(X) :- member(X, [1, 2])).

from_text(Name, Text, Options) :-
    setup_call_cleanup(open_string(Text, In), load_files(Name, [stream(In)|Options]), close(In)).

main :- forall(case(Goal), show(Goal)).

show(Goal) :-
    catch(findall(Goal, Goal, Found), error(Formal, _), Found = Formal),
    \+ \+ ( numbervars(Found, 0, _), print(Found), nl ).

case(apply_to(label, _)).
case(owner(a, _)).
case(owner(x:y:a, _)).
case(own_meta(a, _)).
case(tools:own_meta(a, _)).
case(twice(write(x))).
case(where(_)).
case(@(where(_), elsewhere)).
case(other_tools:run(_)).
case(run(_)).
case(spare).
case(last([1], _)).
case(lists:last([1], _)).
case(maplist(last([1]), [_])).
case(\+ \+ ( atom_concat(put_, attr, Put), call(Put, _, a, b), last([1], tools_last) )).
case(tools:learn(_)).
case(tools:learn_rule(_)).
case(( tools:shadow(_), shared_1(_) )).
case(( tools:borrow(_), shared_2(_) )).
case(( tools:untouched, shared_3(_), shared_4(_) )).
case(tools:unknown).
case(tools:cut_inside(_)).
case(tools:closures([_])).
case(( member(_, [1, 2]), tools:(hidden(_), !) )).
case(tools:( hidden(2) -> fail ; hidden(_) *-> true ; fail )).
case(( member(M, [tools, user, other_tools]), M:label(_) )).
case(call(tools:hidden, _)).
case(call(tools:nowhere, _)).
case(_:hidden(_)).
case(clause(outer(_), _)).
case(clause(tools:pick(_), _)).
case(( assertz(seen(1)), assertz((seen(X) :- label(X))), tools:seen(_) )).
case(clause(seen(_), _)).
case(\+ \+ ( assertz(made:(p(X) :- q(X), user:r), R), clause(H, B, R), H-B = (made:p(Y))-(q(Y), user:r) )).
case(retract((made:p(_) :- _))).
case(( assertz(made:(user:lent :- label(_))), clause(lent, _) )).
case(assertz(tools:hidden(2))).
case(assertz(outer(2))).
case(( assertz(made:append(a, b, c)), made:append(_, _, _), append([], [], _) )).
case(( assertz(made:gone), abolish(made:gone/0), catch(made:gone, error(existence_error(_, _), _), fail) )).
case(( assertz(parent:value(1)), add_import_module(child, parent, start), child:value(_), import_module(child, _) )).
case(default_module(tools, _)).
case(( current_module(made), \+ current_module(never_made) )).
case(current_predicate(_, _:hidden(_))).
case(current_predicate(tools:hidden/_)).
case(current_predicate(outer/1)).
case(current_predicate(hidden/1)).
case(predicate_property(outer(_), imported_from(_))).
case(predicate_property(tools:outer(_), exported)).
case(predicate_property(apply_to(_, _), meta_predicate(_))).
case(module_property(other_tools, exports(_))).
case(module_property(tools, exported_operators(_))).
case(current_op(_, _, <~)).
case(current_op(_, _, @@)).
case(current_op(_, _, ~~)).
case(current_op(_, _, tools:(@@))).
case(tools:inside(_)).
case(( op(200, xfx, made:(##)), \+ current_op(_, _, ##), current_op(_, _, made:(##)) )).
case(( from_text(target:one, "p(1). p(X) :- context_module(X).", []), target:p(_), \+ current_predicate(p/1) )).
case(( from_text(two, ":- module(two, [q/1]). q(X) :- r(X). r(2).", []), q(_) )).
case(( from_text(two, ":- module(two, [q/1]). q(3).", []), q(_), \+ current_predicate(two:r/1) )).
case(( exporter:export(fact/1), import(exporter:fact/1), fact(_) )).
case(\+ \+ in_temporary_module(T, assertz(T:t(1)), T:t(1))).
case(tools:strip_module(a, _, _)).
case(phrase(tools:([a], {hidden(_)}), [a])).
case(call_with_depth_limit(outer(_), 10, _)).
case(listing(outer/1)).
case(listing(tools:outer/1)).
