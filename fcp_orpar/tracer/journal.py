"""An explorer's record of the segment that it is in, from which it makes its reports."""

from __future__ import annotations

import math
from typing import Any

from fcp_orpar.engine.core import Core
from fcp_orpar.engine.streams import Recorder
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.paths.handover import HANDED_OVER, HANDOVERS, HANDOVERS_END
from fcp_orpar.machine.paths.speculation import READS
from fcp_orpar.machine.primitives.bags import (
    ANSWER_LOGGED,
    ANSWERS,
    ANSWERS_LEFT,
    BAG_ALERT,
    BAG_FLOOR,
    BAG_TOP,
    items_above,
)
from fcp_orpar.machine.primitives.control import BALL_SIZE
from fcp_orpar.machine.run import INFERENCES
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.items import renumber_atoms
from fcp_orpar.tracer.paths import Prefix
from fcp_orpar.tracer.speedometer import Speedometer

_BYTES_A_UNIT = 256  # of look-ahead; an answer, a handover or a write is one unit more
_UNITS_A_BAG = 5000
_BAG_ALERT = 1 << 20
_FEW = 64
_NEWS = (M.OUTPUT, M.ANSWERS, M.HANDOVERS)


class Journal:
    def __init__(self, core: Core, worker: int, speedometer: Speedometer) -> None:
        self.speedometer = speedometer
        self._core = core
        self._memory = core.memory
        self._worker = worker
        self.recorder = core.output = Recorder()
        self._batches: list[M.Batch] = []
        self.setting_out = self.bags = 0
        self.silence = 0.0  # seconds from one report of news to the next
        self.longest_silence = 1.0  # what has not been reported is lost with a worker or the driver
        self.is_terse = False  # in a large team, gifts wait for the next report
        self.takers: list[list[int]] = []
        self.sent = 0  # the weight of all reports
        self.events: list[list[Any]] = []
        self.has_output = False
        self._weight = self._allowed = self._inferences = self._handovers = self._first_atom = 0
        self._credit = 0
        self._told = -math.inf  # when it last reported news
        self._atoms: dict[str, int] = {}  # by name, as a number may be collected and used again
        self.now = self._since = 0.0  # when this slice began, and the slice of the last report

    def begin(self, first_atom: int) -> None:
        """Forget whatever has not been reported. Atoms from `first_atom` on are this machine's own."""
        memory = self._memory
        memory[BAG_TOP] = memory[BAG_FLOOR] = memory[A.BAGS]
        memory[HANDOVERS] = memory[HANDOVERS_END] = memory[A.PREFIX] + L.HANDOVER_LOG
        memory[HANDED_OVER] = memory[READS] = memory[BALL_SIZE] = self._handovers = 0
        memory[ANSWER_LOGGED] = 0
        self.recorder.take()
        self._first_atom = first_atom
        self._reset()

    def note_handover(self) -> None:
        """One that an earlier holder of the segment made."""
        self._memory[HANDED_OVER] = self._handovers = 1

    def _reset(self) -> None:
        self.events, self._atoms, self._weight, self.has_output = [], {}, 0, False
        self._inferences, self._since = self._memory[INFERENCES], self.now
        self.recorder.allow_guess(True)

    def allow(self, credit: int) -> None:
        """`credit` is the weight that it may still report."""
        memory, self._weight, self._credit = self._memory, self._unreported, credit
        self._allowed = memory[ANSWERS_LEFT] = credit - self._weight
        memory[BAG_ALERT] = memory[BAG_TOP] + _BAG_ALERT

    @property
    def _unreported(self) -> int:
        return self._weight + self._allowed - self._memory[ANSWERS_LEFT]

    @property
    def is_out_of_credit(self) -> bool:
        return self._unreported >= max(self._credit, 1)

    def weigh_bags(self, count: int) -> None:
        """Bags that were left to the driver for a handover's sake. Each costs both sides much Python."""
        self._weight += count * _UNITS_A_BAG
        self.bags += count

    @property
    def has_logs(self) -> bool:
        memory = self._memory
        return memory[BAG_TOP] != memory[A.BAGS] or memory[HANDOVERS_END] != memory[HANDOVERS]

    @property
    def is_pressing(self) -> bool:
        """News goes at once if it is rare. Findall results are no news, as nobody sees an open bag."""
        is_bulky = len(self.events) > _FEW or self._unreported > _FEW or self.is_out_of_credit
        is_overdue = self.now - self._since > self.longest_silence
        can_wait = (M.ITEMS, M.GIFTS) if self.is_terse else (M.ITEMS,)
        has_news = any(event[0] not in can_wait for event in self.events)
        return is_bulky or is_overdue or (has_news and self.now - self._told >= self.silence)

    def collect_logs(self, private_bag: int | None) -> None:
        """Make events of what the machine has logged, except in the bags from this depth down."""
        memory = self._memory
        if memory[HANDOVERS_END] != memory[HANDOVERS]:
            self._add(M.HANDOVERS, memory.read(memory[HANDOVERS], memory[HANDOVERS_END]))
            self._weight += memory[HANDED_OVER] - self._handovers
            memory[HANDOVERS_END], self._handovers = memory[HANDOVERS], memory[HANDED_OVER]
        memory[ANSWER_LOGGED] = 0
        start, top = memory[A.BAGS], memory[BAG_TOP]
        if top == start:
            return
        end = top if private_bag is None else memory.call(items_above, private_bag)
        middle = memory.call(items_above, ANSWERS + 1)
        for kind, items in ((M.ANSWERS, memory.read(start, middle)), (M.ITEMS, memory.read(middle, end))):
            if items and self._core.atoms.count > self._first_atom:
                items = renumber_atoms(items, kind == M.ANSWERS, self._first_atom, self._number_atom)
            if items:
                self._add(kind, items)
        if end != start:
            memory[BAG_TOP] = memory.write(start, memory.read(end, top))

    def _number_atom(self, number: int) -> int:
        return self._atoms.setdefault(self._core.atoms.by_number[number], self._first_atom + len(self._atoms))

    def _add(self, kind: int, content: bytes) -> None:
        self.events.append([kind, content])
        if kind == M.HANDOVERS:
            self.recorder.allow_guess(False)
        self._weight += len(content) // _BYTES_A_UNIT

    def collect_output(self) -> None:
        for designator, text in self.recorder.take():
            last = self.events[-1] if self.events else []
            if last and last[0] == M.OUTPUT and last[1] == designator:
                last[2].append(text)
            else:
                self.events.append([M.OUTPUT, designator, [text]])
            self._weight += 1 + len(text) // _BYTES_A_UNIT
            self.has_output = True
            self.recorder.allow_guess(False)

    @property
    def gifts(self) -> list[int]:
        """The segments that it has made since the last report."""
        return [gift.segment for event in self.events if event[0] == M.GIFTS for gift in event[2]]

    def replace_gift(self, segment: int, parts: list[M.Gift]) -> bool:
        """False if it has been reported."""
        for gifts in (event[2] for event in self.events if event[0] == M.GIFTS):
            for place, gift in enumerate(gifts):
                if gift.segment == segment:
                    gifts[place : place + 1] = parts
                    return True
        return False

    def report(
        self,
        segment: int,
        ending: int,
        position: Prefix | None = None,
        race: int = 0,
        successor: int = 0,
        rest: M.Rest | None = None,
    ) -> None:
        memory = self._memory
        weight = self._unreported
        if any(event[0] in _NEWS for event in self.events):
            self._told = self.now
        self._allowed = memory[ANSWERS_LEFT]
        atoms = list(self._atoms)
        found = (memory[READS], self._work(), weight, atoms, race, successor, rest)
        self._batches.append(M.Batch(segment, self._worker, self.events, ending, position, *found))
        self.sent, self._credit = self.sent + weight, self._credit - weight
        memory[READS] = 0
        self._reset()

    def _work(self) -> int:
        return self._memory[INFERENCES] - self._inferences

    def report_unbegun(self, segment: int, ending: int, *events: list[Any]) -> None:
        self._batches.append(M.Batch(segment, self._worker, list(events), ending))

    def report_dropped(self, segment: int, ending: int) -> None:
        """Whatever has happened since the last report is for the driver to repeat."""
        events: list[list[Any]] = [[M.WITHDRAWN, gifts]] if (gifts := self.gifts) else []
        self._batches.append(M.Batch(segment, self._worker, events, ending, inferences=self._work()))

    def take_reports(self, state: int) -> list[bytes]:
        batches, self._batches = self._batches, []
        if batches:
            batches[-1] = batches[-1]._replace(
                setting_out=self.setting_out, state=state, takers=self.takers, speed=self.speedometer.speed
            )
            self.setting_out, self.takers = 0, []
        return [*map(M.pack, batches)]
