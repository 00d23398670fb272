% An abstract interpreter for a small imperative language, over intervals and parities, with widening and
% narrowing. Each program is also run, and every final value must lie within what the analysis found.

round :- forall(program(_, Variables, Body), is_sound(Variables, Body)).

is_sound(Variables, Body) :-
    findall(Name-v(i(0, 0), even), member(Name, Variables), Pairs),
    list_to_assoc(Pairs, Start),
    analyse(Body, Start, End),
    findall(Name-0, member(Name, Variables), Store0),
    run(Body, Store0, Store),
    forall(member(Name-Number, Store), (get_assoc(Name, End, Value), describes(Value, Number))),
    get_assoc(i, End, v(i(Low, _), _)),
    integer(Low).

describes(v(i(Low, High), Parity), Number) :-
    at_most(Low, Number),
    at_most(Number, High),
    parity_of(Number, Own),
    parity_join(Own, Parity, Parity).

% Statements. A state maps names to values, or is `dead`.

analyse(_, dead, dead) :- !.
analyse([], State, State).
analyse([Statement|Statements], State0, State) :-
    analyse(Statement, State0, State1),
    analyse(Statements, State1, State).
analyse(set(Name, Expression), State0, State) :-
    abstract(Expression, State0, Value),
    put_assoc(Name, State0, Value, State).
analyse(input(Name, Low, High), State0, State) :-
    put_assoc(Name, State0, v(i(Low, High), any), State).
analyse(if(Test, Then, Else), State0, State) :-
    assume(Test, State0, Yes0),
    assume(not(Test), State0, No0),
    analyse(Then, Yes0, Yes),
    analyse(Else, No0, No),
    pointwise(join, Yes, No, State).
analyse(while(Test, Body), State0, State) :-
    ascend(2, Test, Body, State0, Wide),
    once_round(Test, Body, Wide, After),
    pointwise(join, State0, After, Narrow),
    assume(not(Test), Narrow, State).
analyse(for(Name, Low, High, Body), State0, State) :-
    analyse([set(Name, Low), while(Name =< High, [Body, set(Name, Name + 1)])], State0, State).

once_round(Test, Body, State0, State) :-
    assume(Test, State0, Inside),
    analyse(Body, Inside, State).

ascend(Delay, Test, Body, State0, State) :-
    once_round(Test, Body, State0, After),
    (   Delay > 0
    ->  pointwise(join, State0, After, State1)
    ;   pointwise(widen, State0, After, State1)
    ),
    (   same_state(State0, State1)
    ->  State = State0
    ;   Left is Delay - 1,
        ascend(Left, Test, Body, State1, State)
    ).

same_state(A, B) :-
    assoc_to_values(A, Values),
    assoc_to_values(B, Values).

pointwise(_, dead, State, State) :- !.
pointwise(_, State, dead, State) :- !.
pointwise(Operation, A, B, State) :-
    assoc_to_list(A, Left),
    assoc_to_values(B, Right),
    maplist(combined(Operation), Left, Right, Pairs),
    list_to_assoc(Pairs, State).

combined(Operation, Name-A, B, Name-Value) :- call(Operation, A, B, Value).

% Conditions

assume(_, dead, dead) :- !.
assume(not(Test), State0, State) :-
    opposite(Test, Opposite),
    assume(Opposite, State0, State).
assume(and(A, B), State0, State) :-
    assume(A, State0, State1),
    assume(B, State1, State).
assume(or(A, B), State0, State) :-
    assume(A, State0, Left),
    assume(B, State0, Right),
    pointwise(join, Left, Right, State).
assume(A < B, State0, State) :- assume_gap(A, 1, B, State0, State).
assume(A =< B, State0, State) :- assume_gap(A, 0, B, State0, State).
assume(A > B, State0, State) :- assume_gap(B, 1, A, State0, State).
assume(A >= B, State0, State) :- assume_gap(B, 0, A, State0, State).
assume(A =:= B, State0, State) :- assume(and(A =< B, B =< A), State0, State).
assume(A =\= B, State0, State) :- assume(or(A < B, B < A), State0, State).

opposite(not(Test), Test).
opposite(and(A, B), or(not(A), not(B))).
opposite(or(A, B), and(not(A), not(B))).
opposite(A < B, A >= B).
opposite(A =< B, A > B).
opposite(A > B, A =< B).
opposite(A >= B, A < B).
opposite(A =:= B, A =\= B).
opposite(A =\= B, A =:= B).

