"""Giving effect, on the driver's machine, to the events that explorers report."""

from __future__ import annotations

from collections import deque

from fcp_orpar.cuts.ledger import Ledger
from fcp_orpar.cuts.segments import Segment
from fcp_orpar.engine.world import World
from fcp_orpar.machine import areas as A
from fcp_orpar.machine.paths.speculation import EVERYTHING
from fcp_orpar.machine.primitives.bags import BAG_TOP
from fcp_orpar.machine.primitives.folds import absorb
from fcp_orpar.terms.errors import resource_error
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.answers import Answer, Early, Logged, PathLog
from fcp_orpar.tracer.items import renumber_atoms, split_answers


class Releaser:
    def __init__(self, engine: World, ledger: Ledger, in_bulk: bool, unordered: bool) -> None:
        self._ledger, self._in_bulk, self._unordered = ledger, in_bulk, unordered
        self.inferences = self.reads = 0  # of the reports that were released
        self._engine = engine
        self.answers: deque[Answer | Logged] = deque()
        self.latest: Logged | None = None  # the answers of an explorer's that were released last
        self._early: set[bytes] = set()  # the paths of answers that were released ahead of their turn
        self.repeats_early = False  # they are released in their turn as well
        self._early_logs: dict[int, PathLog | None] = {}

    def begin(self, segment: Segment) -> None:
        """On the segment's next report."""
        batch = segment.batch = segment.batches.popleft()
        segment.events += batch.events
        self._ledger.release(batch)
        self._ledger.history.unused.discard(segment.name)
        self.inferences += batch.inferences
        self.reads |= batch.reads

    def release_events(self, segment: Segment, batch: M.Batch) -> bytes | None:
        """Until there are answers for the reader, or handovers for the machine, which are returned."""
        segment.kept = 0
        while segment.events and not self.answers:
            kind, *content = segment.events.popleft()
            if kind == M.OUTPUT:
                self.output(*content)
            elif kind == M.ANSWERS:
                self.logged_answers(content[0], segment, batch)
            elif kind == M.ITEMS:
                self.items(content[0], segment, batch)
            elif kind == M.GIFTS:
                self._ledger.admit(len(content[1]))
            elif kind == M.CUT:
                self._ledger.prune(content[0] + 1, below=1)
            elif kind == M.HANDOVERS:
                return bytes(content[0])
        return None

    def answer(self, image: bytes, logged: bytes, log: PathLog) -> None:
        path = log.next(logged)
        if self._early and path is not None and (key := path.records().tobytes()) in self._early:
            self._early.remove(key)
            if not self.repeats_early:
                return
        self.answers.append(Answer(image, path))

    def with_own_atoms(self, items: bytes, answers: bool, segment: Segment, batch: M.Batch) -> bytes:
        if not batch.atoms:
            return items
        first, atoms = segment.basis.atoms, self._engine.atoms
        return renumber_atoms(
            items, answers, first, lambda number: atoms.cell(batch.atoms[number - first]) >> 3
        )

    def logged_answers(self, items: bytes, segment: Segment, batch: M.Batch) -> None:
        items = self.with_own_atoms(items, True, segment, batch)
        if self._in_bulk:
            self.latest = Logged(items, segment.paths)
            self.answers.append(self.latest)
        else:
            for image, logged in reversed(split_answers(items)):
                self.answer(image, logged, segment.paths)

    def has_room(self, batch: M.Batch) -> bool:
        memory = self._engine.memory
        size = sum(len(event[1]) for event in batch.events if event[0] == M.ITEMS)
        return memory[BAG_TOP] + size <= memory[A.BAGS_END]

    def items(self, items: bytes, segment: Segment, batch: M.Batch) -> None:
        memory = self._engine.memory
        end = memory.write(memory[BAG_TOP], self.with_own_atoms(items, False, segment, batch))
        if not memory.call(absorb, end):
            raise resource_error("memory")

    def output(self, designator: str | None, texts: list[str]) -> None:
        self._engine.output.output(designator).write("".join(texts))

    def ahead_of_turn(self, segment: Segment, batch: M.Batch, is_next: bool) -> None:
        """For an unordered search: release the answers that no work to their left can take away."""
        if not self._unordered or segment.dead:
            return
        log = self._early_logs.pop(segment.number, PathLog(segment.paths.last))
        if is_next or batch.reads or not segment.certain or segment.basis.writes & EVERYTHING:
            log = None
        for kind, *content in batch.events:
            if kind == M.HANDOVERS:
                log = None
            if kind == M.ANSWERS and log is not None:
                for image, logged in reversed(
                    split_answers(self.with_own_atoms(content[0], True, segment, batch))
                ):
                    path = log.next(logged)
                    if path is not None and (key := path.records().tobytes()) not in self._early:
                        self._early.add(key)
                        self.answers.append(Early(image, path))
        if batch.ending == M.MORE:
            self._early_logs[segment.number] = log
