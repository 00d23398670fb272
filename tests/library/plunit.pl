% Each case runs one test, and shows whether it passed.
:- include('cases.inc').
:- dynamic fact/1.

helper(outer).
double(X, Y) :- Y is 2 * X.

:- begin_tests(options, [setup(writeln(unit_setup)), cleanup(writeln(unit_cleanup))]).
test(order, [forall(member(X, [1, 2])), condition(writeln(condition)), setup(Y = X), cleanup(writeln(cleanup(Y, Z)))]) :-
    double(Y, Z).
test(blocked, blocked(reason)) :- writeln(never).
test(unmet, condition(fail)) :- writeln(never).
test(fixme, fixme(reason)) :- fail.
:- end_tests(options).

:- begin_tests(right).
helper(inner).
test(private) :- helper(inner), \+ helper(outer), context_module(plunit_right).
test(compared, Y == 4) :- double(2, Y).
test(checked, true(Y > 3)) :- double(2, Y).
test(variant, [X =@= f(_, _)]) :- X = f(_, _).
test(negative, fail) :- double(1, 3).
test(open) :- member(_, [1, 2]).
test(first, [nondet, X == 1]) :- member(X, [1, 2]).
test(all, all(X == [1, 2])) :- member(X, [1, 2]).
test(all_equal, all(X =:= [1.0, 2])) :- member(X, [1, 2]).
test(set, set(X == [2, 1])) :- member(X, [1, 2, 1]).
test(throws, throws(ball(_))) :- throw(ball(1)).
test(error, error(type_error(_, _))) :- atom_length(f(x), _).
test(own_fact) :- assertz(fact(1)), fact(1), \+ user:fact(_).
test("a string").
:- end_tests(right).

:- begin_tests(wrong).
test(fails) :- fail.
test(raises) :- throw(ball).
test(compared, Y == 5) :- double(2, Y).
test(second, X == 2) :- member(X, [1, 2]).
test(negative, fail) :- true.
test(negative_raises, fail) :- throw(ball).
test(all, all(X == [2, 1])) :- member(X, [1, 2]).
test(fewer, all(X == [1])) :- member(X, [1, 2]).
test(set, set(X == [1])) :- member(X, [1, 2]).
test(quiet, throws(ball)) :- true.
test(general, throws(ball(1))) :- throw(ball(_)).
test(assertion) :- assertion(1 > 2), writeln(goes_on).
test(some, forall(member(X, [1, 2, 3]))) :- writeln(X), X \== 2.
test(cleaned, cleanup(writeln(cleaned))) :- throw(ball).
:- end_tests(wrong).

:- begin_tests(off, [blocked(reason)]).
test(any) :- fail.
:- end_tests(off).

names(Unit, Name) :- findall(Each, current_test(Unit, Each, _, _, _), Names), member(Name, Names).

case(run_tests(options)).
case(run_tests([right, off])).
case(( names(wrong, Name), \+ run_tests(wrong:Name) )).
case(run_tests(wrong:[])).
case(run_tests(missing)).
case(helper(_)).
case(current_test_unit(_, _)).
