% Printing the clauses of the program's predicates.

listing :-
    findall(Name/Arity, current_predicate(Name/Arity), Found),
    sort(Found, Indicators),
    forall(member(Indicator, Indicators), listing(Indicator)).

listing(What, _Options) :- listing(What).

listing(Qualified) :-
    strip_module(Qualified, _, What),
    (   is_list(What)
    ->  forall(member(One, What), listing(One))
    ;   '$listing_heads'(What, Heads),
        (   Heads == []
        ->  existence_error(procedure, What)
        ;   forall(member(Head, Heads), '$listing_predicate'(Head))
        )
    ).

'$listing_heads'(What, Heads) :-
    (   var(What)
    ->  instantiation_error(What)
    ;   What = Name/Arity
    ->  '$listing_matching'(Name, Arity, Heads)
    ;   What = Name//Visible
    ->  ( var(Visible) -> true ; Arity is Visible + 2 ),
        '$listing_matching'(Name, Arity, Heads)
    ;   atom(What)
    ->  '$listing_matching'(What, _, Heads)
    ;   compound(What)
    ->  functor(What, Name, Arity),
        '$listing_matching'(Name, Arity, General),
        ( General == [] -> Heads = [] ; Heads = [What] )
    ;   type_error(predicate_indicator, What)
    ).

% current_predicate/1 may pass over a dynamic predicate that has no clauses, so those are looked up as well.
'$listing_matching'(Name, Arity, Heads) :-
    findall(Name/Arity,
            (   current_predicate(Name/Arity)
            ;   atom(Name), integer(Arity), functor(Head, Name, Arity), predicate_property(Head, dynamic)
            ),
            Found),
    sort(Found, Indicators),
    findall(Head, ( member(N/A, Indicators), functor(Head, N, A) ), Heads).

'$listing_predicate'(Head) :-
    functor(Head, Name, Arity),
    findall(Property, ( member(Property, [dynamic, multifile]), predicate_property(Head, Property) ), Declared),
    forall(member(Property, Declared), format(":- ~w ~q.~n", [Property, Name/Arity])),
    ( Declared == [] -> true ; nl ),
    forall(clause(Head, Body), portray_clause((Head :- Body))),
    nl.
