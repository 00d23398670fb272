% Attributed variables. A variable's attributes are a chain att(Module, Value, More) that ends in [].

attvar(Term) :- '$attributes'(Term, Attributes), Attributes \== [].

get_attrs(Variable, Attributes) :- '$attributes'(Variable, Found), Found \== [], Attributes = Found.

get_attr(Variable, Module, Value) :-
    '$attributes'(Variable, Attributes),
    '$find_attribute'(Attributes, Module, Value).

'$find_attribute'(att(Name, Found, More), Module, Value) :-
    ( Name == Module -> Value = Found ; '$find_attribute'(More, Module, Value) ).

put_attr(Variable, Module, Value) :-
    ( '$coroutining' -> true ; '$enable_coroutining' ),
    ( atom(Module) -> true ; '$wrong_type'(atom, Module, put_attr/3) ),
    '$attributes'(Variable, Attributes0),
    '$with_attribute'(Attributes0, Module, Value, Attributes),
    '$set_attributes'(Variable, Attributes).

'$with_attribute'([], Module, Value, att(Module, Value, [])).
'$with_attribute'(att(Name, Old, More0), Module, Value, Attributes) :-
    (   Name == Module
    ->  Attributes = att(Name, Value, More0)
    ;   '$with_attribute'(More0, Module, Value, More),
        Attributes = att(Name, Old, More)
    ).

del_attr(Variable, Module) :-
    '$attributes'(Variable, Attributes0),
    (   '$without_attribute'(Attributes0, Module, Attributes)
    ->  '$set_attributes'(Variable, Attributes)
    ;   true
    ).

'$without_attribute'(att(Name, Value, More0), Module, Attributes) :-
    (   Name == Module
    ->  Attributes = More0
    ;   '$without_attribute'(More0, Module, More),
        Attributes = att(Name, Value, More)
    ).

%!  '$wake_all'(+Bindings)
%   Each is [Attributes|Value]. Unification binds the younger of two variables, whichever has the
%   attributes, so those that met a plain variable just move to it, before any hook can see it.
'$wake_all'(Bindings) :-
    '$move_attributes'(Bindings, Real),
    '$run_hooks'(Real).

'$move_attributes'([], []).
'$move_attributes'([[Attributes|Value]|Bindings], Real) :-
    (   Attributes == []
    ->  Real = More
    ;   var(Value), \+ attvar(Value)
    ->  '$set_attributes'(Value, Attributes),
        Real = More
    ;   Real = [[Attributes|Value]|More]
    ),
    '$move_attributes'(Bindings, More).

'$run_hooks'([]).
'$run_hooks'([[Attributes|Value]|Bindings]) :- '$each_hook'(Attributes, Value), '$run_hooks'(Bindings).

'$each_hook'([], _).
'$each_hook'(att(Module, Attribute, More), Value) :-
    '$attribute_hook'(Module, Attribute, Value),
    '$each_hook'(More, Value).

% An answer, for a program that uses attributes.
'$with_residuals'(Values, [Goals|Copy]) :-
    copy_term(Values, Copy, Qualified),
    ( Qualified == [] -> Goals = [] ; maplist('$as_imported', Qualified, Goals) ).

'$as_imported'(Qualified, Goal) :- ( Qualified = clpfd:Plain -> Goal = Plain ; Goal = Qualified ).
