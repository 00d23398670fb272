"""Programs with `&` against the same programs with commas."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.bench import HERE, Bench, Case
from benchmarks.parallel import one_and_two
from benchmarks.processes import ROOT
from benchmarks.tables import Table

_FIBONACCI = {25: 75025, 40: 102334155}  # OEIS A000045


def _with_commas(bench: Bench, case: Case) -> Case:
    file = bench.scratch / f"commas-{case.files[0].name}"
    file.write_text(case.files[0].read_text().replace(" & ", ", "))
    return replace(case, files=(file,))


def _product_sum(n: int) -> int:
    return sum((n * k + n * (n + 1) // 2) ** 2 for k in range(1, n + 1))


def _times(bench: Bench, case: Case, plain: Case) -> dict[str, float]:
    runs = {"commas": (plain, "1"), "one worker": (case, "1"), "two workers": (case, "2")}
    return {name: bench.ours(each, "-j", workers).seconds for name, (each, workers) in runs.items()}


def conjunction(bench: Bench) -> Iterator[Table]:
    n, side = (25, 50) if bench.quick else (40, 700)
    cases = [
        Case(f"fibo {n}", (ROOT / "examples" / "fibo.pl",), f"fibo({n}, {_FIBONACCI[n]})"),
        Case(f"mmat {side}", (ROOT / "examples" / "mmat.pl",), f"product_sum({side}, {_product_sum(side)})"),
    ]
    table = Table(
        "Independent goals: search time",
        *("commas", "one worker", "two workers"),
        ("cost on one", "one worker", "commas"),
        ("speedup on two", "commas", "two workers"),
    )
    for case in bench.chosen(cases):
        plain = _with_commas(bench, case)
        bench.warm(case)
        bench.warm(plain)
        table.rows[case.name] = bench.medians(_times, bench, case, plain)
    yield table

    table = Table(
        "Memoed answers: inferences on one worker", "commas", "memoed", ("saving", "commas", "memoed")
    )
    pairs = Case("100 by 100 answers", (HERE / "extras" / "costly.pl",), "pairs(10000, _, _)", 10_000)
    for case in bench.chosen([pairs]):
        forms = {"commas": _with_commas(bench, case), "memoed": case}
        table.rows[case.name] = {
            name: bench.ours(each, "-j", "1").stats["inferences"] for name, each in forms.items()
        }
    yield table

    table = Table(
        "Backtracking into both goals: search time",
        *("one worker", "two workers"),
        ("speedup", "one worker", "two workers"),
    )
    for case in bench.chosen([replace(pairs, goal=f"pairs({10_000 if bench.quick else 5_000_000}, _, _)")]):
        bench.warm(pairs)
        table.rows[case.name] = bench.medians(one_and_two, bench, case)
    yield table
