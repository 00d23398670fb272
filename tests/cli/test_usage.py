"""Help, a new user's mistakes, and the command in a pipe."""

import subprocess
import sys
from pathlib import Path

import click
import pytest

from fcp_orpar.cli.commands import commands

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "fcp_orpar"]
QUEENS = "examples/queens.pl"


def run(*arguments):
    return subprocess.run([*COMMAND, *arguments], cwd=ROOT, input="", capture_output=True, text=True)


@pytest.mark.parametrize("name", sorted(commands.commands))
def test_every_option_has_an_example(name):
    options = [each for each in commands.commands[name].params if isinstance(each, click.Option)]
    assert [each.name for each in options if not any(flag in (each.help or "") for flag in each.opts)] == []


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(
    ("options", "status", "said"),
    [
        (["-g", "report"], 2, "orders.pl:14: in total/2: line_total(fig-3, _)"),
        (["-g", "assertz(ran), report"], 2, "orders.pl:14: in total/2: line_total(Line, First)"),
    ],
)
def test_trouble_says_where_and_has_the_arguments_if_it_can_be_replayed(options, status, said):
    result = run("run", "examples/debugging/orders.pl", *options)
    assert result.returncode == status and said in result.stderr


@pytest.mark.slow
def test_a_time_limit_says_what_was_running(tmp_path):
    (file := tmp_path / "spin.pl").write_text("main :- spin(0), nl.\nspin(N) :- M is N + 1, spin(M).\n")
    result = run("run", file, "--timeout", "5")
    assert result.returncode == 124
    assert "spin.pl:1: in main/0: spin(" in result.stderr


def test_everyday_options_come_before_those_for_research():
    solve = commands.commands["solve"]
    everyday, research = solve.get_help(click.Context(solve, help_option_names=["-h", "--help"])).split(
        "Research options"
    )
    assert "--timeout" in everyday and "--workers" in everyday
    assert "--scheduler" in research and "--grain" in research


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["slove", QUEENS], "No such command"),
        (["solve", QUEENS, "queens(8, Qs)"], "-g 'queens"),
        (["solve", "-g", "queens(8, Qs)"], "no file was loaded"),
        (["solve", QUEENS, "-g", "queens(8,", "Qs)"], "quotes"),
        (["run", "examples/cut_goal.pl", "p(X)"], "after -g"),
        (["run", "/dev/null"], "no main/0"),
        (["solve", "-g", "numlist(1, 1000000, L)", "--memory-limit", "2M"], "--memory-limit"),
    ],
)
def test_a_mistake_gets_advice(arguments, advice):
    result = run(*arguments)
    assert result.returncode == 2 and advice in result.stderr


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(
    ("options", "output"),
    [(["-n", "2"], "12"), (["--count"], "123\n3\n"), (["--format", "json"], '{"bindings": {"X": 1}')],
)
def test_run_takes_the_options_of_solve(options, output):
    printed = run("run", "-g", "member(X, [1, 2, 3]), write(X)", *options).stdout
    assert printed.partition(', "path"')[0] == output


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("form", ["text", "json"])
def test_an_answer_is_sent_at_once_and_a_silent_search_ends_with_its_reader(form):
    command = [*COMMAND, "solve", "-g", "X = first ; repeat, fail", "--format", form]
    with subprocess.Popen(
        command, cwd=ROOT, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        try:
            assert "first" in process.stdout.readline()
            process.stdout.close()
            assert (process.wait(60), process.stderr.read()) == (141, "")
        finally:
            process.kill()
