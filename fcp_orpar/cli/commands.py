"""The commands, for click."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

import click

from fcp_orpar.cli import flags, searching
from fcp_orpar.cli.analyze import analyze
from fcp_orpar.cli.explain import explain
from fcp_orpar.cli.help import Commands, GroupedHelp
from fcp_orpar.cli.options import FILES, with_flags
from fcp_orpar.cli.profile import profile
from fcp_orpar.cli.repl import repl
from fcp_orpar.cli.report import report
from fcp_orpar.cli.script import script
from fcp_orpar.cli.simulate import simulate
from fcp_orpar.cli.testing import run_tests

_EXAMPLES = """\b
Examples:
  fcp-orpar solve queens.pl -g 'queens(8, Qs)' -n 3
  fcp-orpar run program.pl -- its own arguments
  fcp-orpar queens.pl
  fcp-orpar -g main -t halt program.pl its own arguments

`fcp-orpar COMMAND --help` explains a command's options. With no command, the line is read as swipl reads
it, with -g GOAL, -t GOAL, -s FILE, -q and -O, and `fcp-orpar -q --help` lists the rest. With no goal, that
opens the top level."""
_SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 110}


@click.group(cls=Commands, epilog=_EXAMPLES, context_settings=_SETTINGS)
@click.version_option(package_name="fcp-orpar", prog_name="fcp-orpar")
def commands() -> None:
    """An or-parallel Prolog: the sequential answers in the sequential order, on every core."""


def _taking(options: Sequence[flags.Flag], command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def call(arguments: Sequence[str], /, **values: Any) -> None:
        try:
            command(arguments, **values)
        except flags.Misuse as misuse:
            raise click.UsageError(str(misuse)) from None

    return with_flags(*options)(click.pass_obj(call))


commands.command(epilog="Example: fcp-orpar solve examples/queens.pl -g 'queens(8, Qs)' -n 3")(
    FILES(_taking(flags.SOLVE, searching.solve))
)
commands.command(epilog="Example: fcp-orpar run examples/queens.pl")(FILES(_taking(flags.RUN, searching.run)))
for _command in (repl, run_tests, profile, simulate, analyze, explain, report):
    commands.add_command(_command)
no_command = click.command(cls=GroupedHelp, context_settings=_SETTINGS)(_taking(flags.SCRIPT, script))
