"""The progress bar, and its estimate of the share explored."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pexpect
import pytest

from fcp_orpar import Program
from fcp_orpar.report.progress import Estimate
from fcp_orpar.report.share import share_left_of

ROOT = Path(__file__).parents[2]
SLOW = "between(1, 3, X), forall(between(1, 6, _), sleep(0.1)), write(half), sleep(0.3), writeln(' a line')"
SOLVE = ["-m", "fcp_orpar", "solve", "-j", "1", "-g"]


@pytest.mark.parametrize("choice", ["between(1, 10, X)", "numlist(1, 10, L), select(X, L, _)"])
def test_the_share_left_of_a_path_is_a_fraction_in_the_radices_of_its_choices(choice):
    program = Program.from_text("", workers=1)
    with program.solve(f"{choice}, between(1, 4, Y), X =:= 4, Y =:= 3") as solutions:
        next(solutions)
        assert share_left_of(program.engine.memory, None) == pytest.approx(3 / 10 + 2 / 40)


def test_work_ahead_of_the_finished_part_counts():
    estimate = Estimate()
    assert estimate.share(0, 10, 20) is None
    assert estimate.share(0.25, 100, 200) == 0.5
    assert estimate.share(0, 150, 900) == 0.99


def in_terminal(*arguments):
    environment = os.environ | {"TERM": "xterm"}
    return pexpect.spawn(sys.executable, [*SOLVE, *arguments], cwd=ROOT, env=environment, timeout=120).read()


@pytest.mark.slow
def test_the_bar_shows_in_a_terminal_and_leaves_the_output_whole():
    written = in_terminal(SLOW).decode()
    assert re.search(r"\d answers?, .* inferences/s, \d/1 busy", written)
    screen = [re.sub(r"^(\r[^\r]*\x1b\[K)*\r\x1b\[K", "", line) for line in written.split("\r\n")]
    assert screen == [*(line for x in (1, 2, 3) for line in ("half a line", f"X = {x}")), ""]


@pytest.mark.slow
def test_there_is_no_bar_when_it_is_turned_off_or_in_a_pipe():
    goal = "forall(between(1, 15, _), sleep(0.1))"
    assert in_terminal(goal, "--no-progress") == b"true\r\n"
    result = subprocess.run([sys.executable, *SOLVE, goal], cwd=ROOT, capture_output=True, timeout=120)
    assert (result.stdout, result.stderr) == (b"true\n", b"")
