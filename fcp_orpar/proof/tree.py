"""A proof tree, as text, as JSON and as a picture."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from html import escape
from string import ascii_uppercase
from typing import NamedTuple

from fcp_orpar.compiler.forms import occurrences
from fcp_orpar.terms import Value, Var
from fcp_orpar.terms.json_text import json_text
from fcp_orpar.terms.operators import Operators
from fcp_orpar.terms.writer import format_term

_PARTS_IN_ALL = 500_000  # a proof about a long list has that list in most of its goals
_FEWEST_PARTS, _MOST_PARTS = 12, 2000
_DEEPEST_INDENT = 30
_MOST_DRAWN = 300
_ROW, _INDENT, _CHARACTER, _LONGEST_LABEL = 26, 22, 7.9, 100


class Origin(NamedTuple):
    clause: int | None = None
    file: str | None = None
    line: int | None = None


class Node:
    """A goal that succeeded. `clause` counts from 1; it, `file` and `line` are None where unknown."""

    __slots__ = ("_read", "builtin", "children", "clause", "file", "line", "tabled")

    def __init__(
        self, read: Callable[[int | None], Value], origin: Origin | None, tabled: bool = False
    ) -> None:
        self._read = read
        self.tabled = tabled  # its answer came from a table, which keeps no proofs
        self.builtin = origin is None
        self.clause, self.file, self.line = origin or Origin()
        self.children: list[Node] = []

    @property
    def goal(self) -> Value:
        """With the bindings that it has in the answer."""
        return self._read(None)

    def outline(self, parts: int) -> Value:
        """The goal, with `...` for whatever lies beyond about so many parts."""
        return self._read(parts)

    @property
    def note(self) -> str:
        if self.tabled:
            return "from its table, which keeps no proofs"
        if self.clause is None:
            return "" if self.builtin else "dynamic"
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        return f"clause {self.clause}, {place}" if place else f"clause {self.clause}"

    def __repr__(self) -> str:
        return f"<Node {format_term(self.outline(_FEWEST_PARTS), quoted=True)}>"


@dataclass(repr=False, eq=False)
class Proof:
    """The proof of one answer. `nodes` has a tree for each goal of the query that the answer used."""

    goal: str
    path: str
    bindings: dict[str, Value]
    nodes: list[Node]
    searched: bool  # the goal changes state, so the branches to the left were run too
    confirmed: bool  # nothing to the left cuts this answer off
    operators: Operators

    def walk(self) -> Iterator[tuple[int, Node, bool]]:
        """Every node in the order of its call, with its depth and whether it is its parent's last."""
        pending = [(0, node, node is self.nodes[-1]) for node in reversed(self.nodes)]
        while pending:
            depth, node, _ = row = pending.pop()
            yield row
            pending += [(depth + 1, child, child is node.children[-1]) for child in reversed(node.children)]

    def _rows(self, most: int | None = None) -> list[tuple[int, Node, bool, str]]:
        rows = list(self.walk())[:most]
        parts = min(max(_PARTS_IN_ALL // (len(rows) or 1), _FEWEST_PARTS), _MOST_PARTS)
        names: dict[Var, str] = {}
        return [(*row, self._text(row[1].outline(parts), names, 999)) for row in rows]

    def _text(self, term: Value, names: dict[Var, str], priority: int) -> str:
        for variable in occurrences([term]):
            lap, letter = divmod(len(names), 26)
            names.setdefault(variable, f"_{ascii_uppercase[letter]}{lap or ''}")
        return format_term(
            term, self.operators, quoted=True, numbervars=True, priority=priority, variable_names=names
        )

    def _answer(self) -> str:
        names: dict[Var, str] = {}
        shown = [f"{name} = {self._text(value, names, 699)}" for name, value in self.bindings.items()]
        return ", ".join(shown) or "true"

    def __str__(self) -> str:
        lines, rails = [self._answer()], [""]
        for depth, node, is_last, text in self._rows():
            if depth > _DEEPEST_INDENT:
                start = f"{rails[-1]}[{depth}] "
            else:
                start = rails[depth] + ("└─ " if is_last else "├─ ")
                rails[depth + 1 :] = [rails[depth] + ("   " if is_last else "│  ")]
            lines.append(f"{start}{text}  % {node.note}" if node.note else start + text)
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Proof of {self.goal} at {self.path}>"

    def to_json(self) -> str:
        """Written by hand, because the library's encoder recurses."""
        for number, variable in enumerate(occurrences(self.bindings.values())):
            variable.name = f"_{ascii_uppercase[number % 26]}{number // 26 or ''}"
        bindings = ", ".join(
            f"{json.dumps(name)}: {json_text(value)}" for name, value in self.bindings.items()
        )
        facts = {"goal": self.goal, "path": self.path, "searched": self.searched, "confirmed": self.confirmed}
        parts, level = [f'{json.dumps(facts)[:-1]}, "bindings": {{{bindings}}}, "proof": ['], -1
        for depth, node, _, text in self._rows():
            fields = {name: getattr(node, name) for name in ("builtin", "clause", "file", "line")}
            fields |= {"tabled": True} if node.tabled else {}
            parts.append("]}" * (level - depth + 1) + ", " * (depth <= level))
            parts.append(f'{json.dumps({"goal": text} | fields)[:-1]}, "children": [')
            level = depth
        return "".join(parts) + "]}" * (level + 2)

    def _repr_svg_(self) -> str:
        rows = self._rows(_MOST_DRAWN)
        shapes, width = _box(0, 0, self._answer(), "", "#fdecc8")
        parents = [0]
        for row, (depth, node, _, text) in enumerate(rows, 1):
            parents[depth + 1 :] = [row]
            left, top = 12 + _INDENT * depth, _ROW * parents[depth] + _ROW - 2
            line = f"M{left} {top}V{_ROW * row + _ROW // 2}h{_INDENT - 10}"
            box, end = _box(row, depth + 1, text, node.note, "#f1f3f4" if node.builtin else "#dcebf7")
            shapes += f'<path d="{line}" fill="none" stroke="#9aa0a6"/>{box}'
            width = max(width, end)
        count = len(rows) + 1
        if more := sum(1 for _ in self.walk()) - len(rows):
            box, end = _box(count, 0, f"and {more:,} more goals, which print() shows", "", "white")
            shapes, width, count = shapes + box, max(width, end), count + 1
        size = f'width="{width:.0f}" height="{_ROW * count}"'
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="monospace" font-size="13">'
            f'<rect {size} fill="white"/>{shapes}</svg>'
        )


def _box(row: int, depth: int, text: str, note: str, colour: str) -> tuple[str, float]:
    """The shapes of one row, and where they end."""
    text = text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
    left, top, width = 2 + _INDENT * depth, _ROW * row + 2, _CHARACTER * len(text) + 12
    shapes = (
        f'<rect x="{left}" y="{top}" width="{width:.0f}" height="{_ROW - 4}" rx="4" fill="{colour}"/>'
        f'<text x="{left + 6}" y="{top + 15}" fill="#202124">{escape(text)}</text>'
        f'<text x="{left + width + 8:.0f}" y="{top + 15}" fill="#70757a" font-size="11">{escape(note)}</text>'
    )
    return shapes, left + width + 12 + _CHARACTER * len(note)
