"""Reading what an explorer logged in its bag area. `machine.primitives.bags` has the layout."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, Sequence

from fcp_orpar.machine import cells as C


def _spans(words: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Where each item's content lies, in words, from the last item to the first."""
    top = len(words)
    while top:
        start = top - 2 - (words[top - 2] >> 3)
        yield start, top - 2
        top = start


def split_answers(items: bytes) -> list[tuple[bytes, bytes]]:
    """The image and the path of each answer, from the last to the first."""
    contents = [items[8 * start : 8 * end] for start, end in _spans(memoryview(items).cast("q"))]
    return list(zip(contents[1::2], contents[::2], strict=True))


def _atom_places(words: Sequence[int], answers: bool, first: int) -> Iterator[int]:
    """The words that name an atom numbered `first` or more."""
    for start, end in list(_spans(words))[answers :: 1 + answers]:
        while start < end:
            cell = words[start]
            if cell & 7 in (C.ATOM, C.FUNCTOR) and cell >> 3 & 0xFFFFFFFF >= first:
                yield start
            start += C.header_bytes(cell) >> 3 if cell & 7 == C.HEADER else 1


def renumber_atoms(items: bytes, answers: bool, first: int, number_of: Callable[[int], int]) -> bytes:
    words = array("q", items)
    for place in _atom_places(words, answers, first):
        old = words[place] >> 3 & 0xFFFFFFFF
        words[place] += (number_of(old) - old) << 3
    return words.tobytes()
