% The constraint store: the ways into machine/constraints, domains of variables, and reading them back.

%!  '$fd_post'(+Kind, +Variables, +Shown, +Data)
%   Add a propagator and propagate. residuals.pl makes a goal of Shown. Both `[]` and `hidden` show nothing,
%   and `[]` does not count for fd_degree/2 either.
'$fd_post'(Kind, Variables, Shown, Data) :-
    '$fd_kind'(Kind, Code),
    '$fd_ready',
    '$fd_add'(Code, Variables, [Shown|Data], Rest),
    '$fd_settle'(Rest).

% Only a goal that was made at run time can get here before the program is compiled for coroutining.
'$fd_ready' :- ( '$coroutining' -> true ; '$enable_coroutining' ).

'$fd_settle'(Rest) :- Rest == [], !.
'$fd_settle'(Rest) :- Rest == true, !, '$wake'.
'$fd_settle'(Pending) :- '$fd_resume'(Pending, Rest), '$fd_settle'(Rest).

% The relation is one of = and \, < for "at most", and > for "above".
'$fd_tell'(X, Relation, Value) :- '$fd_ready', '$fd_narrow'(X, Relation, Value, Rest), '$fd_settle'(Rest).

'$fd_in'(Runs, X) :- '$fd_ready', '$fd_restrict'(X, Runs, Rest), '$fd_settle'(Rest).

'$fd_all_in'([], _).
'$fd_all_in'([X|Xs], Runs) :- '$fd_in'(Runs, X), '$fd_all_in'(Xs, Runs).

'$fd_boolean'(X) :- '$fd_in'([0-1], X).

'$fd_hook'(Record, Other) :- '$fd_unified'(Record, Other, Rest), '$fd_settle'(Rest).

'$fd_check'(X) :- ( var(X) -> true ; integer(X) -> true ; type_error(integer, X) ).

'$fd_check_list'(Xs) :- must_be(list, Xs), '$fd_check_each'(Xs).

'$fd_check_each'([]).
'$fd_check_each'([X|Xs]) :- '$fd_check'(X), '$fd_check_each'(Xs).

X in Domain :- '$fd_check'(X), '$fd_runs'(Domain, Runs), '$fd_in'(Runs, X).

Xs ins Domain :- '$fd_check_list'(Xs), '$fd_runs'(Domain, Runs), '$fd_all_in'(Xs, Runs).

X in_set Set :- '$fd_check'(X), '$fd_set'(Set, Runs), '$fd_in'(Runs, X).

fd_var(X) :- get_attr(X, clpfd, _).

fd_inf(X, Inf) :- '$fd_read'(X, 0, inf, Inf).
fd_sup(X, Sup) :- '$fd_read'(X, 1, sup, Sup).
fd_size(X, Size) :- '$fd_read'(X, 2, sup, Size).
fd_degree(X, Degree) :- ( integer(X) -> Degree = 0 ; '$fd_read'(X, 4, 0, Degree) ).
fd_set(X, Set) :- '$fd_runs_of'(X, Runs), Set = fdset(Runs).

fd_dom(X, Domain) :-
    (   integer(X)
    ->  Domain = X..X
    ;   '$fd_runs_of'(X, Runs),
        '$fd_domain'(Runs, Domain)
    ).

'$fd_runs_of'(X, Runs) :- '$fd_read'(X, 3, [inf-sup], Runs).

% The questions are numbered in machine/constraints/operations.py.
'$fd_read'(X, Question, IfPlain, Answer) :-
    (   ( integer(X) ; fd_var(X) )
    ->  '$fd_ask'(X, Question, Found)
    ;   '$fd_check'(X),
        Found = IfPlain
    ),
    Answer = Found.

'$fd_finite'(X) :- fd_size(X, Size), ( Size == sup -> instantiation_error(X) ; true ).
