"""One worker against the peers, and the whole command as a user would type it."""

from collections.abc import Iterator

from benchmarks.bench import HERE, Bench, Case, workload
from benchmarks.tables import Table

# How many rounds take SWI-Prolog between one and two seconds.
_ROUNDS = {
    "analyser": 120,
    "derivative": 100,
    "floats": 50,
    "grammar": 350,
    "join": 110,
    "meta_interpreter": 25,
    "naive_reverse": 150,
    "parser": 120,
    "planner": 30,
    "rewriter": 100,
    "sieve": 30,
    "tak": 20,
    "text": 60,
    "zebra": 250,
}
# GNU Prolog lacks strings and some libraries, and indexes only the first argument.
_NEED_SWI = {"text", "join", "analyser", "planner", "rewriter"}


def _trial(bench: Bench, case: Case) -> dict[str, float]:
    figures = {"fcp-orpar": bench.ours(case, "-j", "1").seconds}
    if "swipl" in bench.peers:
        run = bench.swipl(case)
        figures |= {"swipl -O": run.seconds, "swipl": run.wall}
    if "gplc" in bench.peers and case.iso:
        figures["gplc"] = bench.gplc(case).seconds
    if not bench.search_only:
        figures["warm"] = bench.ours(case).wall
        figures["first run"] = bench.ours(case, FCP_ORPAR_CACHE=bench.fresh_cache("runtime", "library")).wall
    return figures


def _compare(bench: Bench, title: str, cases: list[Case]) -> Iterator[Table]:
    search = Table(
        f"{title}: one worker's search time, warm cache",
        *("fcp-orpar", "swipl -O", "gplc"),
        ("over swipl", "swipl -O", "fcp-orpar"),
        ("over gplc", "gplc", "fcp-orpar"),
    )
    for case in bench.chosen(cases):
        bench.warm(case)
        search.rows[case.name] = bench.medians(_trial, bench, case)
    yield search
    if not bench.search_only:
        whole = Table(
            f"{title}: the whole command, default options",
            *("warm", "first run", "swipl"),
            ("warm over swipl", "swipl", "warm"),
            ("first run over swipl", "swipl", "first run"),
        )
        whole.rows = search.rows
        yield whole


def workloads(bench: Bench) -> Iterator[Table]:
    files = sorted((HERE / "workloads").glob("*.pl"))
    return _compare(bench, "Searches", [workload(file.stem, bench.quick) for file in files])


def programs(bench: Bench) -> Iterator[Table]:
    cases = [
        Case(
            name,
            (HERE / "programs" / f"{name}.pl", HERE / "extras" / "rounds.pl"),
            f"rounds({1 if bench.quick else rounds})",
            iso=name not in _NEED_SWI,
        )
        for name, rounds in _ROUNDS.items()
    ]
    return _compare(bench, "Other programs", cases)
