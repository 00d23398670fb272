"""`solve` and `run` as processes: what they print, and how they end."""

import json
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
QUEENS = "examples/queens.pl"
COMMAND = [sys.executable, "-m", "fcp_orpar"]


def run(*arguments):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, input="", capture_output=True, encoding="utf-8", timeout=120)


def start(*arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*COMMAND, *arguments], cwd=ROOT, text=True, **pipes)


def complaint(result):
    assert (result.returncode, result.stdout) == (2, "")
    assert "Traceback" not in result.stderr
    return result.stderr


@pytest.mark.slow_after(4)
@pytest.mark.parametrize(
    ("arguments", "output", "status"),
    [
        (["solve", "-g", "queens(4, Qs)"], "Qs = [3,1,4,2]\nQs = [2,4,1,3]\n", 0),
        (
            ["solve", "-g", "X = 1, Ys = [a, 'B'], _Z = 2, T = (a :- b)"],
            "X = 1, Ys = [a,'B'], T = (a:-b)\n",
            0,
        ),
        (["solve", "-g", "queens(4, _)"], "true\ntrue\n", 0),
        (["solve", "-g", "queens(3, Qs)"], "false\n", 1),
        (["solve", "-g", "between(1, inf, X)", "-n", "2"], "X = 1\nX = 2\n", 0),
        (["solve", "-g", "queens(8, _)", "--count", "-j", "3", "--grain", "100"], "92\n", 0),
        (["solve", "-g", "fail", "--count"], "0\n", 1),
        (["solve", "-g", "member(X, [1, 2]), writeln(é)"], "é\nX = 1\né\nX = 2\n", 0),
        (["solve", "-g", "member(X, [1, 2]), ( X > 1 -> throw(up) ; true )"], "X = 1\n", 2),
        (["solve", "-g", "repeat, fail", "--timeout", "0.3"], "", 124),
        (["run"], "[4,2,7,3,6,8,5,1]\n", 0),
        (["run", "-g", "member(X, [1, 2]), write(X)"], "1", 0),
        (["run", "-g", "fail"], "", 1),
        (["run", "-g", "write(bye), halt(7)"], "bye", 7),
    ],
)
def test_output_and_exit_status(arguments, output, status):
    result = run(*arguments, QUEENS)
    assert (result.stdout, result.returncode) == (output, status)
    assert "Traceback" not in result.stderr


def test_json_has_a_line_for_each_answer_and_the_programs_output_goes_aside():
    result = run("solve", "-g", 'member(X, [1, 2.5, a, [b], "s", f(_)]), write(x)', "--format", "json")
    answers = [json.loads(line) for line in result.stdout.splitlines()]
    compound = {"functor": "f", "args": [{"var": "_A"}]}
    assert [each["bindings"]["X"] for each in answers] == [1, 2.5, "a", ["b"], {"string": "s"}, compound]
    assert len({each["path"] for each in answers}) == 6
    assert result.stderr == "x" * 6


def test_statistics_add_up(tmp_path):
    run("solve", QUEENS, "-g", "queens(9, _)", "-j", 2, "--grain", 100, "--stats", tmp_path / "run.json")
    stats = json.loads((tmp_path / "run.json").read_text())
    assert (stats["backend"], stats["solutions"], len(stats["workers"])) == ("local", 352, 2)
    assert stats["inferences"] == sum(worker["inferences"] for worker in stats["workers"])
    assert all(stats[name] > 0 for name in ("seconds", "tasks", "task_bytes", "messages"))
    assert "retraced" in stats and stats["workers"][0].keys() >= {"pid", "node", "busy_seconds"}


def test_every_syntax_error_is_shown_with_a_caret(tmp_path):
    file = tmp_path / "bad.pl"
    file.write_text("good(1).\nbad(a b).\ngood(2).\nworse :- foo(1, ].\n")
    message = complaint(run("solve", file, "-g", "good(X)"))
    assert f"{file}:2:7" in message and f"{file}:4:17" in message
    lines = message.splitlines()
    pointed = [lines[n - 1][line.index("^")] for n, line in enumerate(lines) if line.strip().startswith("^")]
    assert pointed == ["b", "]"]


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([QUEENS, "-g", "quens(8, Qs)"], ["quens/2", "queens/2"]),
        (["absent.pl", "-g", "true"], ["absent.pl"]),
        (["examples", "-g", "true"], ["examples"]),
        (["-g", "X is foo + 1"], ["foo/0"]),
        (["-g", "true", "--stats", "absent/run.json"], ["absent/run.json"]),
        (["-g", "true", "--address", "nonsense:port", "--backend", "local"], ["address"]),
    ],
)
def test_bad_input_gets_one_line(arguments, words):
    (line,) = complaint(run("solve", *arguments)).splitlines()
    assert all(word in line for word in words)


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        ([], "--goal"),
        (["-g", "foo("], "^"),
        (["-g", "true", "-j", "0"], "-j"),
        (["--memory-limit", "big"], "512M"),
    ],
)
def test_bad_usage_is_explained(arguments, word):
    assert word in complaint(run("solve", *arguments))


def test_an_unreachable_cluster_gets_one_line():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        (line,) = complaint(run("solve", "-g", "true", "--address", address)).splitlines()
    assert address in line


@pytest.mark.slow
def test_the_default_back_end_joins_the_cluster_of_the_environment(ray_address, monkeypatch, tmp_path):
    monkeypatch.setenv("RAY_ADDRESS", ray_address)
    result = run("solve", QUEENS, "-g", "queens(9, _)", "--count", "--stats", tmp_path / "run.json")
    assert result.stdout == "352\n"
    assert json.loads((tmp_path / "run.json").read_text())["backend"] == "ray"


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("ending", ["interrupt", "closed pipe"])
def test_an_endless_search_ends_quietly(ending):
    with start("solve", "-g", "between(1, inf, X)", "-j", "2") as process:
        try:
            assert process.stdout.readline() == "X = 1\n"
            if ending == "interrupt":
                process.send_signal(signal.SIGINT)
                process.stdout.read()
            process.stdout.close()
            assert process.wait(60) == (130 if ending == "interrupt" else 141)
            assert process.stderr.read().strip() == ""
        finally:
            process.kill()


def test_a_local_search_does_not_import_ray():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "solve", QUEENS, "-g", "queens(8, _)"]
    result = subprocess.run([*command, "-j", "2", "--grain", "100"], cwd=ROOT, capture_output=True, text=True)
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert result.returncode == 0
    assert "llvmlite" in imported and "ray" not in imported
