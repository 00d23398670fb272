% Tasks in time and rectangles in the plane. These prune what SWI-Prolog's do, so that labeling agrees with it.

serialized(Starts, Durations) :-
    must_be(list(integer), Durations),
    '$fd_check_list'(Starts),
    pairs_keys_values(Tasks, Starts, Durations),
    forall(member(Duration, Durations), Duration >= 0),
    '$fd_each_pair'(Tasks, '$fd_apart').

'$fd_each_pair'([], _).
'$fd_each_pair'([X|Xs], Goal) :- maplist(call(Goal, X), Xs), '$fd_each_pair'(Xs, Goal).

'$fd_apart'(X-C, Y-D) :- '$fd_post'(apart, [X, Y], goal(serialized([X, Y], [C, D])), [C, D]).

cumulative(Tasks) :- cumulative(Tasks, [limit(1)]).

cumulative(Tasks, Options) :-
    must_be(list, Tasks),
    must_be(list, Options),
    (   Options == []
    ->  Limit = 1
    ;   Options = [limit(Limit)]
    ->  must_be(integer, Limit)
    ;   domain_error(cumulative_options_empty_or_limit, Options)
    ),
    maplist('$fd_task', Tasks, Triples),
    append(Triples, Variables),
    (   Tasks == []
    ->  true
    ;   '$fd_post'(cumulative, Variables, goal(cumulative(Tasks, [limit(Limit)])), [Limit])
    ).

'$fd_task'(task(Start, Duration, End, Use, _), [Start, End, Use]) :-
    '$fd_check_each'([Start, Duration, End, Use]),
    Duration #> 0,
    Use #>= 0,
    Start + Duration #= End,
    maplist('$fd_finite', [Start, End, Use]).

disjoint2(Rectangles) :- must_be(list, Rectangles), '$fd_each_pair'(Rectangles, '$fd_disjoint').

'$fd_disjoint'(A, B) :-
    A =.. [_, AX, AWidth, AY, AHeight],
    B =.. [_, BX, BWidth, BY, BHeight],
    '$fd_check_each'([AX, AWidth, AY, AHeight, BX, BWidth, BY, BHeight]),
    Stacked = ( AY + AHeight #=< BY #\/ BY + BHeight #=< AY ),
    '$fd_reify'(AX #=< BX #/\ BX #< AX + AWidth #==> Stacked, 1),
    '$fd_reify'(BX #=< AX #/\ AX #< BX + BWidth #==> Stacked, 1).
