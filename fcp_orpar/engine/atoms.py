"""The atom table. Its texts are also in the machine's memory, where kernels compare and add to them."""

from __future__ import annotations

import struct

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import ATOM, KNOWN_NAMES, NIL, STRING, header
from fcp_orpar.machine.text.interning import ATOM_COUNT, MAX_ATOMS, TEXT_TOP, forget_atoms, intern
from fcp_orpar.terms.errors import resource_error

_TWO_WORDS = struct.Struct("qq").pack


def text_box(text: str) -> bytes:
    length = len(text)
    head = _TWO_WORDS(header(STRING, (length + 3) >> 1), length)
    return head + (text + "\0" if length & 1 else text).encode("utf-32-le", "surrogatepass")


class _Names(dict[int, str]):
    """Read from memory when they are first asked for."""

    def __init__(self, memory: Memory) -> None:
        self._memory = memory

    def read(self, number: int) -> str:
        words = self._memory.words
        start = words[(L.ATOMS >> 3) + number] + 16
        content = self._memory.bytes[start : start + 4 * words[(start >> 3) - 1]]
        return content.decode("utf-32-le", "surrogatepass")

    def __missing__(self, number: int) -> str:
        name = self[number] = self.read(number)
        return name


class Atoms:
    """Atoms are never removed, except that an explorer drops its own when it takes up a frozen state.

    Kernels may make millions that Python never sees, so only `names` and `cells` read them all.
    """

    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        memory[TEXT_TOP] = memory[A.TEXT]
        self.by_number = _Names(memory)
        self._names: list[str] = []  # of the first atoms
        self._cells: dict[str, int] = {}  # of the same
        self._later: dict[str, int] = {}  # of some of the others

    @property
    def count(self) -> int:
        return self._memory[ATOM_COUNT]

    @property
    def names(self) -> list[str]:
        self._catch_up()
        return self._names

    @property
    def cells(self) -> dict[str, int]:
        self._catch_up()
        return self._cells

    def _catch_up(self) -> None:
        if len(self._names) < self.count:
            self._note([*map(self.by_number.read, range(len(self._names), self.count))])
            self._later.clear()

    def _note(self, names: list[str]) -> None:
        first = len(self._names)
        self._names += names
        self._cells.update(zip(names, range(first << 3 | ATOM, len(self._names) << 3, 8), strict=True))
        if first <= NIL >> 3:
            self._cells = {name: cell for name, cell in self._cells.items() if cell != NIL}

    def add_known(self) -> None:
        self.extend([*map(chr, range(256)), "[]", *KNOWN_NAMES])

    def extend(self, names: list[str]) -> None:
        memory, first = self._memory, len(self.names)
        top = memory[TEXT_TOP]
        # The texts are encoded in one go, each after room for the two words that start its box.
        padded = [name + "\0" if len(name) & 1 else name for name in names]
        content = "\0\0\0\0".join(["", *padded]).encode("utf-32-le", "surrogatepass")
        if first + len(names) > MAX_ATOMS or top + len(content) > memory[A.TEXT_END]:
            raise resource_error("atoms")
        words, index = memory.words, top >> 3
        memory[TEXT_TOP] = memory.write(top, content)
        empty = header(STRING, 0)
        for slot, length in enumerate(map(len, names), (L.ATOMS >> 3) + first):
            size = (length + 3) >> 1
            words[slot], words[index], words[index + 1] = index << 3, empty | size << 8, length
            index += size + 1
        memory[ATOM_COUNT] = first + len(names)
        self._note(names)

    def cell(self, name: str) -> int:
        return self._cells.get(name) or self._later.get(name) or self._find_or_add(name)

    def _find_or_add(self, name: str) -> int:
        memory, box = self._memory, text_box(name)
        number, top = memory[ATOM_COUNT], memory[TEXT_TOP]
        if number == MAX_ATOMS or top + len(box) > memory[A.TEXT_END]:
            raise resource_error("atoms")
        end = memory.write(top, box)
        if number > len(self._names):
            if not (cell := memory.call(intern, top, 0, len(name))):
                raise resource_error("atoms")
            self._later[name] = cell
            return cell
        memory[L.ATOMS + 8 * number], memory[TEXT_TOP], memory[ATOM_COUNT] = top, end, number + 1
        self._names.append(name)
        cell = self._cells[name] = number << 3 | ATOM
        return cell

    def truncate(self, count: int) -> None:
        if count < self.count:
            self._memory.call(forget_atoms, count)
            for name in self._names[count:]:
                del self._cells[name]
            del self._names[count:]
            self._later.clear()
            self.by_number.clear()
