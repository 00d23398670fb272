% Control. The compiler expands these constructs in clause bodies; here they are for goals built at run time.

(A, B) :- '$call_body'((A, B)).
(A ; B) :- '$call_body'((A ; B)).
'|'(A, B) :- '$call_body'((A ; B)).
(A -> B) :- '$call_body'((A -> B)).
(A *-> B) :- '$call_body'((A *-> B)).
!.
otherwise.

'$call_body'(Goal) :-
    '$level'(Level),
    '$body'(Goal, Goal, Body),
    '$run'(Body, Level).

%!  '$body'(+Goal, +Whole, -Body)
%   Checks that every goal is callable, and wraps the variables in call/1.
'$body'(Goal, _, call(Goal)) :- var(Goal), !.
'$body'((A0, B0), Whole, (A, B)) :- !, '$body'(A0, Whole, A), '$body'(B0, Whole, B).
'$body'((A0 ; B0), Whole, (A ; B)) :- !, '$body'(A0, Whole, A), '$body'(B0, Whole, B).
'$body'((A0 -> B0), Whole, (A -> B)) :- !, '$body'(A0, Whole, A), '$body'(B0, Whole, B).
'$body'((A0 *-> B0), Whole, (A *-> B)) :- !, '$body'(A0, Whole, A), '$body'(B0, Whole, B).
'$body'(\+ A0, Whole, \+ A) :- !, '$body'(A0, Whole, A).
'$body'(Module:A0, Whole, Module:A) :- atom(Module), nonvar(A0), A0 \= _:_, !, '$body'(A0, Whole, A).
'$body'(Goal, _, Goal) :- callable(Goal), !.
'$body'(_, Whole, _) :- throw(error(type_error(callable, Whole), _)).

% The head of a stored rule may have bound attributed variables, whose goals come before its body.
'$run_woken'(Body, Level) :- '$wake', '$run'(Body, Level).

%!  '$run'(+Body, +Level)
%   Runs a checked body, whose cuts go back to Level. The bodies of dynamic clauses come here too.
'$run'((A, B), Level) :- !, '$run'(A, Level), '$run'(B, Level).
'$run'(!, Level) :- !, '$cut'(Level), '$settle'.
'$run'((If -> Then ; Else), Level) :- !, ( '$run_local'(If) -> '$run'(Then, Level) ; '$run'(Else, Level) ).
'$run'((If *-> Then ; Else), Level) :- !, ( '$run_local'(If) *-> '$run'(Then, Level) ; '$run'(Else, Level) ).
'$run'((A ; B), Level) :- !, ( '$run'(A, Level) ; '$run'(B, Level) ).
'$run'((If -> Then), Level) :- !, ( '$run_local'(If) -> '$run'(Then, Level) ).
'$run'((If *-> Then), Level) :- !, '$run_local'(If), '$run'(Then, Level).
'$run'('$in'(Module, Body), Level) :- !, '$run_in'(Body, Module, Level).
'$run'(Module:Body, Level) :- atom(Module), !, '$run_in'(Body, Module, Level).
'$run'(A = B, _) :- !, A = B.
'$run'(A is B, _) :- !, A is B.
'$run'(A < B, _) :- !, A < B.
'$run'(A > B, _) :- !, A > B.
'$run'(A =< B, _) :- !, A =< B.
'$run'(A >= B, _) :- !, A >= B.
'$run'(A =:= B, _) :- !, A =:= B.
'$run'(A =\= B, _) :- !, A =\= B.
'$run'(A == B, _) :- !, A == B.
'$run'(A \== B, _) :- !, A \== B.
'$run'(Goal, _) :- call(Goal).

'$run_local'(Body) :- '$level'(Level), '$run'(Body, Level).

'$soft_cut'(Depth) :- '$drop_alternatives'(Depth).

% Shapiro's cuts. The bits say what is aborted: 1 the other clauses, 2 the other solutions of this one.
'$cut_clause'(Depth) :- '$race'(Depth, 1), '$drop_alternatives'(Depth).
'$cut_goal'(Depth) :- '$race'(Depth, 2), '$drop_deeper'(Depth).
'$commit'(Depth, Level) :- '$race'(Depth, 3), '$cut'(Level).

cut_clause :- '$not_in_clause'(cut_clause).
cut_goal :- '$not_in_clause'(cut_goal).
commit :- '$not_in_clause'(commit).

'$not_in_clause'(Cut) :-
    throw(error(permission_error(call, cut, Cut), context(_, 'it must be written in a static clause'))).

throw(Ball) :- '$throw'(Ball).
'$rethrow'(Ball) :- '$throw_again'(Ball).

repeat :- '$forever'(0, 1152921504606846975, _).

apply(Goal, Arguments) :-
    must_be(list, Arguments),
    Call =.. [call, Goal|Arguments],
    call(Call).

halt :- halt(0).

halt(Status) :-
    '$integer'(Status, halt/1),
    forall(retract('$at_halt'(Goal)), catch(ignore(Goal), _, true)),
    '$halt'(Status).

