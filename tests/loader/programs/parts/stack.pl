:- module(stack, [push/1, pop/1, total/1, each/1, item/1, words//1, op(700, xfx, ===>), (===>)/2, spare/1]).
:- use_module(library(lists)).
:- meta_predicate each(1).
:- dynamic item/1, log/1.
:- op(200, xfy, ::).

push(X) :- helper(X, Y), asserta(item(Y)), Note = log(pushed(X)), assertz(Note), assertz(count(X)).
pop(X) :- retract(item(X)), !.
total(Sum) :- findall(X, item(X), Xs), maplist(helper, Xs, Ys), foldl([A,B,C]>>add(A, B, C), Ys, 0, Sum).
each(Goal) :- forall(item(X), call(Goal, X)).
spare(stack).

A ===> B :- Goal = helper(A), call(Goal, B).

:- initialization((helper(1, X), print(ready(X)), nl)).

words([W|Ws]) --> word(W), !, words(Ws).
words([]) --> [].
word(W) --> [X], { helper(X, W) }.

last(_, stack_last).
inside(A::B, A, B).
uses_last(X) :- last([1], X).
uses_reverse(X) :- reverse([1,2], X).
built(Xs) :- Goal = (member(X, [1,2,3]), helper(X, Y), Y > 2, !), findall(Y, Goal, Xs).
grouped(Xs) :- Goal = Y^(member(Y, [2,1]), helper(Y, X)), setof(X, Goal, Xs).
parsed(X) :- Body = (word(X), [_]), phrase(Body, [1,2]).
learn :- assertz((rule(X, Y) :- helper(X, Y))).
has(Indicator) :- current_predicate(Indicator).
from_user(X) :- only_in_user(X).
add(A, B, C) :- C is A + B.
helper(X, Y) :- Y is X * 2.
