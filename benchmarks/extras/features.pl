% Loops over the features that are furthest from plain compiled clauses. Each takes its number of steps.
:- use_module(library(yall)).
:- use_module(library(nb_set)).
:- dynamic step/3, scratch/2, state/4, price/2, score/2.

times(N, Goal) :- forall(between(1, N, _), Goal).

closures(N) :- numlist(1, 100, L), times(N, ( maplist(plus_one, L, M), foldl(add, M, 0, _) )).
plus_one(X, Y) :- Y is X + 1.
add(X, A, B) :- B is A + X.

lambdas(N) :- numlist(1, 100, L), times(N, scaled(L, _)).
scaled(L, Sum) :- maplist([X, Y]>>(Y is 2 * X), L, M), foldl([X, A, B]>>(X > 9 -> B is A + X ; B = A), M, 0, Sum).

asserted_rules(N) :-
    assertz((step(0, A, A) :- !)),
    assertz((step(K, A, B) :- ( K mod 2 =:= 0 -> C is A + K ; C is A - 1 ), J is K - 1, step(J, C, B))),
    step(N, 0, _).

passing_rules(N) :-
    times(N, ( assertz((scratch(X, Y) :- X > 0, Y is X + 1)), scratch(1, _), retractall(scratch(_, _)) )).

changing_rules(N) :-
    forall(between(1, N, I),
           ( retractall(scratch(_, _)),
             assertz((scratch(0, 0) :- !)),
             assertz((scratch(K, S) :- J is K - 1, scratch(J, T), ( T > I -> S is T - I ; S is T + K ))),
             scratch(300, _) )).

% A machine of 3,000 states, a rule each. In the second, no two rules have the same shape.
many_rules(N) :- forall(between(0, 2999, I), add_state(I, tag)), state(0, N, 1, _).
unlike_rules(N) :- forall(between(0, 2999, I), ( atom_concat(tag, I, Tag), add_state(I, Tag) )), state(0, N, 1, _).
add_state(I, Tag) :-
    Even is (7 * I + 1) mod 3000, Odd is (13 * I + 5) mod 3000, End =.. [Tag, A],
    assertz((state(I, N, A, R) :-
                 M is N - 1, B is (31 * A + I) mod 10007,
                 ( N =:= 0 -> R = End ; B mod 2 =:= 0 -> state(Even, M, B, R) ; state(Odd, M, B, R) ))).

rule_among_facts(N) :-
    forall(between(0, 4999, I), assertz(price(I, I))),
    assertz((price(X, Y) :- X >= 5000, Z is X mod 5000, ( Z > 100 -> price(Z, W), Y is W + 1 ; Y = 0 ))),
    forall(between(1, N, I), ( K is 7 * I mod 20000, price(K, _) )).

busy_key(N) :-
    forall(between(1, 50000, I), assertz(score(I, 0))),
    forall(between(1, N, I), ( assertz(score(7, I)), findall(S, score(7, S), [0, I]), retract(score(7, I)) )).

built_goals(N) :- Goal = ( X = 3, ( X > 2 -> Y is X * 2 ; Y = 0 ), Y > 1 ), times(N, Goal).

deep_expression(N) :- numlist(1, 5000, L), foldl(sum_of, L, 0, E), times(N, _ is E).
sum_of(X, E, E + X).

nb_set(N) :- empty_nb_set(Set), fill(N, Set), !.
fill(0, _) :- !.
fill(N, Set) :- add_nb_set(N, Set), member(_, [a, b]), M is N - 1, fill(M, Set).

type_errors(N) :- times(N, catch(atom_length(f(x), _), error(_, _), true)).
arithmetic_errors(N) :- X = a, times(N, catch(_ is X + 1, error(_, _), true)).
captured_output(N) :- times(N, with_output_to(string(_), write(f(x, 1)))).
captured_goal(N) :- times(N, with_output_to(string(_), ( write(f(x, 1)), nl ))).
term_to_text(N) :- times(N, term_to_atom(f(x, 'A b', [1, 2]), _)).
text_to_term(N) :- times(N, atom_to_term('foo(X, [1, 2], Y)', _, _)).
write_term_calls(N) :- quietly(times(N, write_term(f('A', 1 + 2), [quoted(true)]))).
write_canonical_calls(N) :- quietly(times(N, write_canonical(f('A', [1, 2])))).
current_op_calls(N) :- times(N, current_op(_, _, mod)).
findnsols_calls(N) :- forall(findnsols(10, X, between(1, N, X), _), true).
depth_limit(N) :- numlist(1, 100, L), times(N, call_with_depth_limit(walk(L), 1000, _)).
walk([]).
walk([_|T]) :- walk(T).
cleanup(N) :- times(N, once(setup_call_cleanup(true, member(_, [a, b]), true))).
big_product(N) :- numlist(1, N, L), foldl(multiply, L, 1, _).
multiply(X, A, B) :- B is A * X.
big_power(N) :- X is 7 ** N, Y is X * X, _ is Y // (X + 1).
big_text(N) :- X is 7 ** N, atom_length(X, _).
hashes(N) :- times(N, ( term_hash(f(a, [1, 2, 3]), _), variant_sha1(f(a, [1, 2, 3]), _) )).
clocks(N) :- times(N, ( get_time(_), statistics(cputime, _) )).
modular_power(N) :- times(N, _ is powm(12345, 6789, 1000003)).
number_tokens(N) :- times(N, forall(member(A, ['12', '+', '1e-3', '3rd', '2024-01']), ignore(atom_number(A, _)))).
number_formats(N) :- quietly(times(N, format("~D ~w ~4e~n", [1234567, 1.0e-7, 0.5]))).
long_text(N) :- numlist(1, N, L), atomic_list_concat(L, ' ', A), atom_codes(A, Codes), split_string(Codes, " ", "", _).
flag_lookups(N) :- times(N, current_prolog_flag(bounded, _)).
syntax_errors(N) :- times(N, catch(atom_to_term('foo(', _, _), error(_, _), true)).

quietly(Goal) :-
    open_null_stream(Null), current_output(Old),
    setup_call_cleanup(set_output(Null), Goal, ( set_output(Old), close(Null) )).
