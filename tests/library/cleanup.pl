% A clean-up goal that a cut starts runs at once, binds the caller's variables, and may throw.
:- include('cases.inc').

open_goal(X, Cleanup) :- call_cleanup(member(X, [1, 2]), Cleanup).
deeper(X, Done) :- open_goal(X, Done = yes).

by_cut(Seen) :- deeper(_, Done), !, ( var(Done) -> Seen = late ; Seen = Done ).
by_condition(Seen) :- ( deeper(_, Done) -> ( Done == yes -> Seen = Done ; Seen = late ) ; Seen = none ).
by_once(Seen) :- once(deeper(_, Done)), ( nonvar(Done) -> Seen = Done ; Seen = late ).
in_findall(Found) :- findall(X-Done, ( deeper(X, Done), ! ), Found).
caught_inside(Ball) :- catch(( open_goal(_, throw(ball)), ! ), Ball, true).
not_caught_later(Where) :- open_goal(_, throw(ball)), !, catch(true, _, Where = later).
before_failure :- open_goal(_, throw(ball)), !, fail.
negated :- \+ open_goal(_, throw(ball)).
later_binding(Y) :- open_goal(_, writeln(Y)), Y = bound, !.
arguments(A, B, Sum) :- deeper(X, _), !, add(X, A, B, 1.5, f(Sum)).
add(X, A, B, C, f(Sum)) :- Sum is X + A + B + C.
collected(N) :- numlist(1, 9, List), open_goal(_, ( numlist(1, 300000, Big), msort(Big, _) )), !, sum_list(List, N).
nested(A, B) :- open_goal(_, ( writeln(outer), A = B )), open_goal(_, ( writeln(inner), B = 1 )), !.
both_throw :- open_goal(_, ( writeln(outer), throw(outer) )), open_goal(_, throw(inner)), !.
first_ball_wins :- open_goal(_, ( writeln(cleaned), throw(second) )), throw(first).
port(Port) :- setup_call_catcher_cleanup(true, member(_, [1, 2]), Port, true), !.

case(by_cut(_)).
case(by_condition(_)).
case(by_once(_)).
case(in_findall(_)).
case(caught_inside(_)).
case(not_caught_later(_)).
case(before_failure).
case(negated).
case(later_binding(_)).
case(arguments(1, 2, _)).
case(collected(_)).
case(nested(_, _)).
case(both_throw).
case(first_ball_wins).
case(port(_)).
case(( open_goal(_, fail), ! )).
case(( open_goal(_, member(_, [a, b])), ! )).
case(once(deeper(_, _))).
case(( deeper(_, _) -> true )).
case(( between(1, 2, _), once(open_goal(_, once(deeper(_, _)))) )).
