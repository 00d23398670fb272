"""Large tables of facts, long loops, and the built-ins that programs call most."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench import HERE, Bench, Case
from benchmarks.tables import Table

_LOOPS = {
    "garbage": (10_000_000, 100_000_000),
    "asserting": (1_000_000,),
    "retracting": (500_000,),
    "counting": (1_000_000,),
    "collecting": (2000,),
    "sorting": (2000,),
    "calling": (5_000_000,),
}
_LOOKUPS = 200_000
_PEER_STEPS = 10_000_000  # the longest garbage loop is there for our memory, and a peer would take long


def _write_facts(folder: Path, size: int) -> Path:
    file = folder / f"facts{size}.pl"
    with file.open("w") as text:
        text.writelines(f"row({n}, name{n}, {3 * n + 1}).\n" for n in range(1, size + 1))
    return file


def _fact_trial(bench: Bench, file: Path, size: int) -> dict[str, float]:
    load = Case("load", (file,), f"row({size}, name{size}, _)")
    cache = bench.fresh_cache("runtime", "library")
    first, cached = (bench.ours(load, FCP_ORPAR_CACHE=cache) for _ in range(2))
    figures = {"first load": first.wall, "cached load": cached.wall}
    figures |= {"first MB": first.megabytes, "cached MB": cached.megabytes}
    if "swipl" in bench.peers:
        run = bench.swipl(load)
        figures |= {"swipl load": run.wall, "swipl MB": run.megabytes}
    for argument in (1, 2, 3):
        goal = f"lookups({argument}, {size}, {_LOOKUPS})"
        lookups = Case("lookups", (file, HERE / "extras" / "lookups.pl"), goal)
        run = bench.ours(lookups, "-j", "1", FCP_ORPAR_CACHE=cache)
        figures[f"µs by argument {argument}"] = float(run.output.split()[0]) / _LOOKUPS * 1e6
    return figures


def facts(bench: Bench) -> Iterator[Table]:
    loads = Table(
        "Loading facts: the whole command",
        *("first load", "cached load", "swipl load"),
        ("first over swipl", "swipl load", "first load"),
        ("cached over swipl", "swipl load", "cached load"),
        *("first MB", "cached MB", "swipl MB"),
    )
    for size in (10_000,) if bench.quick else (100_000, 1_000_000):
        if bench.wants(f"{size} facts"):
            file = _write_facts(bench.scratch, size)
            loads.rows[f"{size:,} facts"] = bench.medians(_fact_trial, bench, file, size)
    yield loads
    lookups = Table("Looking up one fact", *(f"µs by argument {argument}" for argument in (1, 2, 3)))
    lookups.rows = loads.rows
    yield lookups


def _loop_trial(bench: Bench, case: Case, steps: int) -> dict[str, float]:
    run = bench.ours(case, "-j", "1")
    figures = {"fcp-orpar": run.seconds, "peak MB": run.megabytes}
    if "swipl" in bench.peers and steps <= _PEER_STEPS:
        figures["swipl -O"] = bench.swipl(case).seconds
    return figures


def loops(bench: Bench) -> Iterator[Table]:
    table = Table(
        "Loops: one worker", "fcp-orpar", "swipl -O", ("over swipl", "swipl -O", "fcp-orpar"), "peak MB"
    )
    files = (HERE / "extras" / "loops.pl",)
    for name in filter(bench.wants, _LOOPS):
        bench.warm(Case(name, files, f"{name}({_LOOPS[name][0] // 10})"))
        for size in _LOOPS[name]:
            steps = size // 100 if bench.quick else size
            case = Case(name, files, f"{name}({steps})")
            table.rows[f"{name} {steps:,}"] = bench.medians(_loop_trial, bench, case, steps)
    yield table
