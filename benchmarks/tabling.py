"""Tabled programs against SWI-Prolog, at ten times the size, and on two workers."""

import json
from collections.abc import Iterator

from benchmarks.bench import HERE, Bench, Case
from benchmarks.parallel import one_and_two
from benchmarks.tables import Table

_FOLDER = HERE / "workloads" / "tabling"
_EXPECTED = json.loads((_FOLDER / "expected.json").read_text())
_WALKS = {10: 10594, 14: 629294}  # as SWI-Prolog counts them


def _workload(name: str, quick: bool) -> Case:
    """Where there is one answer, the goal checks its value."""
    size, expected = "small" if quick else "search", _EXPECTED[name]
    value = expected.get("small_value" if quick else "value")
    goal = f"{size}(_)" if value is None else f"{size}(Value), Value =:= {value}"
    return Case(name, (_FOLDER / f"{name}.pl",), goal, expected[size])


def _trial(bench: Bench, case: Case) -> dict[str, float]:
    run = bench.ours(case, "-j", "1")
    figures = {"fcp-orpar": run.seconds, "MB": run.megabytes}
    if "swipl" in bench.peers:
        run = bench.swipl(case)
        figures |= {"swipl -O": run.seconds, "swipl MB": run.megabytes}
    return figures


def _growth(bench: Bench, shape: str, size: int) -> dict[str, float]:
    files = (HERE / "extras" / "growing_tables.pl",)
    bare, small, large = (
        bench.ours(Case(shape, files, f"{shape}({n})"), "-j", "1") for n in (1, size, 10 * size)
    )
    figures = {"time": small.seconds, "time at 10x": large.seconds}
    return figures | {"MB": small.megabytes - bare.megabytes, "MB at 10x": large.megabytes - bare.megabytes}


def tabling(bench: Bench) -> Iterator[Table]:
    table = Table(
        "Tabling: one worker's search time, and the process's peak memory",
        *("fcp-orpar", "swipl -O", ("over swipl", "swipl -O", "fcp-orpar"), "MB", "swipl MB"),
    )
    for case in bench.chosen(_workload(name, bench.quick) for name in _EXPECTED):
        bench.warm(case)
        table.rows[case.name] = bench.medians(_trial, bench, case)
    yield table
    size = 5000 if bench.quick else 500_000
    table = Table(
        f"Tabling: {size:,} and ten times as many, with the memory above that of an empty run",
        *("time", "time at 10x", ("growth", "time at 10x", "time")),
        *("MB", "MB at 10x", ("growth of memory", "MB at 10x", "MB")),
    )
    for shape in filter(bench.wants, ("answers", "tables")):
        bench.warm(Case(shape, (HERE / "extras" / "growing_tables.pl",), f"{shape}({size})"))
        table.rows[shape] = bench.medians(_growth, bench, shape, size)
    yield table
    moves = 10 if bench.quick else 14
    goal, files = f"corner_to_corner(6, {moves}, _)", (_FOLDER / "knight_walks.pl",)
    table = Table(
        "A search with a tabled helper", "one worker", "two workers", ("speedup", "one worker", "two workers")
    )
    for case in bench.chosen([Case(f"knight_walks, {moves} moves", files, goal, _WALKS[moves])]):
        bench.warm(case)
        table.rows[case.name] = bench.medians(one_and_two, bench, case)
    yield table
