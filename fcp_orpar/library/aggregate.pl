% Counts, sums, extremes and collections over the solutions of a goal.

aggregate_all(Template, Goal, Result) :-
    (   var(Template)
    ->  instantiation_error(Template)
    ;   '$aggregate_simple'(Template, _, _)
    ->  '$aggregate_one'(Template, Goal, Result)
    ;   compound(Template),
        compound_name_arguments(Template, Name, Templates),
        '$aggregate_row'(Templates, Steps, Given, Zeros, Final, Results)
    ->  Row =.. [row|Given],
        Last =.. [row|Final],
        ( ground(Zeros) -> IfEmpty =.. [row|Zeros] ; IfEmpty = none ),
        '$reduce'((Goal, '$aggregate_evaluate'(Steps)), Row, '$fold_close'(IfEmpty, Last)),
        compound_name_arguments(Result, Name, Results)
    ;   '$aggregate_plan'(Template, Item, Plan),
        findall(Item, Goal, Items),
        '$aggregate_reduce'(Plan, Items, Result)
    ).

% The compiler expands each of these calls.
'$aggregate_one'(count, Goal, Result) :- aggregate_all(count, Goal, Result).
'$aggregate_one'(sum(X), Goal, Result) :- aggregate_all(sum(X), Goal, Result).
'$aggregate_one'(max(X), Goal, Result) :- aggregate_all(max(X), Goal, Result).
'$aggregate_one'(min(X), Goal, Result) :- aggregate_all(min(X), Goal, Result).
'$aggregate_one'(max(X, Witness), Goal, Result) :- aggregate_all(max(X, Witness), Goal, Result).
'$aggregate_one'(min(X, Witness), Goal, Result) :- aggregate_all(min(X, Witness), Goal, Result).
'$aggregate_one'(bag(X), Goal, Result) :- aggregate_all(bag(X), Goal, Result).
'$aggregate_one'(set(X), Goal, Result) :- aggregate_all(set(X), Goal, Result).

% The rows that compiler/aggregates.py makes, for a compound template that is not known until now.
'$aggregate_row'([], [], [], [], [], []).
'$aggregate_row'([Template|Templates], [Value-Expression|Steps], [Rule, Value, Witness|Given],
                 [Rule, Zero, []|Zeros], [_, Total, Best|Final], [Result|Results]) :-
    nonvar(Template),
    '$aggregate_column'(Template, Rule, Expression, Value, Witness, Zero),
    ( Witness == [] -> Result = Total ; Result = Best ),
    '$aggregate_row'(Templates, Steps, Given, Zeros, Final, Results).

