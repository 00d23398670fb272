"""The tracer. The ports in the first test are those that swipl shows, from another depth."""

import io
import re
import sys
from pathlib import Path

import pytest

from fcp_orpar import Program, PrologError

CASES = Path(__file__).parents[1] / "cases"
SOURCE = """\
p(X) :- q(X), X > 1, r(X).
q(1).
q(2).
r(X) :- X < 0.
r(_).
halfway(X) :- q(X), trace, Y is X + 1, q(Y), notrace, r(Y).
:- dynamic fact/1.
fact(a).
:- table reach/1.
reach(X) :- reach(Y), step(Y, X).
reach(1).
step(1, 2).
"""


@pytest.fixture
def trace(capsys, monkeypatch):
    def run(goal, keys=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(keys.encode()))))
        solution = Program.from_text(SOURCE).once(goal)
        lines = re.sub(r"\b_\d+", "_", capsys.readouterr().err).splitlines()
        return solution, [re.sub(r" \? .*", "", line).strip() for line in lines]

    return run


def test_the_ports(trace):
    solution, lines = trace("leash(-all), trace, p(X)")
    assert solution == {"X": 2}
    assert "; ".join(lines) == (
        "Call: (1) p(_); Call: (2) q(_); Exit: (2) q(1); Call: (2) 1>1; Fail: (2) 1>1; Redo: (2) q(_); "
        "Exit: (2) q(2); Call: (2) 2>1; Exit: (2) 2>1; Call: (2) r(2); Call: (3) 2<0; Fail: (3) 2<0; "
        "Redo: (2) r(2); Exit: (2) r(2); Exit: (1) p(2)"
    )


@pytest.mark.slow_after(2)
@pytest.mark.parametrize(
    ("goal", "keys", "expected"),
    [
        ("trace, p(_)", "s\n", "Call: (1) p(_); Exit: (1) p(2)"),
        ("spy(r/1), p(_)", "s\nl\n", "% Spy point on r/1; * Call: (2) r(2); * Exit: (2) r(2)"),
        ("trace, q(_)", "crf", "Call: (1) q(_); Exit: (1) q(1); Call: (1) q(_); Fail: (1) q(_)"),
        ("trace, r(1)", "s", "Call: (1) r(1); Exit: (1) r(1)"),
        ("trace, p(_)", "cu", "Call: (1) p(_); Call: (2) q(_); Exit: (1) p(2)"),
        ("trace, p(_)", "cgn", "Call: (1) p(_); Call: (2) q(_); (2) q(_); (1) p(_); Call: (2) q(_)"),
        ("halfway(_)", "", "Call: (1) _ is 1+1; Exit: (1) 2 is 1+1; Call: (1) q(2); Exit: (1) q(2)"),
        ("trace, fact(_)", "", "Call: (1) fact(_); Exit: (1) fact(a)"),
        ("trace, reach(2)", "", "Call: (1) reach(2); Exit: (1) reach(2)"),
        (
            "visible(-all), visible(+exit), trace, notrace(q(1)), q(2)",
            "",
            "Exit: (1) notrace(q(1)); Exit: (1) q(2)",
        ),
    ],
)
def test_keys_and_commands(trace, goal, keys, expected):
    assert "; ".join(trace(goal, keys)[1]) == expected


def test_an_exception_has_a_port_and_keeps_its_backtrace(trace, capsys):
    with pytest.raises(PrologError) as caught:
        trace("leash(-all), trace, r(a)")
    assert [(each.line, each.goal) for each in caught.value.backtrace if each.line] == [(4, "X<0")]
    assert "Exception: (1) r(a)" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        *("everyday/database", "everyday/exceptions_iso", "everyday/dcg_rules", "everyday/module_header"),
        *("everyday/aggregate_solutions", "everyday/coroutines_dif_freeze", "constraints/reification"),
        *("tabling/recursion_shapes", "../loader/programs/modules", "../loader/programs/namespaces"),
    ],
)
def test_a_program_does_the_same_under_the_debugger(name, capsys):
    program = Program.from_file(CASES / f"{name}.pl")
    program.once("debug")
    program.once("main")
    assert capsys.readouterr().out == (CASES / f"{name}.out").read_text(encoding="utf-8")
