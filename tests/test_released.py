"""What release 0.1.0 documented. Anything may be added to it; nothing may be removed or renamed.

The expected values are literals, and the package is reached only by its public names, so that these
tests hold however its modules are arranged. A failure here means that users' programs would break.
"""

import dataclasses
import inspect
import json
import math
import os
import re
import signal
import subprocess
import sys
from operator import attrgetter
from pathlib import Path

import pytest

import fcp_orpar
import fcp_orpar.report
from fcp_orpar import Program, String, Term, Var
from fcp_orpar.backends.faults import Faults

COMMAND = [sys.executable, "-P", "-m", "fcp_orpar"]
ENVIRONMENT = {"PYTHONPATH": str(Path(fcp_orpar.__file__).parent.parent)}
PAIRS = "between(1, 30, X), between(1, 30, Y), X + Y =:= 31"

CHOICES = {
    "backend": "auto local ray",
    "format": "text json",
    "load": "choicepoints granularity",
    "scheduler": "tree central steal broker",
    "split": "top shared vertical half block horizontal diagonal",
    "transfer": "auto trace retrace copy recopy",
    "victim": "oldest random busiest",
}
SHORT = {"goal": "-g", "help": "-h", "limit": "-n", "output": "-o", "workers": "-j"}
SWITCHES = {"count", "help", "no-progress", "unordered", "version"}
SEARCH = (
    "workers timeout memory-limit no-progress stats "
    "scheduler split transfer load victim threshold buffer grain lookahead"
)
SOLVE = f"{SEARCH} goal limit count format unordered checkpoint backend address"
COSTS = "speed latency-ms message-cost-ms report-cost-ms jitter-ms node-size seed"
OPTIONS = {
    "": "version",
    "solve": SOLVE,
    "run": SOLVE,
    "repl": f"{SEARCH} backend address",
    "simulate": f"{SEARCH} {COSTS} goal limit format",
    "explain": "goal path format timeout memory-limit",
    "analyze": "goal format",
    "report": "output",
}

SIGNATURES = {
    "Program": lambda *, memory_limit=None, **options: ...,
    "Program.from_file": lambda *paths, **options: ...,
    "Program.from_text": lambda source, **options: ...,
    "Program.consult": lambda self, path: ...,
    "Program.consult_text": lambda self, source, name=None, replace=False: ...,
    "Program.add_facts": lambda self, name, rows: ...,
    "Program.add_function": lambda self, name, function, inputs=None: ...,
    "Program.solve": lambda self, goal, inputs=None, **options: ...,
    "Program.once": lambda self, goal, inputs=None, **options: ...,
    "Program.count": lambda self, goal, inputs=None, **options: ...,
    "Program.simulate": lambda self, goal, inputs=None, **options: ...,
    "Program.simulating": lambda self, goal, inputs=None, count=False, **options: ...,
    "Program.explain": lambda self, goal, path, inputs=None, timeout=60: ...,
    "Program.analyze": lambda self, goal=None: ...,
    "Solutions.close": lambda self: ...,
    "Term": lambda name, *args: ...,
    "Var": lambda name="_": ...,
    "PrologError": lambda term: ...,
    "Halted": lambda status: ...,
    "report.plot_timeline": lambda stats: ...,
    "report.plot_tree": lambda stats: ...,
    "report.plot_speedup": lambda runs: ...,
    "report.write_report": lambda runs, file: ...,
    "backends.faults.Faults": (
        lambda crash_every=math.inf, stall_every=math.inf, join_every=math.inf, lasting=1.0: ...
    ),
}

STATISTICS = """
    format backend scheduler split goal sources solutions seconds joining_seconds inferences retraced
    tasks task_bytes messages losses refused workers driver segments segments_omitted
"""
MEMBER = "pid node inferences retraced busy_seconds timeline"
SEGMENT = "number parent depth alternative worker inferences pruned"


def missing(words, present):
    return set(words.split()) - set(present)


def attributes(thing, names):
    return attrgetter(*names.split())(thing)


@pytest.fixture
def program():
    return Program(backend="local")


@pytest.fixture
def command(capfd, monkeypatch):
    """Runs the command in this process, and gives its status and output."""
    from fcp_orpar.cli import main

    # The command tunes the collector and the timer for a process of its own.
    for name in ("gc.freeze", "gc.set_threshold", "signal.setitimer"):
        monkeypatch.setattr(name, lambda *arguments: None)

    def run(*arguments):
        with pytest.raises(SystemExit) as end:
            main(list(map(str, arguments)))
        return end.value.code or 0, capfd.readouterr().out

    return run


