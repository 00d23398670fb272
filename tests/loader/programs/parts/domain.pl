:- module(domain, [domain/2, label_of/1 , spare/1]).
:- use_module(even, [even/1 as must_be_even]).

domain(X, Values) :- put_attr(Y, domain, Values), X = Y.
label_of(X) :- helper(X).
spare(domain).
helper(domain_helper).
checked(X) :- must_be_even(X).

attr_unify_hook(Values, Other) :-
    (   get_attr(Other, domain, More)
    ->  intersection(Values, More, Both), Both \== [], put_attr(Other, domain, Both)
    ;   var(Other)
    ->  put_attr(Other, domain, Values)
    ;   memberchk(Other, Values)
    ).

attribute_goals(X) --> { get_attr(X, domain, Values) }, [domain(X, Values)].
