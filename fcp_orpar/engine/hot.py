"""Switching a machine's hot predicates to the native tier."""

from __future__ import annotations

from array import array

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.instructions.code import LABEL_TOP, Unit
from fcp_orpar.machine.run import HOT, HOT_TOP
from fcp_orpar.machine.state import label_field
from fcp_orpar.native import tier
from fcp_orpar.native.runtime import runtime


class HotCode:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._enabled = tier.mode() != "off"
        self._dispatched = 0  # labels below this have an address
        self._units: dict[int, Unit] = {}  # by header
        self._awaited: dict[int, Unit] = {}
        self._seen_ready = 0
        memory[HOT_TOP] = L.HOT

    def interpret_new_labels(self) -> None:
        top = self._memory[LABEL_TOP]
        if top > self._dispatched:
            addresses = array("q", [runtime().interpreter]) * ((top - self._dispatched) >> 3)
            self._memory.write(L.DISPATCH + self._dispatched, addresses.tobytes())
            self._dispatched = top

    def interpret(self, label: int) -> None:
        """The label has new code."""
        self._awaited.pop(label_field(self._memory.view, label, L.LABEL_UNIT), None)
        self._memory[L.DISPATCH + label] = runtime().interpreter
        self._memory[L.COUNTS + label] = 0

    def interpret_from(self, label: int) -> None:
        """Any label from this one on may have new code."""
        self._memory.write(L.COUNTS + label, bytes(max(self._dispatched - label, 0)))
        self._dispatched = min(self._dispatched, label)
        self._units.clear()
        self._awaited.clear()
        self.interpret_new_labels()

    def forget(self, address: int) -> None:
        """The code from this address on is about to be overwritten."""
        self.update()
        self._units = {header: unit for header, unit in self._units.items() if header < address}
        self._awaited = {header: unit for header, unit in self._awaited.items() if header < address}

    def update(self) -> None:
        """Ask for the code of newly hot predicates, and install what has come."""
        memory = self._memory
        if memory[HOT_TOP] != L.HOT:
            labels = memory.words[L.HOT >> 3 : memory[HOT_TOP] >> 3].tolist()
            memory[HOT_TOP] = L.HOT
            for label in labels if self._enabled else ():
                self._request(label)
        if self._awaited and len(tier.tier().ready) != self._seen_ready:
            ready = tier.tier().ready
            self._seen_ready = len(ready)
            for header in [header for header, unit in self._awaited.items() if unit.key in ready]:
                for label, address in ready[self._awaited.pop(header).key].items():
                    memory[L.DISPATCH + label] = address

    def _request(self, label: int) -> None:
        header = label_field(self._memory.view, label, L.LABEL_UNIT)
        if header:
            if header not in self._units:
                self._units[header] = Unit.read(self._memory.words, header)
            unit = self._awaited[header] = self._units[header]
            tier.tier().request(unit, build=self._memory[L.COUNTS + label] >= HOT)
            self._seen_ready = -1
