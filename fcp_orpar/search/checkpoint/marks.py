"""Marks: places in a search that another run of it can jump to.

A mark is the leftmost node whose events have not been released, with the bags that are open there. A
tracer skips failed branches, and with them their changes of state. So a run may jump to a mark only once
it has made the very changes that were made before the mark, which it does by searching.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fcp_orpar.engine.query import Query
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.numbers.chance import RANDOM_STATE
from fcp_orpar.machine.paths.speculation import CHANGES
from fcp_orpar.machine.paths.steering import has_soft_cut
from fcp_orpar.machine.primitives.bags import BAG_TOP
from fcp_orpar.machine.store.records import GENERATION
from fcp_orpar.search.checkpoint.images import Names, Unsavable, atoms_in, names_of, renumbering
from fcp_orpar.search.driver.driver import Driver, State, Trip
from fcp_orpar.tracer.branch import Branch
from fcp_orpar.tracer.paths import Position

_LARGEST_BAGS = 32 << 20
_STANDARD_STREAMS = 3


class Mark(NamedTuple):
    position: Position  # with its whole path
    bags: bytes  # their items
    atoms: Names
    state: list[int]  # tells apart the stretches between changes of state

    @property
    def size(self) -> int:
        return 8 * len(self.position.records) + len(self.bags)


def fork(one: Sequence[int], other: Sequence[int]) -> int | None:
    """The depth of the first call at which two paths take different alternatives."""
    for index in range(0, max(len(one), len(other)), 2):
        records = [list(path[index : index + 2]) for path in (one, other)]
        if records[0] != records[1]:
            return min(record[0] for record in records if record)
    return None


def _order(position: Position) -> tuple[list[tuple[int, int]], int]:
    """Of two paths, the one that keeps to first alternatives for longer is to the left."""
    records = position.records
    return [(-depth, taken) for depth, taken in zip(records[::2], records[1::2], strict=True)], position.stop


def is_before(one: Position, other: Position) -> bool:
    return _order(one) < _order(other)


class Marker:
    def __init__(self, query: Query, driver: Driver) -> None:
        self._query, self._driver = query, driver
        self._engine, self._memory = query.engine, query.memory
        self._branch = Branch(query.memory)
        self._first_change = self._memory[CHANGES] + self._memory[GENERATION]
        self._first_chance = self._chance()

    @property
    def changes(self) -> int:
        return self._memory[CHANGES] + self._memory[GENERATION] - self._first_change

    def _chance(self) -> int:
        return hash((self._memory[RANDOM_STATE], self._engine.random.getstate()[1]))

    def state(self) -> list[int]:
        return [self.changes, self._chance() ^ self._first_chance]

    @property
    def is_traceable(self) -> bool:
        """False while something goes on that a tracer would skip, and that is no change of state."""
        engine = self._engine
        streams = engine.output.all()
        if self._query.cleanups or engine.alarms or len(streams) > _STANDARD_STREAMS:
            return False
        return not self._memory.call(has_soft_cut)

    def frontier(self, now: float) -> Position | None:
        """The leftmost node that is still to be released, if it can be named now. It may take a step."""
        driver = self._driver
        if driver.state is State.RUNNING and not driver.runner.is_at_call:
            driver.step(now, 0)
        if driver.answers:
            return None
        if driver.state is State.RUNNING:
            return self.standpoint()
        if (front := driver.front) is None or driver.ledger.pending[-1].batch is not None:
            return None
        return self.whole(front)

    def whole(self, position: Position) -> Position | None:
        """With the records that it shares with the machine. None if they are too many to have been kept."""
        is_kept = self._branch.length <= L.MAX_PATH
        return Position(0, self._branch.whole_path(position), position.stop) if is_kept else None

    def standpoint(self) -> Position | None:
        """Where the machine itself is: about to call, or about to take an alternative that is not its own."""
        driver, memory, branch = self._driver, self._memory, self._branch
        if driver.state is State.RUNNING and driver.runner.is_at_call:
            return self.whole(Position(branch.length, (), memory[R.DEPTH] + 1))
        choice = memory[R.B]
        while driver.is_at_fence and choice != self._query.base:
            if (node := branch.node(choice)).holds_work:
                return self.whole(Position(node.length, (node.depth, node.alternatives[0]), 0))
            choice = memory[choice + L.CHOICE_PREVIOUS]
        return None

    def enclosing(self) -> set[int]:
        """The depths of the findalls and catches that are open, which a tracer runs in full once closed."""
        return self._branch.enclosing() | {
            each.depth for each in self._driver.ledger.pending if each.gift.for_driver
        }

    def mark(self, frontier: Position) -> Mark | None:
        """None if a tracer could not get there, or the bags cannot be kept."""
        start, top = self._memory[A.BAGS], self._memory[BAG_TOP]
        if top - start > _LARGEST_BAGS or not self.is_traceable:
            return None
        bags = self._memory.read(start, top)
        try:
            return Mark(frontier, bags, names_of(self._engine, atoms_in(bags)), self.state())
        except Unsavable:
            return None

    def jump(self, mark: Mark) -> bool:
        """Begin to trace to a mark that lies ahead. False if that cannot be done from here."""
        if mark.state != self.state() or not self.is_traceable:
            return False
        depth = fork(self._branch.path(), mark.position.records)
        if depth is not None and depth <= self._memory[R.DEPTH]:
            choice = self._branch.choice_at(depth)
            is_the_end = not mark.position.stop and depth == mark.position.depth
            if choice is None or self._branch.node(choice).kind & (L.CATCH | (0 if is_the_end else L.BAG)):
                return False
        items = renumbering(self._engine, mark.atoms)(mark.bags, False)
        if self._memory[A.BAGS] + len(items) > self._memory[A.BAGS_END]:
            return False
        self._memory[BAG_TOP] = self._memory.write(self._memory[A.BAGS], items)
        self._driver.trace_to(mark.position, Trip(is_jump=True))
        return True
