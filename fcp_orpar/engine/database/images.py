"""Many facts as one block of bytes, which does not depend on a machine and which a kernel call stores."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from itertools import chain, count, filterfalse
from operator import itemgetter
from typing import NamedTuple

from fcp_orpar.engine.atoms import Atoms
from fcp_orpar.engine.core import Core
from fcp_orpar.engine.heap import Heap
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import cells as C
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.store.bulk import FIRST_LOCAL_ATOM, add_images
from fcp_orpar.terms import CONS, Term, Value
from fcp_orpar.terms.errors import resource_error

_ROWS_PER_BLOCK = 4096
_DEEPEST = 1  # compounds in one another, in rows that share a layout
_SPARE = 2  # arguments of a compound that every image has room for, however few use it


class Batch(NamedTuple):
    """Facts of one predicate. A block is a series of images of heads, each after its size."""

    size: int
    atoms: list[str]  # by local number
    blocks: list[bytes]


class _LocalAtoms(Atoms):
    def __init__(self) -> None:
        self._cells = {"true": FIRST_LOCAL_ATOM}

    def in_order(self) -> list[str]:
        return list(self._cells)

    def cell(self, name: str) -> int:
        return self._cells.setdefault(name, FIRST_LOCAL_ATOM + 8 * len(self._cells))

    def column(self, names: Sequence[str]) -> Iterator[int]:
        cells = self._cells
        new = list(filterfalse(cells.__contains__, dict.fromkeys(names)))
        cells.update(zip(new, count(FIRST_LOCAL_ATOM + 8 * len(cells), 8)))
        return map(cells.__getitem__, names)


def encode_facts(core: Core, rows: Sequence[Sequence[Value]]) -> Batch:
    """The rows must be equally long, and have at least one value."""
    places = range(len(rows[0]) if rows else 1)
    return encode_columns(core, [list(map(itemgetter(place), rows)) for place in places])


def encode_columns(core: Core, columns: Sequence[Sequence[Value]]) -> Batch:
    atoms = _LocalAtoms()
    heap = Heap(core.memory, atoms)
    blocks = []
    for start in range(0, len(columns[0]), _ROWS_PER_BLOCK):
        block = [column[start : start + _ROWS_PER_BLOCK] for column in columns]
        try:
            words = _Layout(heap, atoms, block).words()
        except _Irregular:
            words = array(
                "q", chain.from_iterable(_sized_image(heap, row) for row in zip(*block, strict=True))
            )
        blocks.append(words.tobytes())
    return Batch(len(columns[0]), atoms.in_order(), blocks)


def _sized_image(heap: Heap, row: Sequence[Value]) -> array[int]:
    image = heap.encode(Term("true", *row), 0, {})
    image.insert(0, 8 * len(image))
    return image


def _is_constant(column: Sequence[Value]) -> bool:
    return column[0] == column[-1] and column.count(column[0]) == len(column)


class _Irregular(Exception):
    """The rows are too unlike one another to share a layout."""


class _Layout:
    """One layout for the images of many rows, so that they can be filled in a column at a time.

    A column may mix atoms and small integers with floats and two shapes of compound. Every image has room
    for each of these, and the room that it does not point to holds another row's value.
    """

    def __init__(self, heap: Heap, atoms: _LocalAtoms, columns: Sequence[Sequence[Value]]) -> None:
        self._heap, self._atoms, self._rows = heap, atoms, len(columns[0])
        self._slots: list[int | array[int]] = [8 | C.STRUCT]
        self._compound("true", columns, _DEEPEST)

    def words(self) -> array[int]:
        model = array(
            "q", [8 * len(self._slots), *(each if type(each) is int else 0 for each in self._slots)]
        )
        words = model * self._rows
        for place, each in enumerate(self._slots, 1):
            if isinstance(each, array):
                words[place :: len(model)] = each
        return words

    def _compound(self, name: str, arguments: Sequence[Sequence[Value]], depth: int) -> int:
        start = len(self._slots)
        self._slots += [self._heap.functor(name, len(arguments)), *[0] * len(arguments)]
        for place, column in enumerate(arguments, start + 1):
            self._slots[place] = self._cells(column, depth)
        return 8 * start | C.STRUCT

    def _floats(self, column: Sequence[float]) -> int:
        self._slots += [C.FLOAT_HEADER, array("q", array("d", column).tobytes())]
        return 8 * (len(self._slots) - 2) | C.BOX

    def _cells(self, column: Sequence[Value], depth: int) -> int | array[int]:
        kinds = set(map(type, column))
        if kinds == {str}:
            return (
                self._atoms.cell(column[0])
                if _is_constant(column)
                else array("q", self._atoms.column(column))
            )
        if kinds == {float}:
            return self._floats(column)
        if not kinds <= {str, int, float, Term}:
            raise _Irregular
        if kinds == {int} and _is_constant(column) and (cell := self._heap.immediate(column[0])) is not None:
            return cell
        integers = column if kinds == {int} else [each for each in column if type(each) is int]
        if integers and (min(integers) < C.SMALL_MIN or max(integers) > C.SMALL_MAX):
            raise _Irregular
        if kinds == {int}:
            return array("q", [number << 3 | C.INT for number in column])
        return self._mixed(column, kinds, depth)

    def _mixed(self, column: Sequence[Value], kinds: set[type], depth: int) -> int | array[int]:
        box = self._floats([each if type(each) is float else 0.0 for each in column]) if float in kinds else 0
        compounds = column if kinds == {Term} else [each for each in column if type(each) is Term]
        models = {each.name: each for each in compounds}
        if models and (not depth or len(models) > 2 or CONS in models):
            raise _Irregular
        pointers = {name: self._shape(column, model, depth) for name, model in models.items()}
        if kinds == {Term} and len(pointers) == 1:
            return pointers.popitem()[1]
        atoms = self._atoms.column([each for each in column if type(each) is str])
        return array(
            "q",
            [
                next(atoms)
                if kind is str
                else each << 3 | C.INT
                if kind is int
                else pointers[each.name]
                if kind is Term
                else box
                for each, kind in zip(column, map(type, column), strict=True)
            ],
        )

    def _shape(self, column: Sequence[Value], model: Term, depth: int) -> int:
        """Room for the compounds that have the model's name."""
        own = [each.args if type(each) is Term and each.name == model.name else None for each in column]
        rows = [model.args if each is None else each for each in own]
        if len(set(map(len, rows))) > 1 or (len(model.args) > _SPARE and 2 * own.count(None) > self._rows):
            raise _Irregular
        return self._compound(model.name, list(zip(*rows, strict=True)), depth - 1)


def store_facts(core: Core, record: int, batch: Batch) -> None:
    """Add the facts at the end of a table."""
    memory, cells = core.memory, array("q", core.atoms.cells_of(batch.atoms)).tobytes()
    table = memory[R.H]
    start = table + len(cells)
    if start + max(map(len, batch.blocks)) > memory[A.HEAP_END]:
        raise resource_error("memory")
    memory.write(table, cells)
    for block in batch.blocks:
        if not memory.call(add_images, record, table, start, memory.write(start, block)):
            raise resource_error("program_space")
