"""The `profile` command."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

import click

from fcp_orpar.api import Program, Solutions
from fcp_orpar.cli.help import GroupedHelp
from fcp_orpar.cli.options import FILES, local_search_options
from fcp_orpar.cli.session import NO_ANSWER, Session
from fcp_orpar.engine.database.metering import Metering
from fcp_orpar.terms import Term


class _Profiled(Program):
    """Its directives count too, as one of them may be the whole program."""

    def __init__(self, **options: Any) -> None:
        from fcp_orpar.report.sampling import Sampler

        super().__init__(**options)
        self.engine.database.metering = Metering(self.engine.database)
        self.searches: list[Solutions] = []
        self.sampler = Sampler(self.engine)
        self.sampler.start()

    def running(self, goal: str | Term, **options: Any) -> Solutions:
        self.searches.append(super().running(goal, **options))
        return self.searches[-1]

    def print_profile(self, most: int) -> None:
        from fcp_orpar.report.profile import Profile

        self.sampler.stop()
        if searches := [statistics for each in self.searches if (statistics := each.stats)]:
            output = self.engine.output.output("user_output")
            output.write("\n" * (bool(output.column) + bool(output.position.characters)))
            output.write(
                "".join(f"{line}\n" for line in Profile(self.engine, self.sampler, searches).lines(most))
            )
            output.flush()


@click.command(
    cls=GroupedHelp, epilog="Example: fcp-orpar profile examples/queens.pl -g 'queens(10, Qs)' --all"
)
@FILES
@click.option("-g", "--goal", "goals", multiple=True, help="What to run, as in -g 'main(8)'. Default: main.")
@click.option("--all", "is_exhaustive", is_flag=True, help="Search for every answer, as in -g 'p(X)' --all.")
@click.option(
    "--top",
    type=click.IntRange(min=1),
    default=20,
    metavar="N",
    help="Predicates to list, as in --top 50. Default: 20.",
)
@local_search_options
@click.pass_obj
def profile(
    arguments: Sequence[str],
    /,
    files: Sequence[str],
    goals: Sequence[str],
    is_exhaustive: bool,
    top: int,
    **options: Any,
) -> None:
    """Run a goal, and show where the time went and what kept the search sequential.

    The profile follows the program's own output. It is also printed after an error, Ctrl-C or --timeout.
    """
    if not files and not goals:
        raise click.UsageError("Give a FILE to profile, or a goal with -g.")
    session = Session(files, arguments, options | {"backend": "local"}, _Profiled)

    def run() -> int:
        try:
            program = session.load()
            last = goals[-1] if goals else session.main_goal()
            if not all(map(session.run, goals[:-1])):
                return NO_ANSWER
            if last is not None and is_exhaustive:
                assert isinstance(program, _Profiled)
                program.searches.append(answers := program.counting(session.text_of(last)))
                with session.watch(answers):
                    return 0 if sum(each["count"] for each in answers) else NO_ANSWER
            return 0 if last is None or session.run(last) else NO_ANSWER
        finally:
            if isinstance(session.program, _Profiled):
                session.program.print_profile(top)

    sys.exit(session.perform(run))
