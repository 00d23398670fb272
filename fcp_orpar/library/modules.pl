% Qualified goals. `machine/store/links.py` finds their predicates, and leaves to '$call_in' the calls whose
% arguments need a module too, and those that are errors.

Module:Goal :- '$closure'(Module, Goal, 0, Plain), call(Plain).

':'(Module, Closure, A) :- '$closure'(Module, Closure, 1, Plain), call(Plain, A).
':'(Module, Closure, A, B) :- '$closure'(Module, Closure, 2, Plain), call(Plain, A, B).
':'(Module, Closure, A, B, C) :- '$closure'(Module, Closure, 3, Plain), call(Plain, A, B, C).
':'(Module, Closure, A, B, C, D) :- '$closure'(Module, Closure, 4, Plain), call(Plain, A, B, C, D).
':'(Module, Closure, A, B, C, D, E) :- '$closure'(Module, Closure, 5, Plain), call(Plain, A, B, C, D, E).
':'(Module, Closure, A, B, C, D, E, F) :- '$closure'(Module, Closure, 6, Plain), call(Plain, A, B, C, D, E, F).
':'(Module, Closure, A, B, C, D, E, F, G) :- '$call_closure'(Module:Closure, [A, B, C, D, E, F, G]).
':'(Module, Closure, A, B, C, D, E, F, G, H) :- '$call_closure'(Module:Closure, [A, B, C, D, E, F, G, H]).
':'(Module, Closure, A, B, C, D, E, F, G, H, I) :- '$call_closure'(Module:Closure, [A, B, C, D, E, F, G, H, I]).

'$call_in'(Module, Goal) :- '$resolve'(Module:Goal, Plain), call(Plain).
'$call_in'(Module, Closure, A) :- '$call_closure'(Module:Closure, [A]).
'$call_in'(Module, Closure, A, B) :- '$call_closure'(Module:Closure, [A, B]).
'$call_in'(Module, Closure, A, B, C) :- '$call_closure'(Module:Closure, [A, B, C]).
'$call_in'(Module, Closure, A, B, C, D) :- '$call_closure'(Module:Closure, [A, B, C, D]).
'$call_in'(Module, Closure, A, B, C, D, E) :- '$call_closure'(Module:Closure, [A, B, C, D, E]).
'$call_in'(Module, Closure, A, B, C, D, E, F) :- '$call_closure'(Module:Closure, [A, B, C, D, E, F]).
'$call_in'(Module, Closure, A, B, C, D, E, F, G) :- '$call_closure'(Module:Closure, [A, B, C, D, E, F, G]).

'$call_closure'(Qualified, Extra) :-
    '$unqualify'(Qualified, Module, Closure),
    ( callable(Closure) -> true ; '$wrong_type'(callable, Closure, call/1) ),
    Closure =.. Front,
    append(Front, Extra, Parts),
    Goal =.. Parts,
    '$call_in'(Module, Goal).

'$unqualify'(Term, Module, Plain) :-
    strip_module(Term, Module, Plain),
    ( nonvar(Plain), Plain = Bad:_ -> '$wrong_type'(module, Bad, (:)/2) ; true ).

%!  '$resolve'(+Qualified, -Goal)
%   Goal does in `user` what Qualified does.
'$resolve'(Term, Plain) :-
    '$unqualify'(Term, Module, Goal),
    ( Module \== user, callable(Goal) -> '$in_context'(Module, Goal, Module, Plain) ; Plain = Goal ).

'$in_context'(Module, Goal, Context, Plain) :-
    '$symbol'(Module:Goal, Found, Home),
    (   Home \== Module, '$library_module'(Module), '$table'(Goal, 16, _)
    ->  '$symbol'(system:Goal, Head, _)
    ;   Head = Found
    ),
    (   '$table'(Head, 24, _)
    ->  '$import_if_dynamic'(Module:Goal, Head),
        '$about'(Head, _, Kinds),
        '$for_context'(Kinds, Context, Goal, Head, Plain)
    ;   Goal = [_|_]
    ->  Plain = consult(Context:Goal)
    ;   Plain = '$unknown_in'(Module, Goal)
    ).

% As in SWI-Prolog, a module that has called an inherited predicate goes on to change that one.
'$import_if_dynamic'(Qualified, Head) :-
    ( '$table'(Head, 1, _), \+ '$own_table'(Qualified, _, _, _) -> '$import_inherited'(Qualified) ; true ).

'$for_context'([], _, _, Head, Head).
'$for_context'(transparent, Context, _, Head, ('$give_context'(Context), Head)).
'$for_context'(with_context, Context, Goal, _, '$with_context'(Goal, Context)).
'$for_context'([Kind|Kinds], Context, _, Head, Plain) :-
    Head =.. [Name|Arguments],
    (   '$control_construct'(Head)
    ->  maplist('$in_body'(Context), Arguments, Qualified)
    ;   '$qualify_all'([Kind|Kinds], Context, Arguments, Qualified)
    ),
    Plain =.. [Name|Qualified].

'$qualify_all'([], _, [], []).
'$qualify_all'([Kind|Kinds], Module, [Argument|Arguments], [Qualified|Others]) :-
    ( Kind == (?) -> Qualified = Argument ; '$qualified'(Module, Argument, Qualified) ),
    '$qualify_all'(Kinds, Module, Arguments, Others).

