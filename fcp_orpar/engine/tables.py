"""A machine's tables, as Python sees them between slices.

A slice may end in the middle of an evaluation, where the machine's depth and path mean nothing to any other.
So the evaluation is then *hidden*: the machine seems to stand just before the tabled call that began it, and
can be frozen, split and reported on as usual. It goes on unless something has sent the machine elsewhere.
"""

from __future__ import annotations

from typing import NamedTuple

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine import tabled as W
from fcp_orpar.machine.frames import THROW_LABEL
from fcp_orpar.machine.instructions.system import RANGE_SIZE
from fcp_orpar.machine.paths.speculation import READS, SPECULATIVE, TABLES_BIT
from fcp_orpar.machine.paths.steering import PATH_ALERT, unwind
from fcp_orpar.machine.primitives import tabling as P
from fcp_orpar.machine.primitives.bags import BAG_ALERT, BAG_TOP
from fcp_orpar.machine.state import cut_to
from fcp_orpar.machine.units import in_unit

_HIDDEN_TARGET = L.SUSPEND  # which no other state has
_BASES = {R.B: W.BASE_CHOICE, R.DEPTH: W.BASE_DEPTH, R.PT: W.BASE_PATH, BAG_TOP: W.BASE_BAGS}


class _Hidden(NamedTuple):
    target: int
    registers: dict[int, int]


class Tables:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self.hidden: _Hidden | None = None

    def _perform(self, operation: int, argument: int = 0) -> int:
        memory = self._memory
        if not memory[P.UNIT]:
            memory.load_unit(P.UNIT)
        return memory.call(in_unit, P.UNIT, operation, argument, W.NOTHING, W.NOTHING, W.NOTHING)

    @property
    def exist(self) -> bool:
        return self._memory[W.TOP] != 0

    @property
    def are_being_read(self) -> bool:
        """Some choice point refers to one, and so means nothing on another machine."""
        return self.exist and self._perform(P.FIND_READERS) == L.NEXT

    def outdate(self, name: int) -> None:
        """Drop those whose goal has this functor."""
        if self.exist:
            self._perform(P.OUTDATE, name)

    def after_slice(self, reason: int) -> None:
        memory = self._memory
        if memory[W.RUNNING] != memory[W.ACTIVE]:
            self._perform(P.SWEEP, W.NOTHING)
        self._give_back_pages()
        if not memory[W.RUNNING]:
            memory[READS], memory[W.EARLIER_READS] = memory[READS] | memory[W.EARLIER_READS], 0
        elif reason == L.SUSPENDED:
            self._hide()
            memory[R.DEPTH] -= 1
        elif memory[SPECULATIVE]:  # whatever stopped it, it seems to have stopped in that call
            self._hide()
            self.hidden = None
            memory[READS] |= TABLES_BIT

    def _give_back_pages(self) -> None:
        memory = self._memory
        top, arena = memory[W.TOP] or memory[A.TABLES], memory[W.ARENA] or memory[A.TABLES_END]
        if memory[W.HIGHEST] > top + W.LONG_UNUSED:
            memory.release(top, min(memory[W.HIGHEST], arena))
        memory[W.HIGHEST] = 0
        if memory[W.LOWEST] and memory[W.LOWEST] < arena - W.LONG_UNUSED and not memory[W.ACTIVE]:
            memory.release(max(memory[W.LOWEST], top), arena)
            memory[W.LOWEST] = 0

    def _hide(self) -> None:
        memory = self._memory
        if memory[R.PT] > memory[PATH_ALERT]:
            self._perform(P.FORGET_PATH)
        self._perform(P.HIDE)
        self.hidden = _Hidden(memory[R.TARGET], {each: memory[each] for each in (*_BASES, W.RUNNING)})
        for register, base in _BASES.items():
            memory[register] = memory[base]
        memory[R.TARGET], memory[W.RUNNING] = _HIDDEN_TARGET, 0

    def reveal(self) -> None:
        """An exception, such as that of a time limit, is thrown from inside."""
        memory, hidden, self.hidden = self._memory, self.hidden, None
        if hidden is None or memory[R.TARGET] not in (_HIDDEN_TARGET, memory[THROW_LABEL]):
            return
        start, bags = memory[W.BASE_BAGS], memory[BAG_TOP]  # an explorer may have reported the older items
        for register, value in hidden.registers.items():
            memory[register] = value
        memory[BAG_ALERT] = min(memory[BAG_ALERT] + memory[BAG_TOP] - start, memory[A.BAGS_END])
        if bags != start:
            memory[W.BASE_BAGS] = bags
            memory[BAG_TOP] = memory.write(bags, memory.read(start, memory[BAG_TOP]))
        if memory[R.TARGET] == _HIDDEN_TARGET:
            memory[R.TARGET] = hidden.target
        self._perform(P.REVEAL)

    def restart(self) -> None:
        """Another query is to have the machine, so an evaluation that is under way must begin again later."""
        self.reveal()
        memory = self._memory
        if memory[W.RUNNING]:
            if memory[R.B] != memory[W.BASE_CHOICE]:
                cut_to(memory.view, memory[W.BASE_CHOICE] + RANGE_SIZE)
                memory.call(unwind, memory[memory[R.B] + L.CHOICE_TR])
                memory[R.TARGET], memory[BAG_TOP] = L.BACKTRACK, memory[W.BASE_BAGS]
            memory[W.RUNNING] = 0

    def _spans(self) -> list[tuple[int, int]]:
        memory = self._memory
        ends = [(memory[A.TABLES], memory[W.TOP]), (memory[W.ARENA], memory[A.TABLES_END])]
        return [(L.TABLING, L.TABLING_END), *ends] if self.exist else []

    @property
    def size(self) -> int:
        return sum(end - start for start, end in self._spans())

    def freeze(self) -> list[bytes]:
        return [self._memory.read(start, end) for start, end in self._spans()]

    def melt(self, parts: list[bytes]) -> None:
        """Have these tables and no others. Raises `ValueError` if they do not fit."""
        memory, self.hidden = self._memory, None
        if not parts and not self.exist:
            return
        words, blocks, arena = parts or (bytes(L.TABLING_END - L.TABLING), b"", b"")
        start, end = memory[A.TABLES], memory[A.TABLES_END]
        ends = [int.from_bytes(words[word - L.TABLING :][:8], "little") for word in (W.TOP, W.ARENA)]
        is_whole = ends == [start + len(blocks), end - len(arena)] and ends[0] <= ends[1]
        if len(words) != L.TABLING_END - L.TABLING or (parts and not is_whole):
            raise ValueError("the tables do not fit the machine")
        memory[W.HIGHEST] = max(memory[W.HIGHEST], memory[W.TOP])
        memory.write(L.TABLING, words)
        memory.write(start, blocks)
        memory.write(end - len(arena), arena)
        memory[W.VERSION] += 1
        self._give_back_pages()
