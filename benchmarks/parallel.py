"""Two workers against one."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from benchmarks.bench import COMMAND, HERE, Bench, Case, workload
from benchmarks.processes import ROOT, execute
from benchmarks.tables import Table

_QUEENS = HERE / "workloads" / "queens.pl"
_SOLUTIONS = {10: 724, 12: 14200, 14: 365596}  # OEIS A000170
_WRAPPERS = ("in_findall", "in_aggregate", "in_forall", "printing", "in_once", "with_counter")
_SPEEDUP = ("speedup", "one worker", "two workers")


@contextmanager
def _cluster() -> Iterator[dict[str, str]]:
    """The environment of a driver for a private cluster of two nodes, on loopback."""
    from fcp_orpar.backends.cluster.private import PrivateCluster

    cluster = PrivateCluster([1, 1])
    try:
        yield cluster.driver_environment | {"RAY_ADDRESS": cluster.address}
    finally:
        cluster.stop()


def _against_processes(bench: Bench, case: Case, ray: dict[str, str]) -> dict[str, float]:
    one = bench.ours(case, "-j", "1").seconds
    with ThreadPoolExecutor(2) as pool:
        pair = list(pool.map(lambda _: bench.ours(case, "-j", "1").seconds, range(2)))
    figures = {"one worker": one, "two processes": 1 / sum(1 / seconds for seconds in pair)}
    for name, environment in (("local", {}), ("ray", ray)):
        run = bench.ours(case, "-j", "2", "--backend", name, **environment)
        stats = run.stats
        figures[name] = run.seconds
        figures[f"{name} % retraced"] = 100 * stats["retraced"] / (stats["retraced"] + stats["inferences"])
        figures[f"{name} tasks"] = stats["tasks"]
        figures[f"{name} bytes a task"] = stats["task_bytes"] / max(stats["tasks"], 1)
    return figures


def speedup(bench: Bench) -> Iterator[Table]:
    """`two processes` is the time per search of two that run at once: the best that two workers could do."""
    n = 10 if bench.quick else 14
    queens = Case(f"queens {n}", (_QUEENS,), f"queens({n}, _)", _SOLUTIONS[n])
    costas = Case("costas 13", workload("costas", True).files, "costas(13, _)", 12828)  # OEIS A008404
    cases = list(bench.chosen([queens] if bench.quick else [queens, costas]))
    if not cases:
        return
    rows = {}
    with _cluster() as ray:
        for case in cases:
            bench.warm(workload(case.files[0].stem, quick=False) if not bench.quick else case)
            rows[case.name] = bench.medians(_against_processes, bench, case, ray)
    for name, place in (("local", "in one process"), ("ray", "on a running Ray cluster")):
        table = Table(
            f"Two workers {place}: search time",
            *("one worker", "two processes", name),
            ("speedup", "one worker", name),
            ("of two processes", "two processes", name),
            *(f"{name} % retraced", f"{name} tasks", f"{name} bytes a task"),
        )
        table.rows = rows
        yield table


def one_and_two(bench: Bench, case: Case) -> dict[str, float]:
    one, two = (bench.ours(case, "-j", workers) for workers in "12")
    two.expect(two.output, one.output)
    return {"one worker": one.seconds, "two workers": two.seconds}


def wrapped(bench: Bench) -> Iterator[Table]:
    n = 10 if bench.quick else 12
    files = (_QUEENS, HERE / "extras" / "wrappers.pl")
    table = Table(f"{n} queens inside other goals: search time", "one worker", "two workers", _SPEEDUP)
    plain = Case("top level", files, f"queens({n}, _)", _SOLUTIONS[n])
    wrapping = [Case(name, files, f"{name}({n}, {_SOLUTIONS[n]})") for name in _WRAPPERS]
    for case in bench.chosen([plain, *wrapping]):
        bench.warm(case)
        table.rows[case.name] = bench.medians(one_and_two, bench, case)
    yield table


def cases(bench: Bench) -> Iterator[Table]:
    def trial(file) -> dict[str, float]:
        figures = {}
        for name, workers in (("one worker", 1), ("two workers", 2)):
            run = execute([*COMMAND, "run", file, "-j", workers], bench.scratch, statuses=None)
            run.expect(run.output, file.with_suffix(".out").read_text(encoding="utf-8"))
            figures[name] = run.wall
        return figures

    table = Table("The test programs: the whole command", "one worker", "two workers", _SPEEDUP)
    files = [out.with_suffix(".pl") for out in sorted((ROOT / "tests" / "cases").rglob("*.out"))]
    files = [file for file in files if bench.wants(file.stem)]
    for file in files[::12] if bench.quick else files:
        execute([*COMMAND, "run", file, "-j", 1], bench.scratch, statuses=None, FCP_ORPAR_NATIVE="eager")
        table.rows[file.stem] = bench.medians(trial, file)
    yield table
