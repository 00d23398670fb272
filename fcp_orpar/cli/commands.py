"""The commands."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

import click

from fcp_orpar.cli import answers
from fcp_orpar.cli.analyze import analyze
from fcp_orpar.cli.options import limit, search_options
from fcp_orpar.cli.session import NO_ANSWER, Session
from fcp_orpar.cli.simulate import simulate
from fcp_orpar.terms import Term

_FILES = click.argument("files", nargs=-1, metavar="FILE...")


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="fcp-orpar", prog_name="fcp-orpar")
def commands() -> None:
    """An or-parallel Prolog: the sequential answers in the sequential order, on every core."""


@commands.command()
@_FILES
@click.option("-g", "--goal", required=True, help="What to solve, as in -g 'queens(8, Qs)'.")
@limit
@click.option("--count", is_flag=True, help="Print only the number of answers.")
@click.option("--format", "form", type=click.Choice(["text", "json"]), default="text", help="Default: text.")
@click.option("--unordered", is_flag=True, help="Print answers as they are found, where that is safe.")
@search_options
@click.pass_obj
def solve(
    arguments: Sequence[str], /, files: Sequence[str], goal: str, count: bool, form: str, **options: Any
) -> None:
    """Print every answer to a goal."""
    session = Session(files, arguments, options)

    def print_answers() -> int:
        program = session.load(output_to_stderr=form == "json")
        output = program.engine.output.output("user_output")
        show = answers.as_json if form == "json" else answers.as_text

        def print_line(line: str) -> None:
            if form == "json":
                sys.stdout.write(f"{line}\n")
            else:
                output.write(f"\n{line}\n" if output.column else f"{line}\n")

        found = 0
        with session.watch((program.counting if count else program.solve)(goal)) as solutions:
            for solution in solutions:
                found += solution["count"] if count else 1
                if not count:
                    print_line(show(solution, program.engine.operators))
        if count:
            session.counted = found
            print_line(str(found))
        elif not found and form == "text" and options["limit"] != 0:
            print_line("false")
        return 0 if found else NO_ANSWER

    sys.exit(session.perform(print_answers))


@commands.command()
@_FILES
@click.option("-g", "--goal", help="What to run, as in -g 'main(8)'. Default: main.")
@search_options
@click.pass_obj
def run(arguments: Sequence[str], /, files: Sequence[str], goal: str | None, **options: Any) -> None:
    """Run a goal once, and print only what the program prints.

    Anything after `--` is for the program, which finds it in the flag `argv`.
    """
    if not files and goal is None:
        raise click.UsageError("Give a FILE to run, or a goal with -g.")
    session = Session(files, arguments, options)

    def run_goal() -> int:
        program = session.load()
        loader = program.engine.loader
        if goal is None and loader.main_goal is None and loader.ran_initialization:
            return 0
        main = "main" if loader.main_goal is None else Term("call", loader.main_goal)
        with session.watch(program.running(goal or main)) as solutions:
            if next(solutions, None) is not None:
                return 0
        program.engine.warn(f"fcp-orpar: the goal failed: {goal or 'main'}")
        return NO_ANSWER

    sys.exit(session.perform(run_goal))


commands.add_command(simulate)
commands.add_command(analyze)


def main(arguments: Sequence[str] | None = None) -> None:
    own = list(sys.argv[1:] if arguments is None else arguments)
    end = own.index("--") if "--" in own else len(own)
    commands(own[:end], prog_name="fcp-orpar", obj=own[end + 1 :])
