"""Prolog terms as Python values.

An atom is a `str`, a number an `int` or a `float`, and a proper list a `list`, so `[]` is not the atom
`'[]'`. Only a list whose tail is not a list is a chain of `Term(CONS, head, tail)`; `make_list` keeps
that form. Terms can be millions deep, so nothing that walks one may recurse.
"""

from __future__ import annotations

from typing import Any, TypeAlias

CONS = "[|]"

# str | String | int | float | list[Value] | Term | Var. Code tells them apart with `type(x) is`,
# because a String is also a str.
Value: TypeAlias = Any


class String(str):
    """A Prolog string, as opposed to an atom."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"String({super().__repr__()})"


class Var:
    """An unbound variable. Two variables are the same only if they are the same object."""

    __slots__ = ("name",)

    def __init__(self, name: str = "_") -> None:
        self.name = name

    def __repr__(self) -> str:
        return f"Var({self.name!r})"


class Term:
    """A compound term."""

    __slots__ = ("args", "name")
    __match_args__ = ("name", "args")

    def __init__(self, name: str, *args: Value) -> None:
        self.name = name
        self.args = args

    def __eq__(self, other: object) -> bool:
        pairs: list[tuple[Value, Value]] = [(self, other)]
        while pairs:
            left, right = pairs.pop()
            if type(left) is not type(right):
                return False
            if type(left) is Term:
                if left.name != right.name or len(left.args) != len(right.args):
                    return False
                pairs.extend(zip(left.args, right.args, strict=True))
            elif type(left) is list:
                if len(left) != len(right):
                    return False
                pairs.extend(zip(left, right, strict=True))
            elif left != right:
                return False
        return True

    def __hash__(self) -> int:
        return hash((self.name, *(None if type(arg) in (Term, list) else arg for arg in self.args)))

    def __repr__(self) -> str:
        parts: list[str] = []
        pending: list[Value] = [self]
        while pending:
            item = pending.pop()
            if type(item) in (Term, list):
                opening, closing, inner = (
                    ("[", "]", item) if type(item) is list else ("Term(", ")", (item.name, *item.args))
                )
                parts.append(opening)
                pending.append(_Text(closing))
                pending += [each for part in reversed(inner) for each in (_COMMA, part)][1:]
            elif type(item) is int and item.bit_length() > _LONGEST_DECIMAL:
                parts.append(hex(item))
            else:
                parts.append(item if type(item) is _Text else repr(item))
        return "".join(parts)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickled and copied flat: each compound as its name and size, in front of its parts."""
        flat: list[Value] = []
        pending: list[Value] = [self]
        while pending:
            item = pending.pop()
            if type(item) in (Term, list):
                name, inner = (None, item) if type(item) is list else (item.name, item.args)
                flat.append((name, len(inner)))
                pending += inner
            else:
                flat.append((item,) if type(item) is tuple else item)
        return _unflatten, (flat,)


class _Text(str):
    __slots__ = ()


_COMMA = _Text(", ")
_LONGEST_DECIMAL = 14_000  # bits; Python refuses to spell an integer much longer


def _unflatten(flat: list[Value]) -> Value:
    done: list[Value] = []
    for item in reversed(flat):
        if type(item) is tuple and len(item) == 2:
            first = len(done) - item[1]
            done[first:] = [done[first:] if item[0] is None else Term(item[0], *done[first:])]
        else:
            done.append(item[0] if type(item) is tuple else item)
    return done[0]


def make_list(items: list[Value], tail: Value) -> Value:
    """The term `[Items...|Tail]`."""
    if type(tail) is list:
        return items + tail
    for item in reversed(items):
        tail = Term(CONS, item, tail)
    return tail


def split_list(term: Value) -> tuple[list[Value], Value]:
    """The elements of a list or partial list, and its tail: `[]` for a proper list."""
    items = []
    while type(term) is Term and term.name == CONS and len(term.args) == 2:
        items.append(term.args[0])
        term = term.args[1]
    return (items + term, []) if type(term) is list else (items, term)
