"""Rules that differ only in their constants share code. `tests/library/rule_shapes.pl` has what they mean."""

from random import Random

import pytest

from fcp_orpar.machine.store import records as store
from tests.machine.harness import load, values
from tests.search.shuffle import transcript

STEPS = 1100
LARGE = "".join(f"step({n}, X) :- member(D, [1, 2]), X is ({n} * 7 + D) mod {STEPS}.\n" for n in range(STEPS))


def shapes(program):
    return program.engine.memory[store.SHAPES_COMPILED]


@pytest.mark.slow
def test_a_large_predicate_runs_as_one_piece_of_code_and_is_shared():
    program = load(source := LARGE + "top(X) :- step(A, B), A mod 50 =:= 0, step(B, X).")
    assert shapes(program) == 1
    expected = [((a * 7 + d) * 7 + e) % STEPS for a in range(0, STEPS, 50) for d in (1, 2) for e in (1, 2)]
    assert values(program, "top(X)") == expected
    alone = transcript(source, "top(X)")[0]
    shared, tasks = transcript(source, "top(X)", 1, grain=200)
    assert shared == alone
    assert tasks > 2


@pytest.mark.slow
def test_a_proof_shows_the_goals_of_a_rule_that_ran_as_its_shape():
    program = load(LARGE)
    answer = list(program.solve("step(1000, X)"))[1]
    text = str(program.explain("step(1000, X)", answer.path))
    assert "member(2,[1,2])" in text.replace(", ", ",")
    assert "402 is" in text
    assert "$" not in text


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("way", [{}, {"collecting": True}, {"checked": True}, {"without": "rules"}], ids=str)
def test_changing_rules_agree_with_a_list(way):
    random, program, rules = Random(5), load(":- dynamic r/2.", **way), []
    bodies = {"X is K + {}": lambda k, n: k + n, "X is K * {}, !": lambda k, n: k * n}
    for _ in range(120):
        key, number, body = random.randrange(6), random.randrange(100), random.choice(list(bodies))
        program.once(f"assertz((r({key}, X) :- K = {key}, {body.format(number)}))")
        rules.append((key, number, body))
        if random.random() < 0.1:
            program.once(f"retractall(r({key}, _))")
            rules = [rule for rule in rules if rule[0] != key]
        key, expected = random.randrange(6), []
        for _, number, body in (rule for rule in rules if rule[0] == key):
            expected.append(bodies[body](key, number))
            if "!" in body:
                break
        assert values(program, f"r({key}, X)") == expected
    assert shapes(program) == (0 if "without" in way else 2)


def test_rules_of_ever_new_shapes_are_not_compiled_and_take_no_more_room():
    program = load(":- dynamic r/1.")
    step = "atom_concat(f, N, F), T =.. [F, N], assertz((r(X) :- X = T))"
    step += ", assertz((r(X) :- X is N)), retractall(r(_))"
    tops = []
    for first in (1, 5001):
        program.once(f"forall(between({first}, {first + 5000}, N), ({step}))")
        tops.append(program.engine.memory[store.TOP])
    assert shapes(program) == 1
    assert tops[1] - tops[0] < 10_000


@pytest.mark.slow
def test_rules_with_cyclic_heads_can_be_called():
    program = load(":- dynamic r/2.")
    program.once("C = f(C), forall(between(1, 30, N), assertz((r(C, X) :- X = N))), fail")
    assert values(program, "r(f(f(_)), X)") == list(range(1, 31))
