% Predicates that are Python functions.
%
% A generator gives '$yielded'(Results, Next): its next few results, and how many it has then given in all,
% or 0 if it has ended.

'$python_result'(Function, Arguments, Given, Result) :-
    '$python'(Function, Arguments, Given, Found),
    (   nonvar(Found), Found = '$yielded'(Results, Next)
    ->  (   Next == 0
        ->  member(Result, Results)
        ;   ( member(Result, Results) ; '$python_result'(Function, Arguments, Next, Result) )
        )
    ;   Result = Found
    ).
