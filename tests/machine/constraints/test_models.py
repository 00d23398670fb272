"""Random small models have the solutions that brute force finds."""

from random import Random

import pytest

from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.terms import Term, Var
from tests.machine.constraints.models import Model, listed

# A goal is read at run time, so that the test spends no time in the compiler.
DRIVER = """
:- use_module(library(clpfd)).
solutions(Text, Found) :- term_to_atom(Values-Goal, Text), findall(Values, ( _ #= 0, Goal ), Found).
"""
SELECTIONS = ["leftmost", "ff", "ffc", "min", "max", "random_variable(3)"]


def solver(**options):
    engine = Prolog(**options)
    engine.loader.consult_text(DRIVER)
    return lambda text: engine.once(Term("solutions", text, Var())).args[1]


def check(solve, seed):
    model, random = Model(seed), Random(seed)
    expected, names = model.solutions(), listed(model.names)
    goals = model.domain_goals() + [text for text, _ in model.constraints]
    if random.random() < 0.5:  # then constraints meet unbounded variables
        random.shuffle(goals)
    posted = ", ".join(goals)
    assert solve(f"{names}-({posted}, label({names}))") == expected, posted
    order, branching = (
        random.choice(["up", "down", "random_value(7)"]),
        random.choice(["step", "enum", "bisect"]),
    )
    options = [random.choice(SELECTIONS), order, branching]
    assert sorted(solve(f"{names}-({posted}, labeling({listed(options)}, {names}))")) == expected, (
        posted,
        options,
    )
    best_first = sorted(expected, key=lambda values: values[0] - 2 * values[1])
    assert solve(f"{names}-({posted}, labeling([{branching}, max(2 * V1 - V0)], {names}))") == best_first, (
        posted
    )
    by_residuals = f"copy_term({names}, Copy, Goals), maplist(call, Goals), label(Copy)"
    assert solve(f"Copy-({posted}, {by_residuals})") == expected, posted
    return len(expected)


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("seeds", [range(100), range(100, 1200)], ids=str)
def test_the_solutions_are_those_of_brute_force(seeds):
    solve = solver()
    assert sum(check(solve, seed) > 0 for seed in seeds) > len(seeds) / 3


@pytest.mark.slow
def test_no_kernel_strays_or_overflows():
    solve = solver(checked=True)
    for seed in range(12):
        check(solve, seed)
