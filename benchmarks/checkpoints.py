"""What a checkpoint costs, in time and in bytes, and how much a resumed run repeats."""

import json
from collections.abc import Iterator

from benchmarks.bench import COMMAND, HERE, Bench, Case
from benchmarks.processes import execute
from benchmarks.tables import Table

_SOLUTIONS = {10: 724, 13: 73712}  # OEIS A000170
_TIMED_OUT = 124


def checkpoints(bench: Bench) -> Iterator[Table]:
    size = 10 if bench.quick else 13
    case = Case(f"queens {size}", (HERE / "workloads" / "queens.pl",), f"queens({size}, _)", _SOLUTIONS[size])

    def trial(workers: str) -> dict[str, float]:
        file = bench.scratch / "checkpoint"
        file.unlink(missing_ok=True)
        without = bench.ours(case, "-j", workers)
        saving = bench.ours(case, "-j", workers, "--checkpoint", str(file))
        share = 100 * saving.stats["checkpoint_seconds"] / saving.seconds
        return {
            "without": without.seconds,
            "with": saving.seconds,
            "% saving": share,
            "bytes": file.stat().st_size,
        }

    table = Table("Checkpoints", "without", "with", ("cost", "with", "without"), "% saving", "bytes")
    for each in bench.chosen([case]):
        bench.warm(Case("", each.files, "queens(10, _)", _SOLUTIONS[10]))
        for workers in ("1", "2"):
            table.rows[f"{each.name}, -j {workers}"] = bench.medians(trial, workers)
    yield table
    table = Table("Resuming 16 workers", "% done", "% repeated", "bytes")
    for each in bench.chosen([case]):
        table.rows[each.name] = bench.medians(_stop_and_resume, bench, each)
    yield table


def _stop_and_resume(bench: Bench, case: Case) -> dict[str, float]:
    """The share that is repeated is of the inferences made before the stop."""
    file, stats = bench.scratch / "checkpoint", bench.scratch / "stopped.json"
    file.unlink(missing_ok=True)
    whole, saving = bench.ours(case, "-j", "16"), ["-j", "16", "--checkpoint", str(file)]
    stopping = ["--timeout", str(whole.seconds / 2), "--stats", stats]
    execute(
        [*COMMAND, "solve", *case.files, "-g", case.goal, "--count", *saving, *stopping],
        statuses=(0, _TIMED_OUT),
    )
    done, size, needed = (
        json.loads(stats.read_text())["inferences"],
        file.stat().st_size,
        whole.stats["inferences"],
    )
    rest = bench.ours(case, *saving).stats["inferences"]
    return {"% done": 100 * done / needed, "% repeated": 100 * (done + rest - needed) / done, "bytes": size}
