"""Random programs under random schedules, against their sequential runs. Run it for more than the tests do."""

import os
from itertools import count
from random import Random

import click

from fcp_orpar.search.options import TRANSFERS
from fcp_orpar.tracer.splitting import SPLITS
from tests.search.programs import random_program
from tests.search.shuffle import is_small, transcript


def check(seed, schedules):
    """How many tasks were shared under each schedule. There are none for a program that runs too long."""
    source, random = random_program(seed), Random(seed)
    if not is_small(source, "top(X)"):
        return
    expected = transcript(source, "top(X)")[0]
    for schedule in range(seed, seed + schedules):
        settings = {
            "workers": random.randint(1, 4),
            "grain": random.choice([1, 2, 5, 20]),
            "lookahead": random.choice([1, 3, 1000]),
            "transfer": random.choice([*TRANSFERS, "auto", "auto", "auto"]),
            "split": random.choice(list(SPLITS)),
        }
        text, tasks = transcript(source, "top(X)", schedule, **settings)
        assert text == expected, (seed, schedule, settings)
        yield tasks


@click.command(help=__doc__)
@click.option("--runs", default=10_000, help="Schedules in all.")
@click.option("--first", default=0, help="The seed of the first program.")
def main(runs, first):
    os.environ["FCP_ORPAR_NATIVE"] = "off"
    tasks = []
    for seed in count(first):
        tasks += check(seed, 5)
        if len(tasks) >= runs:
            break
    print(f"{len(tasks)} schedules as sequential; {sum(map(bool, tasks))} shared work, in {sum(tasks)} tasks")


if __name__ == "__main__":
    main()
