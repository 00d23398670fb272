"""Which state explorers should leave to the driver to read.

A counter is read just before it is written. An explorer that reads it wastes all that it does afterwards,
so it should hand over at the read. A bound is read at every node and seldom written: there the handovers
would cost more than doing some work again. The two are told apart by the driver's own counts.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.paths.speculation import DEALT_BITS
from fcp_orpar.machine.paths.steering import RETRACED
from fcp_orpar.machine.run import INFERENCES
from fcp_orpar.tracer.settings import Settings

_SPARSE = 100  # inferences for each read, which is about the cost of a handover
_SHARING_ANEW = 400_000  # inferences: what a write costs if it spoils the work
_FEW_READS = 8
_ENOUGH_READS = 32  # to judge by; older ones are forgotten, as a program may have phases
_BITS = 64


@dataclass
class _Habit:
    """How the state under one bit is used."""

    reads: int = 0
    inferences: int = 0
    is_sparse: bool = False
    reads_a_write: int = 0
    replay: int = _SPARSE  # for each read that is handed over: long, if the branch has computed much

    def add(self, reads: int, writes: int, inferences: int) -> None:
        self.reads_a_write = reads // writes if writes else self.reads_a_write + reads
        self.reads += max(reads - writes, 0)  # a write is handed over in any case, and a read with it
        self.inferences += inferences
        self.is_sparse = self.inferences >= _SPARSE * self.reads
        if self.reads >= _ENOUGH_READS or self.inferences >= _SPARSE * _ENOUGH_READS:
            self.reads = self.inferences = 0


class Avoidance:
    def __init__(self, memory: Memory, settings: Settings) -> None:
        self._memory = memory
        self._sharing_anew = settings.scaled(_SHARING_ANEW)
        self._retraced = memory[RETRACED]
        self._avoided = 0
        self._habits: dict[int, _Habit] = {}
        self._written = 0
        self._released: Counter[int] = Counter()  # inferences, by what was read in them
        self._counts, self._inferences = self._read_counts(), memory[INFERENCES]

    def _read_counts(self) -> memoryview:
        return memoryview(self._memory.read(L.READ_COUNTS, L.WRITE_COUNTS + 8 * _BITS)).cast("q")

    def note_writes(self, bits: int) -> None:
        """The driver has written these while work was shared."""
        self._written |= bits & DEALT_BITS

    def note_released(self, reads: int, inferences: int) -> None:
        """An explorer's work has been used. It shows how rare the reads are that it did not make."""
        self._released[reads] += inferences

    def decide(self) -> int:
        """The bits for the next frozen state."""
        self._catch_up()
        self._avoided = self._written & sum(
            1 << number
            for number, habit in self._habits.items()
            if habit.is_sparse and habit.reads_a_write <= max(self._sharing_anew // habit.replay, _FEW_READS)
        )
        return self._avoided

    def _catch_up(self) -> None:
        old, new = self._counts, self._read_counts()
        own = self._memory[INFERENCES] - self._inferences
        retraced, self._retraced = self._memory[RETRACED] - self._retraced, self._memory[RETRACED]
        for number in range(_BITS) if self._habits or old != new else ():
            reads, writes = (new[at] - old[at] for at in (number, _BITS + number))
            if reads or writes or number in self._habits:
                theirs = sum(work for bits, work in self._released.items() if not bits >> number & 1)
                self._habits.setdefault(number, _Habit()).add(reads, writes, own + theirs)
            if reads and self._avoided >> number & 1:
                self._habits[number].replay = max(retraced // reads, _SPARSE)
        self._counts, self._inferences = new, self._memory[INFERENCES]
        self._released.clear()
