"""Starting a machine: the library is compiled once, and later machines copy its image from the cache."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from functools import cache

import msgpack

from fcp_orpar.engine.core import Core
from fcp_orpar.engine.pages import SharedPages
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.run import NURSERY
from fcp_orpar.native import cache as disk
from fcp_orpar.parser import keeping


@dataclass(frozen=True)
class Library:
    atoms: list[str]
    registers: bytes
    code: bytes
    labels: bytes
    store: bytes
    predicates: Sequence[tuple[str, int, int, int]]  # a name, an arity, and its two labels

    def pack(self) -> bytes:
        return bytes(msgpack.packb(astuple(self)))


def version() -> str:
    """Machines can exchange states only if this is the same for them."""
    return disk.source_digest("terms", "parser", "machine", "compiler", "conjunction", "engine", "tracer")


keeping.remember = lambda name, build: disk.remember(f"grammar-{disk.source_digest('parser')}-{name}", build)


def _build() -> bytes:
    from fcp_orpar.engine.library_compiler import compile_library

    return compile_library().pack()


@cache
def _library() -> Library:
    return Library(*msgpack.unpackb(disk.fetch("library", version(), _build)))


_starting = threading.Lock()


def library() -> Library:
    with _starting:
        return _library()


def empty_stacks(core: Core) -> None:
    """Leave only the choice point that is under every query."""
    memory = core.memory
    root = memory[L.CHOICES]
    bases = {L.H: L.HEAP, L.TR: L.TRAIL, L.E: L.ENVIRONMENTS, L.B: L.CHOICES, L.PT: L.PATH}
    for register, area in bases.items():
        memory[register] = memory[area]
    fields = {L.CHOICE_H: L.H, L.CHOICE_TR: L.TR, L.CHOICE_E: L.E, L.CHOICE_E_TOP: L.E, L.CHOICE_PT: L.PT}
    for field, register in fields.items():
        memory[root + field] = memory[register]
    memory[root + L.CHOICE_RETRY] = L.QUERY_FAILED
    memory[root + L.CHOICE_CP] = memory[L.CP] = L.QUERY_END
    memory[L.GLOBALS_TOP] = L.GLOBALS
    memory[L.NEXT_COLLECTION] = memory[L.HEAP] + NURSERY


@cache
def _pages() -> list[tuple[int, SharedPages]]:
    image = library()
    areas = {L.CODE: image.code, L.LABELS: image.labels, L.STORE: image.store}
    return [(start, SharedPages(content)) for start, content in areas.items()]


def boot(core: Core) -> None:
    image, memory = library(), core.memory
    core.atoms.extend(image.atoms)
    memory.write(L.CODE_TOP, image.registers)
    for start, pages in _pages():
        pages.put(memory, start)
    core.hot.interpret_new_labels()
    empty_stacks(core)
