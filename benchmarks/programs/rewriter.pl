% A term rewriter with a table of over 100 rules: algebra, logic, lists, Peano numbers, sets and combinators.
% It rewrites innermost first. Each result is checked by evaluating the term before and after.

round :-
    forall(between(1, 40, Seed), algebra_keeps_its_value(Seed)),
    forall(between(1, 20, Seed), logic_keeps_its_value(Seed)),
    sorts([5, 3, 8, 1, 9, 2, 7, 4, 6, 0, 3]),
    counts(fact(s(s(s(s(z))))), 24),
    counts(fib(plus(s(s(s(s(z)))), times(s(s(z)), s(s(s(z)))))), 55),
    counts(gcd(power(s(s(z)), s(s(s(s(z))))), fact(s(s(s(s(z)))))), 8),
    church(3, Three),
    church(2, Two),
    counts(ap(ap(ap(Three, Two), succ), z), 8),
    sets_agree([1, 4, 2, 8, 5, 7], [2, 3, 5, 7]).

% The engine

normal(Term, Term) :- number(Term), !.
normal(Term, Normal) :-
    Term =.. [Name|Arguments],
    normal_arguments(Arguments, Normals),
    Rebuilt =.. [Name|Normals],
    at_root(Rebuilt, Normal).

normal_arguments([], []).
normal_arguments([Term|Terms], [Normal|Normals]) :-
    normal(Term, Normal),
    normal_arguments(Terms, Normals).

at_root(Term, Normal) :-
    (   rule(Term, Next)
    ->  normal(Next, Normal)
    ;   Normal = Term
    ).

% Sums

rule(A + B, C) :- number(A), number(B), C is A + B.
rule(0 + A, A).
rule(A + 0, A).
rule(A + N, N + A) :- number(N).
rule(M + (N + A), K + A) :- number(M), number(N), K is M + N.
rule((A + B) + C, A + (B + C)).
rule(A + (N + B), N + (A + B)) :- number(N).
rule(A + B, 2 * A) :- A == B.
rule(M * A + N * B, K * A) :- number(M), number(N), A == B, K is M + N.
rule(M * A + B, K * A) :- number(M), A == B, K is M + 1.
rule(A + N * B, K * A) :- number(N), A == B, K is N + 1.
rule(A - B, A + -1 * B).
rule(neg(A), -1 * A).

% Products and powers

rule(A * B, C) :- number(A), number(B), C is A * B.
rule(0 * _, 0).
rule(_ * 0, 0).
rule(1 * A, A).
rule(A * 1, A).
rule(A * N, N * A) :- number(N).
rule(M * (N * A), K * A) :- number(M), number(N), K is M * N.
rule((A * B) * C, A * (B * C)).
rule(A * (N * B), N * (A * B)) :- number(N).
rule(N * (A + B), N * A + N * B) :- number(N).
rule(A * B, A ^ 2) :- A == B.
rule(A ^ M * B ^ N, A ^ K) :- A == B, K is M + N.
rule(A * B ^ N, A ^ K) :- A == B, K is N + 1.
rule(A ^ M * B, A ^ K) :- A == B, K is M + 1.
rule(A ^ N, C) :- number(A), C is A ^ N.
rule(_ ^ 0, 1).
rule(A ^ 1, A).
rule((A ^ M) ^ N, A ^ K) :- K is M * N.
rule((A * B) ^ N, A ^ N * B ^ N).
rule(square(A), A ^ 2).
rule(twice(A), 2 * A).

% Derivatives

rule(d(N), 0) :- number(N).
rule(d(x), 1).
rule(d(y), 0).
rule(d(A + B), d(A) + d(B)).
rule(d(A * B), d(A) * B + A * d(B)).
rule(d(A ^ N), N * (A ^ M * d(A))) :- M is N - 1.

% Logic