at_halt(Goal) :- assertz('$at_halt'(Goal)).

abort :- throw('$aborted').

% The two ways into a query. Reporting an answer is a call, so that a clean-up that is due runs first.
'$answer'(Term) :- '$log_answer'(Term).

'$once'(Goal) :- call(Goal), !, '$answer'(Goal).

%!  between(+Low, +High, ?Value)
between(Low, High, Value) :-
    '$small'(Low), '$small'(High), var(Value), Low < High,
    !,
    '$range'(Low, High, Value).
between(Low, High, Value) :-
    '$integer'(Low, between/3),
    ( High == inf -> true ; High == infinite -> true ; '$integer'(High, between/3) ),
    (   nonvar(Value)
    ->  '$integer'(Value, between/3),
        Value >= Low,
        ( atom(High) -> true ; Value =< High )
    ;   '$count_up'(Low, High, Value)
    ).

'$count_up'(Low, High, Value) :- integer(High), Low >= High, !, Low =:= High, Value = Low.
'$count_up'(Low, High, Value) :-
    Steps = 1000000000000000000,
    (   integer(High), High - Low =< Steps
    ->  Last is High - Low, '$range'(0, Last, Step), Value is Low + Step
    ;   '$range'(0, Steps, Step), Value is Low + Step
    ).

'$integer'(Term, _) :- integer(Term), !.
'$integer'(Term, Where) :- '$wrong_type'(integer, Term, Where).

'$wrong_type'(_, Term, Where) :- var(Term), !, '$error'(instantiation_error, Where).
'$wrong_type'(Type, Term, Where) :- '$error'(type_error(Type, Term), Where).

'$error'(Formal, Where) :- throw(error(Formal, context(system:Where, _))).

%!  setup_call_cleanup(:Setup, :Goal, :Cleanup)
%   While Goal runs, its failure or exception reaches the clean-up through these clauses. While it has
%   exited with choice points left, the engine watches for the cut that removes them.
setup_call_cleanup(Setup, Goal, Cleanup) :-
    once(Setup),
    ( callable(Cleanup) -> true ; '$wrong_type'(callable, Cleanup, setup_call_cleanup/3) ),
    '$guarded'(Goal, Cleanup).

%!  setup_call_catcher_cleanup(:Setup, :Goal, ?Catcher, :Cleanup)
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    duplicate_term(port(fail), Port),
    setup_call_cleanup(Setup, '$noting_port'(Goal, Port), ( Port = port(Catcher) -> Cleanup ; true )).

'$noting_port'(Goal, Port) :-
    catch(call_cleanup(Goal, Finished = true), Ball, ( nb_setarg(1, Port, exception(Ball)), '$rethrow'(Ball) )),
    ( Finished == true -> setarg(1, Port, exit) ; setarg(1, Port, !) ).

call_cleanup(Goal, Catcher, Cleanup) :- setup_call_catcher_cleanup(true, Goal, Catcher, Cleanup).
call_cleanup(Goal, Cleanup) :- setup_call_cleanup(true, Goal, Cleanup).

'$guarded'(Goal, Cleanup) :-
    '$choice'(Guard),
    catch(Goal, Ball, true),
    '$choice'(Newest),
    (   nonvar(Ball)
    ->  !, catch(ignore(Cleanup), _, true), '$rethrow'(Ball)
    ;   Newest == Guard
    ->  !, ignore(Cleanup)
    ;   '$watched'(Guard, Cleanup)
    ).
'$guarded'(_, Cleanup) :- ignore(Cleanup), fail.

'$watched'(Guard, Cleanup) :-
    '$watch'(Guard, Cleanup),
    ( nb_current('$cleanups', Waiting) -> true ; Waiting = [] ),
    b_setval('$cleanups', [Guard-Cleanup|Waiting]).
'$watched'(_, _) :- '$unwatch', fail.

%!  '$interrupt'(+Due, +Call)
%   The engine comes here from the first call after a cut. If backtracking or an exception has come between,
%   the goal itself is gone, and the engine's copy of it is run.
'$interrupt'(Due, Call) :- '$clean_up'(Due), '$resume_call'(Call).

'$clean_up'([]).
'$clean_up'([Guard-Copy|Due]) :-
    (   nb_current('$cleanups', Waiting), selectchk(Guard-Cleanup, Waiting, Others)
    ->  b_setval('$cleanups', Others),
        catch(ignore(Cleanup), Ball, true)
    ;   catch(ignore(Copy), _, true)
    ),
    ( var(Ball) -> '$clean_up'(Due) ; catch('$clean_up'(Due), _, true), '$rethrow'(Ball) ).

'$settle'.

call_with_time_limit(Seconds, Goal) :-
    (   Seconds > 0
    ->  Time is Seconds,
        setup_call_cleanup('$set_alarm'(Time, Alarm), once(Goal), '$remove_alarm'(Alarm))
    ;   throw(time_limit_exceeded)
    ).

% Claims of determinism, which are not checked.
($).
$(Goal) :- call(Goal).

