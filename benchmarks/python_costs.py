"""What the driver and the workers spend in Python, which is what the simulator charges for.

The shapes are searched on a simulated cluster, since it runs the real code, with a timer of CPU time on each
kind of step. A step's time leaves out that of the timed steps inside it, and that of the machine code.
"""

from __future__ import annotations

import io
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack, redirect_stdout
from pathlib import Path
from unittest.mock import patch

from fcp_orpar import Program
from fcp_orpar.engine.core import Core
from fcp_orpar.queue.worker import Worker
from fcp_orpar.search.driver.driver import Driver
from fcp_orpar.search.driver.sharing import Sharing
from fcp_orpar.tracer.explorer import Explorer
from fcp_orpar.tracer.frozen import Melter
from fcp_orpar.tracer.work import Work

_SHAPES = ("agg_set", "bb_assert", "counter", "first_only", "iddfs", "own_range")
_LARGE_STATE = "numlist(1, 500000, L), between(1, 400, _), between(1, 100000, X), X < 0, L = []"

# Each kind of step: the methods that are counted, and those whose time is added to theirs.
_STEPS = {
    "slice": ([(Worker, "step"), (Driver, "_run_slice")], []),
    "task": ([(Explorer, "_begin")], [(Melter, "melt")]),
    "split": ([(Work, "split"), (Work, "shed"), (Work, "park")], []),
    "report": ([(Driver, "receive")], [(Driver, "notices"), (Driver, "step")]),
    "freeze": ([(Sharing, "_give")], []),
    "machine code": ([(Core, "advance")], []),
}


class _Timers:
    def __init__(self) -> None:
        self.seconds: Counter[str] = Counter()
        self.counts: Counter[str] = Counter()
        self._inside = 0.0

    def around(self, kind: str, method: Callable, is_counted: bool) -> Callable:
        def timed(*arguments: object) -> object:
            outer, self._inside, began = self._inside, 0.0, time.thread_time()
            try:
                return method(*arguments)
            finally:
                took = time.thread_time() - began
                self.seconds[kind] += took - self._inside
                self.counts[kind] += is_counted
                self._inside = outer + took

        return timed

    def run(self, steps: dict, program: Program, goal: str, **options: object) -> dict:
        with ExitStack() as patches, redirect_stdout(io.StringIO()):
            for kind, (counted, added) in steps.items():
                for owner, name in counted + added:
                    timed = self.around(kind, getattr(owner, name), (owner, name) in counted)
                    patches.enter_context(patch.object(owner, name, timed))
            return program.simulate(goal, **options)


def measure() -> dict[str, float]:
    """Milliseconds for each kind of step, and for each megabyte of state."""
    timers = _Timers()
    for name in _SHAPES:
        program = Program.from_file(Path(__file__).parent / "shapes" / f"{name}.pl", backend="local")
        timers.run(_STEPS, program, "main", workers=8, speed=4e6)
    costs = {kind: 1000 * timers.seconds[kind] / timers.counts[kind] for kind in list(_STEPS)[:-1]}
    large = _Timers()
    copying = {"bytes": ([(Sharing, "_give"), (Melter, "receive"), (Melter, "melt")], [])}
    run = large.run(copying, Program.from_text("", backend="local"), _LARGE_STATE, workers=4)
    copied = sum(each["copied_bytes"] for each in (run["driver"], *run["workers"]))
    return costs | {"megabyte": 1000 * large.seconds["bytes"] / (copied / 1e6)}


if __name__ == "__main__":
    print(", ".join(f"{kind} {cost:.2f} ms" for kind, cost in measure().items()))
