"""One goal on the engine's machine, run sequentially a slice at a time."""

from __future__ import annotations

from contextlib import suppress

from fcp_orpar.engine import boot
from fcp_orpar.engine.aside import STACK_AREAS, Globals, MovedStacks, export_globals, import_globals
from fcp_orpar.engine.calls import calls_at_throw, running_calls
from fcp_orpar.engine.cleanups import Cleanups
from fcp_orpar.engine.database.exhaustion import memory_error
from fcp_orpar.engine.stacks import freeze_stacks, frozen_size, melt_stacks
from fcp_orpar.engine.world import Interruption, World
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import LEVEL, STRUCT, small
from fcp_orpar.machine.heap.collector import NEXT_COLLECTION
from fcp_orpar.machine.heap.globals import GLOBALS_TOP
from fcp_orpar.machine.heap.room import NURSERY
from fcp_orpar.machine.paths.barrier import BARRED, BARRIER_DEPTH
from fcp_orpar.machine.paths.handover import HANDOVERS, HANDOVERS_END
from fcp_orpar.machine.paths.reach import SHARE
from fcp_orpar.machine.paths.speculation import EVERYTHING, TRACING, WRITES
from fcp_orpar.machine.paths.steering import PATH_ALERT, forget_long_path, unwind
from fcp_orpar.machine.primitives.bags import BAG_FLOOR, BAG_TOP, ITEM_SIZE, TRAILER, WANT_PATHS
from fcp_orpar.machine.primitives.control import BALL_SIZE
from fcp_orpar.machine.state import BUDGET, DETAIL, REASON, WATCH, WATCH_TRIPPED, environment_top, label_field
from fcp_orpar.machine.store.reclaiming import PINNED, PINNED_AT
from fcp_orpar.machine.store.records import GENERATION
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.errors import PrologError, formal_of
from fcp_orpar.terms.frames import frame_lines

SLICE = 1 << 20
INTERRUPTIONS = (TimeoutError, KeyboardInterrupt, Interruption)
_WORTH_MOVING = 2 << 20  # bytes of stacks; fewer are copied faster than their pages are moved
_SAVED = (
    R.TARGET,
    WATCH,
    WATCH_TRIPPED,
    WANT_PATHS,
    BAG_TOP,
    DETAIL,
    BUDGET,
    HANDOVERS,
    HANDOVERS_END,
    A.MEMORY_LIMIT,
    PATH_ALERT,
    BARRED,
    BARRIER_DEPTH,
    SHARE,
)
_OWN = (WANT_PATHS, A.MEMORY_LIMIT, PATH_ALERT)  # a query's, though not frozen with its stacks
_FRAME = {
    L.CHOICE_PREVIOUS: R.B,
    L.CHOICE_H: R.H,
    L.CHOICE_TR: R.TR,
    L.CHOICE_E: R.E,
    L.CHOICE_CP: R.CP,
    L.CHOICE_DEPTH: R.DEPTH,
    L.CHOICE_PT: R.PT,
}


