% Arithmetic functions that a program defines. As in SWI-Prolog, they are replaced by calls when a clause is
% loaded, so an expression that is built at run time needs arithmetic_expression_value/2.

arithmetic_function(Qualified) :-
    strip_module(Qualified, Module, Indicator),
    ( Indicator = Name/Arity -> must_be(atom, Name), must_be(nonneg, Arity) ; type_error(predicate_indicator, Indicator) ),
    ( '$stored'('$function'(Name, Arity, Module)) -> true ; assertz('$function'(Name, Arity, Module)) ).

arithmetic_expression_value(Qualified, Value) :-
    strip_module(Qualified, Module, Expression),
    '$without_functions'(Module, Expression, Plain, Goals, [Value is Plain]),
    comma_list(Body, Goals),
    call(Module:Body).

% Fails for a goal that has none of them.
'$expand_functions'(Module, Goal, Expanded) :-
    compound(Goal),
    Goal =.. [Name, Left, Right],
    (   Name == (is)
    ->  NewLeft = Left,
        '$without_functions'(Module, Right, NewRight, Goals, [Last])
    ;   memberchk(Name, [<, >, =<, >=, =:=, =\=]),
        foldl('$without_functions'(Module), [Left, Right], [NewLeft, NewRight], Goals, [Last])
    ),
    Goals = [_, _|_],
    Last =.. [Name, NewLeft, NewRight],
    comma_list(Expanded, Goals).

'$without_functions'(Module, Expression, Plain) -->
    (   { \+ callable(Expression) ; Expression = [_|_] }
    ->  { Plain = Expression }
    ;   { Expression =.. [Name|Arguments] },
        (   { '$function_home'(Module, Expression, Home) }
        ->  foldl('$function_argument'(Module), Arguments, Values),
            { append(Values, [Plain], All), Call =.. [Name|All] },
            ( { Home == Module } -> [Call] ; [Home:Call] )
        ;   foldl('$without_functions'(Module), Arguments, Parts),
            { Plain =.. [Name|Parts] }
        )
    ).

'$function_home'(Module, Expression, Home) :-
    functor(Expression, Name, Arity),
    '$stored'('$function'(Name, Arity, Home)),
    (   default_module(Module, Home)
    ;   Wider is Arity + 1, functor(Head, Name, Wider), '$symbol'(Module:Head, _, Home)
    ),
    !.

'$function_argument'(Module, Argument, Value) -->
    '$without_functions'(Module, Argument, Plain),
    ( { callable(Plain), current_arithmetic_function(Plain) } -> [Value is Plain] ; { Value = Plain } ).
