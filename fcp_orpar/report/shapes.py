"""The geometry of the pictures, apart from any drawing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fcp_orpar.report.runs import Run, Segment

STATES = ("as the driver", "delivering", "exploring", "tracing", "pruned")  # the later are drawn on top


class Box(NamedTuple):
    """A segment, as wide as the work in it and in all that it gave away. The driver's has none."""

    left: float
    width: float
    level: int
    segment: Segment | None


class Curve(NamedTuple):
    label: str
    simulated: bool
    points: list[tuple[int, float]]  # workers, and speedup


def bars(run: Run) -> Iterator[tuple[str, int, float, float]]:
    """A state, a lane, a start and a length. Locally, worker 0 is not idle while its thread is the driver."""
    for state, lane, start, seconds in _own_bars(run):
        yield state, lane, start, seconds
        if lane == 0 and run.backend == "local":
            yield "as the driver", 1, start, seconds


def _own_bars(run: Run) -> Iterator[tuple[str, int, float, float]]:
    """Within a span, tracing comes first."""
    yield from (("delivering", 0, start, seconds) for start, seconds in run.deliveries)
    for lane, (_, spans) in enumerate(run.lanes):
        for start, _, exploring, tracing, pruned in spans:
            for state, seconds in (("tracing", tracing), ("exploring", exploring), ("pruned", pruned)):
                if seconds:
                    yield state, lane, start, seconds
                    start += seconds


def boxes(run: Run) -> list[Box]:
    """Each lies under the one that gave it away, to the right of that one's own work, in tree order."""
    children: dict[int | None, list[Segment]] = defaultdict(list)
    widths: dict[int | None, float] = {None: run.driver_inferences}
    known = []
    for segment in run.segments:
        if segment.parent in widths and segment.number not in widths:
            widths[segment.number] = segment.inferences
            children[segment.parent].append(segment)
            known.append(segment)
    for segment in reversed(known):
        widths[segment.parent] += widths[segment.number]
    found = [Box(0, widths[None], 0, None)]
    for box in found:
        left = box.left + (box.segment.inferences if box.segment else run.driver_inferences)
        below = children[box.segment.number if box.segment else None]
        for child in sorted(below, key=lambda each: (-each.depth, each.alternative)):
            if widths[child.number]:
                found.append(Box(left, widths[child.number], box.level + 1, child))
                left += widths[child.number]
    return found


def curves(runs: Sequence[Run]) -> list[Curve]:
    """One for each goal, back end and policy. Of runs with as many workers, the fastest counts."""
    groups: dict[tuple[str, bool, str, str], list[Run]] = defaultdict(list)
    for run in runs:
        if run.seconds:
            groups[run.goal, run.simulated, run.backend, run.policy].append(run)
    many_goals, many_policies = (len({key[part] for key in groups}) > 1 for part in (0, 3))
    found = []
    for (goal, simulated, backend, policy), group in groups.items():
        peers = [run for run in runs if (run.goal, run.simulated) == (goal, simulated) and run.seconds]
        base = min(peers, key=lambda run: (run.workers, run.seconds))
        best: dict[int, float] = {}
        for run in group:
            speedup = (run.sequential_seconds or base.seconds * base.workers) / run.seconds
            best[run.workers] = max(best.get(run.workers, 0), speedup)
        parts = [goal[:40] * many_goals, "simulated" if simulated else backend, policy * many_policies]
        if base.workers > 1 and not base.sequential_seconds:
            parts.append(f"taking {base.workers} workers as {base.workers}")
        found.append(Curve(", ".join(filter(None, parts)), simulated, sorted(best.items())))
    return found
