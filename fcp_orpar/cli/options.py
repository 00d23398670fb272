"""The options that the commands share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import click

from fcp_orpar.cli.help import Research
from fcp_orpar.search.options import CHOICES, LEAST, parse_size

Command = TypeVar("Command", bound=Callable[..., Any])


def _size(context: click.Context, parameter: click.Parameter, text: str | None) -> int | None:
    try:
        return None if text is None else parse_size(text)
    except ValueError as problem:
        raise click.BadParameter(str(problem)) from None


def _number(
    name: str, *flags: str, help: str, cls: type[click.Option] = click.Option
) -> Callable[[Command], Command]:
    return click.option(
        *flags, f"--{name}", type=click.IntRange(min=LEAST[name]), metavar="N", help=help, cls=cls
    )


def _choice(name: str, help: str, cls: type[click.Option] = Research) -> Callable[[Command], Command]:
    return click.option(f"--{name}", type=click.Choice(CHOICES[name]), help=help, cls=cls)


_WORKERS = _number(
    "workers",
    "-j",
    help="How many workers search at once, as in -j 4. Default: the usable cores, or the cluster's.",
)
_TEAM = [
    _WORKERS,
    _choice(
        "backend",
        "Where they run, as in --backend ray: in this process, or on Ray, which is started if there is no "
        "cluster. The default, auto, joins the cluster of --address, RAY_ADDRESS or `ray start`, and is "
        "otherwise local.",
        click.Option,
    ),
    click.option("--address", metavar="HOST:PORT", help="The Ray cluster, as in --address head:6379."),
]
memory_limit_option = click.option(
    "--memory-limit",
    callback=_size,
    metavar="SIZE",
    help="For each worker, as in --memory-limit 512M. Default: 1G, or less if memory is short.",
)
_SEARCH = [
    click.option(
        "--timeout",
        type=click.FloatRange(min=0, min_open=True),
        metavar="SECONDS",
        help="Stop with status 124 after this long, as in --timeout 2.5.",
    ),
    memory_limit_option,
    click.option(
        "--no-progress",
        "progress",
        is_flag=True,
        callback=lambda context, parameter, given: not given,
        help="In a terminal, a long search shows a progress bar; turn it off as in -g main --no-progress.",
    ),
    click.option(
        "--stats",
        type=click.Path(dir_okay=False, writable=True),
        metavar="FILE",
        help="Write the run's statistics as JSON, as in --stats run.json.",
    ),
    _choice("scheduler", "Who gets work next, as in --scheduler central. Default: steal."),
    _choice("split", "Which alternatives a worker gives away, as in --split half."),
    _choice(
        "transfer", "How work travels, as in --transfer copy. Default: auto, which copies only if cheaper."
    ),
    _choice("load", "How steal and broker measure a worker's load, as in --load granularity."),
    _choice(
        "victim", "With steal, whom to ask, as in --victim busiest. Default: oldest, the longest silent."
    ),
    _number(
        "threshold",
        cls=Research,
        help="With steal and broker, the load above which a worker shares, as in --threshold 2. Default: 0.",
    ),
    _number(
        "buffer",
        cls=Research,
        help="Prefixes that a worker splits off ahead of need, as in --buffer 2. Default: 0.",
    ),
    _number(
        "grain",
        cls=Research,
        help="Inferences between chances to share: --grain 100 forces sharing, 0 shares every alternative.",
    ),
    _number(
        "lookahead",
        cls=Research,
        help="Answers and writes that a worker may be ahead, as in --lookahead 1000. Default: 100000.",
    ),
]
FILES = click.argument("files", nargs=-1, metavar="FILE...")
format_option = click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json"]),
    default="text",
    help="For people or for programs, as in --format json. Default: text.",
)
limit = _number("limit", "-n", help="Stop after N answers, as in -n 10.")


checkpoint = click.option(
    "--checkpoint",
    type=click.Path(dir_okay=False),
    metavar="FILE",
    help="Save progress, as in --checkpoint run.ckpt. The same command resumes from it.",
)


def search_options(command: Command) -> Command:
    return _with([*_TEAM, *_SEARCH], command)


def local_search_options(command: Command) -> Command:
    return _with([_WORKERS, *_SEARCH], command)


def simulated_search_options(command: Command) -> Command:
    return _with(_SEARCH, command)


def _with(options: list[Any], command: Command) -> Command:
    for option in reversed(options):
        command = option(command)
    return command
