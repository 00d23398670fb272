% A proof by exhaustion under \+: so many pigeons do not fit in one hole fewer.
roost([], _, _).
roost([_|Pigeons], Holes, Taken) :- member(Hole, Holes), \+ memberchk(Hole, Taken), roost(Pigeons, Holes, [Hole|Taken]).
main :-
    forall(member(N, [8, 9, 10]),
           (   numlist(0, N, Pigeons), numlist(1, N, Holes),
               ( \+ roost(Pigeons, Holes, []) -> format("~d: no~n", [N]) ; format("~d: yes~n", [N]) )
           )).
