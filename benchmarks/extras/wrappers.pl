% The ways that programs wrap a search. Each succeeds if N queens has Count solutions.

:- dynamic seen/1.

in_findall(N, Count) :- findall(Qs, queens(N, Qs), All), length(All, Count).

in_aggregate(N, Count) :- aggregate_all(count, queens(N, _), Count).

in_forall(N, _) :- forall(queens(N, Qs), length(Qs, N)).

printing(N, _) :- queens(N, Qs), write(Qs), nl, fail.
printing(_, _).

% The last solution is the mirror image of the first.
in_once(N, _) :-
    once(queens(N, First)),
    findall(q(C, Mirrored), (member(q(C, R), First), Mirrored is N + 1 - R), Last),
    once((queens(N, Qs), Qs == Last)).

with_counter(N, Count) :-
    assertz(seen(0)),
    (   queens(N, _), retract(seen(Old)), New is Old + 1, assertz(seen(New)), fail
    ;   retract(seen(Count))
    ).
