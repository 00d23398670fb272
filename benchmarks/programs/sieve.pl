% The sieve of Eratosthenes in the dynamic database. There are 2262 primes below 20000.

:- dynamic(candidate/1).
:- dynamic(prime/1).

round :-
    retractall(prime(_)),
    forall(between(2, 20000, N), assertz(candidate(N))),
    sift(20000),
    findall(P, prime(P), Primes),
    length(Primes, 2262).

sift(Top) :-
    retract(candidate(P)),
    !,
    assertz(prime(P)),
    Square is P * P,
    strike(Square, P, Top),
    sift(Top).
sift(_).

strike(N, _, Top) :- N > Top, !.
strike(N, Step, Top) :-
    ( retract(candidate(N)) -> true ; true ),
    Next is N + Step,
    strike(Next, Step, Top).
