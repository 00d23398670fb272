"""The `explain` command."""

from __future__ import annotations

import sys
from collections.abc import Sequence

import click

from fcp_orpar.cli.options import FILES, format_option, memory_limit_option
from fcp_orpar.cli.session import Session


@click.command(epilog="Example: fcp-orpar explain -g 'member(X, [a, b])' --path 3:1")
@FILES
@click.option("-g", "--goal", required=True, help="The goal that was solved, as in -g 'queens(8, Qs)'.")
@click.option(
    "--path", required=True, help="The answer's path, which `solve --format json` prints, as in --path 4:1x3."
)
@format_option
@click.option(
    "--timeout",
    type=click.FloatRange(min=0, min_open=True),
    default=60,
    metavar="SECONDS",
    help="Give up the replay with status 124 after this long, as in --timeout 600. Default: 60.",
)
@memory_limit_option
@click.pass_obj
def explain(
    arguments: Sequence[str],
    /,
    files: Sequence[str],
    goal: str,
    path: str,
    form: str,
    timeout: float,
    memory_limit: int | None,
) -> None:
    """Print the proof of one answer, from its path.

    What the program prints as it loads goes to standard error.
    """
    session = Session(files, arguments, {"stats": None, "timeout": None, "memory_limit": memory_limit})

    def print_proof() -> int:
        proof = session.load(output_to_stderr=True).explain(goal, path, timeout=timeout)
        print(proof.to_json() if form == "json" else proof)
        return 0

    sys.exit(session.perform(print_proof))
