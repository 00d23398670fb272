:- module(even, [even/1]).

even(X) :- put_attr(X, even, true).

attr_unify_hook(_, Other) :- ( var(Other) -> even(Other) ; Other mod 2 =:= 0 ).

:- multifile user:colour/1.
user:colour(X) :- shade(X).
shade(grey).
