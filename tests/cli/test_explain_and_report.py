"""`explain` and `report` as processes."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
QUESTION = ["examples/queens.pl", "-g", "queens(4, Qs)"]


def run(*arguments):
    command = [sys.executable, "-m", "fcp_orpar", *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, input="", capture_output=True, encoding="utf-8", timeout=120)


@pytest.mark.slow
def test_a_solved_goal_is_explained_and_reported(tmp_path):
    stats, page = tmp_path / "run.json", tmp_path / "run.html"
    answer = json.loads(run("solve", *QUESTION, "--format", "json", "--stats", stats).stdout.splitlines()[1])
    proof = json.loads(run("explain", *QUESTION, "--path", answer["path"], "--format", "json").stdout)
    assert (proof["bindings"], proof["proof"][0]["goal"]) == ({"Qs": [2, 4, 1, 3]}, "queens(4,[2,4,1,3])")
    assert run("report", stats, "-o", page).returncode == 0
    assert "queens(4, Qs)" in page.read_text()


def test_a_wrong_path_and_a_wrong_file_are_usage_errors(tmp_path):
    for arguments, message in [
        (["explain", *QUESTION, "--path", "1:1"], "not the path of an answer"),
        (["report", "examples/queens.pl", "-o", tmp_path / "r.html"], "--stats FILE"),
    ]:
        result = run(*arguments)
        assert (result.returncode, result.stdout) == (2, "")
        assert message in result.stderr
