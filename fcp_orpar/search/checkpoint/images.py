"""Answers and findall results, which a checkpoint keeps as a machine logged them, and checks when it is read.

Building the terms anew would be as safe, but then saving them would take longer than finding them did.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from fcp_orpar.engine.world import World
from fcp_orpar.loader import assembly
from fcp_orpar.machine import cells as C
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.text.interning import HOLE
from fcp_orpar.tracer.items import renumber_atoms

_VALUE, _FUNCTOR, _BOX, _RAW = range(4)
_TARGETS = {C.REF: _VALUE, C.STRUCT: _FUNCTOR, C.LIST: _VALUE, C.BOX: _BOX}
_ATOM_MASK = 0xFFFFFFFF
_LAST_CHARACTER = 0x10FFFF


Names = Sequence[Sequence[Any]]  # the number and the name of each atom


class Unsavable(Exception):
    """There is no room, or a term has an attributed variable."""


def atoms_in(items: bytes) -> set[int]:
    """The numbers of their atoms, and perhaps others."""
    words = set(memoryview(items).cast("q"))
    if C.ATTRIBUTE_MARK in words:
        raise Unsavable
    return {word >> 3 & _ATOM_MASK for word in words if word & 7 in (C.ATOM, C.FUNCTOR)}


def names_of(engine: World, numbers: Iterable[int]) -> Names:
    memory, atoms = engine.memory, engine.atoms
    known = (each for each in numbers if each < atoms.count and memory[memory[L.ATOMS + 8 * each]] != HOLE)
    return [(each, atoms.by_number.read(each)) for each in known]


def renumbering(engine: World, names: Names) -> Callable[[bytes, bool], bytes]:
    """It takes items, and whether they are answers. The library's atoms are alike in every run."""
    first, by_number = len(assembly.library().atoms), {each[0]: each[1] for each in names}
    number_of = cache(lambda number: engine.atoms.cell(by_number[number]) >> 3)
    return lambda items, are_answers: renumber_atoms(items, are_answers, first, number_of)


def are_sound(items: bytes, are_answers: bool, atoms: Container[int]) -> bool:
    """`machine.primitives.bags` has the layout."""
    count = 0
    for count, (bag, content) in enumerate(_backwards(memoryview(items).cast("q").tolist()), 1):
        if are_answers and count % 2:
            is_sound = bag == 0 and len(content) % 2 == 1
        else:
            is_marked = (
                not are_answers and content[0] & 7 == C.FUNCTOR and content[0] >> 3 & _ATOM_MASK in atoms
            )
            is_sound = (bag == 0 if are_answers else bag > 0) and _is_image(content[is_marked:], atoms)
        if not is_sound:
            return False
    return not (are_answers and count % 2)


def _backwards(words: list[int]) -> Iterator[tuple[int, list[int]]]:
    top = len(words)
    while top:
        size, bag = words[top - 2], words[top - 1]
        if size % 8 or not 0 < size >> 3 <= top - 2:
            raise ValueError("an item has no room")
        top -= 2 + (size >> 3)
        yield bag, words[top : top + (size >> 3)]


def _is_image(cells: list[int], atoms: Container[int]) -> bool:
    """Every pointer is to the start of an object of its own kind, and every object is whole."""
    kinds: list[int] = []
    while len(kinds) < len(cells):
        cell = cells[len(kinds)]
        if cell & 7 == C.HEADER:
            content = cells[len(kinds) + 1 : len(kinds) + 1 + (cell >> 8)]
            if len(content) != cell >> 8 or not _is_box(C.header_kind(cell), content):
                return False
            kinds += [_BOX, *[_RAW] * len(content)]
        elif cell & 7 in (C.ATOM, C.FUNCTOR) and (cell >> 3 & (_ATOM_MASK if cell & 1 else -1)) not in atoms:
            return False
        else:
            kinds.append(_FUNCTOR if cell & 7 == C.FUNCTOR else _VALUE)
    return kinds[:1] == [_VALUE] and all(_fits(index, cells, kinds) for index in range(len(cells)))


def _fits(index: int, cells: list[int], kinds: list[int]) -> bool:
    cell, kind = cells[index], kinds[index]
    if kind == _FUNCTOR:
        arity = C.functor_arity(cell)
        return 0 <= arity < len(cells) and kinds[index + 1 : index + 1 + arity] == [_VALUE] * arity
    if kind != _VALUE or (tag := cell & 7) not in _TARGETS:
        return True
    target = cell >> 3
    if not 0 <= target < len(cells) or kinds[target] != _TARGETS[tag]:
        return False
    if tag == C.REF:
        return cells[target] == cell
    return tag != C.LIST or kinds[target + 1 : target + 2] == [_VALUE]


def _is_box(kind: int, content: Sequence[int]) -> bool:
    if kind == C.STRING:
        halves = (half for word in content[1:] for half in (word & _ATOM_MASK, word >> 32))
        is_whole = bool(content) and content[0] >= 0 and len(content) == (content[0] + 3) >> 1
        return is_whole and all(0 <= each <= _LAST_CHARACTER for each in halves)
    return len(content) == 1 if kind == C.FLOAT else kind == C.BIG and bool(content)
