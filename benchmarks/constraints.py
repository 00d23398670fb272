"""library(clpfd) beside SWI-Prolog, GNU Prolog and Gecode; on two workers; and what it costs to load."""

import json
import re
import shutil
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from random import Random

from benchmarks.bench import COMMAND, HERE, Bench, Case
from benchmarks.parallel import one_and_two
from benchmarks.processes import execute
from benchmarks.tables import Table

_MODELS = HERE / "models"
_EXPECTED = json.loads((_MODELS / "expected.json").read_text())


@dataclass(frozen=True)
class Twin:
    """A model at a size that takes GNU Prolog a second or more. Each system must agree on the answer."""

    model: str
    goal: str
    answers: int = 1
    optimum: int | None = None  # the value of `Best` in the goal
    facts: str = ""  # go before the clauses of `cargo/3`
    parameters: dict[str, str] = field(default_factory=dict)  # for MiniZinc
    constraints: str = ""


def _knapsack(crates: int, optimum: int) -> Twin:
    random = Random(crates)
    needs = [[random.randint(5, 60) for _ in range(crates)] for _ in range(3)]
    worth = [sum(each) // 3 + random.randint(5, 25) for each in zip(*needs, strict=True)]
    limits = [sum(row) // 2 for row in needs]
    pairs = ", ".join(f"{limit}-{row}" for limit, row in zip(limits, needs, strict=True))
    rows = " | ".join(str(row)[1:-1] for row in needs)
    parameters = {"worth": str(worth), "available": str(limits), "need": f"[| {rows} |]"}
    return Twin(
        "knapsack", "best_load(train, Best)", 1, optimum, f"cargo(train, {worth}, [{pairs}]).\n", parameters
    )


_TWINS = {
    "golomb 10": Twin("golomb", "shortest(10, Best)", optimum=55, parameters={"marks": "10"}),  # OEIS A003022
    "knapsack 26": _knapsack(26, 705),
    "magic_sequence 150": Twin("magic_sequence", "self_describing(150, _)", parameters={"size": "150"}),
    "magic_square 5, partly given": Twin(
        "magic_square",
        "member(C, [12, 13, 14]), magic(5, [[1, 15, 24, 8, 17], _, [_, _, C|_]|_])",
        1983,
        parameters={"order": "5"},
        constraints="constraint row(cell, 1) = [1, 15, 24, 8, 17] /\\ cell[3, 3] in 12..14;",
    ),
    "queens 14": Twin("queens", "queens(14, _)", 365596, parameters={"size": "14"}),  # OEIS A000170
}


def _model(name: str, quick: bool) -> Case:
    size, expected = "small" if quick else "search", _EXPECTED[name]
    optimum = expected.get("small_optimum" if quick else "optimum")
    check = "" if optimum is None else f", Best =:= {optimum}"
    return Case(name, (_MODELS / f"{name}.pl",), f"{size}(Best){check}", expected[size])


def _twin_case(bench: Bench, name: str, suffix: str) -> Case:
    twin = _TWINS[name]
    file = bench.scratch / f"{twin.model}{suffix}"
    file.write_text((_MODELS / file.name).read_text().replace("\ncargo(ship", f"\n{twin.facts}cargo(ship"))
    check = "" if twin.optimum is None else f", Best =:= {twin.optimum}"
    return Case(name, (file,), twin.goal + check, twin.answers)


def _gecode(bench: Bench, twin: Twin) -> float:
    text = (_MODELS / f"{twin.model}.mzn").read_text()
    for name, value in twin.parameters.items():
        text = re.sub(rf": {name} =[^;]*;", f": {name} = {value};", text, count=1)
    file = bench.scratch / f"{twin.model}.mzn"
    # Its time includes writing the answers, so each is made as short as it can be.
    file.write_text(f"{text.replace(':: add_to_output', '')}{twin.constraints}\noutput [];\n")
    every = ["-a"] if twin.optimum is None else []
    run = execute(["minizinc", "--solver", "gecode", "-s", *every, file], bench.scratch)
    figures = dict(re.findall(r"%%%mzn-stat: (\w+)=(\S+)", run.output))
    run.expect("==========" in run.output, True)
    if twin.optimum is None:
        run.expect(int(figures["solutions"]), twin.answers)
    return float(figures["solveTime"])


def constraints(bench: Bench) -> Iterator[Table]:
    def against_swipl(case: Case) -> dict[str, float]:
        figures = {"fcp-orpar": bench.ours(case, "-j", "1").seconds}
        return figures | ({"swipl -O": bench.swipl(case).seconds} if "swipl" in bench.peers else {})

    title = "Constraint models: one worker's search time, warm cache"
    table = Table(title, "fcp-orpar", "swipl -O", ("over swipl", "swipl -O", "fcp-orpar"))
    for case in bench.chosen(_model(name, bench.quick) for name in _EXPECTED):
        bench.warm(case)
        table.rows[case.name] = bench.medians(against_swipl, case)
    yield table


def solvers(bench: Bench) -> Iterator[Table]:
    def trial(name: str) -> dict[str, float]:
        figures = {"fcp-orpar": bench.ours(_twin_case(bench, name, ".pl"), "-j", "1").seconds}
        if "gplc" in bench.peers:
            figures["gplc"] = bench.gplc(_twin_case(bench, name, ".gnu.pl")).seconds
        if bench.peers and shutil.which("minizinc"):
            figures["Gecode"] = _gecode(bench, _TWINS[name])
        return figures

    ratios = [(f"over {peer}", peer, "fcp-orpar") for peer in ("gplc", "Gecode")]
    table = Table("Larger models: one worker's search time", "fcp-orpar", "gplc", "Gecode", *ratios)
    for name in () if bench.quick else filter(bench.wants, _TWINS):
        bench.warm(_model(_TWINS[name].model, quick=False))
        table.rows[name] = bench.medians(trial, name)
    yield table


def _simulated(bench: Bench, case: Case) -> dict[str, float]:
    """Each worker is as slow as it must be to have 5 seconds' work, and a message takes 1 ms."""
    alone, stats = bench.ours(case, "-j", "1").stats["inferences"], bench.scratch / "simulated.json"
    options = ["-j", 64, "--speed", alone / (64 * 5), "--latency-ms", 1, "--stats", stats]
    run = execute([*COMMAND, "simulate", *case.files, "-g", case.goal, *options])
    figures = json.loads(stats.read_text())
    run.expect(figures["solutions"], case.answers)
    return {"speedup on 64 simulated": 64 * 5 / figures["seconds"]}


def labeling(bench: Bench) -> Iterator[Table]:
    queens, golomb = (_model(name, bench.quick) for name in ("queens", "golomb"))
    cases = [queens, golomb]
    if not bench.quick:
        cases = [
            replace(queens, name="queens 13", goal="queens(13, _)", answers=73712),
            replace(golomb, name="golomb 10", goal="shortest(10, Best), Best =:= 55"),
        ]
    speedup = ("speedup", "one worker", "two workers")
    table = Table(
        "Labeling on several workers: search time",
        "one worker",
        "two workers",
        speedup,
        "speedup on 64 simulated",
    )
    for case in bench.chosen(cases):
        bench.warm(case)
        table.rows[case.name] = bench.medians(one_and_two, bench, case)
        table.rows[case.name] |= {} if bench.quick else _simulated(bench, case)
    yield table


def loading(bench: Bench) -> Iterator[Table]:
    def program(name: str, text: str) -> tuple[Path]:
        (file := bench.scratch / f"{name}.pl").write_text(text)
        return (file,)

    def trial(case: Case) -> dict[str, float]:
        run = bench.ours(case, "-j", "1")
        return {"seconds": run.wall, "peak MB": run.megabytes}

    header = ":- use_module(library(clpfd)).\n"
    plain, constrained = (
        program("plain", "p(X) :- X = 1.\n"),
        program("loaded", header + "p(X) :- X in 1..2.\n"),
    )
    links = "links(N) :- length(Xs, N), Xs ins 0..9, chain(Xs, #=<), sum(Xs, #>=, 0), once(label(Xs)).\n"
    chained = program("chained", header + links)
    cases = [Case("no library", plain, "p(_)"), Case("one constraint", constrained, "p(_)")]
    cases += [
        Case(f"a chain of {n:,}", chained, f"links({n})")
        for n in ((10, 100) if bench.quick else (10**4, 10**5))
    ]
    table = Table("Loading library(clpfd), and memory: the whole command", "seconds", "peak MB")
    for case in bench.chosen(cases):
        bench.warm(case)
        table.rows[case.name] = bench.medians(trial, case)
    yield table
