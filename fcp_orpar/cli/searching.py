"""The commands `solve` and `run`."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NoReturn

from fcp_orpar.api import Program
from fcp_orpar.cli import answers
from fcp_orpar.cli.flags import Misuse
from fcp_orpar.cli.script import split_files
from fcp_orpar.cli.session import NO_ANSWER, Session
from fcp_orpar.search.checkpoint import signals


def solve(
    arguments: Sequence[str],
    /,
    files: Sequence[str],
    goal: str | None,
    count: bool,
    form: str,
    **options: Any,
) -> NoReturn:
    """Print every answer to a goal."""
    if goal is None or not goal.strip():
        raise Misuse(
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


def run(
    arguments: Sequence[str],
    /,
    files: Sequence[str],
    goals: Sequence[str],
    count: bool,
    form: str,
    **options: Any,
) -> NoReturn:
    """Run a goal once, and print only what the program prints.

    Anything after `--` is for the program, which finds it in the flag `argv`. With `--format json` the
    answer is printed as `solve` prints it, and the program's output goes to standard error.
    """
    goal = goals[-1] if goals else None
    if not files and goal is None:
        raise Misuse("Give a FILE to run, or a goal with -g.")
    most = options.pop("limit") or (None if count else 1)
    if len(goals) > 1 and options["checkpoint"] is not None:
        raise Misuse("A checkpoint is for one goal: join them with commas, as in -g 'a, b'.")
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
