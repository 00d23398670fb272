"""Moving a query's stacks out of the way and back, and carrying global variables between queries."""

from __future__ import annotations

import mmap
from typing import TypeAlias

from fcp_orpar.engine.libc import ZERO_PAGES, address_of, move_pages
from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.heap.copying import copy_above_heap, relocate
from fcp_orpar.machine.heap.globals import GLOBALS_TOP, UNSET
from fcp_orpar.machine.primitives.variables import set_global
from fcp_orpar.terms.errors import resource_error

Globals: TypeAlias = dict[int, bytes]  # a key -> the image of its value

STACK_AREAS = (A.HEAP, A.ENVIRONMENTS, A.CHOICES, A.TRAIL, A.PATH)
_HUGE_PAGE = 2 << 20


class MovedStacks:
    """The pages of the stacks, at another address. Unlike a copy, this costs next to nothing for each."""

    def __init__(self, memory: Memory) -> None:
        """Leaves the stacks all zero. Raises `OSError` where the system cannot do this."""
        start, end = (memory[area] // mmap.PAGESIZE * mmap.PAGESIZE for area in (A.HEAP, A.PREFIX))
        self._size, self._home = end - start, address_of(memory.bytes) + start
        self._room = mmap.mmap(-1, self._size + _HUGE_PAGE, flags=ZERO_PAGES)
        # At the same place in a huge page, whole page tables move at once.
        self._away = address_of(self._room) + (self._home - address_of(self._room)) % _HUGE_PAGE
        move_pages(self._home, self._size, self._away)

    def bring_back(self) -> None:
        move_pages(self._away, self._size, self._home)
        self._room.close()


def export_globals(memory: Memory) -> Globals:
    found = {}
    for entry in range(L.GLOBALS, memory[GLOBALS_TOP], 16):
        if memory[entry + 8] != UNSET:
            top, size = memory[R.H], memory.call(copy_above_heap, memory[entry + 8], True)
            if not size:
                raise resource_error("memory")
            memory.call(relocate, top, size, top, -top)
            found[memory[entry]] = memory.read(top, top + size)
    return found


def import_globals(memory: Memory, before: Globals, after: Globals) -> None:
    """Repeat here, as nb_setval/2 would, the changes that other queries have made."""
    for name in before.keys() - after.keys():
        memory.call(set_global, name, UNSET)
    for name, image in after.items():
        if before.get(name) != image:
            top = memory[R.H]
            if top + 2 * len(image) > memory[A.HEAP_END]:
                raise resource_error("memory")
            memory[R.H] = memory.write(top, image)
            memory.call(relocate, top, len(image), top, top)
            memory.call(set_global, name, memory[top])
