% Operators, flags, the clock and the environment.

% Each case prints its own output, then its solutions or its error.
main :-
    forall(case(Goal), show(Goal)).

show(Goal) :-
    catch(findall(Goal, Goal, Outcome), Ball, formal(Ball, Outcome)),
    numbervars(Outcome, 0, _),
    format(" => ~q~n", [Outcome]).

formal(error(Formal, _), Formal) :- !.
formal(Ball, Ball).

clocks :-
    get_time(Now), float(Now),
    forall(member(Key, [runtime, walltime, real_time]), ( statistics(Key, [A, B]), integer(A), integer(B) )),
    forall(member(Key, [cputime, process_cputime, inferences]), ( statistics(Key, N), number(N) )).

seeded :-
    set_random(seed(7)), A is random(1 << 60),
    set_random(seed(7)), A is random(1 << 60).

hashes :-
    term_hash(f([a, 1]), A), term_hash(f([a, 1]), A), integer(A),
    variant_sha1(f(X, X), B), variant_sha1(f(Y, Y), B), \+ variant_sha1(f(_, _), B),
    variant_sha1(a, C), \+ variant_sha1("a", C),
    variant_hash(g(_), D), variant_hash(g(_), D).

case(op(1201, xfx, a)).
case(op(a, xfx, a)).
case(op(1, foo, a)).
case(op(1, xfx, ',')).
case(op(1, xfx, '|')).
case(op(1, xfx, 1)).
case(op(_, xfx, a)).
case(op(1, 1, a)).
case(op(700, xfx, [likes, hates])).
case(term_to_atom(likes(a, b), _)).
case(current_op(_, _, hates)).
case(op(0, xfx, hates)).
case(current_op(_, _, hates)).
case(current_op(_, _, -)).
case(current_op(200, xfy, _)).
case(current_op(1201, _, _)).
case(current_op(_, foo, _)).
case(current_op(_, _, 1)).

case(current_prolog_flag(bounded, _)).
case(current_prolog_flag(double_quotes, _)).
case(current_prolog_flag(no_such_flag, _)).
case(current_prolog_flag(1, _)).
case(current_prolog_flag(_, toward_zero)).
case(set_prolog_flag(bounded, true)).
case(set_prolog_flag(unknown, foo)).
case(set_prolog_flag(double_quotes, foo)).
case(set_prolog_flag(optimise, foo)).
case(set_prolog_flag(stack_limit, foo)).
case(set_prolog_flag(_, 1)).
case(set_prolog_flag(unknown, _)).
case(set_prolog_flag(occurs_check, false)).
case((set_prolog_flag(double_quotes, chars), term_to_atom(_, '"ab"'),
          set_prolog_flag(double_quotes, string))).
case((create_prolog_flag(mine, 1, []), create_prolog_flag(mine, 2, [keep(true)]),
          current_prolog_flag(mine, _))).
case(set_prolog_flag(mine, a)).
case(style_check(-singleton)).
case(style_check(?(singleton))).
case(style_check(+foo)).
case(current_arithmetic_function(sin(_))).
case(current_arithmetic_function(foo)).

case(statistics(foo, _)).
case(clocks).
case(time(member(_, [a,b]))).
case(time(fail)).
case(time(throw(ball))).
case(sleep(0)).
case(sleep(a)).
case(garbage_collect).
case(set_random(foo)).
case(seeded).
case(hashes).
case(term_hash(f(_), _)).
case((setenv('ORPAR_CASE', 1), getenv('ORPAR_CASE', _))).
case((unsetenv('ORPAR_CASE'), getenv('ORPAR_CASE', _))).
case(format_time(atom(_), '%Y', 1000000000)).
