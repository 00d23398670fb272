% Asking about predicates. Where the name and arity are known, any worker can answer from the store.

'$built_in'(Head) :- '$table'(Head, 16, _), \+ '$table'(Head, 8, _).

% The module may be a variable.
'$split_module'(Term, Module, Plain) :-
    strip_module(Term, Outer, Inner),
    ( nonvar(Inner), Inner = Unknown:Rest -> Module = Unknown, Plain = Rest ; Module = Outer, Plain = Inner ).

%!  current_predicate(:Indicator)
current_predicate(Indicator) :-
    '$split_module'(Indicator, Outer, Plain),
    (   ( Plain = Qualified/Arity ; Plain = Qualified//Shown ),
        ( nonvar(Qualified), Qualified = Inner:Name -> Module = Inner ; Module = Outer, Name = Qualified ),
        ( var(Name) ; atom(Name) ), ( var(Arity) ; integer(Arity) ), ( var(Shown) ; integer(Shown) )
    ->  ( integer(Shown) -> Arity is Shown + 2 ; true ),
        '$current_predicate'(Module, Name, Arity),
        ( Plain = _//_ -> Arity >= 2, Shown is Arity - 2 ; true )
    ;   '$error'(type_error(predicate_indicator, Plain), current_predicate/1)
    ).

'$current_predicate'(Module, Name, Arity) :-
    (   atom(Module), atom(Name), '$small'(Arity), Arity >= 0, Arity < 256
    ->  functor(Head, Name, Arity),
        ( '$defined'(Module:Head) -> true ; '$built_in'(Head), '$is_system'(Name) )
    ;   '$predicates'(Module, Name, Found),
        member(Module:Name/Arity, Found)
    ).

current_predicate(Name, Qualified) :-
    '$split_module'(Qualified, Module, Head),
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    '$current_predicate'(Module, Name, Arity),
    functor(Head, Name, Arity).

% Only the functors of predicates are known.
current_functor(Name, Arity) :- distinct(Name/Arity, current_predicate(_:Name/Arity)).

predicate_property(Qualified, Property) :-
    '$split_module'(Qualified, Module, Head),
    (   var(Head)
    ->  current_predicate(_, Module:Head)
    ;   var(Module)
    ->  ( current_predicate(_, Module:Head) *-> true ; Module = system )
    ;   true
    ),
    '$symbol'(Module:Head, Flat, Home),
    (   var(Property)
    ->  '$property'(Property, Module, Home, Flat)
    ;   once('$property'(Property, Module, Home, Flat))
    ).

'$property'(imported_from(Home), Module, Home, Head) :- Home \== Module, '$table'(Head, 8, _).
'$property'(implementation_module(Found), _, Home, Head) :-
    '$table'(Head, 24, _),
    ( '$built_in'(Head) -> Found = system ; Found = Home ).
'$property'(exported, Module, Module, Head) :-
    Module \== user,
    '$about'(Head, Name, _),
    functor(Head, _, Arity),
    module_property(Module, exports(Exports)),
    memberchk(Name/Arity, Exports).
'$property'(Property, _, _, Head) :- '$property'(Property, Head).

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
'$property'(file(File), Head) :- '$defined'(Head), '$origin'(Head, File, _).
'$property'(line_count(Line), Head) :- '$defined'(Head), '$origin'(Head, _, Line).
'$property'(transparent, Head) :- '$about'(Head, _, Kinds), Kinds \== [].
'$property'(meta_predicate(Spec), Head) :-
    '$about'(Head, Name, Kinds),
    Kinds = [_|_],
    ( '$declared_modes'(Head, Modes) -> true ; maplist('$meta_mode', Kinds, Modes) ),
    Spec =.. [Name|Modes].
'$property'(Property, Head) :- '$tabled_head'(Head, Spec, _), '$table_property'(Property, Spec).
'$property'(multifile, Head) :- '$defined'(Head), '$declared'(Head, multifile).
'$property'(discontiguous, Head) :- '$defined'(Head), '$declared'(Head, discontiguous).

'$meta_mode'(Kind, Mode) :- ( atom_number(Kind, Mode) -> true ; Kind == (/) -> Mode = (//) ; Kind == c -> Mode = (:) ; Mode = Kind ).

% A static predicate is counted in the store too, once clause/2 can read it there.
'$clause_count'(Head, Count) :-
    '$expose'(Head),
    '$table'(Head, 2, Table),
    '$live_clauses'(Table, Count).

nth_clause(Head, Number, Reference) :-
    '$symbol'(Head, Plain, _),
    functor(Plain, Name, Arity),
    functor(Any, Name, Arity),
    findall(Each, clause(Any, _, Each), References),
    nth1(Number, References, Reference).

clause_property(Reference, Property) :-
    '$referred'(Reference, Head, Body, _),
    '$symbol'(Head, _, Home),
    '$about'(Head, Name, _),
    functor(Head, _, Arity),
    ( Property = predicate(Home:Name/Arity) ; Property = module(Home) ; Property = fact, Body == true ).
