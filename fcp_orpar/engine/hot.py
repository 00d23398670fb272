"""Switching a machine's hot labels to the native tier, and back when code that they rely on changes."""

from __future__ import annotations

from array import array
from collections import defaultdict
from typing import TYPE_CHECKING

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import profile as P
from fcp_orpar.machine.instructions.code import LABEL_TOP, Unit
from fcp_orpar.machine.state import label_field
from fcp_orpar.native.patching.patcher import patched
from fcp_orpar.native.regions import options, tier
from fcp_orpar.native.regions.options import Optimisation
from fcp_orpar.native.runtime import runtime

if TYPE_CHECKING:
    from fcp_orpar.native.regions.listing import Listing, Profile

_MISS_PRIORITY = 8  # a miss takes far longer than it counts for
_FADING = 16
_BYTES_A_VISIT = 2  # of a clause table: a visit to patched code saves about as long as patching these takes


class HotCode:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._enabled = tier.mode() != "off"
        self.optimisations = options.chosen()
        self._dispatched = 0  # labels below this have an address
        self._units: dict[int, Unit] = {}  # by header
        self._starts: dict[str, int] = {}  # the address of a unit's code, by its key
        self._reported: dict[int, Unit] = {}  # by label
        self._wanted: set[int] = set()
        self._relying: defaultdict[int, set[int]] = defaultdict(set)  # a label -> the regions that took it in
        self._patched: dict[int, int] = {}  # the address of a label's patched code
        self._native: set[int] = set()  # labels that have a region
        self._news_read = 0
        self._counted: dict[int, int] = {}  # the visits of the wanted labels when the tier last asked
        memory[P.HOT_TOP] = L.HOT

    def interpret_new_labels(self) -> None:
        top = self._memory[LABEL_TOP]
        if top > self._dispatched:
            addresses = array("q", [runtime().interpreter]) * ((top - self._dispatched) >> 3)
            self._memory.write(L.DISPATCH + self._dispatched, addresses.tobytes())
            self._dispatched = top

    def interpret(self, label: int) -> None:
        """The label has new code."""
        self._reported.pop(label, None)
        self._patched.pop(label, None)
        for each in self._relying.pop(label, set()) | {label}:
            self._wanted.discard(each)
            self._native.discard(each)
            self._memory[L.DISPATCH + each] = self._patched.get(each, runtime().interpreter)
            self._memory[L.COUNTS + each] = 0

    def interpret_from(self, label: int) -> None:
        """Any label from this one on may have new code."""
        for each in [each for each in (*self._relying, *self._reported, *self._patched) if each >= label]:
            self.interpret(each)
        self._memory.write(L.COUNTS + label, bytes(max(self._dispatched - label, 0)))
        self._dispatched = min(self._dispatched, label)
        self._units.clear()
        self._starts = {unit.key: self._starts[unit.key] for unit in self._reported.values()}
        self.interpret_new_labels()

    def forget(self, address: int) -> None:
        """The code from this address on is about to be overwritten."""
        self.update()
        for header in [header for header in self._units if header >= address]:
            unit = self._units.pop(header)
            self._starts.pop(unit.key, None)
            for label in unit.entries:
                self.interpret(label)

    def update(self) -> None:
        """Ask for the code of newly hot labels, and install what has come."""
        memory = self._memory
        memory[P.NEWS] = memory[P.RETURNING] = 0
        if memory[P.HOT_TOP] != L.HOT:
            labels = memory.words[L.HOT >> 3 : memory[P.HOT_TOP] >> 3].tolist()
            memory[P.HOT_TOP] = L.HOT
            if self._enabled:
                self._take_reports(labels)
        while self._starts and len(news := tier.tier(self.optimisations).news) != self._news_read:
            fresh = news[self._news_read :]
            self._news_read += len(fresh)
            for key in self._starts.keys() & fresh:
                self._install(key)

    def _take_reports(self, labels: list[int]) -> None:
        is_eager, is_asking = tier.mode() == "eager", False
        seen: set[str] = set()
        for label in dict.fromkeys(labels):
            if (unit := self._unit_at(label)) is None:
                continue
            self._reported[label] = unit
            if unit.key not in seen:
                seen.add(unit.key)
                self._install(unit.key)  # even if it is known: a caller's region may have made it so
            visits = self._visits(label)
            if visits >= max(P.WARM, 0 if is_eager else len(unit.code) // _BYTES_A_VISIT):
                self._patch(label, unit)
            if visits >= (P.WARM if is_eager else P.HOT) and Optimisation.REGIONS in self.optimisations:
                self._wanted.add(label)
                is_asking = True
        if is_asking:
            tier.tier(self.optimisations).request(self)

    def _unit_at(self, label: int) -> Unit | None:
        memory = self._memory
        header = label_field(memory.view, label, L.LABEL_UNIT) if label < memory[LABEL_TOP] else 0
        if header and header not in self._units:
            unit = self._units[header] = Unit.read(memory.words, header)
            self._starts[unit.key] = header + 16 + 8 * len(unit.entries)
            tier.tier(self.optimisations).look_up(unit)
        return self._units[header] if header else None

    def _patch(self, warm: int, unit: Unit) -> None:
        if warm in self._patched or self.has_region(warm) or Optimisation.PATCHING not in self.optimisations:
            return
        for label, address in patched(unit).items():
            if self._unit_at(label) is unit:
                self._patched[label] = address
                if not self.has_region(label):
                    self._memory[L.DISPATCH + label] = address

    def _install(self, key: str) -> None:
        memory = self._memory
        for label, (region, address) in tier.tier(self.optimisations).ready.get(key, {}).items():
            if memory[L.DISPATCH + label] == address:
                continue
            units = {each: self._unit_at(each) for each in region.needs}
            if all(unit is not None and unit.key == region.needs[each] for each, unit in units.items()):
                for each, unit in units.items():
                    assert unit is not None
                    self._relying[each].add(label)
                    self._reported[each] = unit
                memory[L.DISPATCH + label] = address
                memory[L.COUNTS + label] &= P.SAMPLED
                self._wanted.discard(label)
                self._native.add(label)

    def has_region(self, label: int) -> bool:
        return label in self._native

    def _visits(self, label: int) -> int:
        return self._memory[L.COUNTS + label] & ~P.SAMPLED

    # The rest is for the tier's thread.

    def hottest(self) -> list[int]:
        """By their visits since the last time: a label goes cold when its callers take it in."""
        counts, heat = {label: self._visits(label) for label in self._wanted.copy()}, {}
        for label, visits in counts.items():
            recent = visits - self._counted.get(label, 0)
            heat[label] = (recent + visits // _FADING) * (_MISS_PRIORITY if self.has_region(label) else 1)
        self._counted = counts
        return sorted(heat, key=heat.__getitem__, reverse=True)

    def is_waiting(self) -> bool:
        return self._memory.words[P.RETURNING >> 3] != 0

    def backlog(self) -> int:
        return len(self._reported) - len(self._relying)

    def notify(self) -> None:
        self._memory[P.NEWS] = 1

    def satisfy(self, label: int) -> None:
        self._wanted.discard(label)

    def unit_of(self, label: int) -> Unit | None:
        return self._reported.get(label)

    def profile_of(self, listing: Listing) -> Profile:
        words, start = self._memory.words, self._starts.get(listing.unit.key, 0)
        found: Profile = {}
        for offset in listing.code if start else ():
            record = P.record_of(start + offset) >> 3
            if runs := words[record + (P.RECORD_RUNS >> 3)]:
                found[offset] = (
                    words[record + (P.RECORD_HELD >> 3)],
                    words[record + (P.RECORD_FAILED >> 3)],
                    runs,
                )
        return found
