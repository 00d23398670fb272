"""The Python interface. Each probe runs in a process of its own, so that its memory is its own."""

import json
import sys
import threading
import time
from collections.abc import Iterator
from functools import cache

from benchmarks.bench import HERE, Bench
from benchmarks.processes import execute
from benchmarks.tables import Table


def _once(program, size: int) -> None:
    for n in range(size):
        assert program.once("Y is X + 1", {"X": n})["Y"] == n + 1


def _streaming(program, size: int) -> None:
    assert sum(each["X"] for each in program.solve("between(1, N, X)", {"N": size})) == size * (size + 1) // 2


def _add_facts(program, size: int) -> None:
    program.add_facts("row", ((n, f"name{n % 1000}") for n in range(size)))
    assert program.once("row(N, Name)", {"N": size - 1})["Name"] == f"name{(size - 1) % 1000}"


def _streaming_terms(program, size: int) -> None:
    found = program.solve("between(1, N, X), Y = pair(X, [a])", {"N": size})
    assert sum(each["Y"].args[0] for each in found) == size * (size + 1) // 2


@cache
def _frame(size: int):
    """Integers, a thousand different texts, and floats."""
    import pandas

    numbers = pandas.RangeIndex(size)
    return pandas.DataFrame({"n": numbers, "name": "name" + (numbers % 1000).astype(str), "x": numbers / 4})


def _add_frame(program, size: int) -> None:
    program.add_facts("row", _frame(size), replace=True)
    assert program.once("row(N, Name, _)", {"N": size - 1})["Name"] == f"name{(size - 1) % 1000}"


def _abandoning(program, size: int) -> None:
    for n in range(size):
        solutions = program.solve("queens(6, Qs)")
        if n % 2:
            assert len(next(solutions)["Qs"]) == 6
        else:
            assert len(list(solutions)) == 4


_PROBES = {
    "once": (_once, 10_000),
    "streamed answers": (_streaming, 1_000_000),
    "streamed compound answers": (_streaming_terms, 1_000_000),
    "rows of add_facts": (_add_facts, 1_000_000),
    "rows of a data frame": (_add_frame, 1_000_000),
    "queries, half abandoned": (_abandoning, 10_000),
}


def _probe(name: str, size: int) -> dict[str, float]:
    import resource

    from fcp_orpar import Program

    def peak() -> float:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
            1 << (20 if sys.platform == "darwin" else 10)
        )

    program, probe = Program.from_file(HERE / "workloads" / "queens.pl"), _PROBES[name][0]
    probe(program, 100)
    if probe is _add_frame:
        _frame(size)
    before, started = peak(), time.perf_counter()
    probe(program, size)
    seconds = time.perf_counter() - started
    figures = {"seconds": seconds, "µs each": seconds / size * 1e6, "threads": threading.active_count()}
    return figures | {"peak MB": peak(), "MB gained": peak() - before}


def python(bench: Bench) -> Iterator[Table]:
    def trial(name: str, size: int) -> dict[str, float]:
        return json.loads(execute([sys.executable, "-m", __name__, name, size]).output)

    table = Table("From Python", "seconds", "µs each", "peak MB", "MB gained", "threads")
    for name in filter(bench.wants, _PROBES):
        size = _PROBES[name][1] // (50 if bench.quick else 1)
        table.rows[f"{size:,} {name}"] = bench.medians(trial, name, size)
    yield table


if __name__ == "__main__":
    print(json.dumps(_probe(sys.argv[1], int(sys.argv[2]))))
