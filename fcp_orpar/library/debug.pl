% Messages by topic, and assertions. A global variable holds the topics as a list of Topic-Enabled.

debug(Topic) :- '$debug_set'(Topic, true).
nodebug(Topic) :- '$debug_set'(Topic, false).

'$debug_set'(Topic, Enabled) :-
    '$debug_topics'(Topics),
    findall(Other-State,
            ( member(Other-Before, Topics), ( Other \= Topic -> State = Before ; State = Enabled ) ),
            Updated),
    (   member(Known-_, Topics), Known =@= Topic
    ->  All = Updated
    ;   append(Updated, [Topic-Enabled], All)
    ),
    nb_setval('$debug_topics', All).

'$debug_topics'(Topics) :-
    ( nb_current('$debug_topics', Stored) -> copy_term(Stored, Topics) ; Topics = [] ).

debugging(Topic) :- debugging(Topic, true).

debugging(Topic, Enabled) :-
    '$debug_topics'(Topics),
    member(Topic-Enabled, Topics).

debug(Topic, Format, Arguments) :-
    (   \+ debugging(Topic)
    ->  true
    ;   format(string(Text), Format, Arguments),
        format(user_error, "% ~w~n", [Text])
    ).

% Messages never show a thread or a time.
debug_message_context(_).

list_debug_topics :-
    forall(debugging(Topic, Enabled), format(user_error, "% ~q~t~40|~w~n", [Topic, Enabled])).

assertion(Goal) :-
    (   catch(\+ Goal, Ball, ( '$debug_assertion_raised'(Ball, Goal), fail ))
    ->  '$debug_assertion_failed'(fail, Goal)
    ;   true
    ).

'$debug_assertion_raised'(Ball, Goal) :-
    (   memberchk(Ball, [time_limit_exceeded, '$aborted', unwind(_)])
    ->  throw(Ball)
    ;   '$debug_assertion_failed'(Ball, Goal)
    ).

'$debug_assertion_failed'(Reason, Goal) :-
    strip_module(Goal, Module, Plain),
    (   '$noted_by_test'(Plain)
    ->  true
    ;   format(user_error, "Assertion failed: ~q~n", [Plain]),
        throw(error(assertion_error(Reason, Module:Plain), _))
    ).