assume_gap(A, Gap, B, State0, State) :-
    abstract(A, State0, v(i(LowA, _), _)),
    abstract(B, State0, v(i(_, HighB), _)),
    Back is -Gap,
    bound_sum(HighB, Back, High),
    bound_sum(LowA, Gap, Low),
    (   at_most(LowA, High)
    ->  confine(A, i(below, High), State0, State1),
        confine(B, i(Low, above), State1, State)
    ;   State = dead
    ).

confine(Name, i(Low1, High1), State0, State) :-
    atom(Name),
    State0 \== dead,
    !,
    get_assoc(Name, State0, v(i(Low0, High0), Parity)),
    greater(Low0, Low1, Low),
    lesser(High0, High1, High),
    (   at_most(Low, High)
    ->  put_assoc(Name, State0, v(i(Low, High), Parity), State)
    ;   State = dead
    ).
confine(_, _, State, State).

% Expressions

abstract(N, _, v(i(N, N), Parity)) :- integer(N), !, parity_of(N, Parity).
abstract(Name, State, Value) :- atom(Name), !, get_assoc(Name, State, Value).
abstract(Expression, State, v(Interval, Parity)) :-
    Expression =.. [Operator, A, B],
    abstract(A, State, v(IntervalA, ParityA)),
    abstract(B, State, v(IntervalB, ParityB)),
    interval(Operator, IntervalA, IntervalB, Interval),
    parity(Operator, ParityA, ParityB, Parity).

interval(+, i(A, B), i(C, D), i(Low, High)) :-
    bound_sum(A, C, Low),
    bound_sum(B, D, High).
interval(-, Left, i(C, D), Interval) :-
    negated(D, Low),
    negated(C, High),
    interval(+, Left, i(Low, High), Interval).
interval(*, i(A, B), i(C, D), i(Low, High)) :-
    maplist(bound_product, [A, A, B, B], [C, D, C, D], [First|Corners]),
    foldl(lesser, Corners, First, Low),
    foldl(greater, Corners, First, High).
