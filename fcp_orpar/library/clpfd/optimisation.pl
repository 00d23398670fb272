% The options min(E) and max(E) of labeling/2, by branch and bound.
%
% Each round looks for the first solution that is better than the last. It posts the bound, follows the last
% solution's decisions back down, and searches only what lies to the right of them. So no subtree is searched
% twice, and no state is changed: a round is an ordinary search for a first solution, which workers share.

'$fd_optimise'([], Plan, Xs) :- '$fd_label'(Plan, Xs).
'$fd_optimise'([Objective|Objectives], Plan, Xs) :-
    ( Objective = min(Cost) -> true ; Objective = max(Gain), Cost = -Gain ),
    '$fd_strategy'(Plan, Strategy, First, Second),
    reverse(Xs, Backwards),
    Places =.. [places|Backwards],
    How = how(Strategy, First, Second),
    '$fd_improve'(problem(Cost, Xs, Places, How), none, [], Best-Decisions),
    (   Cost #= Best,
        (   Objectives == [], Plan = plan(leftmost, Order, _, upto_ground), atom(Order)
        ->  % This order does not depend on the pruning, so nothing to the left is as good.
            '$fd_retrace'(Decisions, Places, Xs, How, [], _)
        ;   '$fd_optimise'(Objectives, Plan, Xs)
        )
    ;   Cost #> Best,
        '$fd_optimise'([Objective|Objectives], Plan, Xs)
    ).

% As in SWI-Prolog, call_with_time_limit/2 makes it settle for the best so far.
'$fd_improve'(Problem, Bound, Decisions, Best) :-
    catch(findall(Cost-Taken, '$fd_round'(Problem, Bound, Decisions, Cost, Taken), Found),
          time_limit_exceeded,
          Found = []),
    (   Found = [Better-Next]
    ->  '$fd_improve'(Problem, Better, Next, Best)
    ;   Bound \== none,
        Best = Bound-Decisions
    ).

'$fd_round'(problem(Expression, Xs, Places, How), Bound, Decisions, Cost, Taken) :-
    Cost #= Expression,
    ( Bound == none -> true ; Cost #< Bound ),
    '$fd_retrace'(Decisions, Places, Xs, How, [], Latest),
    !,
    must_be(integer, Cost),
    foldl('$fd_keep_decision', Latest, [], Taken).

% A decision is Side-[Value|Place]. The place counts from the end, and until now was the list from there on.
'$fd_keep_decision'(Side-[Value|Where], Later, [Side-[Value|Place]|Later]) :-
    ( integer(Where) -> Place = Where ; length(Where, Place) ).

'$fd_retrace'([], _, Xs, How, Taken0, Taken) :- '$fd_descend'([], Xs, How, Taken0, Taken).
'$fd_retrace'([Side-Choice|Decisions], Places, Xs, How, Taken0, Taken) :-
    Choice = [Value|Place],
    arg(Place, Places, X),
    How = how(_, First, Second),
    (   Side == second
    ->  fd_size(X, Size),
        '$fd_tell'(X, Second, Value),
        ( fd_size(X, Size) -> Taken1 = Taken0 ; Taken1 = [second-Choice|Taken0] ),
        '$fd_retrace'(Decisions, Places, Xs, How, Taken1, Taken)
    ;   (   '$fd_tell'(X, First, Value),
            '$fd_retrace'(Decisions, Places, Xs, How, [first-Choice|Taken0], Taken)
        ;   '$fd_tell'(X, Second, Value),
            '$fd_descend'([], Xs, How, [second-Choice|Taken0], Taken)
        )
    ).

% As '$fd_search'/5, but it notes its decisions.
'$fd_descend'(Rest, Xs0, How, Taken0, Taken) :-
    Rest == [],
    !,
    How = how(Strategy, First, Second),
    '$fd_select'(Strategy, Xs0, Xs, Choice),
    '$fd_fork'(Choice, First, Second, Xs, How, Taken0, Taken).
'$fd_descend'(Rest, Xs, How, Taken0, Taken) :- '$fd_settle'(Rest), '$fd_descend'([], Xs, How, Taken0, Taken).

'$fd_fork'(Choice, _, _, _, _, Taken0, Taken) :- Choice == [], !, Taken = Taken0.
'$fd_fork'(Choice, First, _, Xs, How, Taken0, Taken) :-
    '$fd_take'(Choice, First, Rest),
    '$fd_descend'(Rest, Xs, How, [first-Choice|Taken0], Taken).
'$fd_fork'(Choice, _, Second, Xs, How, Taken0, Taken) :-
    '$fd_take'(Choice, Second, Rest),
    '$fd_descend'(Rest, Xs, How, [second-Choice|Taken0], Taken).
