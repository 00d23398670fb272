"""The atom table. Its texts are also in the machine's memory, where kernels compare them."""

from __future__ import annotations

import struct

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import ATOM, KNOWN_NAMES, NIL, STRING, header
from fcp_orpar.terms.errors import resource_error

_MAX_ATOMS = (L.CODE - L.ATOMS) // 8
_TWO_WORDS = struct.Struct("qq").pack


def text_box(text: str) -> bytes:
    length = len(text)
    head = _TWO_WORDS(header(STRING, (length + 3) >> 1), length)
    return head + (text + "\0" if length & 1 else text).encode("utf-32-le", "surrogatepass")


class Atoms:
    """Atoms are never removed, except that an explorer drops its own when it takes up a frozen state."""

    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._top = memory[L.TEXT]
        self.names: list[str] = []
        self.cells: dict[str, int] = {}

    def add_known(self) -> None:
        self.extend([*map(chr, range(256)), "[]", *KNOWN_NAMES])

    def extend(self, names: list[str]) -> None:
        first = len(self.names)
        # The texts are encoded in one go, each after room for the two words that start its box.
        padded = [name + "\0" if len(name) & 1 else name for name in names]
        content = "\0\0\0\0".join(["", *padded]).encode("utf-32-le", "surrogatepass")
        if first + len(names) > _MAX_ATOMS or self._top + len(content) > self._memory[L.TEXT_END]:
            raise resource_error("atoms")
        words, index = self._memory.words, self._top >> 3
        self._top = self._memory.write(self._top, content)
        empty = header(STRING, 0)
        for slot, length in enumerate(map(len, names), (L.ATOMS >> 3) + first):
            size = (length + 3) >> 1
            words[slot], words[index], words[index + 1] = index << 3, empty | size << 8, length
            index += size + 1
        self.names += names
        self.cells.update(zip(names, range(first << 3 | ATOM, len(self.names) << 3, 8), strict=True))
        if first <= NIL >> 3:
            self.cells = {name: cell for name, cell in self.cells.items() if cell != NIL}

    def cell(self, name: str) -> int:
        cell = self.cells.get(name)
        if cell is None:
            number, box = len(self.names), text_box(name)
            if number == _MAX_ATOMS or self._top + len(box) > self._memory[L.TEXT_END]:
                raise resource_error("atoms")
            self._memory[L.ATOMS + 8 * number] = self._top
            self._top = self._memory.write(self._top, box)
            self.names.append(name)
            cell = self.cells[name] = number << 3 | ATOM
        return cell

    def truncate(self, count: int) -> None:
        if count < len(self.names):
            self._top = self._memory[L.ATOMS + 8 * count]
            for name in self.names[count:]:
                del self.cells[name]
            del self.names[count:]
