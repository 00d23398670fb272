"""Python values as Prolog terms, and back. They are data, and never pass through source text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import chain
from typing import Any

from fcp_orpar.terms.dicts import DICT, DuplicateKey, is_dict, is_key, make_dict
from fcp_orpar.terms.order import ordered_set
from fcp_orpar.terms.scalars import NONE, is_a, scalar
from fcp_orpar.terms.term import String, Term, Value, Var

PLAIN = {str, int, float, String, Var}
SPECIAL_NAMES = (NONE.name, DICT)  # of the compounds that `from_term` changes
_PYTHON_TAG = "py"  # as in janus. A variable would make every such dict a term that is not ground


class TaggedDict(dict[str | int, Any]):
    """A Prolog dict whose `tag` is an atom of its own, as in `point{x: 1}`."""

    tag: str = _PYTHON_TAG


def cells_of(series: Any) -> list[Any]:
    """The values of a pandas series or index, with None for each that is missing. NaN among floats is not."""
    cells: list[Any] = series.tolist()
    is_float = is_a(series.dtype, "numpy", "dtype") and series.dtype.kind == "f"
    if not is_float and not is_a(series, "pandas", "MultiIndex"):
        for place in series.array.isna().nonzero()[0].tolist():
            cells[place] = None
    return cells


def _parts(value: Any) -> Iterable[Any] | None:
    """None for a single value."""
    if isinstance(value, list | tuple | range | Set):
        return value
    if isinstance(value, Term):
        if not isinstance(value.name, str):
            raise TypeError(f"the name of a Term must be a str, not {value.name!r}")
        return value.args
    if isinstance(value, Mapping):
        return chain.from_iterable(value.items())
    if is_a(value, "pandas", "Series") or is_a(value, "pandas", "Index"):
        return cells_of(value)
    if is_a(value, "numpy", "void") and value.dtype.names:
        return [value[name] for name in value.dtype.names]
    if is_a(value, "numpy", "ndarray") and value.dtype.kind in "MmV":  # `tolist` makes integers of times
        return [None if is_a(each, "numpy.ma.core", "MaskedConstant") else each for each in value]
    if hasattr(value, "tolist") and not is_a(value, "numpy", "generic"):
        return list(value.tolist())
    return None


def _dict(value: Mapping[Any, Any], parts: list[Value]) -> Term:
    for given, key in zip(value, parts[::2], strict=True):
        if not is_key(key) and type(key) is not String:
            raise TypeError(f"the key of a dict must be a str or a small int, not {given!r}")
    keys = [str.__str__(key) if type(key) is String else key for key in parts[::2]]
    tag = value.tag if isinstance(value, TaggedDict) else _PYTHON_TAG
    try:
        return make_dict(tag, zip(keys, parts[1::2], strict=True))
    except DuplicateKey as twice:
        raise ValueError(f"two keys of a dict are both {twice.args[0]!r} in Prolog") from None


def _built(value: Any, parts: list[Value]) -> Value:
    if isinstance(value, Term):
        return Term(str.__str__(value.name), *parts)
    if isinstance(value, Mapping):
        return _dict(value, parts)
    return ordered_set(parts) if isinstance(value, Set) else parts


def to_term(value: Any) -> Value:
    """A checked copy. docs/python.md has the table."""
    if type(value) in PLAIN:
        return value
    frames: list[tuple[Any, list[Value], Iterator[Any]]] = []
    enclosing: set[int] = set()
    compound: Any = None
    done: list[Value] = []
    remaining: Iterator[Any] = iter((value,))
    while True:
        for part in remaining:
            if type(part) in PLAIN:
                done.append(part)
                continue
            if is_a(part, "numpy", "ndarray") and not part.ndim:
                part = None if is_a(part, "numpy.ma.core", "MaskedConstant") else part[()]
            if (inner := part if type(part) is list else _parts(part)) is None:
                done.append(scalar(part))
                continue
            if id(part) in enclosing:
                raise ValueError("a value that contains itself is not a Prolog term")
            enclosing.add(id(part))
            frames.append((compound, done, remaining))
            compound, done, remaining = part, [], iter(inner)
            break
        else:
            if not frames:
                return done[0]
            enclosing.remove(id(compound))
            built = done if type(compound) is list else _built(compound, done)
            compound, done, remaining = frames.pop()
            done.append(built)


def _returned(term: Value, parts: list[Any]) -> Any:
    if type(term) is list:
        return parts
    if term.name == NONE.name and term == NONE:
        return None
    if not is_dict(term) or type(parts[0]) not in (str, Var) or not all(map(is_key, parts[2::2])):
        return Term(term.name, *parts)
    pairs = zip(parts[2::2], parts[1::2], strict=True)
    if type(parts[0]) is Var or parts[0] == _PYTHON_TAG:
        return dict(pairs)
    tagged = TaggedDict(pairs)
    tagged.tag = parts[0]
    return tagged


def from_term(term: Value) -> Any:
    """With None for each `@(none)`, and a `dict` for each dict. What is shared stays so."""
    frames: list[tuple[Value, list[Any], Iterator[Value]]] = []
    finished: dict[int, Any] = {}
    compound: Value = None
    done: list[Any] = []
    remaining: Iterator[Value] = iter((term,))
    while True:
        for part in remaining:
            if type(part) is not Term and type(part) is not list:
                done.append(part)
            elif id(part) in finished:
                done.append(finished[id(part)])
            else:
                frames.append((compound, done, remaining))
                compound, done = part, []
                remaining = iter(part.args) if isinstance(part, Term) else iter(part)
                break
        else:
            if not frames:
                return done[0]
            built = finished[id(compound)] = _returned(compound, done)
            compound, done, remaining = frames.pop()
            done.append(built)
