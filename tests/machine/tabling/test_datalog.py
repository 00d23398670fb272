"""Tabled programs mean what a naive bottom-up evaluation says, whichever tables exist already."""

import math
from random import Random

import pytest

from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine.heap.room import COLLECT_ALWAYS
from fcp_orpar.parser import parse_term
from tests.machine.tabling.datalog import DOMAIN, Datalog, Literal, instances

TRUTH = "truth(G, T) :- call_delays(G, C), ( C == true -> T = true ; T = undefined ).\n"


def load(source, **options):
    engine = Prolog(16 << 20, **options)
    engine.loader.consult_text(source)
    return engine


def find(engine, template, goal):
    read = parse_term(f"findall({template}, ({goal}), _)", engine.operators, engine.flags)
    return engine.once(read.term).args[2]


def answers(engine, goal):
    return find(engine, f"[[{', '.join(map(str, goal.args))}], T]", f"truth({goal}, T)")


def check(program, engine):
    """Returns the truth values that occurred."""
    model, seen = program.model(), set()
    for goal in program.goals():
        expected = instances(goal, model)
        assert sorted(answers(engine, goal)) == expected, (str(goal), program.source())
        seen |= {truth for _, truth in expected}
    return seen


@pytest.mark.slow_after(2)
@pytest.mark.parametrize(("first", "negation"), [(0, 0), (100, 0.4), (200, 0.2), (300, 0.7), (400, 0.4)])
def test_random_programs_have_their_well_founded_model(first, negation):
    seen = set()
    for seed in range(first, first + (25 if first < 200 else 100)):
        program = Datalog(seed, negation)
        engine = load(program.source() + TRUTH)
        engine.memory[COLLECT_ALWAYS] = seed % 5 == 0
        seen |= check(program, engine)
    assert seen == ({"true", "undefined"} if negation else {"true"})


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_the_kernels_touch_only_their_own_memory(seed):
    program = Datalog(seed, 0.4)
    check(program, load(program.source() + TRUTH, checked=True))


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("first", range(0, 100, 10))
def test_the_order_of_answers_does_not_depend_on_earlier_calls(first):
    for seed in range(first, first + 10):
        program = Datalog(seed, 0.3 * (seed % 2))
        goals, engine = program.goals(), load(program.source() + TRUTH)
        after_others = [answers(engine, goal) for goal in goals]
        for goal, expected in zip(goals, after_others, strict=True):
            engine.once("abolish_all_tables")
            assert answers(engine, goal) == expected, (str(goal), program.source())


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("first", range(0, 50, 5))
def test_incremental_tables_follow_the_facts(first):
    for seed in range(first, first + 5):
        program = Datalog(seed, 0.3)
        engine = load(":- dynamic e/2 as incremental.\n" + program.source("incremental") + TRUTH)
        for _ in range(4):
            check(program, engine)
            fact = ("e", (program.random.choice(DOMAIN), program.random.choice(DOMAIN)))
            change = "retract" if fact in program.facts else "assertz"
            assert find(engine, "x", f"{change}({Literal(*fact)})") == ["x"]
            program.facts ^= {fact}


SHAPES = [
    "p(X, Y, C) :- p(X, Z, A), w(Z, Y, B), C is {}.",
    "p(X, Y, C) :- w(X, Z, A), p(Z, Y, B), C is {}.",
    "p(X, Y, C) :- p(X, Z, A), p(Z, Y, B), C is {}.",
]
# The mode, how it picks, and how the parts of a route combine.
MODES = [
    ("min", min, "A + B", lambda a, b: a + b),
    ("max", max, "min(A, B)", min),
    ("lattice(least/3)", min, "max(A, B)", max),
    ("po(<)", min, "A + B", lambda a, b: a + b),
]


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("first", range(0, 120, 24))
def test_answer_modes_keep_the_best_route(first):
    for seed in range(first, first + 24):
        random, (mode, pick, expression, combine) = Random(seed), MODES[seed % 4]
        scale = random.choice([1, 1, 0.5, 10**20])
        roads = [(random.randrange(7), random.randrange(7), scale * random.randint(1, 9)) for _ in range(14)]
        best, before = {}, None
        while best != before:
            before = dict(best)
            longer = [
                (x, y, combine(a, b)) for (x, z), a in before.items() for via, y, b in roads if via == z
            ]
            for x, y, cost in roads + longer:
                best[x, y] = pick(best.get((x, y), cost), cost)
        clauses = [SHAPES[seed % 3].format(expression), "p(X, Y, C) :- w(X, Y, C)."]
        random.shuffle(clauses)
        lines = [f":- table p(_, _, {mode}).", *clauses, "least(A, B, C) :- C is min(A, B)."]
        engine = load("\n".join([*lines, *(f"w{road}." for road in roads)]))
        for start in random.sample([*range(7), math.nan], 4):
            goal = "p(X, Y, C)" if math.isnan(start) else f"X = {start}, p(X, Y, C)"
            expected = [[*key, cost] for key, cost in best.items() if math.isnan(start) or key[0] == start]
            assert sorted(find(engine, "[X, Y, C]", goal)) == sorted(expected), seed
