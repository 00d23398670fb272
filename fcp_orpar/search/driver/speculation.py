"""Whether the work that has been given away still holds, and taking back what does not.

Taking work back is easy, because the driver's choice points are all still there behind their fences.
"""

from __future__ import annotations

from fcp_orpar.cuts.ledger import Ledger
from fcp_orpar.cuts.segments import Segment
from fcp_orpar.engine.world import World
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.paths.fences import unfence_from_depth
from fcp_orpar.machine.paths.handover import CONFLICTS, HANDOVERS, HANDOVERS_END, take_up_next
from fcp_orpar.machine.paths.speculation import COLUMN_BIT, EVERYTHING, WRITES
from fcp_orpar.machine.paths.steering import POSITION
from fcp_orpar.search.driver.pacing import Pacing
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.avoidance import Avoidance
from fcp_orpar.tracer.branch import Branch
from fcp_orpar.tracer.checks import fits_prefix_area
from fcp_orpar.tracer.settings import Settings


class Speculation:
    def __init__(self, engine: World, ledger: Ledger, pacing: Pacing, settings: Settings) -> None:
        self._engine, self._ledger, self._pacing = engine, ledger, pacing
        self._memory = engine.memory
        self._branch = Branch(engine.memory)
        self.avoidance = Avoidance(engine.memory, settings)
        self.conflicts = 0  # how often a change of state has overtaken work

    def take_back(self, depth: int) -> None:
        """The segments at this depth and deeper."""
        self._ledger.prune(depth)
        self._memory.call(unfence_from_depth, depth if self._ledger.pending else 0)

    def note_writes(self) -> int:
        writes, self._memory[WRITES] = self._memory[WRITES], 0
        if writes:
            for basis in self._ledger.bases:
                basis.writes |= writes
                self.avoidance.note_writes(writes)
        return writes

    def check(self) -> None:
        """After the machine has run: drop whatever its cuts and changes have overtaken."""
        ledger = self._ledger
        while ledger.pending:
            stale = self.note_writes() & EVERYTHING
            depth = self._branch.fence_depth()
            ledger.prune(depth + 1)
            top = ledger.top
            if top is None or self._pacing.is_losing:
                self.take_back(0)
            elif stale or (top.batch and top.batch.reads & top.basis.writes):
                self.conflicts += 1
                self.take_back(0)
            elif top.kept > depth:
                self._pacing.was_cut_short()
                self.take_back(top.depth)
            else:
                return

    def holds(self, segment: Segment, batch: M.Batch) -> bool:
        """Whether a report whose turn has come can be released."""
        if (batch.reads | EVERYTHING) & segment.basis.writes:
            self.conflicts += 1
            return False
        if batch.reads & COLUMN_BIT and self._engine.output.output().column:
            return False
        # A cut can drop whole segments, but not part of one in which the machine took up a branch.
        cuts = [event[1] for event in batch.events if event[0] == M.CUT]
        return not any(each.depth <= cut < each.kept for cut in cuts for each in self._ledger.pending[:-1])

    def take_up(self, batch: M.Batch, positions: bytes) -> int:
        """Begin on the branches that an explorer has handed over. Returns as `Branch.aim` does."""
        memory = self._memory
        if not fits_prefix_area(memory, positions):
            return L.ASTRAY
        memory[HANDOVERS] = memory[A.PREFIX]
        memory[HANDOVERS_END] = memory.write(memory[A.PREFIX], positions)
        memory[CONFLICTS] = batch.reads | EVERYTHING
        self._pacing.spent(0, 1)
        return memory.call(take_up_next)

    def leave_off(self, segment: Segment) -> None:
        """The machine has stopped in one of those branches, or after it. The others wait their turn."""
        memory = self._memory
        segment.kept = memory[memory[POSITION] + L.POSITION_KEEP]
        if memory[HANDOVERS] != memory[HANDOVERS_END]:
            segment.events.appendleft([M.HANDOVERS, memory.read(memory[HANDOVERS], memory[HANDOVERS_END])])
            memory[HANDOVERS] = memory[HANDOVERS_END]
