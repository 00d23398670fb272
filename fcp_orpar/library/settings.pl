% Named and typed settings, each of one module. They are not saved to files.

setting(Qualified, Type, Default, Comment) :-
    strip_module(Qualified, Module, Name),
    must_be(atom, Name),
    retractall('$setting'(Module, Name, _, _, _)),
    assertz('$setting'(Module, Name, Type, Default, Comment)).

setting(Qualified, Value) :-
    '$known_setting'(Qualified, Module, Name, Type, Default),
    (   '$stored'('$setting_value'(Module, Name, Given))
    ->  Value = Given
    ;   '$setting_default'(Default, Module, Type, Found),
        must_be(Type, Found),
        Value = Found
    ).

'$known_setting'(Qualified, Module, Name, Type, Default) :-
    '$split_module'(Qualified, Module, Name),
    (   ground(Module:Name)
    ->  ( '$stored'('$setting'(Module, Name, Type, Default, _)) -> true ; existence_error(setting, Module:Name) )
    ;   '$stored'('$setting'(Module, Name, Type, Default, _))
    ).

'$setting_default'(Default, _, _, Default) :- \+ compound(Default), !.
'$setting_default'(env(Name), _, Type, Value) :-
    !,
    ( getenv(Name, Text) -> convert_setting_text(Type, Text, Value) ; existence_error(environment_variable, Name) ).
'$setting_default'(env(Name, Otherwise), _, Type, Value) :-
    !,
    ( getenv(Name, Text) -> convert_setting_text(Type, Text, Value) ; Value = Otherwise ).
'$setting_default'(setting(Other), Module, _, Value) :- !, setting(Module:Other, Value).
'$setting_default'(Default, Module, Type, Value) :-
    (   '$is_numeric_setting'(Type)
    ->  mapargs('$setting_part'(Module, Type), Default, Expression), Value is Expression
    ;   Type == atom, Default = _+_
    ->  mapargs('$setting_part'(Module, Type), Default, Left+Right), atomic_list_concat([Left, Right], Value)
    ;   Value = Default
    ).

'$setting_part'(Module, Type, Part, Value) :- '$setting_default'(Part, Module, Type, Value).

'$is_numeric_setting'(Type) :- memberchk(Type, [integer, nonneg, positive_integer, float, number, between(_, _)]).

convert_setting_text(Type, Text, Value) :-
    (   Type == atom -> atom_string(Value, Text)
    ;   Type == string -> atom_string(Text, Value)
    ;   term_to_atom(Value, Text)
    ),
    must_be(Type, Value).

set_setting(Qualified, Value) :-
    must_be(ground, Qualified),
    '$known_setting'(Qualified, Module, Name, Type, _),
    must_be(Type, Value),
    setting(Module:Name, Old),
    restore_setting(Module:Name),
    assertz('$setting_value'(Module, Name, Value)),
    ( Old == Value -> true ; broadcast(settings(changed(Module:Name, Old, Value))) ).

restore_setting(Qualified) :- strip_module(Qualified, Module, Name), retractall('$setting_value'(Module, Name, _)).

set_setting_default(Qualified, Default) :-
    setting_property(Qualified, type(Type)),
    setting_property(Qualified, comment(Comment)),
    setting(Qualified, Type, Default, Comment).

current_setting(Qualified) :- setting_property(Qualified, type(_)).

setting_property(Qualified, Property) :-
    '$split_module'(Qualified, Module, Name),
    '$stored'('$setting'(Module, Name, Type, Default, Comment)),
    member(Property, [comment(Comment), type(Type), default(Default)]).
