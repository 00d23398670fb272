"""The `report` command."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence

import click

from fcp_orpar.cli.session import ERROR


@click.command(epilog="Example: fcp-orpar report one.json two.json four.json -o runs.html")
@click.argument("stats", nargs=-1, required=True, metavar="STATS...")
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(dir_okay=False, writable=True),
    metavar="FILE.html",
    help="Where to write the report, as in -o run.html.",
)
def report(stats: Sequence[str], output: str) -> None:
    """Draw finished runs in one HTML file.

    STATS are files written by --stats. Each gets a timeline and a search tree; several get speedup curves.
    """
    from fcp_orpar.report import StatisticsError, write_report

    if os.path.realpath(output) in map(os.path.realpath, stats):
        raise click.UsageError(f"The report would overwrite {output}: give -o another name.")
    try:
        write_report(stats, output)
    except (StatisticsError, ModuleNotFoundError, OSError) as error:
        problem = f"cannot write {output}: {error.strerror}" if isinstance(error, OSError) else error
        print(f"fcp-orpar: {problem}", file=sys.stderr)
        sys.exit(ERROR)
