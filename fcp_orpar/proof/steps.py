"""Reading a replay's log into a proof tree. Goals stay on the replay's heap until they are wanted."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from fcp_orpar.engine.database.images import Batch
from fcp_orpar.engine.database.meta import CONTROL
from fcp_orpar.engine.heap import Variables
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine import cells as C
from fcp_orpar.machine.kernel import Memory
from fcp_orpar.machine.paths.speculation import EVERYTHING, WRITES
from fcp_orpar.machine.state import deref
from fcp_orpar.machine.store import records as S
from fcp_orpar.proof import instrument
from fcp_orpar.proof.replay import Replay
from fcp_orpar.proof.tree import Node, Origin
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.keys import Key

_SILENT = {*(CONTROL - {("\\+", 1)}), ("true", 0), ("!", 0), ("call", 1), (":", 2)}
_OFF_PATH = -1  # a depth with no record, as the path has none for the choices inside a chunk


class _Step(NamedTuple):
    kind: int
    goal: int
    detail: int


class Goals:
    """The terms on a finished replay's heap."""

    def __init__(self, engine: Prolog) -> None:
        self._engine = engine
        self._variables: Variables = {}

    def key(self, cell: int) -> Key:
        return self._engine.heap.key_at(cell)

    def term(self, cell: int, most: int | None = None) -> Value:
        """With `most`, it has about so many parts, the outermost, and `...` for the others."""
        if most is None:
            return self._engine.heap.get(cell, self._variables)
        return self._engine.heap.glimpse([cell], most, self._variables)[0]


class _Origins:
    """Which clause a step used, and where that was written."""

    def __init__(self, original: Prolog, replay: Replay) -> None:
        self._sandbox = sandbox = replay.sandbox
        self._alternatives = dict(zip(replay.target[::2], replay.target[1::2], strict=True))
        self._written = sandbox.memory[WRITES] & ~EVERYTHING
        program = original.loader.program
        self._entries = {program.flat(each): each.entries for each in program.definitions.values()}
        self._places: dict[Key, list[tuple[str, int | None]]] = {}
        self._indices: dict[Key, dict[int, int]] = {}
        goal, clause, number = Var(), Var(), Var()
        find = Term(",", Term("$clause", goal, Var(), Var(), clause), Term("$clause_number", clause, number))
        self._first_match = sandbox.compile_query(goal, find, number)

    def of_clause(self, key: Key, index: int) -> Origin:
        if key not in self._places:
            self._places[key] = self._places_of(key)
        places = self._places[key]
        return Origin(index + 1, *(places[index] if index < len(places) else (None, None)))

    def _places_of(self, key: Key) -> list[tuple[str, int | None]]:
        places: list[tuple[str, int | None]] = []
        for entry in self._entries.get(key, ()):
            places += (
                [(entry.place.file, None)] * entry.head.size if type(entry.head) is Batch else [entry.place]
            )
        database = self._sandbox.database
        predicate = database.predicates[key]
        numbers = self._sandbox.memory[predicate.record + S.PREDICATE_HIGHEST]
        asserted = predicate.dynamic and not (
            len(places) == numbers == database.stored.clause_count(predicate) and 0 in self._numbering(key)
        )
        return [] if asserted else places

    def of_table(self, key: Key, goal: int, depth: int) -> Origin:
        """With no record in the path, it is the first that matched, and so the first to match the result."""
        record = self._sandbox.database.predicates[key].record
        if self._written & self._sandbox.memory[record + S.PREDICATE_BIT]:
            return Origin()
        number = self._alternatives.get(depth + 1)
        index = self._numbering(key).get(
            self._sandbox.ask(self._first_match, goal) if number is None else number
        )
        return Origin() if index is None else self.of_clause(key, index)

    def _numbering(self, key: Key) -> dict[Any, int]:
        if key not in self._indices:
            database = self._sandbox.database
            numbers = database.stored.numbers_of(database.predicates[key])
            self._indices[key] = {number: index for index, number in enumerate(numbers)}
        return self._indices[key]


def _steps(memory: Memory, log: int) -> Iterator[_Step]:
    for step in _chain(memory, log):
        if step.kind != instrument.JOINED:
            yield step
            continue
        logs = step.goal
        while C.tag(logs) == C.LIST:
            for each in _chain(memory, deref(memory, memory[logs - C.LIST])):
                yield each._replace(detail=_OFF_PATH) if each.kind == instrument.TABLE else each
            logs = deref(memory, memory[logs - C.LIST + 8])


def _chain(memory: Memory, cell: int) -> Iterator[_Step]:
    steps: list[_Step] = []
    while True:
        _, kind, goal, detail, cell = (deref(memory, memory[cell - C.STRUCT + 8 * n]) for n in range(1, 6))
        if C.tag(cell) != C.STRUCT:
            return reversed(steps)
        steps.append(_Step(kind >> 3, goal, detail >> 3))


def read_nodes(original: Prolog, replay: Replay) -> list[Node]:
    """The proofs of the query's own goals."""
    goals, origins, database = Goals(replay.sandbox), _Origins(original, replay), replay.sandbox.database
    opened: list[list[Node]] = [[]]
    for kind, cell, detail in _steps(replay.sandbox.memory.view, replay.log):
        if kind == instrument.EXIT:
            opened.pop()
            continue
        key = goals.key(cell)
        if kind == instrument.META and (key in _SILENT or key[0].startswith("$") or database.defines(key)):
            opened.append(opened[-1])
            continue
        origin = None
        if kind == instrument.CLAUSE and key in database.tabling.keys:
            opened[-1].append(Node(partial(goals.term, cell), Origin(), tabled=True))
            opened.append([])
            continue
        if kind == instrument.CLAUSE:
            origin = origins.of_clause(key, detail)
        elif kind == instrument.TABLE:
            origin = origins.of_table(key, cell, detail)
        opened[-1].append(node := Node(partial(goals.term, cell), origin))
        if kind != instrument.LEAF:
            opened.append(node.children)
    return opened[0]
