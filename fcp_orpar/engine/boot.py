"""Starting a machine: it takes up the image of a library that was compiled once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

import msgpack

from fcp_orpar.engine.atoms import Texts, lay_out
from fcp_orpar.engine.core import Core
from fcp_orpar.engine.pages import SharedPages
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.heap.collector import NEXT_COLLECTION
from fcp_orpar.machine.heap.globals import GLOBALS_TOP, LASTING_TOP
from fcp_orpar.machine.heap.room import NURSERY
from fcp_orpar.machine.words import PROGRAM


@dataclass(eq=False, repr=False)
class Library:
    atoms: list[str | None]
    registers: bytes
    code: bytes | memoryview
    labels: bytes | memoryview
    store: bytes | memoryview
    predicates: Sequence[tuple[str, int, int, int]]  # a name, an arity, and its two labels
    builtins: Sequence[tuple[str, str, str, str]] = ()  # by number: name, modes, effect and module
    texts: Texts | None = None  # of the atoms

    def pack(self) -> bytes:
        """The three large areas come last and as they are, so that `unpack` need not copy them."""
        areas = [self.code, self.labels, self.store]
        head = msgpack.packb(
            [
                self.atoms,
                self.registers,
                list(map(len, areas)),
                self.predicates,
                self.builtins,
                lay_out(self.atoms),
            ]
        )
        return b"".join([len(head).to_bytes(8, "little"), head, *areas])

    @classmethod
    def unpack(cls, content: memoryview) -> Library:
        end = 8 + int.from_bytes(content[:8], "little")
        atoms, registers, sizes, predicates, builtins, texts = msgpack.unpackb(content[8:end])
        code, labels, store = (content[a:b] for a, b in pairwise(accumulate(sizes, initial=end)))
        return cls(atoms, registers, code, labels, store, predicates, builtins, texts)

    @cached_property
    def pages(self) -> list[tuple[int, SharedPages]]:
        areas = {L.CODE: self.code, L.LABELS: self.labels, L.STORE: self.store}
        return [(start, SharedPages(content)) for start, content in areas.items()]


def empty_stacks(core: Core) -> None:
    """Leave only the choice point that is under every query."""
    memory = core.memory
    root = memory[A.CHOICES]
    bases = {R.H: A.HEAP, R.TR: A.TRAIL, R.E: A.ENVIRONMENTS, R.B: A.CHOICES, R.PT: A.PATH}
    for register, area in bases.items():
        memory[register] = memory[area]
    fields = {L.CHOICE_H: R.H, L.CHOICE_TR: R.TR, L.CHOICE_E: R.E, L.CHOICE_E_TOP: R.E, L.CHOICE_PT: R.PT}
    for field, register in fields.items():
        memory[root + field] = memory[register]
    memory[root + L.CHOICE_RETRY] = L.QUERY_FAILED
    memory[root + L.CHOICE_CP] = memory[R.CP] = L.QUERY_END
    memory[GLOBALS_TOP] = memory[LASTING_TOP] = L.GLOBALS
    memory[NEXT_COLLECTION] = memory[A.HEAP] + NURSERY


def boot(core: Core, image: Library) -> None:
    memory = core.memory
    core.atoms.extend(image.atoms, image.texts)
    core.atoms.permanent = core.atoms.count
    memory.write(PROGRAM.start, image.registers)
    for start, pages in image.pages:
        pages.put(memory, start)
    core.hot.interpret_new_labels()
    empty_stacks(core)
