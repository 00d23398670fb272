"""The top level, from a pipe and on a terminal."""

import subprocess
import sys
from pathlib import Path

import pexpect
import pytest

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "fcp_orpar", "repl"]


def piped(text, *arguments):
    return subprocess.run([*COMMAND, *arguments], cwd=ROOT, input=text, capture_output=True, text=True)


def test_a_pipe_gets_all_the_answers_and_outlives_errors():
    result = piped("between(1,\n 2, X). % two\nfoo(. \nnope.\nX = 'a.\\n'. fail.\nwrite(hi).\nY = 1")
    assert result.stdout == "X = 1 ;\nX = 2.\nX = 'a.\\n'.\nfalse.\nhi\ntrue.\nY = 1.\n"
    assert "syntax error" in result.stderr and "nope/0" in result.stderr
    assert result.returncode == 0


def test_answers_are_shown_as_swipl_shows_them():
    shown = {
        "X = Y, Y = Z": "X = Y, Y = Z",
        "X = f(Y), Z = Y": "X = f(Z),\nY = Z",
        "length(L, 2), M = L": "L = M, M = [_, _]",
        "copy_term([A, A], L)": "L = [_A, _A]",
        "numlist(1, 30, L)": "L = [1, 2, 3, 4, 5, 6, 7, 8, 9|...]",
        "X = (a :- b), Y = (-)": "X = (a:-b),\nY = (-)",
        "dif(X, a)": "dif(X, a)",
        "X = f(X)": "X = f(X)",
        "X = _": "true",
        "[user].\ntyped(1).\nend_of_file": "true",
        "typed(X)": "X = 1",
        "set_prolog_flag(answer_write_options, [max_depth(0)]), numlist(1, 11, L)": f"L = {[*range(1, 12)]}",
    }
    assert piped(".\n".join(shown)).stdout == "".join(f"{answer}.\n" for answer in shown.values())


def test_the_time_limit_is_for_each_goal_and_halt_gives_the_status():
    result = piped("repeat, fail.\nread(X).\nterm.\nhalt(4).\ntrue.\n", "--timeout", "0.5")
    assert (result.stdout, result.returncode) == ("X = term.\n", 4)
    assert "time limit" in result.stderr


@pytest.mark.slow
def test_a_session_on_a_terminal(tmp_path, monkeypatch):
    for name in ("XDG_STATE_HOME", "HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("TERM", "dumb")
    file = tmp_path / "colours.pl"
    file.write_text("colour(red blue).")

    def start():
        return pexpect.spawn(COMMAND[0], [*COMMAND[1:], str(file)], cwd=ROOT, encoding="utf-8", timeout=60)

    def exchange(keys, *replies):
        terminal.send(keys)
        for reply in replies:
            terminal.expect_exact(reply)

    with start() as terminal:
        exchange("", "syntax error", "?- ")
        file.write_text("colour(red). colour(green). colour(blue).")
        exchange("make.\n", "true.", "?- ")
        exchange("writeln(go), repeat, fail.\n", "go\r\n")
        exchange("\x03", "aborted", "?- ")
        exchange("colou\t(\n", "|  ")
        exchange("X).\n", "X = red")
        exchange(";", "X = green")
        exchange("\n", ".", "?- ")
        exchange("[user].\n", "|: ")
        exchange("warm(X) :- colour(X).\n\x04", "true.", "?- ")
        exchange("trace, warm(red).\n", "Call: (1) warm(red) ? ")
        exchange(" ", "creep", "Call: (2) colour(red) ? ")
        exchange("a", "aborted", "[trace] ?- ")
        exchange("halt.\n")
        terminal.expect(pexpect.EOF)
    with start() as terminal:
        exchange("", "?- ")
        exchange("\x10\x10\x10\x10\n", "X = red")
        exchange("*", "X = blue.", "?- ")