% Control constructs stay in view, so that a cut keeps its scope.
'$in_body'(Module, Goal, Plain) :-
    (   nonvar(Goal), '$control_construct'(Goal)
    ->  mapargs('$in_body'(Module), Goal, Plain)
    ;   nonvar(Goal), ( Goal == ! ; \+ callable(Goal) )
    ->  Plain = Goal
    ;   Plain = Module:Goal
    ).

'$unknown_in'(Module, Goal) :-
    functor(Goal, Name, Arity),
    current_prolog_flag(unknown, Action),
    Action \== fail,
    (   Action == warning
    ->  format(user_error, "warning: unknown procedure ~q~n", [Module:Name/Arity]),
        fail
    ;   throw(error(existence_error(procedure, Module:Name/Arity), Module:Name/Arity))
    ).

'$control_construct'((_, _)).
'$control_construct'((_ ; _)).
'$control_construct'((_ -> _)).
'$control_construct'((_ *-> _)).
'$control_construct'(\+ _).

%!  '$run_in'(+Body, +Module, +Level)
%   As '$run'/2.
'$run_in'(Goal, Module, _) :- var(Goal), !, call(Module:Goal).
'$run_in'((A, B), Module, Level) :- !, '$run_in'(A, Module, Level), '$run_in'(B, Module, Level).
'$run_in'(!, _, Level) :- !, '$run'(!, Level).
'$run_in'((A ; B), Module, Level) :-
    !,
    (   var(A) -> Left = Module:A
    ;   A = (If -> Then) -> Left = (Module:If -> Module:Then)
    ;   A = (If *-> Then) -> Left = (Module:If *-> Module:Then)
    ;   Left = Module:A
    ),
    '$run'((Left ; Module:B), Level).
'$run_in'((If -> Then), Module, Level) :- !, '$run'((Module:If -> Module:Then), Level).
'$run_in'((If *-> Then), Module, Level) :- !, '$run'((Module:If *-> Module:Then), Level).
'$run_in'(Module:Goal, _, Level) :- !, '$run'(Module:Goal, Level).
'$run_in'(Goal, Module, _) :- '$closure'(Module, Goal, 0, Plain), call(Plain).

% A transparent predicate's clause takes the module that its caller has just left for it.
'$give_context'(Module) :- b_setval('$context', Module).

'$take_context'(Module) :-
    ( nb_current('$context', Given), Given \== user -> Module = Given, '$give_context'(user) ; Module = user ).

'$with_context'(context_module(Module), Module).
'$with_context'(main, Module) :- '$main'(Module).
'$with_context'(listing, Module) :- '$list_module'(Module).
'$with_context'(import(Indicator), Module) :- '$import'(Module, Indicator).

context_module(user).

import(Indicator) :- '$import'(user, Indicator).

@(Qualified, Context) :-
    '$unqualify'(Qualified, Module, Goal),
    must_be(callable, Goal),
    must_be(atom, Context),
    (   '$control_construct'(Goal)
    ->  mapargs('$at_context'(Module, Context), Goal, Plain)
    ;   '$in_context'(Module, Goal, Context, Plain)
    ),
    call(Plain).

'$at_context'(Module, Context, Goal, Plain) :-
    (   Goal == ! -> Plain = !
    ;   nonvar(Goal), '$control_construct'(Goal) -> mapargs('$at_context'(Module, Context), Goal, Plain)
    ;   Plain = @(Module:Goal, Context)
    ).

strip_module(Term, Module, Plain) :- '$strip_module'(Term, 0, user, Module, Plain).

'$strip_module'(Term, Depth, _, Module, Plain) :-
    nonvar(Term), Term = Inner:Rest, atom(Inner),
    !,
    ( Depth =:= 100, cyclic_term(Term) -> '$error'(representation_error(acyclic_term), (:)/2) ; true ),
    Deeper is Depth + 1,
    '$strip_module'(Rest, Deeper, Inner, Module, Plain).
'$strip_module'(Plain, _, Module, Module, Plain).

current_module(Module) :-
    '$modules'(Modules),
    ( atom(Module) -> memberchk(Module, Modules) ; member(Module, Modules) ).

module_property(Module, Property) :-
    current_module(Module),
    '$module_properties'(Module, Properties),
    ( var(Property) -> member(Property, Properties) ; memberchk(Property, Properties) ).

import_module(Module, Base) :- '$module_bases'(Module, Bases), member(Base, Bases).

default_module(Module, Module).
default_module(Module, Default) :- import_module(Module, Base), default_module(Base, Default).

add_import_module(Module, Base, Where) :-
    must_be(oneof([start, end]), Where),
    '$module_bases'(Module, Bases),
    (   memberchk(Base, Bases)
    ->  true
    ;   ( Where == start -> New = [Base|Bases] ; append(Bases, [Base], New) ),
        '$set_module_bases'(Module, New)
    ).

delete_import_module(Module, Base) :-
    '$module_bases'(Module, Bases),
    selectchk(Base, Bases, Others),
    '$set_module_bases'(Module, Others).

set_module(Qualified) :-
    strip_module(Qualified, Module, Property),
    (   Property = base(Base) -> '$set_module_bases'(Module, [Base])
    ;   memberchk(Property, [class(_), program_space(_)]) -> true
    ;   domain_error(module_property, Property)
    ).

%!  in_temporary_module(?Module, :Setup, :Goal)
%   Setup runs in the new module, which is the context of Goal.
in_temporary_module(Module, Setup, Goal) :-
    ( var(Module) -> gensym('tmp-', Module) ; must_be(atom, Module) ),
    setup_call_cleanup(true, ( once(@(Setup, Module)), @(Goal, Module) ), '$empty_module'(Module)).
