"""What `run` does when it is given no goal, and little address space."""

import resource
import subprocess
import sys

import pytest


def run(tmp_path, source, *options, **keywords):
    (tmp_path / "program.pl").write_text(source)
    command = [sys.executable, "-m", "fcp_orpar", "run", str(tmp_path / "program.pl"), *options]
    result = subprocess.run(command, capture_output=True, text=True, timeout=100, **keywords)
    return result.returncode, result.stdout


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(
    ("directive", "printed"),
    [
        (":- initialization(write(first)).", "firstmain"),
        (":- initialization(main).", "main"),
        (":- initialization(main, main).", "main"),
        (":- catch(main, _, true).", "main"),
    ],
)
def test_main_runs_once(tmp_path, directive, printed):
    assert run(tmp_path, f"main :- write(main).\n{directive}\n") == (0, printed)


def test_a_limit_on_address_space_costs_workers_and_not_the_answer(tmp_path):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))

    source = "main :- aggregate_all(count, (between(1, 2000, _), between(1, 1000, _)), N), write(N).\n"
    assert run(tmp_path, source, "-j", "4", preexec_fn=cap) == (0, "2000000")