def start(*arguments, **variables):
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    environment = os.environ | ENVIRONMENT | variables
    return subprocess.Popen([*COMMAND, *arguments], env=environment, text=True, **pipes)


@pytest.mark.parametrize("name", OPTIONS)
def test_a_command_keeps_its_options(name, command):
    status, text = command(*name.split(), "--help")
    assert status == 0
    rows = re.findall(r"^  (?:(-\w), )?--([\w-]+)(?: (\S+))?", text, re.MULTILINE)
    found = {option: (short, value) for short, option, value in rows}
    assert not missing(f"{OPTIONS[name]} help", found)
    for option in [*OPTIONS[name].split(), "help"]:
        short, value = found[option]
        assert short == SHORT.get(option, short), option
        assert (not value) == (option in SWITCHES), option
        assert not missing(CHOICES.get(option, ""), value.strip("[]").split("|")), option


@pytest.mark.parametrize(
    ("arguments", "status", "output"),
    [
        (["solve", "-g", "member(X, [1, 'B']), _Y = 2"], 0, "X = 1\nX = 'B'\n"),
        (["solve", "-g", "true"], 0, "true\n"),
        (["solve", "-g", "between(1, inf, X)", "-n", "1"], 0, "X = 1\n"),
        (["solve", "-g", PAIRS, "--count"], 0, "30\n"),
        (["run", "-g", "current_prolog_flag(argv, A), last(A, L), write(L)", "--", "-x"], 0, "-x"),
        (["solve", "-g", "fail"], 1, "false\n"),
        (["run", "-g", "fail"], 1, ""),
        (["solve", "--no-such-option"], 2, ""),
        (["solve", "no-such-file.pl", "-g", "true"], 2, ""),
        (["solve", "-g", "throw(ball)"], 2, ""),
        (["explain", "-g", "fail", "--path", "0"], 2, ""),
        (["run", "-g", "halt(7)"], 7, ""),
    ],
)
def test_output_and_exit_status(arguments, status, output, command):
    assert command(*arguments) == (status, output)


def test_the_statuses_of_a_search_that_is_stopped():
    endless = ["solve", "-j", "1", "-g", "member(X, [1, 2]), (X = 1 ; repeat, fail)"]
    late, interrupted, unread = searches = [
        start(*endless, "--timeout", limit) for limit in ("0.2", "60", "60")
    ]
    assert interrupted.stdout.readline() == "X = 1\n"
    interrupted.send_signal(signal.SIGINT)
    unread.stdout.close()
    for search in searches:
        with search:
            search.wait()
    assert (late.returncode, interrupted.returncode, unread.returncode) == (124, 130, 141)


def test_an_answer_in_json(command):
    _, text = command("solve", "-g", 'X = f([a], "s", _), Y is inf, dif(Z, 1)', "--format", "json")
    answer = json.loads(text)
    assert not missing("bindings path residuals", answer)
    assert answer["bindings"]["X"] == {"functor": "f", "args": [["a"], {"string": "s"}, {"var": "_A"}]}
    assert list(answer["bindings"]["Y"]) == ["float"]


def test_the_public_names():
    names = "BackendError CheckpointError Halted Program PrologError PrologSyntaxError Solution Solutions"
    for module, released in (
        (fcp_orpar, f"{names} String Term Var"),
        (fcp_orpar.report, "StatisticsError plot_speedup plot_timeline plot_tree write_report"),
    ):
        assert not missing(released, [name for name in module.__all__ if hasattr(module, name)])


@pytest.mark.parametrize("name", SIGNATURES)
def test_every_call_that_fitted_a_signature_still_fits(name):
    def parameters(function):
        return inspect.signature(function).parameters.values()

    def positional(function):
        kinds = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.VAR_POSITIONAL)
        return [each.name for each in parameters(function) if each.kind in kinds]

    released, function = SIGNATURES[name], attrgetter(name)(fcp_orpar)
    assert positional(function)[: len(positional(released))] == positional(released)
    now = {each.name: each for each in parameters(function)}
    for old in parameters(released):
        assert old.name in now
        new = now.pop(old.name)
        assert new.kind == old.kind or (old.kind, new.kind) == (old.KEYWORD_ONLY, old.POSITIONAL_OR_KEYWORD)
        assert old.default is old.empty or new.default == old.default, old.name
    for added in now.values():
        assert added.default is not added.empty or added.kind in (added.VAR_POSITIONAL, added.VAR_KEYWORD)


