:- module(other_tools, [run/1, op(200, xfx, ~~)]).
:- use_module(tools, [apply_to/2, where/1, owner/2, outer/1 as shown]).
:- use_module(library(lists), [subtract/3]).

label(other_tools).
run(X) :- apply_to(label, X).
run(X) :- Goal = apply_to(label), call(Goal, X).
run(X) :- where(X).
run(X) :- maplist(owner, [a], X).
run(X) :- shown(X).
run(X) :- setof(Y, G^( member(G, [label]), apply_to(G, Y) ), X).
run(X) :- subtract([1, 2], [1], X).
run(X) :- sumlist([1], X).
run(X) :- context_module(X).
