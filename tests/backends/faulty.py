"""Seeded runs of random programs on a simulated cluster with crashes, stalls and joins.

`python -m tests.backends.faulty --runs 1000` makes many more than the test suite does.
"""

import argparse
import io
import os
import re
from collections import Counter
from functools import lru_cache
from random import Random

from fcp_orpar import Program, PrologError
from fcp_orpar.backends.faults import Faults
from fcp_orpar.search.options import CHOICES
from tests.machine.constraints.models import Model, listed
from tests.search.programs import random_program
from tests.search.test_tabling import random_search

SCHEDULERS = CHOICES["scheduler"]
GOAL = "between(1, 2, _), top(X), delay(40)"
LIMIT = 60
DELAY = "delay(0) :- !.\ndelay(N) :- M is N - 1, delay(M).\n"
FRESH_STATE = "retractall(seen(_)), retractall(counter(_)), assertz(seen(1)), assertz(counter(0))"


def with_state(seed):
    """Each kind of program comes with the goal that undoes what a run has changed."""
    undo = "retractall(best(_)), assertz(best(0)), retractall(found(_)), retractall(tally(_, _))"
    flags = "forall(member(_K, [count, bound, 0, 1, 2]), flag(_K, _, 0)), nb_setval(parity, 0)"
    memo = "retractall(memo(_, 5)), retractall(memo(_, _)), assertz((memo(_I, _O) :- _O is _I mod 4))"
    return random_program(seed), f"{FRESH_STATE}, {undo}, {flags}, {memo}"


def with_tables(seed):
    source = random_search(seed) + DELAY
    facts = ", ".join(re.findall(r"^(e\(\d, \d\))\.$", source, re.MULTILINE))
    undo = f"retractall(e(_, _)), maplist(assertz, [{facts}])" if "dynamic e/2" in source else "true"
    return source, f"{undo}, abolish_all_tables"


def with_constraints(seed):
    model, random = Model(seed, far=False), Random(seed)
    names = [*model.names, "W"]
    posted = ", ".join([*model.domain_goals(), "W in 0..3", model.constraints[0][0]])
    options = [random.choice(["leftmost", "ff", "ffc", "min"]), random.choice(["step", "enum", "bisect"])]
    options += random.choice([[], [], ["min(V0 - W)"], ["max(V1 * W)"]])
    body = f"X = {listed(names)}, {posted}, labeling({listed(options)}, X)"
    return f":- use_module(library(clpfd)).\n:- style_check(-singleton).\n{DELAY}top(X) :- {body}.\n", "true"


KINDS = (with_state, with_tables, with_constraints, with_state)


def transcript(program, undo, solve, **options):
    text = io.StringIO()
    program.engine.output.redirect(text)
    program.once(f"{undo}, nl")
    with solve(GOAL, limit=LIMIT, **options) as solutions:
        try:
            for solution in solutions:
                text.write(f"{dict(solution)}\n")
        except PrologError as error:
            text.write(str(error))
    return re.sub(r"_G?\d+", "_", text.getvalue()), solutions.stats


@lru_cache(maxsize=1)
def sequential(number):
    source, undo = KINDS[number % len(KINDS)](number)
    program = Program.from_text(source, memory_limit="16M")
    return program, undo, *transcript(program, undo, program.solve, workers=1)


def check(seed, runs_a_program=20):
    """Returns what befell the run. Faults come as often as to hit a run of this length a few times."""
    program, undo, expected, alone = sequential(seed // runs_a_program)
    random = Random(seed)
    speed = (
        max(min(10_000, alone["inferences"] // 2), 1) if seed % 7 == 0 else 10_000
    )  # silence takes seconds
    seconds = alone["inferences"] / speed + 0.01
    lasting, starting = seconds * random.choice([0.01, 0.1, 1]), random.choice([None, None, seconds / 10])
    faults = Faults(seconds / 3, seconds / 3, seconds / 2, lasting, starting)
    workers = random.randint(2, 5) if seed % 5 else 34 if seed % 50 == 10 else 10
    options = {name: random.choice(CHOICES[name]) for name in ("split", "transfer")}
    options |= {"scheduler": SCHEDULERS[seed % len(SCHEDULERS)], "lookahead": random.choice([3, 1000])}
    options |= {"grain": random.choice([5, 30]), "node_size": 3, "speed": speed, "seed": seed}
    found, stats = transcript(program, undo, program.simulating, workers=workers, faults=faults, **options)
    assert found == expected, f"seed {seed}, with {options}"
    joins = max(len(stats["workers"]) - workers, 0)
    return Counter(crashes=stats["losses"], joins=joins, tasks=stats["tasks"], shared=stats["tasks"] > 0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    arguments = parser.parse_args()
    os.environ["FCP_ORPAR_NATIVE"] = "off"
    totals = Counter()
    for done, seed in enumerate(range(arguments.first, arguments.first + arguments.runs), 1):
        totals += check(seed)
        if done % 100 == 0 or done == arguments.runs:
            print(f"{done} runs gave the sequential answers: {dict(totals)}", flush=True)
