"""Real Ray on loopback: against two processes and the simulator, and when a node is lost."""

import os
import signal
import time
from bisect import bisect
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from itertools import pairwise
from pathlib import Path
from statistics import median
from unittest.mock import patch

from benchmarks.bench import HERE, Bench, Case
from benchmarks.processes import WrongAnswer
from benchmarks.tables import Table

_QUEENS = HERE / "workloads" / "queens.pl"
_SOLUTIONS = {10: 724, 12: 14200}  # OEIS A000170
_RUN_SECONDS = 12  # of two workers
_STEADY = "spin(0) :- !. spin(N) :- M is N - 1, spin(M). item(X) :- between(1, inf, X), spin(5000000)."
_STARTS = ("starting a private cluster", "joining it", "a later query")
_WINDOW = 1.0  # seconds over which answers are counted
_FULL_SPEED = 0.9
_LONGEST_RECOVERY = 30


class Echo:
    """An explorer that answers each notice with a report."""

    idle, runnable, is_asking, paced = True, False, False, False

    def __init__(self, index: int) -> None:
        self._heard: list[bytes] = []

    def notify(self, notice: bytes, now: float) -> None:
        self._heard.append(notice)

    def reports(self) -> list[bytes]:
        heard, self._heard = self._heard, []
        return heard

    def labels(self) -> bytes:
        return b""

    def statistics(self) -> dict[str, float]:
        return {}


@contextmanager
def _cluster(*cpus_of_nodes: int) -> Iterator[str]:
    from fcp_orpar.backends.cluster.connection import disconnect
    from fcp_orpar.backends.cluster.private import PrivateCluster

    cluster = PrivateCluster(cpus_of_nodes)
    try:
        with patch.dict(os.environ, cluster.driver_environment):
            yield cluster.address
    finally:
        disconnect()
        cluster.stop()


def _round_trip_ms(address: str) -> float:
    from fcp_orpar.backends import open_team

    trips = []
    with closing(open_team(Echo, address=address, workers=1, scheduler="central")) as team:
        while not team.size:
            team.poll(1)
        for _ in range(500):
            began = time.perf_counter()
            team.notify(b"ping", 0)
            while b"ping" not in team.poll(10):
                pass
            trips.append(time.perf_counter() - began)
    return 1000 * median(trips)


def _compare(bench: Bench, case: Case, address: str) -> dict[str, float]:
    from fcp_orpar import Program

    with ThreadPoolExecutor(2) as pool:
        pair = list(pool.map(lambda _: bench.ours(case, "-j", "1"), range(2)))
    processes = 1 / sum(1 / run.seconds for run in pair)
    program, trip = Program.from_file(_QUEENS), _round_trip_ms(address)
    with program.counting(case.goal, address=address, workers=2) as real:
        found = sum(solution["count"] for solution in real)
    speed = pair[0].stats["inferences"] / (2 * processes)
    # A round trip is two sends and two receipts; on loopback there is no flight to speak of.
    model = program.simulate(case.goal, workers=2, speed=speed, message_cost_ms=trip / 4, latency_ms=0)
    pair[0].expect((found, model["solutions"]), (case.answers, case.answers))
    return {
        "two processes": processes,
        "ray": real.stats["seconds"],
        "simulated": model["seconds"],
        "round trip, ms": trip,
        "million inferences a second": speed / 1e6,
    }


def against_the_simulator(bench: Bench) -> Iterator[Table]:
    """The simulator is given the two processes' speed and the round trip, and nothing of the run on Ray."""
    n = 10 if bench.quick else 12
    once = Case("queens", (_QUEENS,), f"queens({n}, _)", _SOLUTIONS[n])
    if not bench.wants(once.name):
        return
    bench.warm(once)
    times = 1 if bench.quick else round(2 * _RUN_SECONDS / bench.ours(once, "-j", "1").seconds) + 1
    case = Case(
        f"queens {n}, {times} times", once.files, f"between(1, {times}, _), {once.goal}", times * once.answers
    )
    table = Table(
        "Two workers on Ray, and simulated: search time",
        *("two processes", "ray", ("of two processes", "two processes", "ray")),
        *("simulated", ("of ray", "simulated", "ray"), "round trip, ms", "million inferences a second"),
    )
    with _cluster(1, 1) as address:
        table.rows[case.name] = bench.medians(_compare, bench, case, address)
    yield table


def _start() -> dict[str, float]:
    from fcp_orpar import Program

    program, marks = Program(), [time.perf_counter()]
    with _cluster(2) as address:
        for _ in range(2):
            marks.append(time.perf_counter())
            program.once("true", address=address, workers=2)
        marks.append(time.perf_counter())
    return dict(zip(_STARTS, (after - before for before, after in pairwise(marks)), strict=True))


def starting(bench: Bench) -> Iterator[Table]:
    table = Table("Until two workers are ready on Ray", *_STARTS)
    if bench.wants("true"):
        table.rows["true"] = bench.medians(_start)
    yield table


def _strike(worker: int, number: int) -> None:
    """The worker, and the raylet that is its node."""
    raylet = int(Path(f"/proc/{worker}/stat").read_text().rpartition(")")[2].split()[1])
    for pid in (raylet, worker):
        os.kill(pid, number)


def _lose_a_node(number: int) -> dict[str, float]:
    """One node is spare. The driver's own has no CPU, as its loss would be the driver's too."""
    from fcp_orpar import Program

    arrivals: list[float] = []

    def follow(seconds: float) -> float:
        """Returns the answers a second."""
        began = time.monotonic()
        while time.monotonic() < began + seconds:
            if (found := next(solutions)["X"]) != len(arrivals) + 1:
                raise WrongAnswer(f"answer {len(arrivals) + 1} was {found}")
            arrivals.append(time.monotonic())
        return (len(arrivals) - bisect(arrivals, began)) / (time.monotonic() - began)

    with _cluster(0, 1, 1, 1) as address, Program.from_text(_STEADY) as program:
        solutions = program.solve("item(X)", address=address, workers=2, progress=False)
        follow(_WINDOW)
        while sum(each["inferences"] > 0 for each in solutions.stats["workers"]) < 2:
            follow(_WINDOW)
        follow(2 * _WINDOW)
        before = follow(3 * _WINDOW)
        _strike(solutions.stats["workers"][0]["pid"], number)
        struck = time.monotonic()
        while not solutions.stats["losses"]:
            follow(0.1)
        reported = time.monotonic()
        while follow(_WINDOW) < _FULL_SPEED * before and time.monotonic() < reported + _LONGEST_RECOVERY:
            pass
        recovered, after = time.monotonic(), follow(3 * _WINDOW)
    first, last = bisect(arrivals, struck) - 1, bisect(arrivals, recovered)
    return {
        "until Ray reports it": reported - struck,
        "from then to full speed": recovered - reported,
        "longest gap": max(b - a for a, b in zip(arrivals[first:last], arrivals[first + 1 :], strict=False)),
        "answers a second before": before,
        "after": after,
    }


def lost_node(bench: Bench) -> Iterator[Table]:
    """A killed node's sockets close at once. A frozen one is like a machine that is switched off."""
    table = Table(
        "One of two nodes is lost",
        *(
            "until Ray reports it",
            "from then to full speed",
            "longest gap",
            "answers a second before",
            "after",
        ),
    )
    for name, number in (("killed", signal.SIGKILL), ("frozen", signal.SIGSTOP))[: 1 if bench.quick else 2]:
        if bench.wants(name):
            table.rows[name] = bench.medians(_lose_a_node, number)
    yield table
