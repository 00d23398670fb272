"""Seeded runs of random programs on a simulated cluster with crashes, stalls and joins.

`python -m tests.backends.faulty --runs 1000` makes many more than the test suite does.
"""

import argparse
import io
import re
from collections import Counter
from functools import lru_cache
from random import Random

from fcp_orpar import Program, PrologError
from fcp_orpar.backends.faults import Faults
from fcp_orpar.search.options import CHOICES
from tests.search.programs import random_program

SCHEDULERS = CHOICES["scheduler"]
RUNS_A_PROGRAM = 2 * len(SCHEDULERS)
GOAL = "between(1, 3, _), top(X), delay(40)"
LIMIT = 150


def transcript(program, solve, **options):
    text = io.StringIO()
    program.engine.output.redirect(text)
    program.once("retractall(seen(_)), retractall(counter(_)), assertz(seen(1)), assertz(counter(0)), nl")
    with solve(GOAL, limit=LIMIT, **options) as solutions:
        try:
            for solution in solutions:
                text.write(f"{dict(solution)}\n")
        except PrologError as error:
            text.write(str(error))
    return re.sub(r"_G?\d+", "_", text.getvalue()), solutions.stats


@lru_cache(maxsize=1)
def sequential(number):
    program = Program.from_text(random_program(number), memory_limit="16M")
    return program, *transcript(program, program.solve, workers=1)


def check(seed):
    """Returns what befell the run. Faults come as often as to hit a run of this length a few times."""
    program, expected, alone = sequential(seed // RUNS_A_PROGRAM)
    random, speed = Random(seed), 10_000
    seconds = alone["inferences"] / speed + 0.01
    faults = Faults(seconds / 4, seconds / 4, seconds / 2, lasting=seconds * random.choice([0.01, 0.1]))
    workers = random.randint(2, 5) if seed % 5 else 9
    options = {name: random.choice(CHOICES[name]) for name in ("split", "transfer")}
    options |= {"scheduler": SCHEDULERS[seed % len(SCHEDULERS)], "lookahead": random.choice([3, 1000])}
    options |= {"grain": random.choice([5, 30]), "node_size": 3, "speed": speed, "seed": seed}
    found, stats = transcript(program, program.simulating, workers=workers, faults=faults, **options)
    assert found == expected, f"seed {seed}, with {options}"
    return Counter(crashes=stats["losses"], joins=len(stats["workers"]) - workers, tasks=stats["tasks"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    arguments = parser.parse_args()
    totals = Counter()
    for done, seed in enumerate(range(arguments.first, arguments.first + arguments.runs), 1):
        totals += check(seed)
        if done % 100 == 0 or done == arguments.runs:
            print(f"{done} runs gave the sequential answers: {dict(totals)}", flush=True)
