"""A loaded Prolog program, and the ways to ask it questions."""

from __future__ import annotations

import os
import time
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, Any, Self, Unpack

from fcp_orpar.api.halting import Halt, Halted
from fcp_orpar.api.keywords import Keywords, ProgramKeywords, SimulationKeywords
from fcp_orpar.api.quick import first_or_query, may_be_quick
from fcp_orpar.api.rows import to_columns
from fcp_orpar.api.solution import Converter, Solution
from fcp_orpar.api.solutions import Solutions
from fcp_orpar.api.sources import LONGEST_SOURCE, about
from fcp_orpar.api.turns import Turns
from fcp_orpar.builtins.functions import Function, count_inputs
from fcp_orpar.engine.query import Query
from fcp_orpar.engine.world import out_of_time
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.search.goals import Goal, Goals, Mode
from fcp_orpar.search.options import Options, parse_size
from fcp_orpar.search.search import Search
from fcp_orpar.search.statistics import write_statistics
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.terms.values import to_term
from fcp_orpar.terms.walk import count_variables

if TYPE_CHECKING:
    from fcp_orpar.proof.tree import Proof

Inputs = Mapping[str, Any] | None


def _checked_name(name: object) -> str:
    if not isinstance(name, str):
        raise TypeError(f"the name of a predicate is a str, such as 'edge', not {name!r}")
    return str.__str__(name)


