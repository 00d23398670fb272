"""The plots of a run. Each takes `Solutions.stats` or a statistics file's name, and returns a figure."""

from __future__ import annotations

from collections.abc import Iterable
from importlib.util import find_spec
from typing import TYPE_CHECKING

from fcp_orpar.report.runs import Run, Statistics, StatisticsError, read_run

if TYPE_CHECKING:
    from fcp_orpar.report.figures import Picture


def _require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise ModuleNotFoundError("plots need matplotlib: pip install 'fcp-orpar[plot]'", name="matplotlib")


def plot_timeline(stats: Statistics | Run) -> Picture:
    """When each worker was exploring, tracing, idle, or exploring what was then pruned."""
    run = read_run(stats)
    _require_matplotlib()
    from fcp_orpar.report import figures

    return figures.timeline(run)


def plot_tree(stats: Statistics | Run) -> Picture:
    """The segments of the search tree, coloured by worker."""
    run = read_run(stats)
    _require_matplotlib()
    from fcp_orpar.report import figures

    return figures.tree(run)


def plot_speedup(runs: Iterable[Statistics | Run]) -> Picture:
    """Speedup against the number of workers, with a curve for each goal, back end and policy."""
    read = read_runs(runs)
    _require_matplotlib()
    from fcp_orpar.report import figures

    return figures.speedup(read)


def read_runs(runs: Statistics | Iterable[Statistics | Run]) -> list[Run]:
    several = runs if isinstance(runs, Iterable) and not isinstance(runs, dict | str) else [runs]
    if not (read := [read_run(each) for each in several]):
        raise StatisticsError("give the statistics of at least one run")
    return read
