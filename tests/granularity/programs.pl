% hanoi/5 as in figure 5 of Vargas and others.
hanoi(1, A, _, C, [mv(A, C)]).
hanoi(N, A, B, C, M) :-
    N > 1, N1 is N - 1,
    hanoi(N1, A, C, B, M1), append(M1, [mv(A, C)], T),
    hanoi(N1, B, A, C, M2), append(T, M2, M).

append([], L, L).
append([H|T], L, [H|R]) :- append(T, L, R).

nrev([], []).
nrev([H|T], R) :- nrev(T, S), append(S, [H], R).

rev([], A, A).
rev([H|T], A, R) :- rev(T, [H|A], R).

len([], 0).
len([_|T], N) :- len(T, M), N is M + 1.

fib(0, 0).
fib(1, 1).
fib(N, F) :- N > 1, A is N - 1, fib(A, FA), B is N - 2, fib(B, FB), F is FA + FB.

fact(N, F) :- ( N =< 0 -> F = 1 ; M is N - 1, fact(M, G), F is N * G ).

range(H, H, [H]) :- !.
range(L, H, [L|R]) :- L < H, M is L + 1, range(M, H, R).

qsort([], []).
qsort([P|T], S) :- split(T, P, L, G), qsort(L, SL), qsort(G, SG), append(SL, [P|SG], S).

split([], _, [], []).
split([X|T], P, [X|L], G) :- X =< P, split(T, P, L, G).
split([X|T], P, L, [X|G]) :- X > P, split(T, P, L, G).

isort([], []).
isort([H|T], S) :- isort(T, R), insert(H, R, S).

insert(X, [], [X]).
insert(X, [Y|T], [X, Y|T]) :- X =< Y, !.
insert(X, [Y|T], [Y|R]) :- insert(X, T, R).

elem(X, [X|_]).
elem(X, [_|T]) :- elem(X, T).

pairs(L, X-Y) :- elem(X, L), elem(Y, L).

subset([], []).
subset([H|T], [H|S]) :- subset(T, S).
subset([_|T], S) :- subset(T, S).

evens([], []).
evens([H|T], R) :- ( H mod 2 =:= 0 -> R = [H|S] ; R = S ), evens(T, S).

fibs(0) :- !.
fibs(N) :- fib(N, _), M is N - 1, fibs(M).

collatz(1).
collatz(N) :- N > 1, ( N mod 2 =:= 0 -> M is N // 2 ; M is 3 * N + 1 ), collatz(M).

down(0).
down(N) :- M is N - 1, down(M).

up(0).
up(N) :- N > 0, M is N + 1, up(M).

ack(0, N, R) :- !, R is N + 1.
ack(M, 0, R) :- !, K is M - 1, ack(K, 1, R).
ack(M, N, R) :- K is M - 1, J is N - 1, ack(M, J, S), ack(K, S, R).

upto(I, N) :- I > N.
upto(I, N) :- I =< N, len([a, b], _), J is I + 1, upto(J, N).

hundred(100) :- !.
hundred(I) :- J is I + 1, hundred(J).

zip([], [], []).
zip([A|As], [B|Bs], [A-B|Ps]) :- zip(As, Bs, Ps).

sieve([], []).
sieve([P|T], [P|S]) :- sift(T, P, R), sieve(R, S).

sift([], _, []).
sift([X|T], P, R) :- X mod P =:= 0, !, sift(T, P, R).
sift([X|T], P, [X|R]) :- sift(T, P, R).

all_pairs(L, Ps) :- findall(P, pairs(L, P), Ps).

reversals(N, R) :- numlist(1, N, L), nrev(L, S), nrev(S, R).

grid(N) :- between(1, N, I), range(1, I, _).

perm([], []).
perm([H|T], [X|P]) :- pick(X, [H|T], R), perm(R, P).

pick(X, [X|T], T).
pick(X, [H|T], [H|R]) :- pick(X, T, R).
