"""The rows or the data frame given to `add_facts`, as columns of terms."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from operator import itemgetter
from typing import Any

from fcp_orpar.terms import Value
from fcp_orpar.terms.scalars import NONE, is_a
from fcp_orpar.terms.values import PLAIN, cells_of, to_term

Columns = list[list[Value]]


def to_columns(rows: Any) -> Columns:
    """From any iterable of sequences too. There are none if nothing tells how long a row would be."""
    if is_a(rows, "pandas", "DataFrame"):
        return _of_frame(rows)
    if is_a(rows, "numpy", "ndarray") and rows.ndim == 2:
        array = rows.A if is_a(rows, "numpy", "matrix") else rows
        columns = [list(each) if each.dtype.kind in "MmV" else each.tolist() for each in array.T]
        return _of_columns(columns, len(rows))
    itertuples = getattr(rows, "itertuples", None)
    table = list(itertuples(index=False, name=None) if itertuples else rows)
    if not set(map(type, table)) <= {tuple, list}:
        table = [_as_row(number, row) for number, row in enumerate(table, 1)]
    width = len(table[0]) if table else 0
    if len(set(map(len, table))) > 1:
        number = next(number for number, row in enumerate(table, 1) if len(row) != width)
        raise ValueError(f"row {number} has {len(table[number - 1])} values, but row 1 has {width}")
    return _of_columns([list(map(itemgetter(place), table)) for place in range(width)], len(table))


def _as_row(number: int, row: Any) -> Sequence[Any]:
    if is_a(row, "pandas", "Series"):
        return cells_of(row)
    if is_a(row, "numpy", "void") and row.dtype.names:
        return [row[name] for name in row.dtype.names]
    if isinstance(row, list | tuple | range) or (hasattr(row, "ndim") and row.ndim):
        return list(row)
    advice = ": give its values()" if isinstance(row, Mapping) else ", such as ('a',)"
    raise TypeError(f"row {number} is {row!r:.200}, but a row is a tuple or list{advice}")


def _of_columns(columns: list[list[Any]], length: int) -> Columns:
    if length and not columns:
        raise ValueError("a row needs at least one value")
    return [
        _converted(column, lambda row, place=place: f"row {row + 1}, column {place}")
        for place, column in enumerate(columns, 1)
    ]


def _of_frame(frame: Any) -> Columns:
    if frame.columns.empty:
        return _of_columns([], len(frame))
    return [_of_series(series, name) for name, series in frame.items()]


def _of_series(series: Any, name: object) -> list[Value]:
    def place(row: int) -> str:
        return f"row {row + 1} (index {series.index[row : row + 1].tolist()[0]!r}), column {name!r}"

    if series.dtype.kind != "M":
        return _converted(cells_of(series), place)
    codes, moments = series.factorize()  # they tend to repeat, and are slow to make
    terms = [*map(to_term, moments), NONE]  # the code of a missing one is -1
    return list(map(terms.__getitem__, codes.tolist()))


def _converted(cells: list[Any], place: Callable[..., str]) -> list[Value]:
    """In place."""
    if set(map(type, cells)) <= PLAIN:
        return cells
    known: dict[int, Value] = {id(None): NONE}  # by the identity of cells, which `given` keeps alive
    given = cells.copy()
    for row, cell in enumerate(given):
        if type(cell) not in PLAIN:
            if id(cell) not in known:
                try:
                    known[id(cell)] = to_term(cell)
                except (TypeError, ValueError) as problem:
                    kind = TypeError if isinstance(problem, TypeError) else ValueError
                    raise kind(f"{place(row)}: {problem}") from None
            cells[row] = known[id(cell)]
    return cells
