% Terms with named fields. The directive adds the clauses of their accessors to the file that is loading.

record(Qualified) :-
    strip_module(Qualified, Module, Specs),
    comma_list(Specs, List),
    forall(member(Spec, List), '$define_record'(Module, Spec)).

current_record(Name, Qualified) :-
    strip_module(Qualified, Module, Spec),
    '$stored'('$record_type'(Name, Module, Spec, _)).

current_record_predicate(Name, Qualified) :-
    strip_module(Qualified, Module, Indicator),
    '$stored'('$record_type'(Name, Module, _, Indicators)),
    member(Indicator, Indicators).

'$define_record'(Module, Spec) :-
    must_be(compound, Spec),
    Spec =.. [Name|Declared],
    foldl('$record_field', Declared, Fields, 1, _),
    findall(Clause, '$record_clause'(Name, Fields, Clause), Clauses),
    findall(Each/Arity, ( member((Head :- _), Clauses), functor(Head, Each, Arity) ), Found),
    list_to_set(Found, Indicators),
    compile_aux_clauses(Clauses),
    retractall('$record_type'(Name, Module, _, _)),
    assertz('$record_type'(Name, Module, Spec, Indicators)).

'$record_field'(Declared, field(Place, Name, Type, Default), Place, Next) :-
    must_be(nonvar, Declared),
    ( Declared = (Typed = Default) -> true ; Typed = Declared ),
    ( Typed = Name:Type -> true ; Name = Typed, Type = any ),
    must_be(atom, Name),
    Next is Place + 1.

% A goal whose name is made of parts.
'$record_goal'(Parts, Arguments, Goal) :- atomic_list_concat(Parts, '_', Name), Goal =.. [Name|Arguments].

'$record_blank'(Name, Fields, Record) :- length(Fields, Arity), functor(Record, Name, Arity).

% Each field, with its value in a record.
'$record_place'(Name, Fields, Field, Value, Record) :-
    member(Field, Fields),
    arg(1, Field, Place),
    '$record_blank'(Name, Fields, Record),
    arg(Place, Record, Value).

'$record_update'(Name, Fields, Field, Value, Old, New, Check) :-
    '$record_place'(Name, Fields, field(Place, Field, Type, _), Value, New),
    New =.. [_|After],
    nth1(Place, After, _, Others),
    nth1(Place, Before, _, Others),
    Old =.. [Name|Before],
    '$record_check'(Type, Value, Check).

'$record_check'(any, _, true) :- !.
'$record_check'(record(Name), Value, ( Test -> true ; type_error(Name, Value) )) :- !, '$record_goal'([is, Name], [Value], Test).
'$record_check'(Type, Value, must_be(Type, Value)).

'$record_test'(field(_, _, Type, Default), Value, Test) :-
    (   Type == any -> Typed = true
    ;   Type = record(Name) -> '$record_goal'([is, Name], [Value], Typed)
    ;   Typed = is_of_type(Type, Value)
    ),
    ( var(Default), Typed \== true -> Test = ( var(Value) -> true ; Typed ) ; Test = Typed ).

'$record_clause'(Name, Fields, (Head :- true)) :-
    maplist(arg(4), Fields, Defaults),
    Record =.. [Name|Defaults],
    '$record_goal'([default, Name], [Record], Head).
'$record_clause'(Name, Fields, (Head :- true)) :-
    '$record_place'(Name, Fields, field(_, Field, _, _), Value, Record),
    '$record_goal'([Name, Field], [Record, Value], Head).
'$record_clause'(Name, Fields, (Head :- true)) :-
    '$record_place'(Name, Fields, field(_, Field, _, _), Value, Record),
    '$record_goal'([Name, data], [Field, Record, Value], Head).
'$record_clause'(Name, Fields, (Head :- Body)) :-
    maplist('$record_test', Fields, Values, Tests),
    Record =.. [Name|Values],
    comma_list(Body, [nonvar(Term), Term = Record|Tests]),
    '$record_goal'([is, Name], [Term], Head).
'$record_clause'(Name, Fields, (Head :- Check)) :-
    '$record_update'(Name, Fields, Field, Value, Old, New, Check),
    '$record_goal'([set, Field, of, Name], [Value, Old, New], Head).
'$record_clause'(Name, Fields, (Head :- Check, Change)) :-
    member(Verb-Setter, [set-setarg, nb_set-nb_setarg]),
    member(field(Place, Field, Type, _), Fields),
    '$record_check'(Type, Value, Check),
    Change =.. [Setter, Place, Record, Value],
    '$record_goal'([Verb, Field, of, Name], [Value, Record], Head).
'$record_clause'(Name, Fields, (Head :- Check)) :-
    '$record_update'(Name, Fields, Field, Value, Old, New, Check),
    Setting =.. [Field, Value],
    '$record_goal'([set, Name, field], [Setting, Old, New], Head).
'$record_clause'(Name, _, (Head :- true)) :- '$record_goal'([set, Name, fields], [[], Record, Record, []], Head).
'$record_clause'(Name, _, (Head :- ( Set -> Left = More ; Next = Old, Left = [Setting|More] ), Rest)) :-
    '$record_goal'([set, Name, fields], [[Setting|Settings], Old, New, Left], Head),
    '$record_goal'([set, Name, field], [Setting, Old, Next], Set),
    '$record_goal'([set, Name, fields], [Settings, Next, New, More], Rest).
'$record_clause'(Name, _, (Head :- Set)) :-
    '$record_goal'([set, Name, fields], [Settings, Old, New], Head),
    '$record_goal'([set, Name, fields], [Settings, Old, New, []], Set).
'$record_clause'(Name, _, (Head :- Default, Set)) :-
    member(Rest-Left, [[]-[], [Others]-Others]),
    '$record_goal'([make, Name], [Settings, Record|Rest], Head),
    '$record_goal'([default, Name], [Start], Default),
    '$record_goal'([set, Name, fields], [Settings, Start, Record, Left], Set).
