"""Incremental stack copying (PALS, section 4).

A choice point gets a label when it is first copied. Two machines that hold the same label agree on
everything older, once they have undone their bindings since. So a copy need only hold what is newer, and
the bindings made since to older variables. A collection moves cells, so it drops a machine's labels.

Environments are copied whole, because a clause fills the slots of an old one without trailing them. The
older choice points' next-clause fields are not copied at all, because a task names its alternatives.
"""

from __future__ import annotations

from array import array
from itertools import count
from typing import Any, NamedTuple

from fcp_orpar.engine.memory import Memory
from fcp_orpar.engine.stacks import freeze_stacks
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.heap.collector import COLLECTIONS
from fcp_orpar.machine.paths.fences import newest_fence
from fcp_orpar.machine.paths.steering import unwind
from fcp_orpar.machine.state import is_fenced
from fcp_orpar.tracer.checks import check_difference

_MOST_TOLD = 64


class Label(NamedTuple):
    rank: int
    counter: int
    choice: int


class Labels:
    """One machine's label stack, the oldest first. Only fenced choice points have labels."""

    def __init__(self, memory: Memory, rank: int) -> None:
        self._memory = memory
        self._rank = rank
        self._counter = count(1)
        self._stack: list[Label] = []
        self._collections = 0

    def clear(self) -> None:
        self._stack, self._collections = [], self._memory[COLLECTIONS]

    def prune(self) -> None:
        """Drop those that no longer hold. It must be called before any choice point is fenced."""
        if self._memory[COLLECTIONS] != self._collections:
            self.clear()
        if self._stack:
            fence = self._memory.call(newest_fence)
            while self._stack and self._stack[-1].choice > fence:
                self._stack.pop()

    def told(self) -> list[Label]:
        """What goes with a request for work. Of a deep stack, a sample."""
        self.prune()
        return self._stack[:: -(len(self._stack) // _MOST_TOLD + 1)]

    def holds(self, label: list[int]) -> bool:
        self.prune()
        return Label(*label) in self._stack

    def difference(self, theirs: list[list[int]]) -> tuple[list[bytes], list[Any]]:
        """The stacks for a machine with these labels, less the parts that `install` fills in."""
        self._label_fences()
        known = {Label(*label) for label in theirs}
        common = max((place for place, label in enumerate(self._stack) if label in known), default=None)
        if common is None:
            return freeze_stacks(self._memory), [None, self._stack[:], [], b""]
        memory, base = self._memory, self._stack[common]
        tops = (memory[R.H], memory[R.B] + L.CHOICE_SIZE, memory[R.TR], memory[R.PT])
        tails = [memory.read(*span) for span in zip(self._starts(base.choice), tops, strict=True)]
        rest = [base, self._stack[common + 1 :], tails, self._bindings(base.choice)]
        return freeze_stacks(memory, without=(A.HEAP, A.CHOICES, A.TRAIL, A.PATH)), rest

    def install(
        self, base: list[int] | None, newer: list[list[int]], tails: list[bytes], bound: bytes
    ) -> None:
        """Backtrack to the common choice point, and take up the giver's branch from there."""
        memory = self._memory
        if base is None:
            self.clear()
        else:
            label = Label(*base)
            del self._stack[self._stack.index(label) + 1 :]
            memory.call(unwind, memory[label.choice + L.CHOICE_TR])
            starts, words = self._starts(label.choice), array("q", bound)
            check_difference(memory, starts, tails, words[::2])
            for start, tail in zip(starts, tails, strict=True):
                memory.write(start, tail)
            for address, value in zip(words[::2], words[1::2], strict=True):
                memory[address] = value
        self._stack += [Label(*label) for label in newer]

    def _label_fences(self) -> None:
        self.prune()
        memory, counter = self._memory, next(self._counter)
        labelled = self._stack[-1].choice if self._stack else memory[A.CHOICES]
        fresh, choice = [], memory.call(newest_fence)
        while choice > labelled and is_fenced(memory.view, choice):
            fresh.append(Label(self._rank, counter, choice))
            choice = memory[choice + L.CHOICE_PREVIOUS]
        self._stack += reversed(fresh)

    def _starts(self, choice: int) -> tuple[int, int, int, int]:
        """Where the heap, the choice points, the trail and the path may differ from."""
        memory = self._memory
        arguments = memory[choice + L.CHOICE_PREVIOUS] + L.CHOICE_SIZE
        return (
            memory[choice + L.CHOICE_H],
            arguments,
            memory[choice + L.CHOICE_TR],
            memory[choice + L.CHOICE_PT],
        )

    def _bindings(self, choice: int) -> bytes:
        """The address and value of each older heap cell that has been changed since this choice point."""
        memory, words = self._memory, array("q")
        older = range(memory[A.HEAP], memory[choice + L.CHOICE_H])
        top, mark = memory[R.TR], memory[choice + L.CHOICE_TR]
        while top > mark:
            entry = memory[top - 8]
            top -= 16 if entry & 1 else 8
            if (address := entry & ~1) in older:
                words.extend((address, memory[address]))
        return words.tobytes()