rule(not(true), false).
rule(not(false), true).
rule(not(not(A)), A).
rule(not(and(A, B)), or(not(A), not(B))).
rule(not(or(A, B)), and(not(A), not(B))).
rule(and(true, A), A).
rule(and(A, true), A).
rule(and(false, _), false).
rule(and(_, false), false).
rule(and(A, B), A) :- A == B.
rule(and(A, not(B)), false) :- A == B.
rule(and(not(A), B), false) :- A == B.
rule(and(and(A, B), C), and(A, and(B, C))).
rule(and(A, or(B, _)), A) :- A == B.
rule(or(false, A), A).
rule(or(A, false), A).
rule(or(true, _), true).
rule(or(_, true), true).
rule(or(A, B), A) :- A == B.
rule(or(A, not(B)), true) :- A == B.
rule(or(not(A), B), true) :- A == B.
rule(or(or(A, B), C), or(A, or(B, C))).
rule(or(A, and(B, _)), A) :- A == B.
rule(implies(A, B), or(not(A), B)).
rule(nand(A, B), not(and(A, B))).
rule(differ(A, B), or(and(A, not(B)), and(not(A), B))).
rule(if(true, A, _), A).
rule(if(false, _, B), B).

% Peano numbers

rule(plus(z, N), N).
rule(plus(s(M), N), s(plus(M, N))).
rule(minus(M, z), M).
rule(minus(z, _), z).
rule(minus(s(M), s(N)), minus(M, N)).
rule(times(z, _), z).
rule(times(s(M), N), plus(N, times(M, N))).
rule(power(_, z), s(z)).
rule(power(M, s(N)), times(M, power(M, N))).
rule(fact(z), s(z)).
rule(fact(s(N)), times(s(N), fact(N))).
rule(fib(z), z).
rule(fib(s(z)), s(z)).
rule(fib(s(s(N))), plus(fib(s(N)), fib(N))).
rule(le(z, _), true).
rule(le(s(_), z), false).
rule(le(s(M), s(N)), le(M, N)).
rule(eq(M, N), and(le(M, N), le(N, M))).
rule(gcd(z, N), N).
rule(gcd(s(M), z), s(M)).
rule(gcd(s(M), s(N)), gcd_by(le(M, N), s(M), s(N))).
rule(gcd_by(true, M, N), gcd(M, minus(N, M))).
rule(gcd_by(false, M, N), gcd(minus(M, N), N)).

% Lists and sets

rule(append(nil, Ys), Ys).
rule(append(cons(X, Xs), Ys), cons(X, append(Xs, Ys))).
rule(reverse(nil), nil).
rule(reverse(cons(X, Xs)), append(reverse(Xs), cons(X, nil))).
rule(length(nil), z).
rule(length(cons(_, Xs)), s(length(Xs))).
rule(sort(nil), nil).
rule(sort(cons(X, Xs)), insert(X, sort(Xs))).
rule(insert(X, nil), cons(X, nil)).
rule(insert(X, cons(Y, Ys)), insert_by(le(X, Y), X, Y, Ys)).
rule(insert_by(true, X, Y, Ys), cons(X, cons(Y, Ys))).
rule(insert_by(false, X, Y, Ys), cons(Y, insert(X, Ys))).
rule(member(_, nil), false).
rule(member(X, cons(Y, Ys)), or(eq(X, Y), member(X, Ys))).
rule(meet(nil, _), nil).
rule(meet(cons(X, Xs), Ys), keep(member(X, Ys), X, meet(Xs, Ys))).
rule(without(nil, _), nil).
rule(without(cons(X, Xs), Ys), keep(not(member(X, Ys)), X, without(Xs, Ys))).
rule(join(Xs, Ys), append(without(Xs, Ys), Ys)).
rule(keep(true, X, Xs), cons(X, Xs)).
rule(keep(false, _, Xs), Xs).

% Combinators

rule(ap(i, X), X).
rule(ap(ap(k, X), _), X).
rule(ap(ap(ap(s, F), G), X), ap(ap(F, X), ap(G, X))).
rule(ap(ap(ap(b, F), G), X), ap(F, ap(G, X))).
rule(ap(ap(ap(c, F), X), Y), ap(ap(F, Y), X)).
rule(ap(succ, N), s(N)).

% Random terms

next(Seed0, Bound, Choice, Seed) :-
    Seed is (Seed0 * 1103515245 + 12345) mod 2147483648,
    Choice is (Seed >> 12) mod Bound.

expression(0, Leaf, Seed0, Seed) :-
    !,
    next(Seed0, 6, Choice, Seed),
    nth0(Choice, [x, y, x, 0, 1, 3], Leaf).
expression(Depth, Term, Seed0, Seed) :-
    next(Seed0, 8, Choice, Seed1),
    algebraic(Choice, Term, Parts),
    Below is Depth - 1,
    foldl(expression(Below), Parts, Seed1, Seed).

