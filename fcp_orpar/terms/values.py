"""Python values as Prolog terms. They are data, and never pass through source text."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

from fcp_orpar.terms import String, Term, Value, Var

_PLAIN = {str, int, float, String, Var}


def _atomic(value: Any) -> Value:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str):
        return String(value) if isinstance(value, String) else str.__str__(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, float) or (
        isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)
    ):
        return float(value)
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars, and pandas' series
        return to_term(value.tolist())
    raise TypeError(f"{value!r} is not a Prolog term: use str, int, float, list, Term or Var")


def to_term(value: Any) -> Value:
    """A checked copy. A tuple or a range is a list, and a bool is `true` or `false`."""
    if type(value) in _PLAIN:
        return value
    frames: list[tuple[Any, list[Value], Any]] = []
    enclosing: set[int] = set()
    compound: Any = None
    done: list[Value] = []
    remaining = iter((value,))
    while True:
        for part in remaining:
            if type(part) in _PLAIN:
                done.append(part)
            elif isinstance(part, list | tuple | range | Term):
                if id(part) in enclosing:
                    raise ValueError("a value that contains itself is not a Prolog term")
                if isinstance(part, Term) and not isinstance(part.name, str):
                    raise TypeError(f"the name of a Term must be a str, not {part.name!r}")
                enclosing.add(id(part))
                frames.append((compound, done, remaining))
                compound, done, remaining = part, [], iter(part.args if isinstance(part, Term) else part)
                break
            else:
                done.append(_atomic(part))
        else:
            if not frames:
                return done[0]
            enclosing.remove(id(compound))
            built = Term(str.__str__(compound.name), *done) if isinstance(compound, Term) else done
            compound, done, remaining = frames.pop()
            done.append(built)


def to_rows(rows: Iterable[Any]) -> list[Sequence[Value]]:
    """Checked rows, from any iterable of sequences or from a data frame."""
    itertuples = getattr(rows, "itertuples", None)
    table = list(itertuples(index=False, name=None) if itertuples else rows)
    if set(map(type, table)) <= {tuple, list} and set(map(type, chain.from_iterable(table))) <= _PLAIN:
        return table
    for number, row in enumerate(table):
        if not isinstance(row, list | tuple | range) and not getattr(row, "ndim", 0):
            raise TypeError(f"row {number + 1} is {row!r}, but a row is a tuple or list, such as ('a',)")
        table[number] = to_term(row)
    return table
