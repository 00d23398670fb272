% The tracer. engine/database/debugging.py puts goals in boxes, and builtins/debugger.py talks to the user.
%
% While it is on, the global '$debugger' is watch(Deepest, SpyPoints): the ports to report. The global '$box'
% is the running box(Depth, Goal, Outer, Called, Tried, Guard). Called is the goal's text at its call port, Tried
% says whether a clause has been entered since the last call or redo port, and Guard leads to the fail port.

trace :- '$debugger'(trace).
notrace :- '$debugger'(notrace).
debug :- '$debugger'(debug).
nodebug :- '$debugger'(nodebug).
debugging :- '$debugger'(describe).
spy(Predicates) :- '$debugger'(spy(Predicates)).
nospy(Predicates) :- '$debugger'(nospy(Predicates)).
nospyall :- '$debugger'(nospyall).
leash(Ports) :- '$debugger'(leash(Ports)).
visible(Ports) :- '$debugger'(visible(Ports)).

tracing :- '$nb_getval'('$debugger', watch(Deepest, _)), Deepest > 0.

notrace(Goal) :-
    (   '$nb_getval'('$debugger', Watch)
    ->  setup_call_cleanup('$watch_ports'(off), once(Goal), '$watch_ports'(Watch))
    ;   once(Goal)
    ).

'$debugger'(Command) :- '$command_debugger'(Command, Watch), '$watch_ports'(Watch).

'$watch_ports'(off) :- !, nb_delete('$debugger').
'$watch_ports'(Watch) :- nb_setval('$debugger', Watch).

'$has_ports' :- '$nb_getval'('$debugger', _), \+ '$in_table'.

%!  '$box'(+Shown, :Goal)
'$box'(Shown, Goal) :-
    '$has_ports',
    !,
    ( '$nb_getval'('$box', Outer) -> true ; Outer = box(0, [], [], _, _, _) ),
    arg(1, Outer, Above),
    Depth is Above + 1,
    '$attempt'(box(Depth, Shown, Outer, _, no, _), Goal),
    b_setval('$box', Outer).
'$box'(_, Goal) :- call(Goal).

% A goal that leaves no choice point has no redo port, and nor has one whose newest is that of an inner box.
'$attempt'(Box, Goal) :-
    '$choice'(Guard),
    arg(6, Box, Guard),
    b_setval('$box', Box),
    b_setval('$redo', Guard),
    '$port'(call, Box),
    catch(Goal, Ball, ( '$port'(exception(Ball), Box), '$rethrow'(Ball) )),
    '$choice'(Newest),
    '$port'(exit, Box),
    (   Newest == Guard
    ->  !
    ;   '$nb_getval'('$redo', Inner), Inner == Newest
    ->  true
    ;   '$await_redo'(Box)
    ).
'$attempt'(Box, Goal) :-
    ( '$nb_getval'('$retry', _) -> nb_delete('$retry') ; '$action'(fail, Box, retry) ),
    nb_setarg(5, Box, no),
    '$attempt'(Box, Goal).

'$await_redo'(_) :- '$choice'(Redo), b_setval('$redo', Redo).
'$await_redo'(Box) :- '$port'(redo, Box), fail.

'$enter_clause' :-
    (   '$has_ports', '$nb_getval'('$box', Box)
    ->  ( arg(5, Box, no) -> true ; '$port'(redo, Box) ),
        nb_setarg(5, Box, yes)
    ;   true
    ).

'$leave_clause'.

'$port'(Port, Box) :-
    ( Port == redo -> nb_setarg(5, Box, no) ; true ),
    '$action'(Port, Box, Action),
    (   Action == go
    ->  true
    ;   ( Action == retry -> nb_setval('$retry', true) ; true ),
        arg(6, Box, Guard),
        '$cut'(Guard),
        fail
    ).

'$action'(Port, Box, Action) :-
    Box = box(Depth, Goal, _, Called, _, _),
    (   '$nb_getval'('$debugger', watch(Deepest, SpyPoints)),
        ( Depth =< Deepest -> true ; functor(Goal, Name, Arity), memberchk(Name/Arity, SpyPoints) ),
        Port \== exception('$aborted')
    ->  '$report_port'(Port, Box, Text, Watch, Chosen),
        ( Port == call -> Called = Text ; true ),
        '$watch_ports'(Watch),
        ( Chosen == abort -> abort ; Chosen == exit -> halt(1) ; Action = Chosen )
    ;   Action = go
    ).
