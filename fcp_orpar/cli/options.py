"""The options of `flags`, for click."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import click

from fcp_orpar.cli import flags as F
from fcp_orpar.cli.help import Research
from fcp_orpar.search.options import parse_size

Command = TypeVar("Command", bound=Callable[..., Any])


def _size(context: click.Context, parameter: click.Parameter, text: str | None) -> int | None:
    try:
        return None if text is None else parse_size(text)
    except ValueError as problem:
        raise click.BadParameter(str(problem)) from None


def _settings(flag: F.Flag) -> dict[str, Any]:
    if flag.least is not None:
        return {"type": click.IntRange(min=flag.least)}
    if flag.choices:
        return {"type": click.Choice(flag.choices)} | ({"default": flag.default} if flag.default else {})
    by_kind: dict[int, dict[str, Any]] = {
        F.TEXTS: {"multiple": True},
        F.ON: {"is_flag": True},
        F.OFF: {"is_flag": True, "callback": lambda context, parameter, given: not given},
        F.SECONDS: {"type": click.FloatRange(min=0, min_open=True)},
        F.SIZE: {"callback": _size},
        F.FILE: {"type": click.Path(dir_okay=False)},
        F.NEW_FILE: {"type": click.Path(dir_okay=False, writable=True)},
    }
    return by_kind.get(flag.kind, {})


def with_flags(*flags: F.Flag) -> Callable[[Command], Command]:
    def add(command: Command) -> Command:
        for flag in reversed(flags):
            command = click.option(
                *flag.names,
                flag.key,
                cls=Research if flag.is_research else click.Option,
                help=flag.help,
                hidden=flag.help is None,
                metavar=flag.metavar,
                **_settings(flag),
            )(command)
        return command

    return add


FILES = click.argument("files", nargs=-1, metavar="FILE...")
format_option = with_flags(F.FORMAT)
limit = with_flags(F.LIMIT)
memory_limit_option = with_flags(F.MEMORY_LIMIT)
search_options = with_flags(*F.TEAM, *F.SEARCH)
local_search_options = with_flags(F.WORKERS, *F.SEARCH)
simulated_search_options = with_flags(*F.SEARCH)