class Program:
    """A Prolog of its own. The options given here are the defaults of its queries and directives."""

    def __init__(self, *, memory_limit: int | str | None = None, **options: Unpack[ProgramKeywords]) -> None:
        self._adopt(dict(options), lambda: Prolog(None if memory_limit is None else parse_size(memory_limit)))

    def _adopt(self, options: dict[str, Any], make_engine: Callable[[], Prolog]) -> None:
        self._options = Options.of(options)
        self.replays_errors = False  # for the arguments of their callers, as on the command line
        self.passes_halt = False  # halt/1 raises `SystemExit`, as on the command line
        self.gives_terms = False  # solutions keep `@(none)` and dicts as terms, to be written as Prolog
        self._functions: dict[tuple[str, int], int] = {}  # the number of each
        self._defaults = options
        self._texts: dict[str, str] = {}
        self._loaded: Goals | None = Goals(engine := make_engine())
        self._turns = Turns()
        self._queries: weakref.WeakSet[Solutions] = weakref.WeakSet()
        run_directive = weakref.WeakMethod(self._run_directive)
        engine.run_directive = lambda goal: bool((run := run_directive()) and run(goal))

    @property
    def _goals(self) -> Goals:
        if self._loaded is None:
            raise ValueError("the program is closed")
        return self._loaded

    @property
    def engine(self) -> Prolog:
        return self._goals.engine

    def close(self) -> None:
        """End its open queries, close the files that it has left open, and give back its memory."""
        for solutions in list(self._queries):
            solutions.cancel()
        with self._turns:
            if self._loaded is not None:
                engine = self.engine
                for solutions in list(self._queries):
                    solutions.close()
                self._loaded = None
                engine.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __getstate__(self) -> dict[str, Any]:
        from fcp_orpar.api.pickling import pack, portable

        with self._turns:
            self._turns.settle(False)
            functions = {
                number: (each.name, portable(each.function), each.is_test)
                for number, each in self.engine.functions.items()
                if isinstance(each, Function)
            }
            own = {"_functions": dict(self._functions), "_texts": dict(self._texts)}
            return {
                "engine": pack(self.engine),
                "options": self._defaults,
                "functions": functions,
                "own": own,
            }

    def __setstate__(self, state: dict[str, Any]) -> None:
        from fcp_orpar.api.pickling import unpack

        self._adopt(dict(state["options"]), partial(unpack, state["engine"]))
        vars(self).update(state["own"])
        for number, (name, function, is_test) in state["functions"].items():
            if function is None:
                raise ImportError(f"the Python function of {name} needs something that cannot be loaded here")
            self.engine.functions[number] = Function(name, function, id(self._turns), is_test)

    @classmethod
    def from_file(cls, *paths: str | os.PathLike[str], **options: Unpack[Keywords]) -> Program:
        program = cls(**options)
        for path in paths:
            program.consult(path)
        return program

    @classmethod
    def from_text(cls, source: str, **options: Unpack[Keywords]) -> Program:
        program = cls(**options)
        program.consult_text(source)
        return program

    def consult(self, path: str | os.PathLike[str]) -> None:
        """Load a file. Loading it again replaces its clauses."""
        with self._changing():
            self.engine.loader.consult_file(path)

    def consult_text(self, source: str, name: str | None = None, replace: bool = False) -> None:
        """Load text. Its clauses replace those that were loaded under the same `name`.

        With `replace`, they also replace all other clauses of their predicates, with no warning.
        """
        loader = self.engine.loader
        with self._changing():
            names = (f"<text {number}>" if number > 1 else "<text>" for number in count(1))
            name = name or next(each for each in names if each not in loader.loaded)
            loader.replaces = replace
            try:
                loader.consult_text(source, name)
                self._texts[name] = source[:LONGEST_SOURCE]
            finally:
                loader.replaces = False

    def add_facts(self, name: str, rows: Iterable[Any], replace: bool = False) -> None:
        """Add a fact for each row to the dynamic predicate `name`; with `replace`, instead of its own."""
        name, columns = _checked_name(name), to_columns(rows)
        with self._changing():
            self.engine.database.add_facts(name, columns, replace)

    def add_function(self, name: str, function: Callable[..., Any], inputs: int | None = None) -> None:
        """Define `name(+Input..., -Result)`, with an input for each parameter that has no default.

        A generator gives a solution for each value. The function must be pure: it may run on any worker,
        ahead of its turn, and more than once.
        """
        self._define(Function(_checked_name(name), function, id(self._turns)), inputs)

    def add_test(self, name: str, function: Callable[..., object], inputs: int | None = None) -> None:
        """Define `name(+Input...)`, which succeeds if the function's result is true. It must be pure too."""
        self._define(Function(_checked_name(name), function, id(self._turns), is_test=True), inputs)

    def _define(self, function: Function, inputs: int | None) -> None:
        arguments, result = [Var() for _ in range(count_inputs(function.function, inputs))], Var()
        parts = arguments if function.is_test else [*arguments, result]
        key, engine = (function.name, len(parts)), self.engine
        with self._changing():
            engine.database.clear(key)
            number = max(engine.functions, default=0) + 1
            engine.functions.pop(self._functions.get(key, 0), None)
            engine.functions[number] = function
            self._functions[key] = number
            head = Term(function.name, *parts) if parts else function.name
            engine.database.add_clause(head, Term("$python_result", number, arguments, 0, result))
            engine.database.link()

    @contextmanager
    def _changing(self) -> Iterator[None]:
        with self._turns:
            self._turns.settle(True)
            outer, seconds = self.engine.deadline, self._options.timeout
            if seconds is not None:
                self.engine.deadline = (time.monotonic() + seconds, seconds)
            try:
                yield
            except Halt as halt:
                if self.passes_halt:
                    raise
                if halt.code:
                    raise Halted(halt.code) from None
            finally:
                self.engine.deadline = outer

    def solve(self, goal: str, inputs: Inputs = None, **options: Unpack[Keywords]) -> Solutions:
        """Every answer, in the sequential order. `inputs` gives values to some of the goal's variables."""
        return self._solutions(goal, inputs, Mode.ALL, options)

    def once(self, goal: str, inputs: Inputs = None, **options: Unpack[Keywords]) -> Solution | None:
        """The first answer, or None."""
        checked = self._checked_options(options)
        if self.passes_halt or not may_be_quick(checked, int(time.monotonic())):
            with self._solutions(goal, inputs, Mode.FIRST, options) as solutions:
                return next(solutions, None)
        with self._turns:
            parsed, values = self._prepare(goal, inputs, Mode.FIRST, None)
            converter = Converter(self.engine, parsed.names, self.gives_terms)
            self._turns.settle(False)
            try:
                found = first_or_query(converter, self._goals.label(parsed), values)
            except Halt as halt:
                if halt.code:
                    raise Halted(halt.code) from None
                return None
            if not isinstance(found, Query):
                return found
            start = partial(self._start, partial(Search, begun=found), parsed, values, checked)
            with closing(found), Solutions(start, converter, checked, self._turns) as solutions:
                self._queries.add(solutions)
                return next(solutions, None)

    def count(self, goal: str, inputs: Inputs = None, **options: Unpack[Keywords]) -> int:
        with self.counting(goal, inputs, **options) as solutions:
            found: int = sum(solution["count"] for solution in solutions) + solutions.resumed
        if (file := options.get("stats", self._options.stats)) is not None:
            write_statistics(file, solutions.stats | {"solutions": found})
        return found

    def counting(self, goal: str, inputs: Inputs = None, **options: Unpack[Keywords]) -> Solutions:
        """Solutions whose `count`s add up to the number of answers; with no limit, workers do the adding."""
        limited = (self._defaults | dict(options)).get("limit") is not None
        return self._solutions(goal, inputs, Mode.TALLY if limited else Mode.COUNT, options)

    def running(self, goal: str | Term, **options: Unpack[Keywords]) -> Solutions:
        """One empty solution if the goal succeeds, for running it for its effects."""
        parsed = goal if isinstance(goal, str) else Goal(goal, [], {}, Mode.RUN)
        return self._solutions(parsed, None, Mode.RUN, {**options, "limit": None})

    def simulate(
        self, goal: str, inputs: Inputs = None, **options: Unpack[SimulationKeywords]
    ) -> dict[str, Any]:
        """Count the answers on a simulated cluster, and return the statistics, with the `speedup`."""
        with self.simulating(goal, inputs, count=True, **options) as solutions:
            found = sum(solution["count"] for solution in solutions)
        return solutions.stats | {"solutions": found}

    def simulating(
        self, goal: str, inputs: Inputs = None, count: bool = False, **options: Unpack[SimulationKeywords]
    ) -> Solutions:
        """As `solve` or `counting`, on a simulated cluster. Its options are `Cluster`'s, and `faults`."""
        from fcp_orpar.search.simulation import SimulatedSearch, take_cluster

        rest: dict[str, Any] = dict(options)
        search = partial(SimulatedSearch, cluster=take_cluster(rest), faults=rest.pop("faults", None))
        limited = (self._defaults | dict(options)).get("limit") is not None
        mode = (Mode.TALLY if limited else Mode.COUNT) if count else Mode.ALL
        return self._solutions(goal, inputs, mode, rest, search)

    def explain(self, goal: str, path: str, inputs: Inputs = None, timeout: float = 60) -> Proof:
        """The proof of the answer that has this path. It is replayed on a copy, so it has no effects."""
        from fcp_orpar.api.explaining import explain

        parsed, values = self._prepare(goal, inputs, Mode.ALL, None)
        with self._turns:
            self._turns.settle(False)
            return explain(self.engine, self._goals, parsed, values, path, timeout)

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
        keywords: Mapping[str, Any],
        search: Callable[..., Search] = Search,
    ) -> Solutions:
        options = self._checked_options(keywords)
        parsed, values = self._prepare(goal, inputs, mode, options.timeout)
        start = partial(self._start, search, parsed, values, options)
        solutions = Solutions(
            start, Converter(self.engine, parsed.names, self.gives_terms), options, self._turns
        )
        self._queries.add(solutions)
        solutions.passes_halt = self.passes_halt
        solutions.about = partial(about, self.engine, self._texts, parsed.text)
        if self.replays_errors:
            solutions.on_error = partial(self._recall, parsed, values, self.engine.changes)
        return solutions

    def _recall(self, goal: Goal, values: list[Value], changes: object, error: PrologError) -> None:
        from fcp_orpar.api.explaining import recall_arguments

        if changes == self.engine.changes:
            recall_arguments(self.engine, self._goals, goal, values, error)

    def _prepare(
        self, goal: str | Goal, inputs: Inputs, mode: Mode, timeout: float | None
    ) -> tuple[Goal, list[Value]]:
        if not isinstance(goal, str | Goal):
            raise TypeError("a goal is text: pass a Term as an input, as in solve('call(G)', {'G': term})")
        if inputs is not None and not isinstance(inputs, Mapping):
            raise TypeError("inputs are a dict from the goal's variables to values, such as {'N': 8}")
        given = {name: to_term(value) for name, value in (inputs or {}).items()}
        unbound = tuple(name for name, value in given.items() if count_variables(value))
        if isinstance(goal, Goal):
            return goal, list(given.values())
        waits = not self._turns.would_block_a_loop  # reading a goal leaves the machine alone
        if waits and not self._turns.take(timeout):
            raise out_of_time(timeout or 0)
        try:
            return self._goals.parse(goal, tuple(given), mode, unbound), list(given.values())
        finally:
            if waits:
                self._turns.__exit__()

    def _checked_options(self, keywords: Mapping[str, Any]) -> Options:
        if not keywords:
            return self._options
        options, most = Options.of(self._defaults | dict(keywords)), self.engine.memory.limit
        if options.memory_limit is not None and parse_size(options.memory_limit) >> 16 << 16 > most:
            raise ValueError(
                f"a query can only lower its program's memory limit of {most >> 20}M: give "
                f"memory_limit={options.memory_limit!r} to Program, from_file or from_text"
            )
        return options

    def _start(
        self, search: Callable[..., Search], goal: Goal, values: list[Value], options: Options
    ) -> Search:
        if options.checkpoint is not None:
            if search is not Search:
                raise ValueError("a simulated search has no checkpoint")

            from fcp_orpar.search.checkpoint.search import CheckpointedSearch

            search = partial(CheckpointedSearch, goal=goal)
        started = search(
            self.engine, self._goals.label(goal), values, options, goal.mode in (Mode.ALL, Mode.FIRST)
        )
        goal.searches += 1
        started.on_close = goal.note_end
        return started

    def _run_directive(self, goal: Value) -> bool:
        """A directive that calls the program may be its whole search. After halt(0), loading goes on."""
        if not self._goals.may_search(goal):
            return self.engine.once(goal) is not None
        loader = self.engine.loader
        if self._options.checkpoint is not None and loader.ran_initialization and not loader.sources:
            self.engine.warn(
                "fcp-orpar: an initialization/1 goal has no checkpoint; "
                "for a search, write initialization(Goal, main)"
            )
        with self.running(Term("call", goal), stats=None, checkpoint=None) as solutions:
            solutions.passes_halt = True
            try:
                return next(solutions, None) is not None
            except Halt as halt:
                if self.passes_halt or halt.code:
                    raise
                return True