algebraic(0, A + B, [A, B]).
algebraic(1, A + B, [A, B]).
algebraic(2, A - B, [A, B]).
algebraic(3, A * B, [A, B]).
algebraic(4, A * B, [A, B]).
algebraic(5, neg(A), [A]).
algebraic(6, square(A), [A]).
algebraic(7, twice(A), [A]).

formula(0, Leaf, Seed0, Seed) :-
    !,
    next(Seed0, 6, Choice, Seed),
    nth0(Choice, [p, q, r, p, q, true], Leaf).
formula(Depth, Term, Seed0, Seed) :-
    next(Seed0, 6, Choice, Seed1),
    logical(Choice, Term, Parts),
    Below is Depth - 1,
    foldl(formula(Below), Parts, Seed1, Seed).

logical(0, and(A, B), [A, B]).
logical(1, or(A, B), [A, B]).
logical(2, not(A), [A]).
logical(3, implies(A, B), [A, B]).
logical(4, nand(A, B), [A, B]).
logical(5, differ(A, B), [A, B]).

% Checking by evaluation. A dual number holds a value and its derivative in x.

algebra_keeps_its_value(Seed) :-
    expression(4, Term, Seed, _),
    normal(Term, Simple),
    normal(d(Simple), Derivative),
    dual(Term, Value, Slope),
    dual(Simple, Value, Slope),
    dual(Derivative, Slope, _).

dual(N, N, 0) :- number(N), !.
dual(x, 2, 1).
dual(y, -1, 0).
dual(A + B, V, S) :- dual(A, VA, SA), dual(B, VB, SB), V is VA + VB, S is SA + SB.
dual(A - B, V, S) :- dual(A, VA, SA), dual(B, VB, SB), V is VA - VB, S is SA - SB.
dual(A * B, V, S) :- dual(A, VA, SA), dual(B, VB, SB), V is VA * VB, S is SA * VB + VA * SB.
dual(A ^ N, V, S) :- dual(A, VA, SA), V is VA ^ N, S is N * VA ^ (N - 1) * SA.
dual(neg(A), V, S) :- dual(0 - A, V, S).
dual(square(A), V, S) :- dual(A ^ 2, V, S).
dual(twice(A), V, S) :- dual(2 * A, V, S).

logic_keeps_its_value(Seed) :-
    formula(4, Term, Seed, _),
    normal(Term, Simple),
    table_of(Term, Table),
    table_of(Simple, Table).

% A truth table is eight bits.

table_of(true, 255).
table_of(false, 0).
table_of(p, 240).
table_of(q, 204).
table_of(r, 170).
table_of(not(A), T) :- table_of(A, TA), T is 255 - TA.
table_of(and(A, B), T) :- table_of(A, TA), table_of(B, TB), T is TA /\ TB.
table_of(or(A, B), T) :- table_of(A, TA), table_of(B, TB), T is TA \/ TB.
table_of(implies(A, B), T) :- table_of(or(not(A), B), T).
table_of(nand(A, B), T) :- table_of(not(and(A, B)), T).
table_of(differ(A, B), T) :- table_of(A, TA), table_of(B, TB), T is TA xor TB.

peano(0, z) :- !.
peano(N, s(Term)) :-
    M is N - 1,
    peano(M, Term).

conses([], nil).
conses([N|Ns], cons(Term, Terms)) :-
    peano(N, Term),
    conses(Ns, Terms).

counts(Term, Number) :-
    normal(Term, Normal),
    peano(Number, Expected),
    Normal == Expected.

lists(Term, Numbers) :-
    normal(Term, Normal),
    conses(Numbers, Expected),
    Normal == Expected.

sorts(Numbers) :-
    conses(Numbers, List),
    msort(Numbers, Sorted),
    lists(sort(List), Sorted),
    reverse(Sorted, Backwards),
    lists(reverse(sort(List)), Backwards),
    length(Numbers, Length),
    counts(length(List), Length).

sets_agree(Xs, Ys) :-
    conses(Xs, Left),
    conses(Ys, Right),
    intersection(Xs, Ys, Both),
    lists(meet(Left, Right), Both),
    subtract(Xs, Ys, Only),
    lists(without(Left, Right), Only),
    union(Xs, Ys, Either),
    lists(join(Left, Right), Either).

% Church's numeral for N applies its first argument N times.

church(0, ap(k, i)) :- !.
church(N, ap(ap(s, b), Smaller)) :-
    M is N - 1,
    church(M, Smaller).
