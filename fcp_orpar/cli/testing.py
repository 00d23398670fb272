"""The `test` command."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

import click

from fcp_orpar.builtins.control import Halt
from fcp_orpar.cli.help import GroupedHelp
from fcp_orpar.cli.options import FILES, search_options
from fcp_orpar.cli.session import NO_ANSWER, Session


@click.command("test", cls=GroupedHelp, epilog="Example: fcp-orpar test solver.pl")
@FILES
@search_options
@click.pass_obj
def run_tests(arguments: Sequence[str], /, files: Sequence[str], **options: Any) -> None:
    """Run the plunit tests of the files, and of the .plt files beside them.

    The status is 1 if a test fails or cannot be run, or if there is none.
    """
    if not files:
        raise click.UsageError("Give a FILE that has tests between begin_tests/1 and end_tests/1.")
    session = Session((), arguments, options)

    def run() -> int:
        program = session.load()
        program.engine.loader.for_tests = True
        for file in files:
            program.consult(file)
        try:
            with session.watch(program.running("load_test_files([]), '$all_tests_pass'")) as solutions:
                return NO_ANSWER if next(solutions, None) is None else 0
        except Halt:
            program.engine.warn("fcp-orpar: a test called halt, so the tests did not finish")
            return NO_ANSWER

    sys.exit(session.perform(run))
