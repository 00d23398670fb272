% Printing the clauses of the program's predicates.

listing :- '$list_module'(user).

'$list_module'(Module) :-
    findall(Name/Arity, ( current_predicate(Name, Module:Head), '$symbol'(Module:Head, _, Module), functor(Head, _, Arity) ), Found),
    sort(Found, Indicators),
    forall(member(Indicator, Indicators), listing(Module:Indicator)).

listing(What, _Options) :- listing(What).

listing(Qualified) :-
    strip_module(Qualified, Module, What),
    (   is_list(What)
    ->  forall(member(One, What), listing(Module:One))
    ;   '$listing_heads'(Module, What, Heads),
        (   Heads == []
        ->  existence_error(procedure, What)
        ;   forall(member(Head, Heads), '$listing_predicate'(Module, Head))
        )
    ).

'$listing_heads'(Module, What, Heads) :-
    (   var(What)
    ->  instantiation_error(What)
    ;   What = Name/Arity
    ->  '$listing_matching'(Module, Name, Arity, Heads)
    ;   What = Name//Visible
    ->  ( var(Visible) -> true ; Arity is Visible + 2 ),
        '$listing_matching'(Module, Name, Arity, Heads)
    ;   atom(What)
    ->  '$listing_matching'(Module, What, _, Heads)
    ;   compound(What)
    ->  functor(What, Name, Arity),
        '$listing_matching'(Module, Name, Arity, General),
        ( General == [] -> Heads = [] ; Heads = [What] )
    ;   type_error(predicate_indicator, What)
    ).

'$listing_matching'(Module, Name, Arity, Heads) :-
    findall(Name/Arity, current_predicate(Module:Name/Arity), Found),
    sort(Found, Indicators),
    findall(Head, ( member(N/A, Indicators), functor(Head, N, A) ), Heads).

'$listing_predicate'(Module, Head) :-
    functor(Head, Name, Arity),
    '$symbol'(Module:Head, Flat, Home),
    ( Home == Module -> Indicator = Name/Arity ; Indicator = Home:Name/Arity ),
    ( Home == Module -> Prefix = '' ; format(atom(Prefix), "~q:", [Home]) ),
    findall(Property, ( member(Property, [dynamic, multifile]), predicate_property(Flat, Property) ), Declared),
    forall(member(Property, Declared), format(":- ~w ~q.~n", [Property, Indicator])),
    ( Declared == [] -> true ; nl ),
    '$written_clauses'(Flat, Written),
    forall(clause(Module:Head, Body), ( write(Prefix), '$listing_clause'((Head :- Body), Written) )),
    nl.

'$listing_clause'(Clause, Written) :-
    (   member(Source-Names, Written), Source =@= Clause
    ->  current_output(Stream),
        portray_clause(Stream, Source, [variable_names(Names)])
    ;   portray_clause(Clause)
    ).
