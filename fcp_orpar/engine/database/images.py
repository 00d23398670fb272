"""Many facts as one block of bytes, which does not depend on a machine and which a kernel call stores."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from fcp_orpar.engine.atoms import Atoms
from fcp_orpar.engine.core import Core
from fcp_orpar.engine.heap import Heap
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import cells as C
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.store.bulk import FIRST_LOCAL_ATOM, add_images
from fcp_orpar.terms import CONS, String, Term, Value, Var
from fcp_orpar.terms.errors import resource_error

_ROWS_PER_BLOCK = 4096


class Batch(NamedTuple):
    """Facts of one predicate. A block is a series of clause images, each after its size."""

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
        new = [name for name in dict.fromkeys(names) if name not in cells]
        cells.update(zip(new, count(FIRST_LOCAL_ATOM + 8 * len(cells), 8)))
        return map(cells.__getitem__, names)


def encode_facts(core: Core, rows: Sequence[Sequence[Value]]) -> Batch:
    """The rows must be equally long, and not empty."""
    atoms = _LocalAtoms()
    heap = Heap(core.memory, atoms)
    blocks = []
    for start in range(0, len(rows), _ROWS_PER_BLOCK):
        block = rows[start : start + _ROWS_PER_BLOCK]
        blocks.append((_by_columns(heap, atoms, block) or _by_rows(heap, block)).tobytes())
    return Batch(len(rows), atoms.in_order(), blocks)


def _sized_image(heap: Heap, row: Sequence[Value]) -> array[int]:
    image = heap.encode(Term(CONS, Term("true", *row), "true"), 0, {})
    image.insert(0, 8 * len(image))
    return image


def _by_rows(heap: Heap, rows: Sequence[Sequence[Value]]) -> array[int]:
    words = array("q")
    for row in rows:
        _check(row)
        words += _sized_image(heap, row)
    return words


def _check(row: Sequence[Value]) -> None:
    pending = list(row)
    while pending:
        value = pending.pop()
        if type(value) is Term:
            pending += value.args
        elif type(value) is list:
            pending += value
        elif type(value) not in (str, int, float, String, Var):
            raise TypeError(f"{value!r} is not a Prolog term: use str, int, float, list, Term or Var")


def _by_columns(heap: Heap, atoms: _LocalAtoms, rows: Sequence[Sequence[Value]]) -> array[int] | None:
    """Where each column is all atoms, small integers or floats, the images differ only in those words."""
    columns = list(zip(*rows, strict=True))
    for column in columns:
        kinds = set(map(type, column))
        if kinds == {int} and min(column) >= C.SMALL_MIN and max(column) <= C.SMALL_MAX:
            continue
        if kinds != {str} and kinds != {float}:
            return None
    model = _sized_image(heap, rows[0])
    words, step = model * len(rows), len(model)
    first_argument = (model[2] >> 3) + 2
    for slot, column in enumerate(columns, first_argument):
        if type(column[0]) is str:
            words[slot::step] = array("q", atoms.column(column))
        elif type(column[0]) is int:
            words[slot::step] = array("q", [number << 3 | C.INT for number in column])
        else:
            words[(model[slot] >> 3) + 2 :: step] = array("q", array("d", column).tobytes())
    return words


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
