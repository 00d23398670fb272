"""Reading many answers at once, a word of each at a time, when all have the same shape."""

from __future__ import annotations

from array import array
from collections.abc import Mapping
from itertools import repeat

from fcp_orpar.machine.cells import ATOM, BOX, FLOAT_HEADER, INT, LIST, NIL, STRUCT
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.values import SPECIAL_NAMES
from fcp_orpar.tracer.answers import Logged

_FEWEST = 4  # answers
_LARGEST = 512  # words of an image, which bounds the recursion


class _Unlike(Exception):
    """The answers differ in shape, or hold more than atoms, integers, floats, lists and compounds."""


def columns_of(logged: Logged, names: Mapping[int, str]) -> list[list[Value]] | None:
    """The values of each variable; None unless the answers are alike and have no residual goals."""
    if len(logged) < _FEWEST or len(logged.image(0)) > 8 * _LARGEST or not (images := logged.even_images()):
        return None
    reader = _Reader(images, len(logged), names)
    try:
        residuals, *values = reader.elements(reader.common(0))
        return list(map(reader.values, values)) if reader.common(residuals) == NIL else None
    except _Unlike:
        return None


class _Reader:
    """A place is the index of a word in each image."""

    def __init__(self, images: bytes, count: int, names: Mapping[int, str]) -> None:
        self._words, self._count, self._names = array("q", images), count, names
        self._step = len(self._words) // count
        self._entered: set[int] = set()

    def common(self, place: int) -> int:
        words = self._words[place :: self._step]
        if words != words[:1] * self._count:
            raise _Unlike
        return words[0]

    def _enter(self, cell: int) -> int:
        if cell in self._entered:  # shared, or cyclic
            raise _Unlike
        self._entered.add(cell)
        return cell >> 3

    def elements(self, cell: int) -> list[int]:
        places = []
        while cell & 7 == LIST:
            places.append(self._enter(cell))
            cell = self.common(places[-1] + 1)
        if cell != NIL:
            raise _Unlike
        return places

    def values(self, place: int) -> list[Value]:
        if self._words[place] & 7 in (INT, ATOM):
            return self._atomic(self._words[place :: self._step])
        cell = self.common(place)
        if cell & 7 == LIST:
            return list(map(list, zip(*map(self.values, self.elements(cell)), strict=True)))
        if cell & 7 == BOX and self.common(cell >> 3) == FLOAT_HEADER:
            return array("d", self._words[(cell >> 3) + 1 :: self._step].tobytes()).tolist()
        if cell & 7 != STRUCT:
            raise _Unlike
        functor = self.common(start := self._enter(cell))
        name, arguments = (
            self._names[functor >> 3 & 0xFFFFFFFF],
            range(start + 1, start + 1 + (functor >> 35)),
        )
        if name in SPECIAL_NAMES:
            raise _Unlike
        return list(map(Term, repeat(name, self._count), *map(self.values, arguments)))

    def _atomic(self, cells: array[int]) -> list[Value]:
        tags, names = {lowest & 7 for lowest in set(cells.tobytes()[::8])}, self._names
        if tags == {INT}:
            return [cell >> 3 for cell in cells]
        if not tags <= {INT, ATOM}:
            raise _Unlike
        return [cell >> 3 if cell & 7 == INT else [] if cell == NIL else names[cell >> 3] for cell in cells]
