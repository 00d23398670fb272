"""The `simulate` command."""

from __future__ import annotations

import json
import sys
from collections.abc import Sequence
from typing import Any

import click

from fcp_orpar.backends.network import Cluster
from fcp_orpar.cli.help import GroupedHelp
from fcp_orpar.cli.options import Command, format_option, limit, simulated_search_options
from fcp_orpar.cli.session import NO_ANSWER, Session

_TIMES = {
    "latency_ms": "For a message to arrive",
    "jitter_ms": "The mean of a random delay, which reorders messages",
    "message_cost_ms": "What a message takes of its sender's time, and of its receiver's",
    "report_cost_ms": "What each report in a message takes of the driver's time",
    "slice_cost_ms": "What a machine loses each time that it stops for Python",
    "task_cost_ms": "For a worker to set out on a task",
    "split_cost_ms": "For a worker to give work away",
    "freeze_cost_ms": "For the driver to share its work",
    "megabyte_cost_ms": "To freeze or melt a megabyte of state",
}


def _times(command: Command) -> Command:
    for name, what in reversed(_TIMES.items()):
        flag = "--" + name.replace("_", "-")
        help = f"{what}, as in {flag} 2. Default: {getattr(Cluster, name):g}."
        command = click.option(flag, type=click.FloatRange(min=0), metavar="MS", help=help)(command)
    return command


@click.command(
    cls=GroupedHelp,
)
@click.argument("files", nargs=-1, metavar="FILE...")
@click.option("-g", "--goal", required=True, help="What to solve, as in -g 'queens(12, _)'.")
@click.option(
    "-j",
    "--workers",
    required=True,
    type=click.IntRange(min=1),
    metavar="N",
    help="Simulated explorers, as in -j 64.",
)
@click.option(
    "--speed",
    type=click.FloatRange(min=1),
    metavar="INFERENCES_PER_SECOND",
    help="Of each worker, as in --speed 1e6. Default: 5e7.",
)
@_times
@click.option(
    "--node-size",
    type=click.IntRange(min=1),
    metavar="N",
    help="Workers a node, as in --node-size 4. Default: 16.",
)
@click.option(
    "--seed",
    type=click.IntRange(min=0),
    metavar="N",
    help="The same seed, as in --seed 7, gives the same run.",
)
@limit
@format_option
@simulated_search_options
@click.pass_obj
def simulate(arguments: Sequence[str], /, files: Sequence[str], goal: str, form: str, **options: Any) -> None:
    """Count a goal's answers on a simulated cluster, and print the statistics.

    The program's own output goes to standard error.
    """
    simulated = {
        name: options.pop(name) for name in (*_TIMES, "speed", "node_size", "seed", "workers", "limit")
    }
    session = Session(files, arguments, options)

    def print_statistics() -> int:
        program = session.load(output_to_stderr=True)
        with session.watch(program.simulating(goal, count=True, **simulated)) as solutions:
            session.counted = sum(solution["count"] for solution in solutions)
        statistics = solutions.stats | {"solutions": session.counted}
        print(json.dumps(statistics) if form == "json" else as_text(statistics))
        return 0 if session.counted else NO_ANSWER

    if simulated["limit"] == 0:
        raise click.UsageError("With -n 0 there is nothing to simulate.")
    sys.exit(session.perform(print_statistics))


def as_text(statistics: dict[str, Any]) -> str:
    workers, seconds = statistics["workers"], statistics["seconds"]
    busy = [worker["busy_seconds"] for worker in workers]
    rows = {
        "backend": "simulated: all times are virtual",
        "cluster": ", ".join(f"{name} {value:g}" for name, value in statistics["cluster"].items()),
        "workers": len(workers),
        "solutions": statistics["solutions"],
        "seconds": f"{seconds:.4f}",
        "sequential_seconds": f"{statistics['sequential_seconds']:.4f}",
        "speedup": f"{statistics['speedup']:.2f}",
        **{
            name: statistics[name]
            for name in ("inferences", "retraced", "tasks", "task_bytes", "messages", "refused")
        },
        "busy_seconds": f"{min(busy):.4f} to {max(busy):.4f} a worker",
    }
    return "\n".join(f"{name:20}{value}" for name, value in rows.items())
