:- include('cases.inc').

:- use_module(library(dcg/high_order)).

item(X) --> [X], { integer(X) }.

case(phrase(sequence(item, _), [1,2,a], _)).
case(phrase(sequence(item, [1,2]), _)).
case(phrase(sequence(item, [s], _), [1,s,2], _)).
case(phrase(sequence(item, [s], _), [1,s,a], _)).
case(phrase(sequence(item, [s], _), [1,2], _)).
case(phrase(sequence(item, [s], _), [1,s,2,s,3], _)).
case(phrase(sequence(item, [s], _), [])).
case(phrase(sequence(item, [s], [1,2]), _)).
case(phrase(sequence([l], item, [s], [r], _), [l,1,s,2,r,x], _)).
case(phrase(sequence([l], item, [s], [r], _), [l,r])).
case(phrase(sequence([l], item, [s], [r], [1,2]), _)).
case(phrase(optional(item(X), {X = none}), [1], _)).
case(phrase(optional(item(X), {X = none}), [a], _)).
case(phrase(foreach(member(X, [1,2]), item(X)), _)).
case(phrase(foreach(member(X, [1,2]), [X,_], [s]), _)).
case(phrase(foreach(fail, [a], [s]), _)).
