"""The atom table. Its texts are also in the machine's memory, where kernels compare and add to them."""

from __future__ import annotations

import struct
from array import array
from collections.abc import Sequence
from typing import TypeAlias, cast

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import ATOM, KNOWN_NAMES, NIL, STRING, header
from fcp_orpar.machine.text.interning import (
    ATOM_COUNT,
    HOLE,
    MAX_ATOMS,
    NEXT_HOLE,
    TEXT_TOP,
    forget_atoms,
    intern_below,
)
from fcp_orpar.terms.errors import resource_error

SHARED, MELTED = "shared", "melted"  # who pins the atoms of frozen states, on the driver and on an explorer
_TWO_WORDS = struct.Struct("qq").pack


def text_box(text: str) -> bytes:
    length = len(text)
    head = _TWO_WORDS(header(STRING, (length + 3) >> 1), length)
    return head + (text + "\0" if length & 1 else text).encode("utf-32-le", "surrogatepass")


Texts: TypeAlias = tuple[memoryview | bytes, Sequence[int]]  # boxes, and where each starts


def lay_out(given: Sequence[str | None]) -> Texts:
    """The texts are encoded in one go, each after room for the two words that start its box."""
    names = [name or "" for name in given]
    padded = [name + "\0" if len(name) & 1 else name for name in names]
    content = memoryview(bytearray("\0\0\0\0".join(["", *padded]), "utf-32-le", "surrogatepass"))
    words, index, offsets, empty = content.cast("q"), 0, [], header(STRING, 0)
    for length in map(len, names):
        size = (length + 3) >> 1
        offsets.append(index << 3)
        words[index], words[index + 1] = empty | size << 8, length
        index += size + 1
    return content, offsets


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
    """Kernels may make millions that Python never sees, so it knows only a run of the first for certain.

    `engine.sweeping` collects those above the floor, and an explorer drops its own when it melts a state.
    """

    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        memory[TEXT_TOP] = memory[A.TEXT]
        self.by_number = _Names(memory)
        self._names: list[str] = []  # of the first atoms
        self._cells: dict[str, int] = {}  # of the same
        self._later: dict[str, int] = {}  # of some of the others
        self.permanent = 0  # how many the library has
        self.epoch = 0  # changes when atoms that were pinned may change
        self._pins: dict[object, int] = {}
        self._sharers: set[object] = set()

    @property
    def count(self) -> int:
        return self._memory[ATOM_COUNT]

    @property
    def floor(self) -> int:
        return max([self.permanent, *self._pins.values()])

    def pin(self, holder: object, count: int) -> None:
        """The first `count` stay as they are, holes too, until the holder lets go."""
        self._pins[holder] = count
        if self._memory[NEXT_HOLE]:
            self._memory[NEXT_HOLE] = max(self._memory[NEXT_HOLE], count)

    def unpin(self, holder: object) -> None:
        self._sharers.discard(holder)
        if self._pins.pop(holder, 0) > self.floor and self._memory[NEXT_HOLE]:
            self._memory[NEXT_HOLE] = self.floor
            self.epoch += 1

    def set_aside(self, query: int) -> None:
        self.pin(query, self.count)
        if SHARED in self._pins:
            self._sharers.add(query)

    def take_up(self, query: int) -> None:
        """Other queries may have let go of the atoms of its frozen states."""
        if query in self._sharers:
            self.pin(SHARED, max(self._pins[query], self._pins.get(SHARED, 0)))
        self.unpin(query)

    def note_sweep(self) -> None:
        self._memory[NEXT_HOLE] = self.floor
        self.epoch += SHARED not in self._pins
        self._forget_from(self.floor)

    def _forget_from(self, count: int) -> None:
        for name in self._names[count:]:
            del self._cells[name]
        del self._names[count:]
        self._later.clear()
        self.by_number.clear()

    @property
    def names(self) -> list[str | None]:
        return self.since(0)

    def since(self, first: int) -> list[str | None]:
        """The names from this number on, with None for each hole."""
        words, read = self._memory.words, self.by_number.read
        unknown = range(max(first, len(self._names)), self.count)
        later = [None if words[words[(L.ATOMS >> 3) + each] >> 3] == HOLE else read(each) for each in unknown]
        return [*self._names[first:], *later]

    def cells_of(self, names: list[str]) -> list[int]:
        """Quicker than `cell` for many names, which must differ."""
        if not self._memory[NEXT_HOLE] and self.count - len(self._names) < len(names):
            self._note(self.since(len(self._names)))
        if len(self._names) < self.count:
            return [*map(self.cell, names)]
        self.extend([name for name in names if name not in self._cells])
        return [*map(self._cells.__getitem__, names)]

    def _note(self, given: Sequence[str | None]) -> None:
        first = len(self._names)
        names = cast(Sequence[str], given[: given.index(None)] if None in given else given)
        self._names += names
        self._cells.update(zip(names, range(first << 3 | ATOM, len(self._names) << 3, 8), strict=True))
        if self._cells.get("[]") == NIL:  # which is not the atom of that name
            del self._cells["[]"]

    def add_known(self) -> None:
        self.extend([*map(chr, range(256)), "[]", *KNOWN_NAMES])

    def extend(self, given: Sequence[str | None], texts: Texts | None = None) -> None:
        """`texts` is what `lay_out` makes of them, if that is at hand."""
        memory, first, words = self._memory, self.count, self._memory.words
        top, (content, offsets) = memory[TEXT_TOP], texts or lay_out(given)
        if first + len(given) > MAX_ATOMS or top + len(content) > memory[A.TEXT_END]:
            raise resource_error("atoms")
        memory[TEXT_TOP] = memory.write(top, content)
        memory.write(L.ATOMS + 8 * first, array("q", [top + offset for offset in offsets]).tobytes())
        memory[ATOM_COUNT] = first + len(given)
        for number in range(len(given)) if None in given else ():
            if given[number] is None:
                words[words[(L.ATOMS >> 3) + first + number] >> 3] = HOLE
        if first == len(self._names):
            self._note(given)

    def cell(self, name: str) -> int:
        return self._cells.get(name) or self._later.get(name) or self._find_or_add(name)

    def _find_or_add(self, name: str) -> int:
        memory, box = self._memory, text_box(name)
        number, top = memory[ATOM_COUNT], memory[TEXT_TOP]
        if number == MAX_ATOMS or top + len(box) > memory[A.TEXT_END]:
            raise resource_error("atoms")
        end = memory.write(top, box)
        if number > len(self._names):
            if not (cell := memory.call(intern_below, top, 0, len(name), memory[A.TEXT_END])):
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
            self._forget_from(count)
