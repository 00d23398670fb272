"""The commands."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import click

from fcp_orpar.api import Program
from fcp_orpar.cli import answers
from fcp_orpar.cli.help import Commands
from fcp_orpar.cli.options import FILES, checkpoint, format_option, limit, search_options
from fcp_orpar.cli.script import SOURCE_SUFFIXES, run_script, split_files
from fcp_orpar.cli.session import NO_ANSWER, Session
from fcp_orpar.search.checkpoint import signals

_EXAMPLES = """\b
Examples:
  fcp-orpar solve queens.pl -g 'queens(8, Qs)' -n 3
  fcp-orpar run program.pl -- its own arguments
  fcp-orpar queens.pl
  fcp-orpar -g main -t halt program.pl its own arguments

`fcp-orpar COMMAND --help` explains a command's options. With no command, the line is read as swipl reads
it, with -g GOAL, -t GOAL, -s FILE, -q and -O, and `fcp-orpar -q --help` lists the rest. With no goal, that
opens the top level."""
_count = click.option("--count", is_flag=True, help="Print the number of answers, as in -g 'p(X)' --count.")
_unordered = click.option(
    "--unordered", is_flag=True, help="Give answers as they are found, as in --unordered -n 1 for any one."
)


def _other_commands() -> list[click.Command]:
    from fcp_orpar.cli import analyze, explain, profile, repl, report, simulate, testing

    everyday = [repl.repl, testing.run_tests, profile.profile, explain.explain]
    return [*everyday, simulate.simulate, analyze.analyze, report.report]


@click.group(
    cls=Commands,
    others=_other_commands,
    epilog=_EXAMPLES,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(package_name="fcp-orpar", prog_name="fcp-orpar")
def commands() -> None:
    """An or-parallel Prolog: the sequential answers in the sequential order, on every core."""


@commands.command(epilog="Example: fcp-orpar solve examples/queens.pl -g 'queens(8, Qs)' -n 3")
@FILES
@click.option("-g", "--goal", help="What to solve, as in -g 'queens(8, Qs)'. Required.")
@limit
@_count
@format_option
@_unordered
@checkpoint
@search_options
@click.pass_obj
def solve(
    arguments: Sequence[str],
    /,
    files: Sequence[str],
    goal: str | None,
    count: bool,
    form: str,
    **options: Any,
) -> None:
    """Print every answer to a goal."""
    if goal is None or not goal.strip():
        raise click.UsageError(
            "Give a goal with -g or --goal, as in -g 'queens(8, Qs)'. "
            "`fcp-orpar run` runs a program's main, and `fcp-orpar repl` asks for goals."
        )
    most = options.pop("limit")
    session = Session(files, arguments, options)

    def print_answers() -> int:
        program = session.load(output_to_stderr=form == "json")
        found = _print_answers(session, program, goal, most, count, form)
        if not found and not count and form == "text" and most != 0:
            _print_line(program, "false", form)
        return 0 if found else NO_ANSWER

    sys.exit(session.perform(print_answers))


def _print_line(program: Program, line: str, form: str) -> None:
    if form == "json":
        sys.stdout.write(f"{line}\n")
    else:
        output = program.engine.output.output("user_output")
        output.write(f"\n{line}\n" if output.column else f"{line}\n")


def _print_answers(
    session: Session, program: Program, goal: str, most: int | None, count: bool, form: str | None
) -> int:
    """Returns how many there were. With no `form`, they are not shown."""
    show, found = answers.as_json if form == "json" else answers.as_text, 0
    solutions = session.watch((program.counting if count else program.solve)(goal, limit=most))
    with signals.held(), solutions:
        for solution in solutions:
            found += solution["count"] if count else 1
            if form and not count:
                _print_line(program, show(solution, program.engine.operators), form)
    found += solutions.resumed
    if count:
        session.counted = found
        _print_line(program, str(found), form or "text")
    return found


@commands.command(epilog="Example: fcp-orpar run examples/queens.pl")
@FILES
@click.option(
    "-g",
    "--goal",
    "goals",
    multiple=True,
    help="What to run, as in -g 'main(8)'; several run in turn. Default: main.",
)
@click.option(
    "-n",
    "--limit",
    type=click.IntRange(min=1),
    metavar="N",
    help="Backtrack into the goal for up to N answers, as in -n 3. Default: 1, or all with --count.",
)
@_count
@format_option
@_unordered
@checkpoint
@search_options
@click.pass_obj
def run(
    arguments: Sequence[str],
    /,
    files: Sequence[str],
    goals: Sequence[str],
    count: bool,
    form: str,
    **options: Any,
) -> None:
    """Run a goal once, and print only what the program prints.

    Anything after `--` is for the program, which finds it in the flag `argv`. With `--format json` the
    answer is printed as `solve` prints it, and the program's output goes to standard error.
    """
    goal = goals[-1] if goals else None
    if not files and goal is None:
        raise click.UsageError("Give a FILE to run, or a goal with -g.")
    most = options.pop("limit") or (None if count else 1)
    if len(goals) > 1 and options["checkpoint"] is not None:
        raise click.UsageError("A checkpoint is for one goal: join them with commas, as in -g 'a, b'.")
    if len(files) > 1 and _is_script(files[0]):
        files, own = split_files(files)
        arguments = [*own, *arguments]
    session = Session(files, arguments, options)

    def run_goal() -> int:
        program = session.load(output_to_stderr=form == "json")
        if not all(map(session.run, goals[:-1])):
            return NO_ANSWER
        if (main := goal or session.main_goal()) is None:
            return 0
        if most == 1 and not count and form == "text":
            with session.watch(program.running(main)) as solutions:
                found = int(next(solutions, None) is not None)
        else:
            found = _print_answers(
                session, program, session.text_of(main), most, count, form if form == "json" else None
            )
        if not found:
            program.engine.warn(f"fcp-orpar: the goal failed: {goal or 'main'}")
        return 0 if found else NO_ANSWER

    sys.exit(session.perform(run_goal))


def _is_script(path: str) -> bool:
    """A pipe must not be read twice."""
    if not os.path.isfile(path):
        return False
    with suppress(OSError), open(path, "rb") as file:
        return file.read(2) == b"#!"
    return False


def _is_for_swipl(first: str) -> bool:
    """Any other word is taken for a misspelt command."""
    if first.startswith("-") or first.endswith(SOURCE_SUFFIXES):
        return first not in ("-h", "--help", "--version")
    return os.path.exists(first) and commands.get_command(click.Context(commands), first) is None


def dispatch(arguments: Sequence[str] | None = None) -> None:
    own = list(sys.argv[1:] if arguments is None else arguments)
    if not own or _is_for_swipl(own[0]):
        run_script(own)
    end = own.index("--") if "--" in own else len(own)
    commands(own[:end], prog_name="fcp-orpar", obj=own[end + 1 :])
