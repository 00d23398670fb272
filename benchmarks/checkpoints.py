"""What a checkpoint costs, in time and in bytes."""

from collections.abc import Iterator

from benchmarks.bench import HERE, Bench, Case
from benchmarks.tables import Table

_SOLUTIONS = {10: 724, 13: 73712}  # OEIS A000170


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
