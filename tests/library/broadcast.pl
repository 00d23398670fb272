:- use_module(library(broadcast)).
:- use_module(library(intercept)).
:- include('cases.inc').

counts :- send_signal(n(1)), send_signal(n(2)).

case(( listen(a, news(X), writeln(a(X))), listen(b, news(X), writeln(b(X))), broadcast(news(1)) )).
case(( unlisten(a), broadcast(news(2)) )).
case(broadcast(unheard)).
case(( listen(ask(X), member(X, [1, 2])), broadcast_request(ask(_)) )).
case(intercept(counts, n(X), writeln(X))).
case(intercept(intercept(counts, n(1), writeln(inner)), n(X), writeln(outer(X)))).
case(intercept_all(X, counts, n(X), _)).
case(send_signal(lost)).
case(send_silent_signal(lost)).
