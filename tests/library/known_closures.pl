% Closures that are written out at the call, and rules that are asserted: both are compiled.
:- dynamic step/2, memo/2, wide/2.
:- meta_predicate shown(0).

show(Goal) :-
    forall(catch(Goal, error(Formal, _), ( print(Formal), nl, fail )),
           \+ \+ ( numbervars(Goal, 0, _), print(Goal), nl )).

times(K, X, Y) :- Y is K * X.
digit(0).
digit(1).
shown(Goal) :- print(Goal), nl.

carried(Ys) :- K = 3, maplist(times(K), [1, 2], Xs), maplist(times(2), Xs, Ys).
open_list(Xs) :- limit(4, maplist(digit, Xs)).
nested(Yss) :- maplist(maplist(succ), [[1], [], [2, 3]], Yss).
filters(A, B, C, D) :- L = [1, a, _, 2], include(integer, L, A), exclude(integer, L, B), partition(=(2), L, C, D).
folded(S) :- foldl([X, Y, A, B]>>(B is A + X * Y), [1, 2], [3, 4], 0, S).
qualified(done) :- maplist(shown, [a]).
unequal(_) :- maplist(succ, [1, 2], [_]).
raising(Ys) :- maplist(succ, [1, a], Ys).

copied(Y, Zs) :- maplist([X, Z]>>(Y = X, Z = Y), [1, 2], Zs).
partly_bound(T, Zs) :- T = f(_, a), maplist([X, T]>>(T = f(X, _)), [1, 2], Zs).
shared(Y) :- maplist({Y}/[X]>>(Y = X), [1, 1]).
shared_inside(Y, Zs) :- T = f(Y, _), Zs = [_, _], maplist({Y}/[Z]>>(Z = T), Zs).
bound_later(X, Ys) :- maplist([X, Y]>>succ(X, Y), [1, 2], Ys), X = 1.
bound_before(Ys) :- X = 1, maplist([X, Y]>>succ(X, Y), [1, 2], Ys).
same_names(Zs) :- maplist([X, Y]>>succ(X, Y), [1], Ys), maplist([X, Y]>>succ(X, Y), Ys, Zs).
inner(Yss) :- maplist([K, Ys]>>maplist([X, Y]>>times(K, X, Y), [1, 2], Ys), [2, 3], Yss).
local_cut(Xs) :- member(N, [1, 2]), length(Xs, N), maplist([X]>>(digit(X), !), Xs).
extra(Y) :- call([K]>>times(K), 2, 3, Y).
as_data(X) :- L = ([X]>>true), L = ([1]>>_), maplist([X]>>true, [2]).

growing(Xs) :-
    assertz((step(N, M) :- N < 3, M is N + 1, assertz((step(_, late) :- true, true)))),
    findall(X, ( between(1, 12, _), step(1, X) ), All),
    length(All, Xs).
committed(Xs) :-
    retractall(step(_, _)),
    assertz((step(N, big) :- N > 1, !)),
    assertz((step(N, X) :- member(X, [N, small]))),
    findall(X, ( member(N, [1, 2]), step(N, X) ), Xs).
withdrawn(Xs) :- findall(X, ( step(1, X), retractall(step(_, _)) ; step(1, X) ), Xs).
remembered(F) :-
    assertz((memo(N, N) :- N < 2, !)),
    assertz((memo(N, R) :- A is N - 1, B is N - 2, memo(A, X), memo(B, Y), R is X + Y, asserta((memo(N, R) :- !)))),
    memo(60, F).
many(Sum) :-
    forall(between(1, 150, N), assertz((wide(N, X) :- X is N * N))),
    aggregate_all(sum(X), ( wide(_, X) ; wide(140, X) ), Sum).

main :-
    forall(member(Name/Arity,
                  [ carried/1, open_list/1, nested/1, filters/4, folded/1, qualified/1, unequal/1, raising/1,
                    copied/2, partly_bound/2, shared/1, shared_inside/2, bound_later/2, bound_before/1,
                    same_names/1, inner/1, local_cut/1, extra/1, as_data/1,
                    growing/1, committed/1, withdrawn/1, remembered/1, many/1
                  ]),
           ( functor(Goal, Name, Arity), show(Goal) )).
