"""What compiled code must not leave behind, and predicates and clauses of unusual sizes."""

import pytest

from fcp_orpar import Term
from fcp_orpar.engine.query import Query
from fcp_orpar.machine import layout
from fcp_orpar.machine import registers as R
from fcp_orpar.parser import parse_term
from tests.machine.harness import heat, is_native, load, values


def leaves_choice(program, goal):
    """Whether a choice point is open at the first answer."""
    engine = program.engine
    term = parse_term(goal, engine.operators, engine.flags, "<goal>").term
    query = Query(engine, engine.compile_query([], term, []), [])
    try:
        while (reason := query.advance()) == layout.SUSPENDED:
            pass
        assert reason == layout.SOLVED
        return engine.memory[R.B] != query.base
    finally:
        query.close()


LOOPS = {
    "guards": "loop(N) :- N > 0, M is N - 1, loop(M). loop(0).",
    "after a call": "loop(0) :- !. loop(N) :- less(N, M), loop(M).",
    "cut after a call": "loop(N) :- less(N, M), M >= 0, !, loop(M). loop(_).",
    "then branch": "loop(N) :- ( less(N, M), M >= 0 -> loop(M) ; true ).",
    "else branch": "loop(N) :- ( N =:= 0 -> true ; less(N, M), loop(M) ).",
    "disjunction": "loop(N) :- ( N =:= 0 ; N > 0, less(N, M), loop(M) ).",
    "mutual": "loop(0) :- !. loop(N) :- less(N, M), other(M, f(N)). other(N, _) :- less(N, _), loop(N).",
    "meta-call": "loop(0) :- !. loop(N) :- less(N, M), call(loop, M).",
}
LESS = " less(N, M) :- M is N - 1."


@pytest.mark.parametrize("native", [False, True], ids=["interpreted", "native"])
@pytest.mark.parametrize("name", LOOPS)
def test_a_last_call_needs_no_stack(name, native):
    """The frames of this many calls would not fit in the memory limit."""
    program = load(LOOPS[name] + LESS, native=native, memory_limit="2M")
    if native:
        heat(program, "loop(2)")
        assert is_native(program, "loop", 1)
    assert program.count("loop(300000)") == 1


def test_a_call_that_is_not_last_does_need_stack():
    program = load("loop(0) :- !. loop(N) :- less(N, M), loop(M), less(M, _)." + LESS, memory_limit="2M")
    assert values(program, "catch(loop(300000), error(resource_error(_), _), X = full)") == ["full"]


KEYS = ["a", "7", "[]", "[_|_]", "f(_)", "f(_, _)", "g(_)", "b"]


@pytest.mark.parametrize("position", range(6))
def test_any_argument_that_tells_clauses_apart_leaves_no_choice(position):
    def head(key):
        return f"p({', '.join(key if each == position else '_' for each in range(6))})"

    program = load("".join(f"{head(key)} :- q.\n" for key in KEYS) + "q.")
    assert [leaves_choice(program, head(key)) for key in KEYS] == [False] * len(KEYS)
    assert leaves_choice(program, head("_"))


def test_two_arguments_decide_together():
    source = "p(a, x). p(a, y). p(b, x). p(b, y)."
    assert not leaves_choice(load(source), "p(a, x)")
    assert leaves_choice(load(source), "p(a, _)")


def test_a_clause_whose_head_or_guard_fails_leaves_nothing():
    source = "p(f(1), N) :- N > 5. p(f(2), _). p(f(_), N) :- N < 0. p(f(_), _)."
    assert not leaves_choice(load(source), "p(f(1), 3)")


@pytest.mark.parametrize("way", [{}, {"native": True}, {"checked": True}], ids=str)
def test_shallow_backtracking_undoes_bindings_and_keeps_arguments(way):
    program = load(
        """
        p(f(one, g(1)), N, first) :- N > 5.
        p(f(A, A), N, second) :- M is N * 2, M > 8, !.
        p(f(_, [B|_]), N, third(B)) :- N < 0.
        p(f(A, B), N, last(N)) :- var(A), var(B), A \\== B.
        """,
        **way,
    )
    goal = "member(N, [6, 3, -1]), p(f(_, _), N, R), functor(R, X, _)"
    if way.get("native"):
        heat(program, goal)
        assert is_native(program, "p", 3)
    assert values(program, goal) == ["first", "second", "last", "third", "last"]


@pytest.mark.parametrize("size", [59, 60, 61, 120, 121, 200, 1500])
def test_a_long_predicate_keeps_its_order_and_its_cuts(size):
    cut = size - 3
    clauses = (f"p({n}, k{n % 7}, X) :- X is {n} * 2{', !' if n == cut else ''}.\n" for n in range(size))
    program = load("".join(clauses) + "p(_, _, other).")
    assert values(program, "p(_, _, X)") == list(range(0, 2 * cut + 1, 2))
    for n in (0, 55, size // 2, size - 1):
        assert values(program, "p(N, _, X)", {"N": n}) == [2 * n, "other"]
    assert values(program, f"( p({cut}, _, X) ; X = after )") == [2 * cut, "after"]
    key = (cut + 1) % 7
    assert values(program, f"p(_, k{key}, X)") == [*range(2 * key, 2 * size, 14), "other"]
    assert values(program, "p(none, _, X)") == ["other"]


@pytest.mark.parametrize("size", [7, 70, 1000])
@pytest.mark.parametrize("collecting", [False, True])
def test_many_arguments_are_passed_and_kept_across_calls(size, collecting):
    names = [f"A{n}" for n in range(size)]
    forward, backward = ", ".join(names), ", ".join(reversed(names))
    source = f"p({forward}, X) :- either, q({backward}, X). q({forward}, [{forward}]). either. either."
    goal = f"p({', '.join(map(str, range(size)))}, X)"
    assert values(load(source, collecting=collecting), goal) == [list(range(size))[::-1]] * 2


def test_a_clause_may_have_thousands_of_goals_and_branches():
    steps = ", ".join(f"next(A{n}, A{n + 1})" for n in range(2000))
    branches = " ; ".join(f"X = {n}" for n in range(500))
    tests = " ; ".join(f"N =< {n} -> X = {n}" for n in range(500))
    program = load(
        f"p(A0, A2000) :- {steps}. next(A, B) :- B is A + 1. q(X) :- {branches}. r(N, X) :- {tests}."
    )
    assert values(program, "p(0, X)") == [2000]
    assert values(program, "q(X)") == list(range(500))
    assert values(program, "r(432, X)") == [432]


@pytest.mark.slow
def test_a_clause_may_hold_long_and_deep_terms():
    items = ", ".join(f"f({n}, V)" for n in range(5000))
    program = load(f"long(V, [{items}]) :- atom(V). deep(V, {'s(' * 3000}V{')' * 3000}) :- atom(V).")
    assert values(program, "long(v, X), long(v, X)") == [[Term("f", n, "v") for n in range(5000)]]
    assert values(program, "deep(v, _T), deep(X, _T)") == ["v"]
