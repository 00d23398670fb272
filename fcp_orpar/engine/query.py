"""One goal on the engine's machine, run sequentially a slice at a time."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import TYPE_CHECKING

from fcp_orpar.engine import boot
from fcp_orpar.engine.aside import STACK_AREAS, Globals, MovedStacks, export_globals, import_globals
from fcp_orpar.engine.stacks import freeze_stacks, frozen_size, melt_stacks
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.collector import environment_top
from fcp_orpar.machine.primitives.bags import ITEM_SIZE, TRAILER
from fcp_orpar.machine.run import NURSERY
from fcp_orpar.machine.steering import forget_long_path, unwind
from fcp_orpar.machine.store import GENERATION
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import PrologError

if TYPE_CHECKING:
    from fcp_orpar.engine.engine import Engine

SLICE = 1 << 20
NO_DEADLINE = (math.inf, math.inf)
_WORTH_MOVING = 2 << 20  # bytes of stacks; fewer are copied faster than their pages are moved
_SAVED = (
    L.TARGET,
    L.WATCH,
    L.WATCH_TRIPPED,
    L.WANT_PATHS,
    L.BAG_TOP,
    L.DETAIL,
    L.BUDGET,
    L.HANDOVERS,
    L.HANDOVERS_END,
    L.MEMORY_LIMIT,
    L.PATH_ALERT,
)
_OWN = (L.WANT_PATHS, L.MEMORY_LIMIT, L.PATH_ALERT)  # a query's, though not frozen with its stacks
_FRAME = {
    L.CHOICE_PREVIOUS: L.B,
    L.CHOICE_H: L.H,
    L.CHOICE_TR: L.TR,
    L.CHOICE_E: L.E,
    L.CHOICE_CP: L.CP,
    L.CHOICE_DEPTH: L.DEPTH,
    L.CHOICE_PT: L.PT,
}


def out_of_time(seconds: float) -> TimeoutError:
    return TimeoutError(f"the time limit of {seconds:g} seconds was reached")


class Query:
    """A query that starts while the machine is in a built-in lies on top of the one that called it.

    Others take turns: the one that is not wanted just now is kept as bytes.
    """

    def __init__(self, engine: Engine, label: int, argument: Value, keep: int = 0) -> None:
        """Call the predicate at `label` with one argument. The first `keep` X registers are live."""
        self.engine = engine
        self.memory = memory = engine.memory
        words = memory.words
        self.cleanups: list[tuple[int, Value]] = []  # a choice point, and the goal that its cut runs
        engine.enter(self)
        self._saved = [words[register >> 3] for register in _SAVED]
        self._frozen: tuple[list[bytes], bytes, list[int]] | None = None
        self._moved: MovedStacks | None = None
        self._globals: Globals = {}  # as it left them to the others
        self._changes = 0
        self.closed = False
        self.base = self._push_base(keep)
        for register in (L.WATCH, L.WATCH_TRIPPED, L.WANT_PATHS, L.HANDOVERS, L.HANDOVERS_END):
            words[register >> 3] = 0
        try:
            memory[L.X] = engine.heap.put(argument)
        except BaseException:
            self.close()
            raise
        memory[L.CP], memory[L.TARGET] = L.QUERY_END, label

    def _push_base(self, keep: int) -> int:
        memory, words = self.memory, self.memory.words
        base = memory.write(memory[L.B] + L.CHOICE_SIZE, memory.read(L.X, L.X + 8 * keep))
        memory[base + L.CHOICE_RETRY] = L.QUERY_FAILED
        memory[base + L.CHOICE_E_TOP] = environment_top(memory.view)
        for field, register in _FRAME.items():
            words[base + field >> 3] = words[register >> 3]
        memory[L.B] = base
        return base

    def _pop_base(self) -> None:
        memory, words, base = self.memory, self.memory.words, self.base
        memory.call(unwind, memory[base + L.CHOICE_TR])
        for field, register in _FRAME.items():
            words[register >> 3] = words[base + field >> 3]
        memory.write(L.X, memory.read(memory[L.B] + L.CHOICE_SIZE, base))
        for register, value in zip(_SAVED, self._saved, strict=True):
            words[register >> 3] = value
        memory[L.TRACING] = 0
        memory[L.BAG_FLOOR] = memory[L.BAGS]

    def put_aside(self) -> None:
        memory = self.memory
        bags, own = memory.read(memory[L.BAGS], memory[L.BAG_TOP]), [memory[each] for each in _OWN]
        self._frozen = (self._move_stacks() or freeze_stacks(memory), bags, own)
        self._changes = self._change_count()
        memory[L.PINNED] += 1
        self._pop_base()
        self._globals = export_globals(memory)

    def _move_stacks(self) -> list[bytes] | None:
        """Move large stacks away, unless global variables live in them, and leave a bare base behind."""
        memory = self.memory
        if frozen_size(memory) < _WORTH_MOVING or memory[L.GLOBALS_TOP] != L.GLOBALS:
            return None
        registers, depth = freeze_stacks(memory, STACK_AREAS), memory[self.base + L.CHOICE_DEPTH]
        try:
            self._moved = MovedStacks(memory)
        except OSError:
            return None
        boot.empty_stacks(self.engine)
        memory[L.DEPTH] = depth
        self._push_base(0)
        return registers

    def take_up(self) -> None:
        """Make this the query on the machine."""
        if self._frozen is None:
            return
        memory = self.memory
        self.engine.enter(self)
        (stacks, bags, own), self._frozen = self._frozen, None
        current = export_globals(memory)
        if self._moved is not None:
            self._moved.bring_back()
            self._moved = None
        melt_stacks(memory, stacks)
        memory[L.BAG_TOP] = memory.write(memory[L.BAGS], bags)
        for register, value in zip(_OWN, own, strict=True):
            memory[register] = value
        memory[L.PINNED] -= 1
        import_globals(memory, self._globals, current)
        if self._changes != self._change_count():
            memory[L.WRITES] |= L.EVERYTHING

    @property
    def is_aside(self) -> bool:
        return self._frozen is not None

    def _change_count(self) -> int:
        return self.memory[GENERATION] + self.engine.settings_version

    def close(self) -> None:
        if self.closed:
            return
        self.closed = True
        if self._frozen is not None and (self.engine.running or not self.cleanups):
            self.memory[L.PINNED] -= 1
            self._frozen = self._moved = None
            return
        self.take_up()
        self.engine.running += 1
        try:
            self._settle()
            self._clean_up(0)
        finally:
            self.engine.running -= 1
            self._pop_base()
            self.engine.leave(self)

    def _settle(self) -> None:
        """Wherever the machine stopped, put it in a state that the collector understands."""
        memory = self.memory
        memory[L.B], memory[L.TARGET], memory[L.TRACING] = self.base, L.BACKTRACK, 0
        memory[L.E], memory[L.CP] = memory[self.base + L.CHOICE_E], L.QUERY_END

    def watch(self, choice: int, cleanup: Value) -> None:
        self.cleanups.append((choice, cleanup))
        self._arm()

    def unwatch(self) -> None:
        self.cleanups.pop()
        self._arm()

    def _arm(self) -> None:
        self.memory[L.WATCH] = max((choice for choice, _ in self.cleanups), default=0)
        self.memory[L.WATCH_TRIPPED] = 0

    def _clean_up(self, survivor: int) -> None:
        """Run the goals of the choice points newer than `survivor`, the innermost first."""
        due = sorted((each for each in self.cleanups if each[0] > survivor), key=lambda each: -each[0])
        self.cleanups = [each for each in self.cleanups if each[0] <= survivor]
        self._arm()
        for _, goal in due:
            with suppress(PrologError):
                self.engine.once(goal)

    def advance(self, budget: int = SLICE) -> int:
        """Returns SUSPENDED, SOLVED, FAILED or, in a parallel search, what concerns that."""
        engine, memory = self.engine, self.memory
        engine.running += 1
        try:
            reason = engine.advance(budget)
            while reason in (L.EXHAUSTED, L.CLEANUP):
                self._recover(reason)
                reason = engine.advance(max(memory[L.BUDGET], 0))
        finally:
            engine.running -= 1
        if reason == L.UNCAUGHT:
            size, memory[L.BALL_SIZE] = memory[L.BALL_SIZE], 0
            raise PrologError(engine.read_image(memory[L.BALL], size))
        if reason == L.SOLVED:
            memory[L.TARGET] = L.BACKTRACK
        return reason

    def _recover(self, reason: int) -> None:
        engine, memory = self.engine, self.memory
        if reason == L.CLEANUP:
            self._clean_up(memory[L.WATCH])
        else:
            engine.throw(Term("error", Term("resource_error", "memory"), Var()))
            memory[L.BUDGET] = max(memory[L.BUDGET], 1)  # a poll before the throw would find no room again
            memory[L.TRACING], memory[L.BAG_FLOOR] = 0, memory[L.BAGS]
            memory[L.WRITES] |= L.EVERYTHING
            memory[L.NEXT_COLLECTION] = memory[L.HEAP] + NURSERY

    def between_slices(self) -> None:
        """For a search that no other worker shares."""
        memory = self.memory
        if memory[L.PT] > memory[L.PATH_ALERT]:
            memory.call(forget_long_path)
            memory[L.PATH_ALERT] = memory[L.PT] + L.MAX_PATH * L.RECORD
        if self.engine.alarm_is_due():
            self.engine.throw("time_limit_exceeded")

    def take_answer(self) -> tuple[bytes, bytes]:
        """After SOLVED: the answer's image, and what its path adds to the last one's."""
        memory = self.memory
        path_end = memory[L.BAG_TOP] - TRAILER
        path = path_end - memory[path_end + TRAILER + ITEM_SIZE]
        image = memory[L.BAG_TOP] = path - TRAILER - memory[path + ITEM_SIZE]
        return memory.read(image, path - TRAILER), memory.read(path, path_end)

    def first(self) -> Value | None:
        """Run to the first answer on this machine alone, and close."""
        try:
            while (reason := self.advance()) == L.SUSPENDED:
                self.between_slices()
                self.engine.check_deadline()
            return self.engine.decode(self.take_answer()[0]) if reason == L.SOLVED else None
        finally:
            self.close()
