"""What a run costs before it has searched, and how much memory a plain search holds."""

import sys
from collections.abc import Iterator

from benchmarks.bench import HERE, Bench, Case, workload
from benchmarks.processes import execute
from benchmarks.tables import Table

_IMPORTS = "import lark, msgpack, llvmlite.binding"
_LARGE = ("grammar", "analyser", "rewriter", "planner")
_LOADING = """
import sys, time
from fcp_orpar import Program
program, began = Program(), time.perf_counter()
program.consult(sys.argv[1])
print(1000 * (time.perf_counter() - began))
"""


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
        "A trivial query beside importing the three libraries that it is built on",
        *("query", "imports", ("ratio", "query", "imports")),
    )

    def side_by_side() -> dict[str, float]:
        return {"query": bench.ours(trivial).wall, "imports": execute([sys.executable, "-c", _IMPORTS]).wall}

    against.rows = {name: bench.medians(side_by_side) for name in filter(bench.wants, ["warm start"])}
    yield against
    loading = Table("Reading and compiling a program, in a new process", "ms")

    def load(name: str) -> dict[str, float]:
        return {
            "ms": float(execute([sys.executable, "-c", _LOADING, HERE / "programs" / f"{name}.pl"]).output)
        }

    loading.rows = {name: bench.medians(load, name) for name in filter(bench.wants, _LARGE)}
    yield loading
