"""Every scheduler, split and transfer gives the sequential answers, in order."""

import io
from contextlib import suppress
from functools import cache
from itertools import product
from pathlib import Path
from random import Random

import pytest

from fcp_orpar import Program
from fcp_orpar.builtins.control import Halt
from fcp_orpar.queue.policy import VICTIMS
from fcp_orpar.queue.schedulers import SCHEDULERS
from fcp_orpar.tracer.choices import TRANSFERS
from fcp_orpar.tracer.splitting import SPLITS

SOURCE = """
bushy([]).
bushy([X|Xs]) :- digit(X), spin(3), bushy(Xs).
digit(0). digit(1). digit(2). digit(3). digit(4).

lopsided(N, [N]) :- N < 2.
lopsided(N, [l|Path]) :- N >= 2, M is N // 4, lopsided(M, Path).
lopsided(N, [r|Path]) :- N >= 2, M is N - 1 - N // 4, lopsided(M, Path).

thin(N, X) :- N > 0, M is N - 1, spin(4), thin(M, X).
thin(N, N).

wide(X) :- between(1, 90, X), spin(5).
listed(X) :- row(X), spin(5).

spin(0) :- !.
spin(N) :- M is N - 1, spin(M).
""" + "".join(f"row({n}).\n" for n in range(90))


def lopsided(n):
    if n < 2:
        return [[n]]
    return [["l", *p] for p in lopsided(n // 4)] + [["r", *p] for p in lopsided(n - 1 - n // 4)]


SHAPES = {
    "X = [_, _, _], bushy(X)": [list(digits) for digits in product(range(5), repeat=3)],
    "lopsided(150, X)": lopsided(150),
    "thin(60, X)": list(range(61)),
    "wide(X)": list(range(1, 91)),
    "listed(X)": list(range(90)),
}
PAIRS = list(zip([*SCHEDULERS, "steal"], TRANSFERS, strict=True))
ORDER_CASES = sorted((Path(__file__).parents[1] / "cases" / "order").glob("*.pl"))


@cache
def program():
    return Program.from_text(SOURCE, memory_limit="16M")


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_every_combination_on_a_simulated_cluster(scheduler):
    """Over the schedulers and transfers, each split meets each shape several times."""
    tasks = 0
    for number, (split, transfer) in enumerate(product(SPLITS, TRANSFERS)):
        random = Random(f"{scheduler}{number}")
        goal = list(SHAPES)[(number + number // 5 + list(SCHEDULERS).index(scheduler)) % len(SHAPES)]
        options = {
            "workers": random.choice([2, 3, 3, 5, 9]),
            "grain": random.choice([0, 3, 5, 5, 10, 10, 20]),
            "victim": random.choice(VICTIMS),
            "jitter_ms": random.choice([0, 5]),
            "node_size": random.choice([2, 16]),
        }
        strategy = {"scheduler": scheduler, "split": split, "transfer": transfer}
        with program().simulating(goal, speed=2000, seed=number, **strategy, **options) as solutions:
            assert [each["X"] for each in solutions] == SHAPES[goal], (goal, strategy, options)
        tasks += solutions.stats["tasks"]
    assert tasks > 5 * len(SPLITS) * len(TRANSFERS)


@pytest.mark.parametrize("backend", ["local", pytest.param("ray", marks=pytest.mark.slow)])
@pytest.mark.parametrize(("scheduler", "transfer"), PAIRS)
def test_each_scheduler_and_transfer_on_real_workers(request, backend, scheduler, transfer):
    address = request.getfixturevalue("ray_address") if backend == "ray" else None
    options = {"backend": backend, "address": address, "scheduler": scheduler, "transfer": transfer}
    goal = "X = [_, _, _], bushy(X), spin(100000)"
    with program().solve(goal, workers=2, grain=1000, **options) as solutions:
        assert [each["X"] for each in solutions] == SHAPES["X = [_, _, _], bushy(X)"]
    assert solutions.stats["tasks"] > 0


@pytest.mark.parametrize("case", ORDER_CASES, ids=lambda case: case.stem)
def test_the_order_cases_take_the_schedulers_and_transfers_in_turn(case):
    scheduler, transfer = PAIRS[ORDER_CASES.index(case) % len(PAIRS)]
    options = {"scheduler": scheduler, "transfer": transfer, "workers": 3, "grain": 2000}
    text, ordered = io.StringIO(), Program.from_file(case, backend="local", memory_limit="256M", **options)
    ordered.passes_halt = True
    ordered.engine.output.redirect(text)
    with suppress(Halt):
        assert ordered.once("main")
    assert text.getvalue() == case.with_suffix(".out").read_text(encoding="utf-8")
