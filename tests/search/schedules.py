"""Random programs under random schedules, against their sequential runs. Run it for a longer check."""

import os
from functools import partial
from itertools import count
from multiprocessing import Pipe, get_context
from random import Random

import click

from fcp_orpar.search.options import TRANSFERS
from fcp_orpar.tracer.splitting import SPLITS
from tests.search.programs import random_program
from tests.search.shuffle import is_small, load, transcript


def _forked(run):
    """Loading takes longer than a run, so each run has a copy of this process with the program loaded."""
    receiver, sender = Pipe(duplex=False)
    child = get_context("fork").Process(target=lambda: sender.send(run()))
    child.start()
    sender.close()
    try:
        return receiver.recv()
    finally:
        child.join()


def check(seed, schedules):
    """How many tasks were shared under each schedule. There are none for a program that runs too long."""
    source, random = random_program(seed), Random(seed)
    if not is_small(source, "top(X)"):
        return
    expected = transcript(source, "top(X)")[0]
    program = load(source) if schedules > 1 else None
    for schedule in range(seed, seed + schedules):
        settings = {
            "workers": random.randint(1, 4),
            "grain": random.choice([1, 2, 5, 20]),
            "lookahead": random.choice([1, 3, 1000]),
            "transfer": random.choice([*TRANSFERS, "auto", "auto", "auto"]),
            "split": random.choice(list(SPLITS)),
        }
        run = partial(transcript, source, "top(X)", schedule, program=program, **settings)
        text, tasks = _forked(run) if program else run()
        assert text == expected, (seed, schedule, settings)
        yield tasks


@click.command(help=__doc__)
@click.option("--runs", default=10_000, help="Schedules in all.")
@click.option("--first", default=0, help="The seed of the first program.")
def main(runs, first):
    os.environ["FCP_ORPAR_NATIVE"] = "off"
    tasks = []
    for seed in count(first):
        tasks += check(seed, 10)
        if len(tasks) >= runs:
            break
    print(f"{len(tasks)} schedules as sequential; {sum(map(bool, tasks))} shared work, in {sum(tasks)} tasks")


if __name__ == "__main__":
    main()
