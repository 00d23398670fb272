% Messages to whoever listens, and signals to whichever caller intercepts them.

listen(Template, Goal) :- strip_module(Goal, Module, _), listen(Module, Template, Goal).

listen(Listener, Template, Qualified) :-
    strip_module(Qualified, Module, Goal),
    (   '$stored'('$listener'(A, B, C)), '$listener'(A, B, C) =@= '$listener'(Template, Listener, Module:Goal)
    ->  true
    ;   asserta('$listener'(Template, Listener, Module:Goal))
    ).

listening(Listener, Template, Goal) :- '$stored'('$listener'(Template, Listener, Goal)).

unlisten(Listener) :- unlisten(Listener, _).
unlisten(Listener, Template) :- retractall('$listener'(Template, Listener, _)).
unlisten(Listener, Template, Qualified) :-
    strip_module(Qualified, Module, Goal),
    retractall('$listener'(Template, Listener, Module:Goal)).

broadcast(Message) :- forall(broadcast_request(Message), true).

broadcast_request(Message) :- listening(_, Message, Goal), call(Goal).

intercept(Goal, Ball, Handler) :- '$intercepting'(Goal, handler(Ball, Handler, [])).
intercept(Goal, Ball, Handler, Argument) :- '$intercepting'(Goal, handler(Ball, Handler, [Argument])).

'$intercepting'(Goal, Handler) :-
    '$interceptors'(Outer),
    b_setval('$interceptors', [Handler|Outer]),
    call(Goal),
    b_setval('$interceptors', Outer).

'$interceptors'(Handlers) :- ( nb_current('$interceptors', Found) -> Handlers = Found ; Handlers = [] ).

intercept_all(Template, Goal, Ball, List) :-
    Box = box([]),
    intercept(Goal, Ball, '$intercepted'(Template), Box),
    arg(1, Box, Newest),
    reverse(Newest, List).

'$intercepted'(Item, Box) :- arg(1, Box, Earlier), setarg(1, Box, [Item|Earlier]).

send_signal(Signal) :- '$send_signal'(Signal, throw(error(unintercepted_signal(Signal), _))).
send_silent_signal(Signal) :- '$send_signal'(Signal, true).

% A handler runs outside its own interception.
'$send_signal'(Signal, Otherwise) :-
    '$interceptors'(All),
    (   append(_, [handler(Ball, Handler, Extra)|Outer], All),
        copy_term(Ball-Handler, Signal-Goal)
    ->  b_setval('$interceptors', Outer),
        apply(Goal, Extra),
        b_setval('$interceptors', All)
    ;   call(Otherwise)
    ).
