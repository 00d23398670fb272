"""Known closures and asserted rules become compiled code, which is shared and explained like any other."""

from fcp_orpar import Program
from tests.machine.harness import heat, load, values

SOURCE = """
:- dynamic pick/2.
double(X, Y) :- Y is 2 * X.
bit(0).
bit(1).
doubled(N, Sum) :- numlist(1, N, Xs), maplist([X, Y]>>(Y is 2 * X), Xs, Ys), foldl(plus, Ys, 0, Sum).
bits(Ys) :- Xs = [_, _], maplist(bit, Xs), maplist(double, Xs, Ys).
learn :- assertz((pick(X, [X|_]) :- true, true)), assertz((pick(X, [_|T]) :- pick(X, T))).
delay(0) :- !.
delay(N) :- M is N - 1, delay(M).
late(N, X) :- between(1, 40, N), delay(20000), N > 10, pick(X, [a, b]), delay(20000).
"""


def calls(program, goal):
    with program.solve(goal) as solutions:
        assert list(solutions)
    return solutions.stats["inferences"]


def test_a_lambda_is_neither_copied_nor_interpreted():
    assert calls(load(SOURCE), "doubled(1000, 1001000)") < 8000
    assert calls(load(SOURCE, without="closures"), "doubled(1000, 1001000)") > 10000


def test_a_proof_shows_the_call_as_it_was_written():
    program = load(SOURCE)
    proof = str(program.explain("bits(Ys)", list(program.solve("bits(Ys)"))[2].path)).replace(" ", "")
    assert proof.count("maplist(") == 2
    assert "maplist(double,[1,0],[2,0])" in proof
    assert "double(1,2)" in proof
    assert "$" not in proof


def test_the_helpers_can_be_printed(capsys, monkeypatch):
    monkeypatch.setenv("FCP_ORPAR_PRINT", "1")
    load(SOURCE)
    assert "$helper" in capsys.readouterr().err


def test_asserted_rules_reach_machine_code_and_the_first_call_has_the_same_paths():
    program = load(SOURCE + ":- learn.", native=True)
    goal = "pick(X, [a, b, c])"
    first = [solution.path for solution in program.solve(goal)]
    heat(program, goal)
    database = program.engine.database
    assert program.engine.hot.unit_of(database.compiled_label(database.predicates["pick", 2]))
    assert [solution.path for solution in program.solve(goal)] == first
    assert "pick(c,[c])" in str(load(SOURCE + ":- learn.").explain(goal, first[2])).replace(" ", "")


def test_a_rule_that_cannot_be_compiled_still_runs():
    goal = "functor(_Wide, q, 5000), assertz((p(Y) :- Y = 1 ; _Wide)), once(p(X))"
    assert values(load(), goal) == [1]


def test_a_worker_may_be_the_first_to_call_an_asserted_rule():
    program = Program.from_text(SOURCE + ":- learn.", workers=2, backend="local")
    with program.solve("late(N, X)") as solutions:
        found = [(each["N"], each["X"]) for each in solutions]
    assert found == [(number, letter) for number in range(11, 41) for letter in "ab"]
    assert solutions.stats["tasks"] > 0
