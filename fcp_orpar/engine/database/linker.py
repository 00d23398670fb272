"""Placing clause tables and constants in a machine's code area, and keeping its label table."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import NamedTuple

from fcp_orpar.compiler.assembler import Assembly
from fcp_orpar.compiler.forms import Site
from fcp_orpar.engine.core import Core
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.areas import SLACK
from fcp_orpar.machine.instructions.code import CODE_TOP, LABEL_TOP
from fcp_orpar.machine.run import POLL_INTERVAL
from fcp_orpar.terms.errors import resource_error
from fcp_orpar.terms.keys import Key

LONGEST_POLL_INTERVAL = 1 << 14


class Source(NamedTuple):
    """What a unit of code was made from."""

    key: Key | None  # None for a query, and for what the compiler makes up
    sites: Sequence[Site]


class Linker:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._memory = core.memory
        self.version = 0  # changes with the code
        self.sources: dict[int, Source] = {}  # by header, for all but the library

    def new_label(self) -> int:
        label = self._memory[LABEL_TOP]
        if label == L.LABEL_LIMIT:
            raise resource_error("program_space")
        self._memory[LABEL_TOP] = label + 8
        return label

    def keep(self, words: array[int]) -> int:
        address = self._memory[CODE_TOP]
        if address + 8 * len(words) > L.CODE_END:
            raise resource_error("program_space")
        self._memory[CODE_TOP] = self._memory.write(address, words.tobytes())
        return address

    def mark(self) -> tuple[int, int]:
        return self._memory[CODE_TOP], self._memory[LABEL_TOP]

    def release(self, mark: tuple[int, int]) -> None:
        """Reuse the code and labels since `mark`, to which nothing may refer any more."""
        self._core.hot.forget(mark[0])
        while self.sources and next(reversed(self.sources)) >= mark[0]:
            self.sources.popitem()
        self._memory[CODE_TOP], self._memory[LABEL_TOP] = mark
        self.version += 1

    def install(self, assembly: Assembly, key: Key | None = None) -> None:
        """The old code of a label stays where it is, for the calls that are still in it."""
        memory = self._memory
        code = assembly.words()
        native = [entry.label for entry in assembly.entries if not entry.interpreted]
        header = self.keep(array("q", [8 * len(code), len(native), *native]) + code)
        self.sources[header] = Source(key, assembly.sites)
        start = header + 16 + 8 * len(native)
        self._core.hot.interpret_new_labels()
        for entry in assembly.entries:
            live = self.keep(array("q", [len(entry.live), *entry.live])) if entry.live else L.CODE
            unit = 0 if entry.interpreted else header
            self._core.hot.interpret(entry.label)
            record = array("q", [start + entry.offset, entry.kind, entry.arity, entry.steer, live, unit])
            memory.write(L.LABELS + 8 * entry.label, record.tobytes())
        memory[POLL_INTERVAL] = max(min(memory[POLL_INTERVAL], SLACK // (4 * assembly.growth + 1)), 1)
        self.version += 1
