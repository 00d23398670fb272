% call_with_depth_limit/3, as an interpreter over clause/2. A built-in predicate counts as one level.
% The state is depth(Limit, Deepest), where Deepest survives backtracking and restarts after each solution.

call_with_depth_limit(Goal, Limit, Result) :-
    must_be(integer, Limit),
    duplicate_term(depth(Limit, 1), State),
    (   call_cleanup('$depth_call'(Goal, 1, State), Finished = true),
        ( Finished == true -> ! ; true ),
        arg(2, State, Deepest),
        nb_setarg(2, State, 1),
        Result = Deepest
    ;   arg(2, State, Deepest),
        Deepest > Limit,
        Result = depth_limit_exceeded
    ).

% With the state inferences(Limit, Count), the same interpreter counts calls instead.
call_with_inference_limit(Goal, Limit, Result) :-
    must_be(nonneg, Limit),
    duplicate_term(inferences(Limit, 0), State),
    catch(call_cleanup('$depth_call'(Goal, 1, State), Finished = true), inference_limit_exceeded, Over = true),
    nb_setarg(2, State, 0),
    (   Over == true
    ->  Result = inference_limit_exceeded
    ;   Finished == true
    ->  Result = !
    ;   Result = true
    ).

'$count_inference'(depth(_, _), _) :- !.
'$count_inference'(State, Goal) :-
    State = inferences(Limit, Count),
    (   ( Goal == true ; '$control_construct'(Goal) )
    ->  true
    ;   Count < Limit
    ->  Next is Count + 1,
        nb_setarg(2, State, Next)
    ;   throw(inference_limit_exceeded)
    ).

% A control construct that is called as a goal takes a level of its own.
'$depth_call'(Qualified, Depth, State) :-
    '$resolve'(Qualified, Goal),
    must_be(callable, Goal),
    (   '$depth_control'(Goal)
    ->  '$depth_reach'(Depth, State),
        Inner is Depth + 1
    ;   Inner = Depth
    ),
    '$depth_scope'([Goal], Inner, State).

'$depth_control'((_, _)).
'$depth_control'((_ ; _)).
'$depth_control'((_ -> _)).
'$depth_control'((_ *-> _)).
'$depth_control'(\+ _).

'$depth_reach'(_, inferences(_, _)) :- !.
'$depth_reach'(Depth, State) :-
    State = depth(Limit, Deepest),
    ( Depth > Deepest -> nb_setarg(2, State, Depth) ; true ),
    Depth =< Limit.

% Runs the goals as one scope for cuts.
'$depth_scope'(Goals, Depth, State) :-
    '$depth_run'(Goals, Depth, State, Stop),
    ( Stop = cut(Rest) -> !, '$depth_scope'(Rest, Depth, State) ; true ).

% Runs the goals to their end, or to a cut, which it leaves to the owner of the scope.
'$depth_run'([], _, _, end).
'$depth_run'([Goal|Goals], Depth, State, Stop) :-
    (   Goal == !
    ->  Stop = cut(Goals)
    ;   ( callable(Goal) -> true ; must_be(callable, Goal) ),
        '$count_inference'(State, Goal),
        '$depth_step'(Goal, Goals, Depth, State, Next),
        '$depth_run'(Next, Depth, State, Stop)
    ).

'$depth_step'(true, Goals, _, _, Goals) :- !.
'$depth_step'(fail, _, _, _, _) :- !, fail.
'$depth_step'(X = Y, Goals, _, _, Goals) :- !, X = Y.
'$depth_step'(Module:Goal, Goals, _, _, [Plain|Goals]) :- !, '$resolve'(Module:Goal, Plain).
'$depth_step'((A, B), Goals, _, _, [A, B|Goals]) :- !.
'$depth_step'((Either ; Or), Goals, Depth, State, [Branch|Goals]) :-
    !,
    (   nonvar(Either), Either = (If -> Then)
    ->  ( '$depth_scope'([If], Depth, State) -> Branch = Then ; Branch = Or )
    ;   nonvar(Either), Either = (If *-> Then)
    ->  ( '$depth_scope'([If], Depth, State) *-> Branch = Then ; Branch = Or )
    ;   ( Branch = Either ; Branch = Or )
    ).
'$depth_step'((If -> Then), Goals, _, _, [(If -> Then ; fail)|Goals]) :- !.
'$depth_step'((If *-> Then), Goals, _, _, [(If *-> Then ; fail)|Goals]) :- !.
'$depth_step'(\+ Goal, Goals, Depth, State, Goals) :- !, \+ '$depth_scope'([Goal], Depth, State).
'$depth_step'(Goal, Goals, Depth, State, Goals) :-
    compound(Goal), functor(Goal, call, _),
    Goal =.. [call, Closure|Extra],
    !,
    strip_module(Closure, Module, Plain),
    must_be(callable, Plain),
    Plain =.. Front,
    append(Front, Extra, Parts),
    Called =.. Parts,
    '$depth_call'(Module:Called, Depth, State).
'$depth_step'(Goal, Goals, Depth, State, Goals) :-
    '$depth_reach'(Depth, State),
    Inner is Depth + 1,
    (   '$depth_meta'(Goal, Inner, State, Limited)
    ->  call(Limited)
    ;   '$symbol'(Goal, Head, Home), '$table'(Head, 8, _)
    ->  '$expose'(Goal),
        '$depth_clauses'(Head, Home, Depth, Inner, State)
    ;   call(Goal)
    ).

'$depth_clauses'(Head, Home, Depth, Inner, State) :-
    '$table'(Head, 2, Table),
    (   Home == user
    ->  '$clauses'(Head, Body, _, Table)
    ;   '$module_clauses'(Head, Written, _, Table),
        Body = Home:Written
    ),
    '$depth_reach'(Depth, State),
    '$depth_run'([Body], Inner, State, Stop),
    ( Stop = cut(Rest) -> !, '$depth_scope'(Rest, Inner, State) ; true ).

% The limit also holds inside the goals that these predicates call.
'$depth_meta'(once(G), D, S, once('$depth_call'(G, D, S))).
'$depth_meta'(ignore(G), D, S, ignore('$depth_call'(G, D, S))).
'$depth_meta'(not(G), D, S, \+ '$depth_call'(G, D, S)).
'$depth_meta'(findall(T, G, L), D, S, findall(T, '$depth_call'(G, D, S), L)).
'$depth_meta'(forall(G, H), D, S, forall('$depth_call'(G, D, S), '$depth_call'(H, D, S))).
'$depth_meta'(catch(G, B, H), D, S, catch('$depth_call'(G, D, S), B, '$depth_call'(H, D, S))).
