% Predicates that are Python functions. A generator gives its results a few at a time.

'$python_result'(Function, Arguments, Given, Result) :-
    '$python'(Function, Arguments, Given, Results, Next),
    (   Next == 0
    ->  member(Result, Results)
    ;   ( member(Result, Results) ; '$python_result'(Function, Arguments, Next, Result) )
    ).
