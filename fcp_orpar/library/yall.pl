% Lambda expressions: Params>>Body, {Shared}/Params>>Body, {Shared}/Goal and \X^Body.
% Each call works on a copy in which only the shared variables are those of the original.

'>>'(Params, Body) :- '$yall_call'(Params, Body, []).
'>>'(Params, Body, A) :- '$yall_call'(Params, Body, [A]).
'>>'(Params, Body, A, B) :- '$yall_call'(Params, Body, [A, B]).
'>>'(Params, Body, A, B, C) :- '$yall_call'(Params, Body, [A, B, C]).
'>>'(Params, Body, A, B, C, D) :- '$yall_call'(Params, Body, [A, B, C, D]).
'>>'(Params, Body, A, B, C, D, E) :- '$yall_call'(Params, Body, [A, B, C, D, E]).
'>>'(Params, Body, A, B, C, D, E, F) :- '$yall_call'(Params, Body, [A, B, C, D, E, F]).
'>>'(Params, Body, A, B, C, D, E, F, G) :- '$yall_call'(Params, Body, [A, B, C, D, E, F, G]).

'/'(Shared, Goal) :- '$yall_copy'(Shared, Goal, Copy), call(Copy).
'/'(Shared, Goal, A) :- '$yall_copy'(Shared, Goal, Copy), call(Copy, A).
'/'(Shared, Goal, A, B) :- '$yall_copy'(Shared, Goal, Copy), call(Copy, A, B).
'/'(Shared, Goal, A, B, C) :- '$yall_copy'(Shared, Goal, Copy), call(Copy, A, B, C).
'/'(Shared, Goal, A, B, C, D) :- '$yall_copy'(Shared, Goal, Copy), call(Copy, A, B, C, D).
'/'(Shared, Goal, A, B, C, D, E) :- '$yall_copy'(Shared, Goal, Copy), call(Copy, A, B, C, D, E).
'/'(Shared, Goal, A, B, C, D, E, F) :- '$yall_copy'(Shared, Goal, Copy), call(Copy, A, B, C, D, E, F).
'/'(Shared, Goal, A, B, C, D, E, F, G) :- '$yall_copy'(Shared, Goal, Copy), call(Copy, A, B, C, D, E, F, G).

'\\'(Lambda, A) :- copy_term_nat(Lambda, Copy), '$yall_hats'([A], Copy).
'\\'(Lambda, A, B) :- copy_term_nat(Lambda, Copy), '$yall_hats'([A, B], Copy).
'\\'(Lambda, A, B, C) :- copy_term_nat(Lambda, Copy), '$yall_hats'([A, B, C], Copy).
'\\'(Lambda, A, B, C, D) :- copy_term_nat(Lambda, Copy), '$yall_hats'([A, B, C, D], Copy).
'\\'(Lambda, A, B, C, D, E) :- copy_term_nat(Lambda, Copy), '$yall_hats'([A, B, C, D, E], Copy).
'\\'(Lambda, A, B, C, D, E, F) :- copy_term_nat(Lambda, Copy), '$yall_hats'([A, B, C, D, E, F], Copy).

'$yall_call'(Params, Body, Arguments) :-
    (   nonvar(Params), Params = Shared/List
    ->  '$yall_copy'(Shared, List-Body, Formals-Goal)
    ;   copy_term_nat(Params-Body, Formals-Goal)
    ),
    '$yall_bind'(Formals, Arguments, Params>>Body, Extra),
    '$yall_apply'(Extra, Goal).

'$yall_copy'(Shared, Term, Copy) :-
    (   var(Shared)
    ->  instantiation_error(Shared)
    ;   '$yall_shared'(Shared)
    ->  term_variables(Shared, Variables),
        copy_term_nat(Variables-Term, Variables-Copy)
    ;   type_error(lambda_free, Shared)
    ).

% For compiled lambdas. Outer holds the variables that the lambda has in common with its clause.
'$yall_ground'(Outer, Ground) :- ( ground(Outer) -> Ground = true ; Ground = false ).

'$yall_own'(true, _, Outer, Outer).
'$yall_own'(false, Shared, Outer, Copy) :- '$yall_copy'(Shared, Outer, Copy).

'$yall_shared'({}).
'$yall_shared'({_}).

'$yall_bind'(Formals, Arguments, Lambda, Extra) :-
    (   Formals == []
    ->  Extra = Arguments
    ;   nonvar(Formals), Formals = [Formal|Others]
    ->  (   Arguments = [Argument|Rest]
        ->  Formal = Argument,
            '$yall_bind'(Others, Rest, Lambda, Extra)
        ;   domain_error(lambda_parameters, Lambda)
        )
    ;   must_be(list, Formals)
    ).

'$yall_apply'([], Goal) :- call(Goal).
'$yall_apply'([X|Xs], Goal) :- apply(Goal, [X|Xs]).

'$yall_hats'(Arguments, Lambda) :-
    (   nonvar(Lambda), Lambda = Formal^Body, Arguments = [Argument|Rest]
    ->  Formal = Argument,
        '$yall_hats'(Rest, Body)
    ;   '$yall_apply'(Arguments, Lambda)
    ).

is_lambda(Term) :- \+ \+ '$yall_parts'(Term, _, _).

'$yall_parts'(Term, Formals, Body) :-
    nonvar(Term),
    (   Term = (Params>>Body)
    ->  (   nonvar(Params), Params = Shared/Formals
        ->  nonvar(Shared),
            '$yall_shared'(Shared)
        ;   Formals = Params
        ),
        is_list(Formals)
    ;   Term = Shared/Body,
        nonvar(Shared),
        '$yall_shared'(Shared),
        Formals = []
    ).

lambda_calls(Call, Goal) :-
    compound_name_arguments(Call, Name, [Left,Right|Arguments]),
    compound_name_arguments(Lambda, Name, [Left,Right]),
    lambda_calls(Lambda, Arguments, Goal).

lambda_calls(Lambda, Given, Goal) :-
    ( integer(Given) -> length(Arguments, Given) ; Arguments = Given ),
    copy_term_nat(Lambda, Copy),
    '$yall_parts'(Copy, Formals, Body),
    '$yall_bind'(Formals, Arguments, Lambda, Extra),
    Body =.. Front,
    append(Front, Extra, Parts),
    Goal =.. Parts.
