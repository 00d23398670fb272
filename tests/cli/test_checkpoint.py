"""Stopping the command with signals and time limits, and giving the same command again."""

import signal
import subprocess
import sys
import time

import pytest

from fcp_orpar.search.checkpoint import record

PROGRAM = """
spin(0) :- !.
spin(N) :- M is N - 1, spin(M).
item(N, Calls, X) :- between(1, N, X), spin(Calls).
hold :- ( getenv('HOLD', yes) -> repeat, fail ; true ).
"""
# Saves come often, so that the test need not wait for one.
COMMAND = "import fcp_orpar.search.checkpoint.search as s, fcp_orpar.cli as c; s.SAVE_SECONDS = 0.1; c.main()"


@pytest.fixture
def start(tmp_path):
    (tmp_path / "p.pl").write_text(PROGRAM)
    started = []

    def start(*arguments):
        command = [
            sys.executable,
            "-c",
            COMMAND,
            "solve",
            tmp_path / "p.pl",
            "--checkpoint",
            tmp_path / "saved",
        ]
        started.append(subprocess.Popen([*command, *arguments], stdout=subprocess.PIPE, bufsize=0))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()


@pytest.mark.slow
def test_clean_stops_neither_repeat_nor_lose_a_line(start):
    goal, printed = ["-g", "item(30000, 3000, X), (X mod 7 =:= 0 -> writeln(seventh) ; true)"], b""
    for number, status, workers in [
        (signal.SIGINT, 130, "2"),
        (signal.SIGTERM, 143, "1"),
        (signal.SIGALRM, 124, "2"),
    ]:
        process = start(*goal, "-j", workers, "--timeout", "100")
        printed += process.stdout.read(1)
        process.send_signal(number)
        printed += process.communicate()[0]
        assert process.returncode == status
    last = start(*goal)
    printed += last.communicate()[0]
    assert printed.decode() == "".join("seventh\n" * (n % 7 == 0) + f"X = {n}\n" for n in range(1, 30001))
    again = start(*goal)
    assert (last.returncode, again.communicate()[0], again.returncode) == (0, b"", 0)


def test_a_count_is_exact_after_the_driver_is_killed(start, tmp_path, monkeypatch):
    goal = ["-g", "item(20000, 5000, X), X mod 3 =:= 0 ; hold, fail", "--count"]
    monkeypatch.setenv("HOLD", "yes")
    process = start(*goal, "-j", "2")
    while not (
        (saved := record.load(tmp_path / "saved")) and saved.waypoints and saved.waypoints[-1].mark.bags
    ):
        assert process.poll() is None
        time.sleep(0.02)
    process.kill()
    monkeypatch.delenv("HOLD")
    assert process.communicate()[0] == b""
    assert start(*goal, "-j", "3").communicate()[0] == b"6666\n"
