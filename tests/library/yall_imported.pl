% With the import, a lambda in a clause shares only the variables that it declares.
:- use_module(library(yall)).
:- use_module(library(apply)).
:- include('cases.inc').

:- meta_predicate twice(2, ?, ?).
twice(Step, A, C) :- call(Step, A, B), call(Step, B, C).

reused(X, Ys) :- maplist([X, Y]>>(Y is X + 1), [1, 2], Ys).
undeclared(Z, Ys) :- maplist([X, Y]>>(Y = X-Z), [1], Ys).
declared(Z, Ys) :- maplist({Z}/[X, Y]>>(Y = X-Z), [1], Ys).
as_data(Z, Ys) :- Lambda = [X, Y]>>(Y = X-Z), maplist(Lambda, [1], Ys).
own(X, Z) :- twice([X, Y]>>(Y is 2 * X), 1, Z).
nested(Rows) :- maplist([X, Row]>>maplist([Y, Z]>>(Z = X-Y), [a], Row), [1], Rows).
inside(X, All) :- findall(Y, ( true -> call([X, Y]>>succ(X, Y), 1, Y) ; fail ), All).
not_imported(Z, Pairs) :- map_list_to_pairs([X, Y]>>(Y = X-Z), [1], Pairs).

case(not_imported(a, _)).
case(reused(7, _)).
case(undeclared(a, _)).
case(declared(a, _)).
case(as_data(a, _)).
case(own(7, _)).
case(nested(_)).
case(inside(7, _)).
