"""One worker against the peers, and the whole command as a user would type it."""

from collections.abc import Iterator

from benchmarks.bench import HERE, Bench, Case, workload
from benchmarks.tables import Table

# How many rounds take SWI-Prolog about two seconds.
_ROUNDS = {
    "analyser": 120,
    "derivative": 160,
    "floats": 100,
    "grammar": 380,
    "join": 150,
    "meta_interpreter": 55,
    "naive_reverse": 210,
    "parser": 250,
    "planner": 20,
    "rewriter": 85,
    "sieve": 54,
    "tak": 32,
    "text": 140,
    "zebra": 550,
}
_FEATURE_STEPS = {
    "closures": 10_000,
    "lambdas": 2_000,
    "asserted_rules": 3_000_000,
    "passing_rules": 100_000,
    "changing_rules": 5_000,
    "many_rules": 2_000_000,
    "unlike_rules": 2_000_000,
    "rule_among_facts": 1_000_000,
    "busy_key": 200_000,
    "built_goals": 500_000,
    "deep_expression": 1_000,
    "nb_set": 100_000,
    "type_errors": 10_000,
    "arithmetic_errors": 10_000,
    "captured_output": 10_000,
    "captured_goal": 10_000,
    "text_to_term": 10_000,
    "term_to_text": 100_000,
    "write_term_calls": 100_000,
    "write_canonical_calls": 100_000,
    "current_op_calls": 10_000,
    "findnsols_calls": 500_000,
    "depth_limit": 4_000,
    "cleanup": 10_000,
    "big_product": 20_000,
    "big_power": 200_000,
    "big_text": 300_000,
    "hashes": 100_000,
    "clocks": 100_000,
    "modular_power": 100_000,
    "number_tokens": 100_000,
    "number_formats": 100_000,
    "long_text": 500_000,
    "flag_lookups": 10_000,
    "syntax_errors": 2_000,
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
        cache = bench.fresh_cache("runtime", "library")
        for run_name in ("first run", "second run"):
            figures[run_name] = bench.ours(case, "-j", "1", FCP_ORPAR_CACHE=cache).wall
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
            f"{title}: the whole command; warm with default options, and the first runs on one worker",
            *("warm", "first run", "second run", "swipl"),
            ("warm over swipl", "swipl", "warm"),
            ("first run over swipl", "swipl", "first run"),
            ("second run over swipl", "swipl", "second run"),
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


def _feature_trial(bench: Bench, case: Case) -> dict[str, float]:
    figures = {"fcp-orpar": bench.ours(case, "-j", "1").seconds}
    return figures | ({"swipl -O": bench.swipl(case).seconds} if "swipl" in bench.peers else {})


def features(bench: Bench) -> Iterator[Table]:
    table = Table("Features: one worker", "fcp-orpar", "swipl -O", ("over swipl", "swipl -O", "fcp-orpar"))
    for name in filter(bench.wants, _FEATURE_STEPS):
        steps = _FEATURE_STEPS[name] // (100 if bench.quick else 1)
        case = Case(name, (HERE / "extras" / "features.pl",), f"{name}({steps})")
        bench.warm(case)
        table.rows[f"{name} {steps:,}"] = bench.medians(_feature_trial, bench, case)
    yield table
