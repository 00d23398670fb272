"""What a run costs before it has searched, and how much memory a plain search holds."""

import sys
from collections.abc import Iterator

from benchmarks.bench import Bench, Case, workload
from benchmarks.processes import execute
from benchmarks.tables import Table

_IMPORTS = "import lark, msgpack, llvmlite.binding"


def startup(bench: Bench) -> Iterator[Table]:
    trivial = Case("trivial", workload("queens", True).files, "elem(_, [a])")
    runs = {
        "a trivial query, warm": lambda: bench.ours(trivial),
        "a trivial query, the very first run": lambda: bench.ours(
            trivial, FCP_ORPAR_CACHE=bench.fresh_cache()
        ),
        f"{8 if bench.quick else 12} queens, one worker, first run": lambda: bench.ours(
            workload("queens", bench.quick),
            "-j",
            "1",
            FCP_ORPAR_CACHE=bench.fresh_cache("runtime", "library"),
        ),
    }

    def trial(name: str) -> dict[str, float]:
        run = runs[name]()
        return {"seconds": run.wall, "peak MB": run.megabytes}

    table = Table("Start-up and memory: the whole command", "seconds", "peak MB")
    table.rows = {name: bench.medians(trial, name) for name in filter(bench.wants, runs)}
    yield table
    against = Table(
        "A trivial query beside importing the three libraries that it needs",
        *("query", "imports", ("ratio", "query", "imports")),
    )

    def side_by_side() -> dict[str, float]:
        return {"query": bench.ours(trivial).wall, "imports": execute([sys.executable, "-c", _IMPORTS]).wall}

    against.rows = {name: bench.medians(side_by_side) for name in filter(bench.wants, ["warm start"])}
    yield against
