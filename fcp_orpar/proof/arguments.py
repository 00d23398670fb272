"""The arguments of the calls in a backtrace, which the machine does not keep, by replaying the error's path.

The copy is compiled so that each call is on a chain for as long as it runs, last calls too. As in
`instrument`, that adds only inline goals after the neck, and leaves paths as they are.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, takewhile

from fcp_orpar.compiler.assembler import Assembly
from fcp_orpar.compiler.forms import Clause, Goal, Site
from fcp_orpar.compiler.normalise import normalise
from fcp_orpar.compiler.selection import emit_procedure
from fcp_orpar.compiler.waking import add_wake_points
from fcp_orpar.engine.calls import GOAL_SIZE
from fcp_orpar.engine.database.callers import Caller
from fcp_orpar.engine.database.database import Database
from fcp_orpar.engine.database.predicate import Predicate
from fcp_orpar.loader.backtraces import folded
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import STRUCT, arguments_of, tag
from fcp_orpar.machine.state import deref
from fcp_orpar.proof.instrument import LOG
from fcp_orpar.proof.replay import Question, Replay
from fcp_orpar.proof.sandbox import Unrepeatable
from fcp_orpar.terms import Term, Var
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.terms.frames import Frame
from fcp_orpar.tracer.branch import Branch

_SECONDS = 1.0
_DEEPEST = 1_000_000  # calls on the branch
_LONGEST_CHAIN = 20_000
_MOST_CLAUSES = 500  # to compile again; in a larger program, only the predicates that the backtrace names


class _Chain:
    def __init__(self, database: Database) -> None:
        self._database = database
        self.callers: list[Caller] = []

    def compile(self, predicate: Predicate) -> None:
        database, key = self._database, predicate.key
        label = database.compiled_label(predicate) or predicate.label
        clauses = (
            database.translated(predicate) if predicate.in_store else database.planned_clauses(predicate)
        )
        procedures = normalise(label, key[1], clauses, database, L.SEQUENTIAL * predicate.sequential)
        if database.coroutining:
            add_wake_points(procedures, database)
        code = Assembly()
        for procedure in procedures:
            for clause in procedure.clauses:
                self._add_to(clause, predicate)
            emit_procedure(code, procedure, database)
        database.linker.install(code)

    def _add_to(self, clause: Clause, predicate: Predicate) -> None:
        if clause.general is not None:
            self._add_to(clause.general, predicate)
        goals: list[Goal] = []
        for goal in clause.goals:
            caller = Caller(predicate.key, Site(goal, clause.number, 0, 0, False, clause.origin), 0)
            if goal.label is None or isinstance(caller.callee, int) or caller.callee[0].startswith("$"):
                goals.append(goal)
                continue
            outer = Var()
            link = Term("step", 0, len(self.callers), Term("arguments", 0, *goal.args), 0, outer)
            self.callers.append(caller)
            goals += [Goal("$getval", [LOG, outer]), Goal("b_setval", [LOG, link]), goal]
            goals.append(Goal("b_setval", [LOG, outer]))
        clause.goals = goals


def _compiled_rules(database: Database) -> list[Predicate]:
    return [
        each
        for each in database.predicates.values()
        if each.defined and each.has_rules and each.tabled is None and not each.key[0].startswith("$")
        if not each.in_store or database.compiled_label(each)
    ]


def _links(replay: Replay) -> Iterator[tuple[int, int]]:
    """The innermost first: each call's number in the chain's `callers`, and the cell of its arguments."""
    view, link = replay.sandbox.memory.view, replay.log
    while True:
        _, number, arguments, _, link = (deref(view, view[arguments_of(link) + 8 * n]) for n in range(5))
        if tag(link) != STRUCT:
            return
        yield number >> 3, arguments


def _name(frame: Frame) -> tuple[str, int | None, str]:
    return frame.predicate, frame.line, frame.goal.partition("(")[0]


def _merged(engine: Prolog, replay: Replay, chain: _Chain, known: Sequence[Frame]) -> Sequence[Frame]:
    """The chain lacks goals that are compiled in line, and calls that a catch has already left."""
    backtraces, links = engine.backtraces, list(islice(_links(replay), _LONGEST_CHAIN))
    if len(links) in (0, _LONGEST_CHAIN):
        return known
    written = {number: backtraces.frame(chain.callers[number]) for number in dict(links)}
    frames = []
    for index, frame in folded([written[number] for number, _ in links]):
        callee, (arguments,) = (
            chain.callers[links[index][0]].callee,
            replay.sandbox.heap.glimpse(links[index][1:], GOAL_SIZE, {}),
        )
        assert not isinstance(callee, int)
        frames.append(frame._replace(goal=frame.goal and backtraces.goal_text(callee, arguments.args[1:])))
    names, predicates = set(map(_name, [*written.values(), *frames])), {frame.predicate for frame in frames}
    inner = takewhile(lambda frame: _name(frame) not in names and frame.goal != frames[0].goal, known)
    return [*(frame for frame in inner if frame.is_certain or frame.predicate not in predicates), *frames]


def add_arguments(engine: Prolog, question: Question, error: PrologError) -> None:
    """The engine must stand where the error left it, with the state that the query began in.

    The backtrace stays as it is if the replay would take long, or does not end in the same way.
    """
    path, depth, database = Branch(engine.memory).path(), engine.memory[R.DEPTH], engine.database
    if not error.backtrace or depth > _DEEPEST or database.debugging.is_on:
        return
    keys = [each.key for each in _compiled_rules(database)]
    if sum(len(database.predicates[key].clauses) for key in keys) > _MOST_CLAUSES:
        named = {frame.predicate for frame in error.backtrace}
        keys = [key for key in keys if engine.backtraces.name_of(key) in named]
    with suppress(Unrepeatable, TimeoutError, PrologError):
        replay = Replay(engine, question, path, logging=False)
        chain = _Chain(replay.sandbox.database)
        for key in keys:
            chain.compile(replay.sandbox.database.predicates[key])
        replay.trace(time.monotonic() + _SECONDS)
        memory = replay.sandbox.memory
        if replay.has_raised and (Branch(memory).path(), memory[R.DEPTH]) == (path, depth):
            error.backtrace = tuple(_merged(engine, replay, chain, error.backtrace))
