% Qualified goals. The loader gives each module's predicates flat names, and lists them in '$visible'/4.

Module:Goal :- '$resolve'(Module:Goal, Plain), call(Plain).

':'(Module, Closure, A) :- '$call_in'(Module, Closure, [A]).
':'(Module, Closure, A, B) :- '$call_in'(Module, Closure, [A, B]).
':'(Module, Closure, A, B, C) :- '$call_in'(Module, Closure, [A, B, C]).
':'(Module, Closure, A, B, C, D) :- '$call_in'(Module, Closure, [A, B, C, D]).
':'(Module, Closure, A, B, C, D, E) :- '$call_in'(Module, Closure, [A, B, C, D, E]).
':'(Module, Closure, A, B, C, D, E, F) :- '$call_in'(Module, Closure, [A, B, C, D, E, F]).
':'(Module, Closure, A, B, C, D, E, F, G) :- '$call_in'(Module, Closure, [A, B, C, D, E, F, G]).

'$call_in'(Outer, Qualified, Extra) :-
    '$unqualify'(Outer:Qualified, Module, Closure),
    ( callable(Closure) -> true ; '$wrong_type'(callable, Closure, call/1) ),
    Closure =.. Front,
    append(Front, Extra, Parts),
    Goal =.. Parts,
    Module:Goal.

'$unqualify'(Term, Module, Plain) :-
    strip_module(Term, Module, Plain),
    ( nonvar(Plain), Plain = Bad:_ -> '$wrong_type'(module, Bad, (:)/2) ; true ).

%!  '$resolve'(+Qualified, -Goal)
'$resolve'(Term, Plain) :-
    '$unqualify'(Term, Module, Goal),
    (   callable(Goal), '$stored'('$module'(Module))
    ->  '$in_module'(Module, Goal, Own),
        ( '$stored'('$uses_libraries'(Module)) -> '$library_goal'(Own, Plain) ; Plain = Own )
    ;   callable(Goal), Module \== user
    ->  '$library_goal'(Goal, Plain)
    ;   Plain = Goal
    ).

% The library's predicate, even if the program has one of that name.
'$library_goal'(Goal, Plain) :-
    (   functor(Goal, Name, Arity), '$stored'('$hidden'(Name, Arity, Alias))
    ->  Goal =.. [_|Arguments],
        Plain =.. [Alias|Arguments]
    ;   Plain = Goal
    ).

'$in_module'(Module, Goal, Plain) :-
    '$flat'(Module, Goal, Flat),
    (   '$meta_arguments'(Flat, Kinds)
    ->  Flat =.. [Name|Arguments],
        maplist('$qualify'(Module), Kinds, Arguments, Qualified),
        Plain =.. [Name|Qualified]
    ;   Plain = Flat
    ).

'$meta_arguments'(Goal, Kinds) :-
    compound(Goal),
    functor(Goal, Name, Arity),
    (   '$stored'('$declared_meta'(Name, Arity, Declared))
    ->  Kinds = Declared
    ;   '$meta'(Name, Arity, Kinds), \+ '$defined'(Goal)
    ->  true
    ).

% Control constructs stay in view, so that a cut keeps its scope.
'$qualify'(_, ?, Argument, Argument) :- !.
'$qualify'(Module, _, Argument, Module:Argument) :- var(Argument), !.
'$qualify'(_, _, Module:Argument, Module:Argument) :- !.
'$qualify'(_, '0', !, !) :- !.
'$qualify'(Module, '0', Goal, Plain) :- '$control_construct'(Goal), !, '$in_module'(Module, Goal, Plain).
'$qualify'(Module, ^, Variable^Goal, Variable^Qualified) :- !, '$qualify'(Module, ^, Goal, Qualified).
'$qualify'(Module, _, Argument, Module:Argument).

'$control_construct'((_, _)).
'$control_construct'((_ ; _)).
'$control_construct'((_ -> _)).
'$control_construct'((_ *-> _)).
'$control_construct'(\+ _).

%!  '$flat'(+Module, +Head, -Flat)
'$flat'(Module, Head, Flat) :-
    (   callable(Head), functor(Head, Name, Arity), '$stored'('$visible'(Name, Arity, Module, Own))
    ->  Head =.. [_|Arguments],
        Flat =.. [Own|Arguments]
    ;   Flat = Head
    ).

%!  '$own_head'(+Qualified, -Flat)
%   A clause that is added to a module makes the predicate its own.
'$own_head'(Term, Flat) :-
    '$unqualify'(Term, Module, Head),
    (   callable(Head), Module \== user, Module \== system,
        functor(Head, Name, Arity),
        \+ '$stored'('$visible'(Name, Arity, Module, _))
    ->  '$declare_local'(Module, Head)
    ;   true
    ),
    '$flat'(Module, Head, Flat).

% The body of a clause that is added to a module.
'$flat_body'(user, Body, Body) :- !.
'$flat_body'(Module, Body, Module:Body) :- var(Body), !.
'$flat_body'(Module, Body, Flat) :-
    (   '$control_construct'(Body)
    ->  mapargs('$flat_body'(Module), Body, Flat)
    ;   callable(Body), Body \= _:_
    ->  '$in_module'(Module, Body, Flat)
    ;   Flat = Body
    ).

strip_module(Term, Module, Plain) :- '$strip_module'(Term, 0, user, Module, Plain).

'$strip_module'(Term, Depth, _, Module, Plain) :-
    nonvar(Term), Term = Inner:Rest, atom(Inner),
    !,
    ( Depth =:= 100, cyclic_term(Term) -> '$error'(representation_error(acyclic_term), (:)/2) ; true ),
    Deeper is Depth + 1,
    '$strip_module'(Rest, Deeper, Inner, Module, Plain).
'$strip_module'(Plain, _, Module, Module, Plain).

current_module(Module) :- ( atom(Module) -> once('$known_module'(Module)) ; '$known_module'(Module) ).

'$known_module'(user).
'$known_module'(system).
'$known_module'(Module) :- '$stored'('$module'(Module)).

module_property(Module, exports(Indicators)) :- '$stored'('$exports'(Module, Indicators)).

context_module(user).
