"""A loaded Prolog program, and the ways to ask it questions."""

from __future__ import annotations

import os
import weakref
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from fcp_orpar.api.goals import Goal, Goals, Mode
from fcp_orpar.api.options import Options, parse_size
from fcp_orpar.api.search import Search
from fcp_orpar.api.solutions import Solution, Solutions, Turns
from fcp_orpar.api.values import to_term
from fcp_orpar.engine.engine import Engine
from fcp_orpar.terms import Term, Value

Inputs = Mapping[str, Any] | None


class Program:
    """A Prolog of its own. The options given here are the defaults of its queries and directives."""

    def __init__(self, *, memory_limit: int | str | None = None, **options: Any) -> None:
        Options.of(options)
        self._defaults = options
        self.engine = Engine(None if memory_limit is None else parse_size(memory_limit))
        self._goals = Goals(self.engine)
        self._turns = Turns()
        run_directive = weakref.WeakMethod(self._run_directive)
        self.engine.run_directive = lambda goal: bool((run := run_directive()) and run(goal))

    @classmethod
    def from_file(cls, *paths: str | os.PathLike[str], **options: Any) -> Program:
        program = cls(**options)
        for path in paths:
            program.consult(path)
        return program

    @classmethod
    def from_text(cls, source: str, **options: Any) -> Program:
        program = cls(**options)
        program.consult_text(source)
        return program

    def consult(self, path: str | os.PathLike[str]) -> None:
        """Load a file. Loading it again replaces its clauses."""
        with self._turns:
            self.engine.loader.consult_file(path)

    def consult_text(self, source: str, name: str = "<text>") -> None:
        with self._turns:
            self.engine.loader.consult_text(source, name)

    def add_facts(self, name: str, rows: Iterable[Sequence[Any]]) -> None:
        """Add a fact for each row to the dynamic predicate `name`."""
        with self._turns:
            self.engine.database.add_facts(name, [to_term(row) for row in rows])

    def solve(self, goal: str, inputs: Inputs = None, **options: Any) -> Solutions:
        """Every answer, in the sequential order. `inputs` gives values to some of the goal's variables."""
        return self._solutions(goal, inputs, Mode.ALL, options)

    def once(self, goal: str, inputs: Inputs = None, **options: Any) -> Solution | None:
        with self._solutions(goal, inputs, Mode.FIRST, options) as solutions:
            return next(solutions, None)

    def count(self, goal: str, inputs: Inputs = None, **options: Any) -> int:
        with self.counting(goal, inputs, **options) as solutions:
            return sum(solution["count"] for solution in solutions)

    def counting(self, goal: str, inputs: Inputs = None, **options: Any) -> Solutions:
        """Solutions whose `count`s add up to the number of answers; with no limit, workers do the adding."""
        limited = (self._defaults | options).get("limit") is not None
        return self._solutions(goal, inputs, Mode.TALLY if limited else Mode.COUNT, options)

    def running(self, goal: str | Term, **options: Any) -> Solutions:
        """One empty solution if the goal succeeds, for running it for its effects."""
        parsed = goal if isinstance(goal, str) else Goal(goal, [], {}, Mode.RUN)
        return self._solutions(parsed, None, Mode.RUN, options | {"limit": None})

    def simulate(self, goal: str, inputs: Inputs = None, **options: Any) -> dict[str, Any]:
        """Count the answers on a simulated cluster, and return the statistics, with the `speedup`."""
        with self.simulating(goal, inputs, count=True, **options) as solutions:
            found = sum(solution["count"] for solution in solutions)
        return solutions.stats | {"solutions": found}

    def simulating(self, goal: str, inputs: Inputs = None, count: bool = False, **options: Any) -> Solutions:
        """As `solve` or `counting`, on a simulated cluster. Its options are the fields of `Cluster`."""
        from fcp_orpar.api.simulation import SimulatedSearch, take_cluster

        search = partial(SimulatedSearch, cluster=take_cluster(options))
        limited = (self._defaults | options).get("limit") is not None
        mode = (Mode.TALLY if limited else Mode.COUNT) if count else Mode.ALL
        return self._solutions(goal, inputs, mode, options, search)

    def analyze(self, goal: str | None = None) -> dict[str, Any]:
        """What `fcp-orpar analyze --format json` prints. The goal gives the modes, and is not run."""
        from fcp_orpar.granularity.analysis import analyze

        with self._turns:
            return analyze(self.engine, None if goal is None else self._goals.parse(goal, (), Mode.RUN).term)

    def _solutions(
        self,
        goal: str | Goal,
        inputs: Inputs,
        mode: Mode,
        keywords: dict[str, Any],
        search: Callable[..., Search] = Search,
    ) -> Solutions:
        options = Options.of(self._defaults | keywords)
        inputs = inputs or {}
        values = [to_term(value) for value in inputs.values()]
        with self._turns:
            parsed = self._goals.parse(goal, tuple(inputs), mode) if isinstance(goal, str) else goal
        start = partial(self._start, search, parsed, values, options)
        return Solutions(start, self.engine.decode, parsed.names, options.limit, self._turns)

    def _start(
        self, search: Callable[..., Search], goal: Goal, values: list[Value], options: Options
    ) -> Search:
        return search(
            self.engine, self._goals.label(goal), values, options, goal.mode in (Mode.ALL, Mode.FIRST)
        )

    def _run_directive(self, goal: Value) -> bool:
        """A directive that calls the program may be its whole search."""
        if not self._goals.may_search(goal):
            return self.engine.once(goal) is not None
        with self.running(Term("call", goal)) as solutions:
            return next(solutions, None) is not None
