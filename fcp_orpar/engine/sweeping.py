"""When atoms are collected, and where they may be in use.

Only the machine's memory is searched. Whoever keeps cells elsewhere pins the atoms that existed then: a
query that is put aside, and a frozen state, for as long as a fence shows that explorers may report on it.
"""

from __future__ import annotations

from fcp_orpar.engine.atoms import SHARED, Atoms
from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine import tabled as W
from fcp_orpar.machine.heap.globals import GLOBALS_TOP
from fcp_orpar.machine.instructions.code import CODE_TOP
from fcp_orpar.machine.paths.speculation import TRACING
from fcp_orpar.machine.primitives.bags import BAG_TOP
from fcp_orpar.machine.primitives.control import BALL_SIZE
from fcp_orpar.machine.state import environment_top
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.text import interning as I
from fcp_orpar.machine.units import in_unit

_LEAST_GROWTH = 16 << 20  # bytes of text between two collections
_SMALLEST_STEP = 1 << 16
_SMALLEST_SHARE = 8  # a sweep must free one part in so many of the texts, or of the room that is left


def _spans(memory: Memory) -> list[tuple[int, int]]:
    return [
        (8, L.X + 8 * L.MAX_ARITY),
        (L.GLOBALS, memory[GLOBALS_TOP]),
        (L.CODE, memory[CODE_TOP]),
        (L.STORE, memory[S.TOP]),
        (memory[A.HEAP], memory[R.H]),
        (memory[A.ENVIRONMENTS], environment_top(memory.view)),
        (memory[A.CHOICES], memory[R.B] + L.CHOICE_SIZE),
        (memory[A.TRAIL], memory[R.TR]),
        (memory[A.BAGS], memory[BAG_TOP]),
        (memory[A.BALL], memory[A.BALL] + memory[BALL_SIZE]),
        (L.TABLING, L.TABLING_END),
        (memory[A.TABLES], memory[W.TOP] or memory[A.TABLES]),
        (memory[W.ARENA] or memory[A.TABLES_END], memory[A.TABLES_END]),
    ]


class Sweeper:
    def __init__(self, memory: Memory, atoms: Atoms) -> None:
        self._memory, self._atoms = memory, atoms
        self.sweeps = 0
        self._plan(0)

    def _plan(self, searched: int) -> None:
        """The work of a collection is in proportion to the text that was made since the last."""
        memory, top = self._memory, self._memory[I.TEXT_TOP]
        growth = max(min(_LEAST_GROWTH, memory.limit >> 3), top - memory[A.TEXT], searched >> 2)
        memory[I.ATOMS_DUE] = top + max(min(growth, memory[A.TEXT_END] - top >> 1), _SMALLEST_STEP)

    def _perform(self, operation: int, a: int = 0, b: int = 0) -> int:
        return self._memory.call(in_unit, I.SWEEPING, operation, a, b, 0, 0)

    def collect(self) -> bool:
        """The machine must be about to call or to backtrack. Says whether any atom has gone."""
        memory, atoms = self._memory, self._atoms
        memory.load_unit(I.SWEEPING)
        if not memory[TRACING] and not self._perform(I.FIND_FENCE):
            atoms.unpin(SHARED)
        spans, floor = _spans(memory), atoms.floor
        self._perform(I.UNMARK)
        for span in spans:
            self._perform(I.MARK, *span)
        dead, top = self._perform(I.WEIGH_DEAD, floor), memory[I.TEXT_TOP]
        is_worth = dead * _SMALLEST_SHARE > min(top - memory[A.TEXT], memory[A.TEXT_END] - top)
        if is_worth:
            self._perform(I.SWEEP, atoms.permanent, floor)
            atoms.note_sweep()
            self.sweeps += 1
        self._plan(sum(end - start for start, end in spans))
        return is_worth
