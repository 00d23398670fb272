"""Dynamic predicates: the logical update view, indexes, and reuse of the store."""

from random import Random

import pytest

from fcp_orpar import String, Term, Var
from fcp_orpar.machine import store
from tests.machine.harness import load, values

KEYS = [
    0,
    1,
    2,
    1.0,
    1 << 70,
    "a",
    "b",
    String("a"),
    [],
    [1],
    [2],
    Term("f", 1),
    Term("f", 2),
    Term("f", 1, 1),
]
WAYS = pytest.mark.parametrize("way", [{}, {"collecting": True}, {"checked": True}], ids=str)


@WAYS
@pytest.mark.parametrize(
    ("goal", "answers", "left"),
    [
        ("p(X), Y is X + 3, assertz(p(Y))", [1, 2, 3], [1, 2, 3, 4, 5, 6]),
        ("p(X), asserta(p(X))", [1, 2, 3], [3, 2, 1, 1, 2, 3]),
        ("p(X), retractall(p(_))", [1, 2, 3], []),
        ("p(X), ignore(retract(p(2)))", [1, 2, 3], [1, 3]),
        ("retract(p(X)), assertz(p(X))", [1, 2, 3], [1, 2, 3]),
        ("clause(p(X), true), assertz(p(0))", [1, 2, 3], [1, 2, 3, 0, 0, 0]),
        ("p(X), retractall(p(_)), forall(between(1, 40, _), (assertz(p(9)), retract(p(9))))", [1, 2, 3], []),
    ],
)
def test_a_call_sees_the_clauses_that_there_were_when_it_began(way, goal, answers, left):
    program = load(":- dynamic p/1. p(1). p(2). p(3).", **way)
    assert values(program, goal) == answers
    assert values(program, "p(X)") == left


def matches(row, pattern):
    return all(
        Var in (type(a), type(b)) or Term("t", a) == Term("t", b) for a, b in zip(row, pattern, strict=True)
    )


@WAYS
def test_indexes_on_every_argument_agree_with_a_list(way):
    random, program, rows = Random(3), load(":- dynamic row/4.", **way), []
    for number in range(150 if way.get("checked") else 600):
        action = random.choices(["assertz", "asserta", "call", "retract", "retractall"], [30, 15, 30, 8, 1])[
            0
        ]
        unbound = 0.1 if action.startswith("assert") else 0.6
        pattern = [Var() if random.random() < unbound else random.choice(KEYS) for _ in range(3)]
        inputs = dict(zip("ABC", pattern, strict=True))
        found = [each for row, each in rows if matches(row, pattern)]
        if action.startswith("assert"):
            program.once(f"{action}(row(A, B, C, N))", inputs | {"N": number})
            rows.insert(len(rows) if action == "assertz" else 0, (pattern, number))
        elif action == "call":
            assert values(program, "row(A, B, C, X)", inputs) == found
        else:
            program.once(f"{action}(row(A, B, C, _))", inputs)
            rows = [row for row in rows if row[1] not in (found[:1] if action == "retract" else found)]
    assert values(program, "row(_, _, _, X)") == [number for _, number in rows]


def test_a_large_static_table_is_found_by_each_argument():
    program = load("".join(f"row({n}, k{n % 50}, f({n % 7})).\n" for n in range(3000)))
    assert values(program, "row(1234, X, _)") == ["k34"]
    assert values(program, "row(X, k7, _)") == list(range(7, 3000, 50))
    assert values(program, "row(X, k7, f(0))") == list(range(7, 3000, 350))


@pytest.mark.parametrize("look_up", ["true", "counter(New)"], ids=["plain", "indexed"])
def test_a_counter_runs_in_constant_memory(look_up):
    program = load(":- dynamic counter/1. counter(0).")
    step = f"retract(counter(Old)), New is Old + 1, assertz(counter(New)), {look_up}"
    tops = []
    for steps in (10_000, 200_000):
        program.count(f"forall(between(1, {steps}, _), ({step}))")
        tops.append(program.engine.memory[store.TOP])
    assert values(program, "counter(X)") == [210_000]
    assert tops[1] - tops[0] < 100_000