@pytest.mark.parametrize(
    ("name", "base"),
    [
        ("PrologError", Exception),
        ("PrologSyntaxError", fcp_orpar.PrologError),
        ("Halted", fcp_orpar.PrologError),
        ("BackendError", RuntimeError),
        ("CheckpointError", ValueError),
        ("report.StatisticsError", ValueError),
        ("Solution", dict),
        ("String", str),
    ],
)
def test_a_class_keeps_its_base(name, base):
    assert issubclass(attrgetter(name)(fcp_orpar), base)


def test_what_errors_carry(program, tmp_path):
    with pytest.raises(fcp_orpar.PrologError) as ball:
        program.once("throw(too_big(9))")
    assert attributes(ball.value.term, "name args") == ("too_big", (9,))
    with pytest.raises(fcp_orpar.Halted) as halt:
        program.once("halt(3)")
    assert halt.value.status == 3
    with pytest.raises(fcp_orpar.PrologSyntaxError) as syntax:
        program.consult_text("a.\nb c.\nd e.\n", "mine")
    assert attributes(syntax.value, "file line column") == ("mine", 2, 3)
    assert [each.line for each in syntax.value.errors] == [2, 3]
    with pytest.raises(TimeoutError):
        program.once("repeat, fail", timeout=0.01)
    with pytest.raises(ValueError) as unexplained:
        program.explain("fail", "0")
    assert "ExplainError" in [each.__name__ for each in unexplained.type.__mro__]
    (tmp_path / "damaged").write_text("not a checkpoint")
    with pytest.raises(fcp_orpar.CheckpointError):
        program.once("true", checkpoint=tmp_path / "damaged")


def test_solutions_and_their_values(program):
    inputs = {"In": (1, 2.5, "a", String("s"), True, range(2), Term("f", 1))}
    with program.solve("Out = In, dif(Free, 1) ; halt", inputs) as solutions:
        solution = next(solutions)
        assert list(solutions) == []
    assert (list(solutions.variables), solutions.halted, solutions.resumed) == (["Out", "Free"], True, 0)
    assert solution["Out"] == [1, 2.5, "a", String("s"), "true", [0, 1], Term("f", 1)]
    assert isinstance(solution["Out"][3], String) and isinstance(solution["Free"], Var)
    assert isinstance(solution.path, str) and solution.residuals[0].name == "dif"
    assert program.once("true") and program.once("fail") is None
    with pytest.raises(TypeError):
        solution["Out"] = 1


def test_a_proof(program):
    program.consult_text("p(1).\np(X) :- X = 2.\n", "mine")
    proof = program.explain("p(X)", list(program.solve("p(X)"))[1].path)
    assert attributes(proof, "bindings searched confirmed") == ({"X": 2}, False, True)
    [node] = proof.nodes
    assert attributes(node, "goal builtin clause file line") == (Term("p", 2), False, 2, "mine", 2)
    assert [each.builtin for each in node.children] == [True]
    assert [len(step) for step in proof.walk()] == [3, 3]
    assert str(proof).startswith("X = 2\n└─ p(2)")
    report = json.loads(proof.to_json())
    assert not missing("goal path searched confirmed bindings proof", report)
    assert not missing("goal children builtin clause file line", report["proof"][0])


def test_the_keys_of_an_analysis(program):
    program.consult_text("p(1).")
    report = program.analyze()
    assert not missing("goal predicates independent sequential notes", report)
    keys = "file line dynamic complexity clause_complexities recursive_complexity calls"
    assert not missing(keys, report["predicates"]["p/1"])


@pytest.mark.parametrize(
    ("option", "value"),
    [
        *(
            (name, value)
            for name in ("scheduler", "split", "transfer", "load", "victim")
            for value in CHOICES[name].split()
        ),
        *{"backend": "auto", "address": None, "limit": 30, "unordered": True, "timeout": 60}.items(),
        *{"memory_limit": "64M", "progress": False, "threshold": 1, "buffer": 2, "lookahead": 10}.items(),
    ],
)
def test_solve_and_simulate_take_an_option(option, value, program):
    options = {"workers": 2, "grain": 200, option: value}
    assert sorted(each["X"] for each in program.solve(PAIRS, **options)) == list(range(1, 31))
    assert program.simulate(PAIRS, **options)["solutions"] == 30


def check_statistics(stats, backend):
    assert not missing(STATISTICS, stats)
    assert (stats["format"], stats["backend"], stats["solutions"], len(stats["workers"])) == (
        1,
        backend,
        30,
        2,
    )
    for member in [*stats["workers"], stats["driver"]]:
        assert not missing(MEMBER, member)
    assert {len(span) for member in [*stats["workers"], stats["driver"]] for span in member["timeline"]} == {
        5
    }


