"""--help, with what is for everyday use before what is for studying the search."""

from __future__ import annotations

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

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        others = sorted(self.commands.keys() - {*_EVERYDAY})
        for title, names in (("Commands", _EVERYDAY), ("Research commands", others)):
            with formatter.section(title):
                formatter.write_dl([(name, self.commands[name].get_short_help_str(90)) for name in names])
