"""The tables of a frozen state. They are sent whole whenever they have changed."""

from __future__ import annotations

from fcp_orpar.engine.core import Core
from fcp_orpar.machine import tabled as W
from fcp_orpar.machine.store.records import GENERATION
from fcp_orpar.tracer.checks import UnsoundState


class TableFreezer:
    """For explorers that have seen none yet."""

    def __init__(self, core: Core) -> None:
        self._core = core
        self._sent: tuple[int, int] | None = None

    def _version(self) -> tuple[int, int] | None:
        memory = self._core.memory
        return (memory[W.VERSION], memory[W.CHANGED] & memory[W.WATCHED]) if self._core.tables.exist else None

    def cost(self) -> int:
        return 0 if self._version() == self._sent else self._core.tables.size

    def freeze(self) -> list[bytes] | None:
        """None if they are as last time."""
        sent, self._sent = self._sent, self._version()
        return None if sent == self._sent else self._core.tables.freeze()


class TableMelter:
    """The tables that an explorer makes for itself last for as long as what they were made from."""

    def __init__(self, core: Core) -> None:
        self._core = core
        self._newest: list[bytes] = []
        self._tables: object = None  # what the machine has
        self._program: object = None
        self._version = self._sweeps = self._generation = 0

    def receive(self, parts: list[bytes] | None) -> list[bytes]:
        self._newest = self._newest if parts is None else parts
        return self._newest

    def melt(self, parts: list[bytes], program: object, loses_atoms: bool) -> None:
        """After the store."""
        memory, tables = self._core.memory, self._core.tables
        is_stale = memory[W.WATCHED] and memory[GENERATION] != self._generation
        is_spoilt = (parts and memory[W.SWEEPS] != self._sweeps) or (
            loses_atoms and memory[W.VERSION] != self._version
        )
        tables.hidden, self._generation = None, memory[GENERATION]
        if parts is not self._tables or program is not self._program or is_stale or is_spoilt:
            try:
                tables.melt(parts)
            except ValueError:
                raise UnsoundState("tables") from None
            self._tables, self._program = parts, program
            self._version, self._sweeps = memory[W.VERSION], memory[W.SWEEPS]