interval(//, i(A, B), _, i(Low, High)) :-
    lesser(A, 0, Low),
    greater(B, 0, High).
interval(mod, _, i(_, D), i(0, High)) :-
    bound_sum(D, -1, High).
interval(min, i(A, B), i(C, D), i(Low, High)) :-
    lesser(A, C, Low),
    lesser(B, D, High).
interval(max, i(A, B), i(C, D), i(Low, High)) :-
    greater(A, C, Low),
    greater(B, D, High).

parity(+, A, B, Parity) :- parity_sum(A, B, Parity).
parity(-, A, B, Parity) :- parity_sum(A, B, Parity).
parity(*, A, B, Parity) :- parity_product(A, B, Parity).
parity(//, _, _, any).
parity(mod, A, B, Parity) :- ( B == even -> Parity = A ; Parity = any ).
parity(min, A, B, Parity) :- parity_join(A, B, Parity).
parity(max, A, B, Parity) :- parity_join(A, B, Parity).

% The lattices. A bound is an integer, `below` or `above`.

join(v(i(A, B), P), v(i(C, D), Q), v(i(Low, High), Parity)) :-
    lesser(A, C, Low),
    greater(B, D, High),
    parity_join(P, Q, Parity).

widen(v(i(A, B), P), v(i(C, D), Q), v(i(Low, High), Parity)) :-
    ( at_most(A, C) -> Low = A ; at_most(0, C) -> Low = 0 ; Low = below ),
    ( at_most(D, B) -> High = B ; threshold(High), at_most(D, High) -> true ),
    parity_join(P, Q, Parity).

threshold(10).
threshold(1000).
threshold(above).

at_most(below, _) :- !.
at_most(_, above) :- !.
at_most(A, B) :- integer(A), integer(B), A =< B.

lesser(A, B, C) :- ( at_most(A, B) -> C = A ; C = B ).

greater(A, B, C) :- ( at_most(A, B) -> C = B ; C = A ).

negated(below, above) :- !.
negated(above, below) :- !.
negated(N, M) :- M is -N.

bound_sum(A, B, C) :- integer(A), integer(B), !, C is A + B.
bound_sum(A, _, A) :- atom(A), !.
bound_sum(_, B, B).

bound_product(A, B, C) :- integer(A), integer(B), !, C is A * B.
bound_product(A, B, C) :-
    sign_of(A, SignA),
    sign_of(B, SignB),
    Sign is SignA * SignB,
    ( Sign > 0 -> C = above ; Sign < 0 -> C = below ; C = 0 ).

sign_of(below, -1) :- !.
sign_of(above, 1) :- !.
sign_of(N, Sign) :- Sign is sign(N).

parity_of(N, Parity) :- ( N mod 2 =:= 0 -> Parity = even ; Parity = odd ).

parity_join(A, B, Parity) :- ( A == B -> Parity = A ; Parity = any ).

parity_sum(even, Parity, Parity).
parity_sum(odd, even, odd).
parity_sum(odd, odd, even).
parity_sum(odd, any, any).
parity_sum(any, _, any).

parity_product(even, _, even).
parity_product(odd, Parity, Parity).
parity_product(any, even, even).
parity_product(any, odd, any).
parity_product(any, any, any).

% Running a program. An input is the middle of its range.

run([], Store, Store).
run([Statement|Statements], Store0, Store) :-
    run(Statement, Store0, Store1),
    run(Statements, Store1, Store).
run(set(Name, Expression), Store0, Store) :-
    concrete(Expression, Store0, Number),
    update(Store0, Name, Number, Store).
run(input(Name, Low, High), Store0, Store) :-
    run(set(Name, (Low + High) // 2), Store0, Store).
run(if(Test, Then, Else), Store0, Store) :-
    ( holds(Test, Store0) -> run(Then, Store0, Store) ; run(Else, Store0, Store) ).
run(while(Test, Body), Store0, Store) :-
    ( holds(Test, Store0) -> run([Body, while(Test, Body)], Store0, Store) ; Store = Store0 ).
run(for(Name, Low, High, Body), Store0, Store) :-
    run([set(Name, Low), while(Name =< High, [Body, set(Name, Name + 1)])], Store0, Store).

update([Name-_|Store], Name, Number, [Name-Number|Store]) :- !.
update([Pair|Store0], Name, Number, [Pair|Store]) :- update(Store0, Name, Number, Store).

concrete(N, _, N) :- integer(N), !.
concrete(Name, Store, Number) :- atom(Name), !, memberchk(Name-Number, Store).
concrete(Expression, Store, Number) :-
    Expression =.. [Operator, A, B],
    concrete(A, Store, X),
    concrete(B, Store, Y),
    Ground =.. [Operator, X, Y],
    Number is Ground.

holds(not(Test), Store) :- !, \+ holds(Test, Store).
holds(and(A, B), Store) :- !, holds(A, Store), holds(B, Store).
holds(or(A, B), Store) :- !, ( holds(A, Store) -> true ; holds(B, Store) ).
holds(Test, Store) :-
    Test =.. [Relation, A, B],
    concrete(A, Store, X),
    concrete(B, Store, Y),
    call(Relation, X, Y).

% The programs

program(triangles, [count, i, j, k, n],
    [ input(n, 2, 8),
      for(i, 1, n, for(j, i, n, for(k, j, n,
          if(and(i + j > k, i =\= k), set(count, count + 1), []))))
    ]).
program(divisors, [a, b, i, n, sum, t],
    [ input(n, 10, 20),
      for(i, 1, n,
          [ set(a, i), set(b, n),
            while(b > 0, [set(t, a mod b), set(a, b), set(b, t)]),
            set(sum, sum + a)
          ])
    ]).
program(collatz, [best, i, n, steps, x],
    [ input(n, 3, 9),
      for(i, 1, n,
          [ set(x, i), set(steps, 0),
            while(x > 1,
                [ if(x mod 2 =:= 0, set(x, x // 2), set(x, 3 * x + 1)),
                  set(steps, steps + 1)
                ]),
            set(best, max(best, steps))
          ])
    ]).
program(primes, [d, found, i, n, prime],
    [ input(n, 10, 30),
      for(i, 2, n,
          [ set(prime, 1), set(d, 2),
            while(and(d * d =< i, prime =:= 1),
                [if(i mod d =:= 0, set(prime, 0), []), set(d, d + 1)]),
            set(found, found + prime)
          ])
    ]).
program(roots, [high, i, low, middle, n, total],
    [ input(n, 4, 12),
      for(i, 1, n,
          [ set(low, 0), set(high, i + 1),
            while(low + 1 < high,
                [ set(middle, (low + high) // 2),
                  if(middle * middle =< i, set(low, middle), set(high, middle))
                ]),
            set(total, total + 2 * low)
          ])
    ]).
program(bouncing, [dx, dy, i, x, y],
    [ set(dx, 1), set(dy, 2),
      for(i, 0, 20,
          [ if(or(x + dx > 5, x + dx < 0), set(dx, 0 - dx), []),
            if(or(y + dy > 8, y + dy < 0), set(dy, 0 - dy), []),
            set(x, min(5, max(0, x + dx))),
            set(y, min(8, max(0, y + dy)))
          ])
    ]).
