"""--help, with what is for everyday use before what is for studying the search."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import click

_EVERYDAY = ("run", "solve", "repl", "test", "profile", "explain")


class Research(click.Option):
    """An option for experiments with scheduling."""


class GroupedHelp(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        every = [each for each in self.get_params(ctx) if isinstance(each, click.Option)]
        for title, is_research in (
            ("Options", False),
            ("Research options (the defaults suit most programs)", True),
        ):
            options = [each for each in every if isinstance(each, Research) == is_research]
            if rows := [row for each in options if (row := each.get_help_record(ctx))]:
                with formatter.section(title):
                    formatter.write_dl(rows)


class Commands(click.Group):
    command_class = GroupedHelp

    def __init__(self, others: Callable[[], list[click.Command]], **settings: Any) -> None:
        """`others` imports the commands that are not added beforehand."""
        super().__init__(**settings)
        self._others = others

    def _add_others(self) -> None:
        for command in self._others():
            self.add_command(command)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.commands:
            self._add_others()
        return super().get_command(ctx, cmd_name)

    def list_commands(self, ctx: click.Context) -> list[str]:
        self._add_others()
        return super().list_commands(ctx)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        others = [name for name in self.list_commands(ctx) if name not in _EVERYDAY]
        for title, names in (("Commands", _EVERYDAY), ("Research commands", others)):
            with formatter.section(title):
                formatter.write_dl([(name, self.commands[name].get_short_help_str(90)) for name in names])
