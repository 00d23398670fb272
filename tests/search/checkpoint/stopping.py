"""Searches with a checkpoint on a simulated cluster, which are stopped at a virtual time."""

import math
from contextlib import suppress
from functools import partial

from fcp_orpar.search.checkpoint import search as checkpointed
from fcp_orpar.search.simulation import SimulatedSearch, take_cluster


class Stopped(Exception):
    pass


class Stoppable(checkpointed.CheckpointedSearch, SimulatedSearch):
    def __init__(self, *arguments, seconds, **keywords):
        self._seconds = seconds
        super().__init__(*arguments, **keywords)

    def _step(self):
        if self._placement.now() > self._seconds:
            raise Stopped
        super()._step()


def run(patch, solve, goal, file, seconds=math.inf, faults=None, read=dict, **options):
    """`solve` is a program's. Returns what `read` makes of each answer, and the statistics."""
    search = partial(Stoppable, seconds=seconds, cluster=take_cluster(options), faults=faults)
    found = []
    with patch.context() as patched:
        patched.setattr(checkpointed, "CheckpointedSearch", search)
        patched.setattr("os.fsync", lambda file: None)
        with solve(goal, checkpoint=file, **options) as solutions, suppress(Stopped):
            for solution in solutions:
                found.append(read(solution))
    return found, solutions.stats
