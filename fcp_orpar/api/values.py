"""Python values as Prolog terms. They are data, and never pass through source text."""

from __future__ import annotations

import numbers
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
    raise TypeError(f"{value!r} is not a Prolog term: use str, int, float, list, Term or Var")


def to_term(value: Any) -> Value:
    """A checked copy. A tuple or a range is a list, and a bool is `true` or `false`."""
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
