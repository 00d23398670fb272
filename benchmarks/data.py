"""Reading and writing data, and memory that must come back."""

from collections.abc import Iterator

from benchmarks.bench import HERE, Bench, Case
from benchmarks.tables import Table

_PROGRAM = (HERE / "extras" / "data.pl",)
# For each kind of file, the ways in which it is read.
_READERS = {
    "lines": ("lines", "characters", "grammar"),
    "terms": ("terms",),
    "csv": ("csv", "csv_rows"),
    "json": ("json",),
}


def files(bench: Bench) -> Iterator[Table]:
    size = 1000 if bench.quick else 100_000

    def case(verb: str, way: str, kind: str, count: int) -> Case:
        return Case(way, _PROGRAM, f"{verb}({way}, '{bench.scratch / f'{kind}{count}'}', {count})")

    def trial(*what: str) -> dict[str, float]:
        row = {"ours": bench.ours(case(*what, size), "-j", "1").seconds}
        if "swipl" in bench.peers:
            row["swipl"] = bench.swipl(case(*what, size)).seconds
        return row | {"ours, ten times as many": bench.ours(case(*what, 10 * size), "-j", "1").seconds}

    table = Table(f"Files of {size:,} records: seconds", "ours", "swipl", "ours, ten times as many")
    for kind in filter(bench.wants, _READERS):
        for verb, way in [("writes", kind), *(("reads", way) for way in _READERS[kind])]:
            bench.warm(case(verb, way, kind, size))
            table.rows[f"{verb} {way}"] = bench.medians(trial, verb, way, kind)
    yield table


def churn(bench: Bench) -> Iterator[Table]:
    counts = {"asserts": 50_000_000, "atoms": 20_000_000}

    def trial(name: str) -> dict[str, float]:
        count = counts[name] // (500 if bench.quick else 1)
        tenth, whole = (
            bench.ours(Case(name, _PROGRAM, f"{name}({n})"), "-j", "1") for n in (count // 10, count)
        )
        return {"seconds": whole.seconds, "peak MB": whole.megabytes, "peak MB for a tenth": tenth.megabytes}

    table = Table("Clauses and atoms that pass", "seconds", "peak MB", "peak MB for a tenth")
    table.rows = {
        f"{counts[name]:,} {name}": bench.medians(trial, name) for name in filter(bench.wants, counts)
    }
    yield table