def test_the_statistics_of_a_search(program, tmp_path):
    files = {"stats": tmp_path / "run.json", "checkpoint": tmp_path / "run.ckpt"}
    solutions = program.solve(PAIRS, workers=2, grain=100, **files)
    assert len(list(solutions)) == 30
    for stats in (solutions.stats, json.loads(files["stats"].read_text())):
        check_statistics(stats, "local")
        assert "checkpoint_seconds" in stats


def test_the_statistics_of_a_simulation(program):
    costs = {"speed": 1000, "latency_ms": 1, "message_cost_ms": 2, "report_cost_ms": 3, "jitter_ms": 4}
    cluster = costs | {"node_size": 1, "seed": 5}
    stats = program.simulate(PAIRS, workers=2, grain=20, **cluster)
    check_statistics(stats, "simulated")
    assert not missing("simulated cluster sequential_seconds speedup", stats)
    assert cluster.items() <= stats["cluster"].items()
    assert not missing(SEGMENT, stats["segments"][0])


def test_a_simulation_takes_faults(program):
    faults = Faults(crash_every=50, stall_every=40, join_every=30, lasting=0.5)
    fields = {"crash_every": 50, "stall_every": 40, "join_every": 30, "lasting": 0.5}
    assert fields.items() <= dataclasses.asdict(faults).items()
    assert program.simulate(PAIRS, workers=2, faults=faults)["solutions"] == 30
    assert [each["X"] for each in program.simulating(PAIRS, workers=2, faults=faults)] == list(range(1, 31))


def test_the_notebook_magics(ipython):
    ipython.run_line_magic("load_ext", "fcp_orpar")
    assert isinstance(ipython.user_ns["prolog"], Program)
    ipython.run_cell_magic("prolog", "name", "upto(N, X) :- between(1, N, X).")
    ipython.user_ns["size"] = 60
    assert ipython.run_line_magic("query", "upto(60, X)") == [{"X": n} for n in range(1, 51)]
    assert len(ipython.run_cell_magic("query", "N=size limit=None", "upto(N, X)")) == 60


def test_the_variables_for_the_cache_and_for_native_code(tmp_path):
    for entry in Path(os.environ["FCP_ORPAR_CACHE"]).iterdir():
        if entry.name.startswith(("runtime-", "library-", "grammar-")):  # these take seconds to build
            (tmp_path / entry.name).symlink_to(entry)
    (tmp_path / "loop.pl").write_text("loop(0) :- !.\nloop(N) :- M is N - 1, loop(M).\n")

    def entries_added(mode):
        before = set(tmp_path.iterdir())
        variables = {"FCP_ORPAR_CACHE": str(tmp_path), "FCP_ORPAR_NATIVE": mode}
        search = start("solve", str(tmp_path / "loop.pl"), "-g", "loop(5000)", "-j", "1", **variables)
        assert search.communicate()[0] == "true\n"
        return [each for each in set(tmp_path.iterdir()) - before if each.name.startswith("predicate-")]

    assert not entries_added("off")
    assert entries_added("eager")


def test_ray_address_names_the_cluster():
    """The address is refused for its form, so nothing is contacted."""
    search = start("solve", "-g", PAIRS, "-j", "2", "--grain", "10", RAY_ADDRESS="has-no-port")
    assert "has-no-port" in search.communicate()[1]
    assert search.returncode == 2


def released_keys():
    text = Path(__file__).with_name("released_predicates.md").read_text(encoding="utf-8")
    for part in text.split("## Arithmetic functions"):
        entries = re.findall(r"`(\S+)/([\d,]+)`", part)
        yield [[name, int(arity)] for name, arities in entries for arity in arities.split(",")]


def test_the_predicates_and_functions_are_there_without_an_import(program):
    predicates, functions = released_keys()
    assert (len(predicates), len(functions)) == (882, 86)
    # predicate_property/2 does not take these two as heads, so they are called.
    predicates = [key for key in predicates if key not in ([":", 2], ["[|]", 2])]
    assert program.once("lists:append([a], [b], L)") == {"L": ["a", "b"]}
    assert program.once("catch([no_such_file], error(existence_error(source_sink, _), _), true)")
    for keys, test in (
        (predicates, "predicate_property(_Head, defined)"),
        (functions, "current_arithmetic_function(_Head)"),
    ):
        goal = f"member([Name, Arity], Keys), functor(_Head, Name, Arity), \\+ {test}"
        absent = program.solve(goal, {"Keys": [*keys, ["never_released", 1]]}, workers=1)
        assert list(absent) == [{"Name": "never_released", "Arity": 1}]
