% Asking about predicates. Where the name and arity are known, any worker can answer from the store.

'$built_in'(Head) :- '$table'(Head, 16, _), \+ '$defined'(Head).

'$indicator_parts'(Indicator, Module, Name, Arity) :-
    strip_module(Indicator, Outer, Inner),
    nonvar(Inner),
    (   Inner = Module:Plain
    ->  Plain = Name/Arity
    ;   Inner = Qualified/Arity,
        ( nonvar(Qualified), Qualified = Module:Name -> true ; Module = Outer, Name = Qualified )
    ).

%!  current_predicate(?Indicator)
current_predicate(Indicator) :-
    '$indicator_parts'(Indicator, Module, Name, Arity),
    atom(Module), atom(Name), '$small'(Arity), Arity >= 0, Arity < 256,
    !,
    functor(Head, Name, Arity),
    '$flat'(Module, Head, Flat),
    '$defined'(Flat).
current_predicate(Indicator) :-
    '$indicator_parts'(Indicator, Module, Name, Arity),
    Module \== user,
    !,
    (   '$stored'('$visible'(Name, Arity, Module, Own)),
        current_predicate(Own/Arity)
    ;   var(Module),
        Module = user,
        current_predicate(Name/Arity)
    ).
current_predicate(Indicator) :-
    '$predicates'(Indicator, Pattern, Found),
    member(Pattern, Found).

current_predicate(Name, Qualified) :-
    strip_module(Qualified, Outer, Inner),
    ( nonvar(Inner), Inner = Module:Head -> true ; Module = Outer, Head = Inner ),
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity).

predicate_property(Qualified, Property) :-
    strip_module(Qualified, Outer, Inner),
    ( nonvar(Inner), Inner = Module:Head -> true ; Module = Outer, Head = Inner ),
    (   var(Head)
    ->  current_predicate(_, Module:Head)
    ;   var(Module)
    ->  ( current_predicate(_, Module:Head) *-> true ; Module = system )
    ;   true
    ),
    '$flat'(Module, Head, Flat),
    ( var(Property) -> '$property'(Property, Flat) ; once('$property'(Property, Flat)) ).

'$property'(defined, Head) :- '$table'(Head, 24, _).
'$property'(visible, Head) :- '$table'(Head, 24, _).
'$property'(dynamic, Head) :- '$table'(Head, 1, _).
'$property'(static, Head) :- '$table'(Head, 24, _), \+ '$table'(Head, 1, _).
'$property'(interpreted, Head) :- '$defined'(Head).
'$property'(built_in, Head) :- '$built_in'(Head).
'$property'(system, Head) :- '$built_in'(Head).
'$property'(number_of_clauses(Count), Head) :- '$defined'(Head), '$clause_count'(Head, Count).
'$property'(number_of_rules(Count), Head) :-
    '$defined'(Head),
    most_general_goal(Head, Any),
    aggregate_all(count, ( clause(Any, Body), Body \== true ), Count).
'$property'(file(File), Head) :- '$defined'(Head), '$origin'(Head, File, _, _).
'$property'(line_count(Line), Head) :- '$defined'(Head), '$origin'(Head, _, Line, _).
'$property'(imported_from(Module), Head) :- '$defined'(Head), '$origin'(Head, _, _, Module), Module \== user.
'$property'(multifile, Head) :- '$defined'(Head), '$declared'(Head, multifile).
'$property'(discontiguous, Head) :- '$defined'(Head), '$declared'(Head, discontiguous).

% A static predicate is counted in the store too, once clause/2 can read it there.
'$clause_count'(Head, Count) :-
    '$expose'(Head),
    '$table'(Head, 2, Table),
    '$live_clauses'(Table, Count).

nth_clause(Head, Number, Reference) :-
    '$plain_head'(Head, Plain),
    functor(Plain, Name, Arity),
    functor(Any, Name, Arity),
    findall(Each, clause(Any, _, Each), References),
    nth1(Number, References, Reference).

clause_property(Reference, Property) :-
    '$referred'(Reference, Head, Body, _),
    functor(Head, Name, Arity),
    ( Property = predicate(user:Name/Arity) ; Property = fact, Body == true ).
