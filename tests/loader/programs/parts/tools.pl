:- module(tools, [apply_to/2, owner/2, twice/1, where/1, seen/1, outer/1, spare/0, last/2, op(700, xfx, <~)]).
:- meta_predicate apply_to(1, ?), owner(:, -), twice(0), relay(0, -).
:- module_transparent where/1, peek/1.
:- dynamic seen/1.
:- op(200, xfy, @@).

apply_to(Closure, X) :- call(Closure, X).
owner(Module:Plain, Module-Plain).
twice(Goal) :- relay(Goal, Shown), print(Shown), nl, Goal, Goal.
relay(Goal, Goal).
where(Module-Labels) :- context_module(Module), findall(X, label(X), Labels).
where(Inner) :- peek(Inner).
peek(Module-Label) :- context_module(Module), label(Label).
label(tools).
spare.
last(_, tools_last).
outer(X) :- hidden(X), X > 0.
hidden(1).
inside(a@@b).

remember(Fact) :- assertz(Fact).
learn(W) :- remember(width(7)), width(W).
learn_rule(Xs) :- assertz((pick(X) :- ( hidden(X) ; X = 2 ), !)), assertz(pick(3)), findall(X, pick(X), Xs).
shadow(X) :- assertz(shared_1(own)), shared_1(X).
borrow(X) :- shared_2(X), retract(shared_2(X)), assertz(shared_2(changed)).
untouched :- retractall(shared_3(_)), \+ retract(shared_4(_)).
unknown :- nowhere(1).
cut_inside(X) :- member(X, [1, 2]), user:!.
closures(Ys) :- Closure = hidden, maplist(Closure, Ys), maplist(assertz, [noted(1)]), noted(1).