class Query:
    """A query that starts while the machine is in a built-in lies on top of the one that called it.

    Others take turns: the one that is not wanted just now is kept as bytes.
    """

    def __init__(self, engine: World, label: int, argument: Value, keep: int = 0) -> None:
        """Call the predicate at `label` with one argument. The first `keep` X registers are live."""
        self.engine = engine
        self.memory = memory = engine.memory
        words = memory.words
        self.cleanups = Cleanups(memory)
        engine.enter(self)
        self._saved = [words[register >> 3] for register in _SAVED]
        self._frozen: tuple[list[bytes], bytes, list[int]] | None = None
        self._moved: MovedStacks | None = None
        self._globals: Globals = {}  # as it left them to the others
        self._changes = 0
        self._is_midway = False  # it last stopped short of an answer, so perhaps within guarded goals
        self.closed = False
        self.base = self._push_base(keep)
        for register in (WATCH, WATCH_TRIPPED, WANT_PATHS, HANDOVERS, HANDOVERS_END):
            words[register >> 3] = 0
        try:
            words[L.X >> 3] = engine.heap.put(argument)
        except BaseException:
            self.close()
            raise
        words[R.CP >> 3], words[R.TARGET >> 3] = L.QUERY_END, label

    def _push_base(self, keep: int) -> int:
        memory, words = self.memory, self.memory.words
        base = words[R.B >> 3] + L.CHOICE_SIZE
        if keep:
            base = memory.write(base, memory.read(L.X, L.X + 8 * keep))
        words[base + L.CHOICE_RETRY >> 3] = L.QUERY_FAILED
        words[base + L.CHOICE_E_TOP >> 3] = environment_top(memory.view)
        for field, register in _FRAME.items():
            words[base + field >> 3] = words[register >> 3]
        words[R.B >> 3] = base
        return base

    def _pop_base(self) -> None:
        memory, words, base = self.memory, self.memory.words, self.base
        memory.call(unwind, words[base + L.CHOICE_TR >> 3])
        for field, register in _FRAME.items():
            words[register >> 3] = words[base + field >> 3]
        if (kept := words[R.B >> 3] + L.CHOICE_SIZE) < base:
            memory.write(L.X, memory.read(kept, base))
        for register, value in zip(_SAVED, self._saved, strict=True):
            words[register >> 3] = value
        words[TRACING >> 3], words[BAG_FLOOR >> 3] = 0, words[A.BAGS >> 3]

    def put_aside(self) -> None:
        memory = self.memory
        self.engine.tables.restart()
        bags, own = memory.read(memory[A.BAGS], memory[BAG_TOP]), [memory[each] for each in _OWN]
        self._frozen = (self._move_stacks() or freeze_stacks(memory), bags, own)
        self._changes = self._change_count()
        memory[PINNED], memory[PINNED_AT] = memory[PINNED] + 1, memory[GENERATION]
        self.engine.atoms.set_aside(id(self))
        self._pop_base()
        self._globals = export_globals(memory)

    def _move_stacks(self) -> list[bytes] | None:
        """Move large stacks away, unless global variables live in them, and leave a bare base behind."""
        memory = self.memory
        if frozen_size(memory) < _WORTH_MOVING or memory[GLOBALS_TOP] != L.GLOBALS:
            return None
        registers, depth = freeze_stacks(memory, STACK_AREAS), memory[self.base + L.CHOICE_DEPTH]
        try:
            self._moved = MovedStacks(memory)
        except OSError:
            return None
        boot.empty_stacks(self.engine)
        memory[R.DEPTH] = depth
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
        memory[BAG_TOP] = memory.write(memory[A.BAGS], bags)
        for register, value in zip(_OWN, own, strict=True):
            memory[register] = value
        memory[PINNED] -= 1
        self.engine.atoms.take_up(id(self))
        import_globals(memory, self._globals, current)
        if self._changes != self._change_count():
            memory[WRITES] |= EVERYTHING

    @property
    def is_aside(self) -> bool:
        return self._frozen is not None

    def _change_count(self) -> int:
        return self.memory[GENERATION] + self.engine.settings_version

    def close(self, will_resume: bool = False) -> None:
        """Clean-up goals run, but not those of calls that a checkpoint `will_resume`."""
        if self.closed:
            return
        self.closed = True
        self._is_midway &= not will_resume
        if self._frozen is not None and (self.engine.running or not (self.cleanups or self._is_midway)):
            self.memory[PINNED] -= 1
            self.engine.atoms.unpin(id(self))
            self._frozen = self._moved = None
            return
        self.take_up()
        self.engine.running += 1
        try:
            if self._is_midway:
                self.engine.standby.forget_notes()
                self.cleanups.watch_running(self.engine.heap, self.base)
            self._settle()
            self._clean_up()
        finally:
            self.engine.running -= 1
            self._pop_base()
            self.engine.leave(self)

    def _settle(self) -> None:
        """Wherever the machine stopped, put it in a state that the collector understands."""
        words = self.memory.words
        words[R.B >> 3], words[R.TARGET >> 3], words[TRACING >> 3] = self.base, L.BACKTRACK, 0
        words[R.E >> 3], words[R.CP >> 3] = words[self.base + L.CHOICE_E >> 3], L.QUERY_END

    def _clean_up(self) -> None:
        for _, goal in self.cleanups.take_due(0) if self.cleanups else ():
            with suppress(PrologError):
                self.engine.once(goal)

    def _interrupt(self, due: list[tuple[int, Value]]) -> None:
        """Put the clean-up goals before the call at which the machine has stopped."""
        engine, memory = self.engine, self.memory
        arity, call = label_field(memory.view, memory[R.TARGET], L.LABEL_ARITY), memory[R.H]
        memory[call], memory[call + 8] = engine.heap.functor("call", arity + 1), small(memory[R.TARGET])
        memory[R.H] = memory.write(call + 16, memory.read(L.X, L.X + 8 * arity))
        memory[L.X] = engine.heap.put([Term("-", choice + LEVEL >> 3, goal) for choice, goal in due])
        memory[L.X + 8] = call + STRUCT
        memory[R.TARGET] = engine.interrupt_label

    def advance(self, budget: int = SLICE) -> int:
        """Returns SUSPENDED, SOLVED, FAILED or, in a parallel search, what concerns that."""
        engine, memory = self.engine, self.memory
        engine.running += 1
        self._is_midway = True
        try:
            reason = engine.advance(budget)
            while reason in (L.EXHAUSTED, L.CLEANUP):
                self._recover(reason)
                reason = engine.advance(max(memory[BUDGET], 0))
        except SystemExit:  # halt/1 cleans nothing up
            self._is_midway = False
            raise
        finally:
            engine.running -= 1
        self._is_midway = reason not in (L.SOLVED, L.FAILED, L.UNCAUGHT)
        if reason == L.UNCAUGHT:
            raise self._uncaught()
        if reason == L.SOLVED:
            memory[R.TARGET] = L.BACKTRACK
        return reason

    def _uncaught(self) -> PrologError:
        engine, memory = self.engine, self.memory
        size, memory[BALL_SIZE] = memory[BALL_SIZE], 0
        error = PrologError(ball := engine.read_image(memory[A.BALL], size))
        error.backtrace = engine.backtrace(calls_at_throw(memory, engine.thrower, ball, self.base))
        raised, engine.cause = engine.cause, None
        if raised is not None and formal_of(raised.term) == formal_of(ball):
            error.__cause__ = raised.__cause__
        return error

    def note_running(self, interruption: BaseException) -> None:
        """Say in the notes of a time limit or Ctrl-C what it has stopped."""
        if not self.closed and not self.is_aside and not hasattr(interruption, "__notes__"):
            frames = self.engine.backtrace(running_calls(self.memory, self.engine.heap, self.base))
            if frames:
                interruption.add_note(frame_lines(frames).lstrip("\n"))

    def _recover(self, reason: int) -> None:
        engine, memory = self.engine, self.memory
        if reason == L.CLEANUP:
            self._interrupt(self.cleanups.take_due(memory[WATCH]))
        else:
            callee = engine.callee() if memory[REASON] == L.SUSPENDED else None
            engine.throw(memory_error(engine, engine.database), None, callee)
            memory[BUDGET] = max(memory[BUDGET], 1)  # a poll before the throw would find no room again
            self.cleanups.arm()  # likewise; the throw makes due whatever a cut just has
            memory[TRACING], memory[BAG_FLOOR] = 0, memory[A.BAGS]
            memory[WRITES] |= EVERYTHING
            memory[NEXT_COLLECTION] = memory[A.HEAP] + NURSERY

    def between_slices(self) -> None:
        """For a search that no other worker shares."""
        memory = self.memory
        if memory[R.PT] > memory[PATH_ALERT]:
            memory.call(forget_long_path)
            memory[PATH_ALERT] = memory[R.PT] + L.MAX_PATH * L.RECORD
        if self.engine.alarm_is_due():
            self.engine.throw("time_limit_exceeded", None, self.engine.callee())

    def take_answer(self) -> tuple[bytes, bytes]:
        """After SOLVED: the answer's image, and what its path adds to the last one's."""
        memory = self.memory
        path_end = memory[BAG_TOP] - TRAILER
        path = path_end - memory[path_end + TRAILER + ITEM_SIZE]
        image = memory[BAG_TOP] = path - TRAILER - memory[path + ITEM_SIZE]
        return memory.read(image, path - TRAILER), memory.read(path, path_end)

    def first(self) -> Value | None:
        """Run to the first answer on this machine alone, and close."""
        try:
            while (reason := self.advance()) == L.SUSPENDED:
                self.between_slices()
                self.engine.check_deadline()
            return self.engine.decode(self.take_answer()[0]) if reason == L.SOLVED else None
        except INTERRUPTIONS as interruption:
            self.note_running(interruption)
            raise
        finally:
            self.close()
