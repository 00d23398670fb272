% The goals that stand for a constrained variable in an answer and in copy_term/3.
% Listing a propagator retires it, so the caller backtracks afterwards.

'$fd_residuals'(X) -->
    (   { get_attr(X, '$fd_order', _) ; fd_dom(X, inf..sup), \+ fd_degree(X, 0) }
    ->  []
    ;   '$fd_domain_goal'(X)
    ),
    { '$fd_live_goals'(X, Goals) },
    '$fd_qualified'(Goals).

'$fd_qualified'([]) --> [].
'$fd_qualified'([Goal|Goals]) -->
    ( { Goal = cumulative(Tasks, _) } -> foldl('$fd_task_domains', Tasks) ; [] ),
    [clpfd:Goal],
    '$fd_qualified'(Goals).

% cumulative/2 can be called only after these.
'$fd_task_domains'(task(Start, Duration, _, Use, _)) -->
    { term_variables(Start-Duration-Use, Xs) },
    foldl('$fd_domain_goal', Xs).

'$fd_domain_goal'(X) --> { fd_dom(X, Domain) }, [clpfd:(X in Domain)].

'$fd_live_goals'(X, Goals) :- '$fd_ask'(X, 5, Descriptions), convlist('$fd_goal', Descriptions, Goals).

'$fd_is_constrained'(X) :- '$fd_live_goals'(X, [_|_]).

% Fails if the domains say it all.
'$fd_goal'(goal(Goal), Goal) :- \+ ground(Goal).
'$fd_goal'(pair(Goal), Goal) :- term_variables(Goal, [_, _|_]).
'$fd_goal'(connective(Formula, Truth), Goal) :-
    term_variables(Formula-Truth, [_, _|_]),
    ( Truth == 1, Formula = (_ #==> _) -> Goal = Formula ; Goal = (Formula #<==> Truth) ).
'$fd_goal'(linear(Relation, Terms0, Total0), Goal) :-
    '$fd_simplify'(Terms0, Total0, Terms, Total),
    ( Terms = [_, _|_] -> true ; Terms = [_], '$fd_unbound'(Terms0, [_, _|_], 0, _) ),
    \+ ( Relation == (=<), foldl('$fd_add_greatest', Terms, 0, Greatest), Greatest =< Total ),
    '$fd_linear_goal'(Relation, Terms, Total, Goal).
'$fd_goal'(truth(Relation, Terms0, Total0, Truth), Goal) :-
    '$fd_simplify'(Terms0, Total0, Terms, Total),
    term_variables(Terms-Truth, [_, _|_]),
    '$fd_linear_goal'(Relation, Terms, Total, Comparison),
    ( Truth == 1 -> Goal = Comparison ; Goal = (Comparison #<==> Truth) ).

'$fd_add_greatest'(X-Factor, Sum0, Sum) :-
    ( Factor > 0 -> fd_sup(X, Bound) ; fd_inf(X, Bound) ),
    integer(Bound),
    Sum is Sum0 + Factor * Bound.

'$fd_linear_goal'(Relation, Terms, Total, Goal) :-
    Negated is -Total,
    (   '$fd_opposites'(Terms, X, Y), Relation == (=<)
    ->  ( Total == 0 -> Goal = (Y #>= X) ; Goal = (X #=< Y + Total) )
    ;   '$fd_opposites'(Terms, X, Y), Total \== 0
    ->  ( Total > 0 -> Smaller = Y + Total, Larger = X ; Smaller = X + Negated, Larger = Y ),
        ( Relation == (=) -> Goal = (Smaller #= Larger) ; Goal = (Larger #\= Smaller) )
    ;   Terms = [X - -1], Relation == (=<)
    ->  Goal = (X #>= Negated)
    ;   '$fd_side'(Terms, 1, 0, Left0),
        '$fd_side'(Terms, -1, 0, Right0),
        (   Left0 \== 0, ( Total >= 0 ; Right0 == 0 )
        ->  Left = Left0, '$fd_plus'(Right0, Total, Right)
        ;   Right = Right0, '$fd_plus'(Left0, Negated, Left)
        ),
        (   Relation == (=), ( integer(Left) ; var(Left), nonvar(Right), Right = _ + _, Terms = [_, _, _] )
        ->  Goal = (Right #= Left)
        ;   once('$fd_comparison'(Goal, Left, Right, Relation, 0))
        )
    ).

'$fd_side'([], _, Sum, Sum).
'$fd_side'([X-Factor|Terms], Sign, Sum0, Sum) :-
    Size is Factor * Sign,
    ( Size < 0 -> Sum1 = Sum0 ; Size == 1 -> '$fd_plus'(Sum0, X, Sum1) ; '$fd_plus'(Sum0, Size * X, Sum1) ),
    '$fd_side'(Terms, Sign, Sum1, Sum).

'$fd_plus'(A, B, Sum) :- ( A == 0 -> Sum = B ; B == 0 -> Sum = A ; Sum = A + B ).
