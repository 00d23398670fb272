% Loops of N steps. Each checks its result.

:- dynamic item/2, counter/1.

garbage(N) :- churn(N, s(0, []), s(N, _)).

churn(0, State, State) :- !.
churn(N, s(Steps, _), State) :-
    Left is N - 1,
    More is Steps + 1,
    churn(Left, s(More, [f(N), g(Left)]), State).

asserting(N) :- forall(between(1, N, I), assertz(item(I, value(I)))), item(N, value(N)).

retracting(N) :- asserting(N), forall(between(1, N, I), retract(item(I, _))), \+ item(_, _).

counting(N) :-
    assertz(counter(0)),
    forall(between(1, N, _), (retract(counter(Old)), New is Old + 1, assertz(counter(New)))),
    counter(N).

collecting(N) :-
    numlist(1, 2000, Numbers),
    forall(between(1, N, I), (findall(I-X, member(X, Numbers), Pairs), length(Pairs, 2000))).

sorting(N) :-
    findall(X, (between(1, 2002, I), X is I * 761 mod 2003), Shuffled),
    numlist(1, 2002, Sorted),
    forall(between(1, N, _), (msort(Shuffled, Result), Result == Sorted)).

calling(N) :- iterate(N, add(2), 0, Sum), Sum =:= 2 * N.

iterate(0, _, Value, Value) :- !.
iterate(N, Step, Value0, Value) :-
    call(Step, Value0, Value1),
    Left is N - 1,
    iterate(Left, Step, Value1, Value).

add(A, B, Sum) :- Sum is A + B.
