"""Moving a query's stacks out of the way and back, and carrying global variables between queries."""

from __future__ import annotations

import ctypes
import mmap
import sys
from functools import cache
from typing import Any, TypeAlias

from fcp_orpar.engine.memory import NO_RESERVE, Memory
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.heap.copying import copy_above_heap, relocate
from fcp_orpar.machine.heap.globals import GLOBALS_TOP, UNSET
from fcp_orpar.machine.primitives.mutation import nb_setval
from fcp_orpar.terms.errors import resource_error

Globals: TypeAlias = dict[int, bytes]  # the cell of a name -> the image of its value

STACK_AREAS = (A.HEAP, A.ENVIRONMENTS, A.CHOICES, A.TRAIL, A.PATH)
_HUGE_PAGE = 2 << 20
_MOVE_AND_LEAVE_EMPTY = 7  # MREMAP_MAYMOVE | MREMAP_FIXED | MREMAP_DONTUNMAP


@cache
def _mremap() -> Any:
    function = ctypes.CDLL(None).mremap
    function.restype = ctypes.c_void_p
    function.argtypes = [ctypes.c_void_p, ctypes.c_size_t, ctypes.c_size_t, ctypes.c_int, ctypes.c_void_p]
    return function


def _address(mapping: mmap.mmap) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(mapping))


class MovedStacks:
    """The pages of the stacks, at another address. Unlike a copy, this costs next to nothing for each."""

    def __init__(self, memory: Memory) -> None:
        """Leaves the stacks all zero. Raises `OSError` where the system cannot do this."""
        if sys.platform != "linux":
            raise OSError("there is no mremap")
        start, end = (memory[area] // mmap.PAGESIZE * mmap.PAGESIZE for area in (A.HEAP, A.PREFIX))
        self._size, self._home = end - start, _address(memory.bytes) + start
        flags = mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS | NO_RESERVE
        self._room = mmap.mmap(-1, self._size + _HUGE_PAGE, flags=flags)
        # At the same place in a huge page, whole page tables move at once.
        self._away = _address(self._room) + (self._home - _address(self._room)) % _HUGE_PAGE
        self._move(self._home, self._away)

    def bring_back(self) -> None:
        self._move(self._away, self._home)
        self._room.close()

    def _move(self, source: int, target: int) -> None:
        if _mremap()(source, self._size, self._size, _MOVE_AND_LEAVE_EMPTY, target) != target:
            raise OSError("the pages could not be moved")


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
        memory.call(nb_setval, name, UNSET)
    for name, image in after.items():
        if before.get(name) != image:
            top = memory[R.H]
            if top + 2 * len(image) > memory[A.HEAP_END]:
                raise resource_error("memory")
            memory[R.H] = memory.write(top, image)
            memory.call(relocate, top, len(image), top, top)
            memory.call(nb_setval, name, memory[top])
