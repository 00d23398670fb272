% What courses set: interpreters, planners, grammars and tables of results.
:- dynamic known/2, memo/2.
:- op(800, xfx, then).
:- op(850, fx, if).
:- op(300, xfy, and).

app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
nrev([], []).
nrev([H|T], R) :- nrev(T, S), app(S, [H], R).
biggest(X, Y, X) :- X >= Y, !.
biggest(_, Y, Y).

prove(true, true) :- !.
prove((A, B), (P, Q)) :- !, prove(A, P), prove(B, Q).
prove(G, built_in(G)) :- predicate_property(G, built_in), !, call(G).
prove(G, (G :- P)) :- clause(G, B), prove(B, P).

solve(true) :- !.
solve((A, B)) :- !, solve(A), solve(B).
solve(G) :- ( predicate_property(G, built_in) -> G ; clause(G, B), solve(B) ).

fib(N, F) :- memo(N, F), !.
fib(N, F) :- ( N < 2 -> F = N ; A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y ), asserta(memo(N, F)).

if wet and cold then ice.
if rain then wet.
if ice and driving then danger.

holds(A and B) :- !, holds(A), holds(B).
holds(A) :- known(A, _).
chain :- if If then Then, holds(If), \+ known(Then, _), !, assertz(known(Then, If)), chain.
chain.

pour(A-B, Next) :-
    member(Next, [4-B, A-3, 0-B, A-0])
    ; T is min(A, 3 - B), C is A - T, D is B + T, Next = C-D
    ; T is min(B, 4 - A), C is A + T, D is B - T, Next = C-D.

breadth([[2-B|Path]|_], _, Plan) :- !, reverse([2-B|Path], Plan).
breadth([[S|Path]|Queue], Seen, Plan) :-
    ( setof(N, ( pour(S, N), \+ ord_memberchk(N, Seen) ), Ns) -> true ; Ns = [] ),
    ord_union(Seen, Ns, More),
    findall([N,S|Path], member(N, Ns), New),
    append(Queue, New, Longer),
    breadth(Longer, More, Plan).

sum(V) --> product(A), sums(A, V).
sums(A, V) --> "+", !, product(B), { C is A + B }, sums(C, V).
sums(V, V) --> [].
product(V) --> factor(A), ( "*" -> product(B), { V is A * B } ; { V = A } ).
factor(V) --> "(", !, sum(V), ")".
factor(V) --> [C], { code_type(C, digit(V)) }.
peek(X), [X] --> [X].

d(X, X, 1) :- !.
d(C, _, 0) :- atomic(C).
d(U+V, X, A+B) :- d(U, X, A), d(V, X, B).
d(U*V, X, A*V+U*B) :- d(U, X, A), d(V, X, B).
d(U^N, X, N*U^M*A) :- M is N - 1, d(U, X, A).

colouring([A,B,C,D]) :-
    maplist(dif, [A,A,B,B,C], [B,C,C,D,D]),
    maplist([X]>>member(X, [r,g,b]), [A,B,C,D]).

naturals(N, List) :- freeze(List, ( List = [N|Rest], M is N + 1, naturals(M, Rest) )).

show(Goal) :- forall(Goal, ( \+ \+ ( numbervars(Goal, 0, _), print(Goal) ), nl )).

main :-
    show(prove(nrev([1,2], _), _)),
    show(solve(app(_, _, [1]))),
    show(solve(biggest(1, 2, _))),
    show(fib(150, _)),
    forall(member(F, [rain, cold, driving]), assertz(known(F, given))), chain, listing(known/2),
    show(breadth([[0-0]], [0-0], _)),
    show(phrase(sum(_), `2*(3+4)+1`)),
    show(phrase(peek(_), [a,b], _)),
    show(d(x^3+2*x, x, _)),
    aggregate_all(count, colouring(_), Count), writeln(Count),
    naturals(0, Naturals), length(Front, 4), append(Front, _, Naturals), writeln(Front),
    when(ground(P+Q), R is P + Q), P = 1, Q = 2, writeln(R),
    listing([biggest/3, chain/0]).