'$aggregate_column'(count, #, 1, _, [], 0).
'$aggregate_column'(sum(X), +, 0 + X, _, [], 0).
'$aggregate_column'(max(X), max, X, _, [], _).
'$aggregate_column'(min(X), min, X, _, [], _).
'$aggregate_column'(max(X, Witness), >, X, Value, max(Value, Witness), _).
'$aggregate_column'(min(X, Witness), <, X, Value, min(Value, Witness), _).

'$aggregate_evaluate'([]).
'$aggregate_evaluate'([Value-Expression|Steps]) :- Value is Expression, '$aggregate_evaluate'(Steps).

% What the compiler's expansions call. An explorer may leave a call of the last two to the driver.
'$score'(Score, Value) :- number(Score), !, Value = Score.
'$score'(Score, Value) :- '$later_score'(Score), Value is Score.

'$later_score'(Score) :- '$refuse_first_score'(Score).

'$add_row'(Bag, Site, Row) :- '$fold_row'(Bag, Site, Row).

aggregate_all(Template, Discriminator, Goal, Result) :-
    '$aggregate_plan'(Template, Item, Plan),
    '$bags_strip'(Goal, Plain, [], _),
    findall(Discriminator-Item, Plain, Found),
    sort(Found, Pairs),
    pairs_values(Pairs, Items),
    '$aggregate_reduce'(Plan, Items, Result).

aggregate(Template, Goal, Result) :-
    '$aggregate_plan'(Template, Item, Plan),
    bagof(Item, Goal, Items),
    '$aggregate_reduce'(Plan, Items, Result).

aggregate(Template, Discriminator, Goal, Result) :-
    '$aggregate_plan'(Template, Item, Plan),
    setof(Discriminator-Item, Goal, Pairs),
    pairs_values(Pairs, Items),
    '$aggregate_reduce'(Plan, Items, Result).

% Item is what to collect from each solution, and Plan is how to reduce the collection.
'$aggregate_plan'(Template, Item, Plan) :-
    (   var(Template)
    ->  instantiation_error(Template)
    ;   '$aggregate_simple'(Template, Item, Plan)
    ->  true
    ;   compound(Template)
    ->  compound_name_arguments(Template, Name, Templates),
        '$aggregate_plans'(Templates, Item, Plans),
        Plan = each(Name, Plans)
    ;   atomic(Template), \+ atom(Template)
    ->  type_error(aggregate_template, Template)
    ;   domain_error(aggregate_template, Template)
    ).

'$aggregate_plans'([], [], []).
'$aggregate_plans'([Template|Templates], [Item|Items], [Plan|Plans]) :-
    '$aggregate_plan'(Template, Item, Plan),
    '$aggregate_plans'(Templates, Items, Plans).

'$aggregate_simple'(count, 1, count).
'$aggregate_simple'(sum(X), X, sum).
'$aggregate_simple'(max(X), X, max).
'$aggregate_simple'(min(X), X, min).
'$aggregate_simple'(max(X, Witness), X-Witness, witness(max)).
'$aggregate_simple'(min(X, Witness), X-Witness, witness(min)).
'$aggregate_simple'(bag(X), X, bag).
'$aggregate_simple'(set(X), X, set).

'$aggregate_reduce'(count, Items, Count) :- length(Items, Count).
'$aggregate_reduce'(sum, Items, Sum) :- sum_list(Items, Sum).
'$aggregate_reduce'(max, Items, Max) :- Items = [X|Xs], First is X, max_list([First|Xs], Max).
'$aggregate_reduce'(min, Items, Min) :- Items = [X|Xs], First is X, min_list([First|Xs], Min).
'$aggregate_reduce'(bag, Items, Items).
'$aggregate_reduce'(set, Items, Set) :- sort(Items, Set).
'$aggregate_reduce'(witness(Kind), [Expression-Witness|Items], Result) :-
    Score is Expression,
    '$aggregate_best'(Items, Kind, Score, Witness, Result).
'$aggregate_reduce'(each(Name, Plans), Rows, Result) :-
    '$aggregate_columns'(Plans, Rows, Results),
    compound_name_arguments(Result, Name, Results).

'$aggregate_best'([], Kind, Score, Witness, Result) :- Result =.. [Kind, Score, Witness].
'$aggregate_best'([Expression-Other|Items], Kind, Best, Witness, Result) :-
    Score is Expression,
    (   ( Kind == max -> Score > Best ; Score < Best )
    ->  '$aggregate_best'(Items, Kind, Score, Other, Result)
    ;   '$aggregate_best'(Items, Kind, Best, Witness, Result)
    ).

'$aggregate_columns'([], _, []).
'$aggregate_columns'([Plan|Plans], Rows, [Result|Results]) :-
    '$aggregate_first_column'(Rows, Column, Rests),
    '$aggregate_reduce'(Plan, Column, Result),
    '$aggregate_columns'(Plans, Rests, Results).

'$aggregate_first_column'([], [], []).
'$aggregate_first_column'([[X|Rest]|Rows], [X|Column], [Rest|Rests]) :-
    '$aggregate_first_column'(Rows, Column, Rests).

foreach(Generator, Goal) :-
    '$aggregate_instances'(Generator, Goal, Goals),
    '$aggregate_call_all'(Goals).

% An instance of Term for each solution of Generator. They all share the variables that are not Generator's.
'$aggregate_instances'(Generator, Term, Instances) :-
    '$bags_free'(Term, Generator, Shared),
    '$bags_free'(Term, Shared, Own),
    findall(Own, Generator, Solutions),
    '$aggregate_instantiate'(Solutions, Shared, Own-Shared-Term, Instances).

'$aggregate_instantiate'([], _, _, []).
'$aggregate_instantiate'([Solution|Solutions], Shared, Pattern, [Instance|Instances]) :-
    copy_term_nat(Pattern, Solution-Shared-Instance),
    '$aggregate_instantiate'(Solutions, Shared, Pattern, Instances).

'$aggregate_call_all'([]).
'$aggregate_call_all'([Goal|Goals]) :-
    call(Goal),
    '$aggregate_call_all'(Goals).

free_variables(Goal, Bound, Known, Free) :-
    '$aggregate_exposed'(Goal, Bound, Exposed),
    '$bags_free'(Exposed, Known, New),
    append(New, Known, Free).

'$aggregate_exposed'(Term, Bound, Exposed) :-
    (   \+ compound(Term)
    ->  '$bags_free'(Term, Bound, Exposed)
    ;   '$aggregate_binder'(Term, Local, Inner)
    ->  '$aggregate_exposed'(Inner, Local-Bound, Exposed)
    ;   compound_name_arguments(Term, _, Arguments),
        '$aggregate_exposed_all'(Arguments, Bound, Exposed)
    ).

'$aggregate_exposed_all'([], _, []).
'$aggregate_exposed_all'([Term|Terms], Bound, [Exposed|Rest]) :-
    '$aggregate_exposed'(Term, Bound, Exposed),
    '$aggregate_exposed_all'(Terms, Bound, Rest).

'$aggregate_binder'(\+ _, [], []).
'$aggregate_binder'(not(_), [], []).
'$aggregate_binder'(Local^Goal, Local, Goal).
'$aggregate_binder'(setof(Local, Goal, Set), Local, Goal-Set).
'$aggregate_binder'(bagof(Local, Goal, Bag), Local, Goal-Bag).
