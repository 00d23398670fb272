"""A quick reader for the images of most answers: small trees of atoms, integers and proper lists."""

from __future__ import annotations

from collections.abc import Mapping

from fcp_orpar.machine.cells import ATOM, INT, LIST, NIL, STRUCT
from fcp_orpar.terms import Term, Value

_LARGEST = 2048  # bytes, which bounds the recursion


class _NotPlain(Exception):
    pass


def plain_value(image: bytes, names: Mapping[int, str]) -> Value | None:
    """None for any other image."""
    if len(image) > _LARGEST:
        return None
    words = memoryview(image).cast("q").tolist()
    try:
        return _values(words[:1], words, names)[0]
    except _NotPlain:
        return None


def _values(cells: list[int], words: list[int], names: Mapping[int, str]) -> list[Value]:
    """A compound's first word is cleared once it is read, so that a shared or cyclic one is noticed."""
    values: list[Value] = []
    for cell in cells:
        tag = cell & 7
        if tag == INT:
            values.append(cell >> 3)
        elif tag == ATOM:
            values.append(names[cell >> 3] if cell != NIL else [])
        elif tag == LIST:
            items = []
            while cell & 7 == LIST and (item := words[index := cell >> 3]):
                items.append(item)
                words[index], cell = 0, words[index + 1]
            if cell != NIL:
                raise _NotPlain
            values.append(_values(items, words, names))
        elif tag == STRUCT and (functor := words[index := cell >> 3]):
            words[index] = 0
            arguments = _values(words[index + 1 : index + 1 + (functor >> 35)], words, names)
            values.append(Term(names[functor >> 3 & 0xFFFFFFFF], *arguments))
        else:
            raise _NotPlain
    return values
