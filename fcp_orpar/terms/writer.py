"""Terms to text, as write/1 and its kin print them.

Text is gathered as a list of pieces. Only an operator can run into its neighbours, so it alone looks at
them, once they are written, and takes the spaces that it needs.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count

from fcp_orpar.terms.dicts import DICT, pairs_of
from fcp_orpar.terms.operator_table import ARGUMENT_PRIORITY, DEFAULT_OPERATORS, MAX_PRIORITY, OperatorTable
from fcp_orpar.terms.spelling import (
    SAFE_INTEGER,
    CharClass,
    char_class,
    format_atom,
    format_float,
    format_integer,
    quote,
    would_fuse,
)
from fcp_orpar.terms.term import CONS, String, Term, Value, Var, split_list
from fcp_orpar.terms.walk import Steps, count_variables, run_steps

_DICT_VALUE_PRIORITY = 600


def format_term(
    term: Value,
    operators: OperatorTable | None = None,
    *,
    quoted: bool = False,
    ignore_ops: bool = False,
    numbervars: bool = False,
    priority: int = MAX_PRIORITY,
    spacing: str = "standard",
    max_depth: int = 0,
    variable_names: Mapping[Var, str] | None = None,
    brace_terms: bool = True,
    no_lists: bool = False,
    dotlists: bool = False,
    unicode_escapes: bool = False,
    quote_wide: bool = False,
) -> str:
    """The text of `term`, under the options of write_term/2.

    Without `brace_terms`, `{a}` is `{}(a)`. With `unicode_escapes`, a control character is `\\u0001`, as
    from write_term/2 and print/1, instead of `\\x1\\`, as from writeq/1. With `quote_wide`, any
    atom with a character beyond Latin-1 is quoted.
    """
    writer = _Writer(
        operators or DEFAULT_OPERATORS,
        quoted,
        ignore_ops,
        numbervars,
        ", " if spacing == "next_argument" else ",",
        max_depth,
        variable_names or {},
        brace_terms,
        "." if dotlists else (format_atom(CONS) if quoted else CONS) if no_lists else None,
        unicode_escapes,
        quote_wide,
    )
    run_steps(writer.write(term, priority, 1))
    return "".join(writer.pieces)


def format_canonical(term: Value) -> str:
    """The text of `term` as write_canonical/1 prints it."""
    names = letter_variables(term)
    return format_term(
        term, quoted=True, ignore_ops=True, brace_terms=False, quote_wide=True, variable_names=names
    )


def letter_variables(term: Value) -> dict[Var, str]:
    """The names A, B, ... for the variables that occur twice or more, and _ for the others."""
    numbers = count()
    return {var: _letter(next(numbers)) if n > 1 else "_" for var, n in count_variables(term).items()}


def _letter(number: int) -> str:
    if number < 0:
        return f"S_{format_integer(-number)}"
    lap, letter = divmod(number, 26)
    return chr(ord("A") + letter) + (format_integer(lap) if lap else "")


def _numbered_variable(label: Value) -> str | None:
    """The name that `'$VAR'(label)` stands for, if any."""
    if type(label) is int:
        return _letter(label)
    if type(label) is str and label.isidentifier() and char_class(label[0]) is CharClass.UPPER:
        return label
    return None


@dataclass(slots=True, eq=False, repr=False)
class _Writer:
    operators: OperatorTable
    quoted: bool
    ignore_ops: bool
    numbervars: bool
    comma: str
    max_depth: int
    variable_names: Mapping[Var, str]
    brace_terms: bool
    cell_functor: str | None  # when set, a list is written as its cells
    unicode_escapes: bool
    quote_wide: bool
    pieces: list[str] = field(default_factory=list)
    anonymous: dict[Var, str] = field(default_factory=dict)

    def write(self, term: Value, priority: int, depth: int) -> Steps | None:
        kind = type(term)
        if 0 < self.max_depth < depth:
            text = "..."
        elif kind is Term:
            return self._compound(term, priority, depth + 1)
        elif kind is list:
            if term:
                return self._list(term, [], depth + 1)
            text = "[]"
        elif kind is str:
            text = self._atom(term)
        elif kind is int:
            text = format_integer(term)
        elif kind is Var:
            text = self._variable(term)
        elif kind is float:
            text = format_float(term)
        elif kind is String:
            text = quote(term, '"', self.unicode_escapes) if self.quoted else term
        else:
            raise TypeError(f"not a Prolog term: {term!r}")
        self.pieces.append(text)
        return None

    def _atom(self, name: str) -> str:
        return format_atom(name, self.unicode_escapes, self.quote_wide) if self.quoted else name

    def _variable(self, var: Var) -> str:
        if var in self.variable_names:
            return self.variable_names[var]
        if var.name != "_":
            return var.name
        if var not in self.anonymous:
            # The engine's names have no leading zero, so these never collide with them.
            self.anonymous[var] = f"_0{len(self.anonymous) + 1}"
        return self.anonymous[var]

    def _compound(self, term: Term, priority: int, depth: int) -> Steps | None:
        """`depth`, here and below, is that of the arguments."""
        name, args = term.name, term.args
        if name == DICT and len(args) & 1:
            return self._dict(term, depth)
        if len(args) == 2:
            if name == CONS:
                return self._list(*split_list(term), depth)
            # `a.b` would read back as an access to a dict.
            if name in self.operators.infix and not self.ignore_ops and name != ".":
                return self._infix(term, priority, depth)
        elif len(args) == 1:
            if name == "$VAR" and self.numbervars and (label := _numbered_variable(args[0])):
                self.pieces.append(label)
                return None
            if name == "{}" and self.brace_terms:
                return self._braces(args[0], depth)
            if name in self.operators.prefix and not self.ignore_ops:
                return self._prefix(term, priority, depth)
            if name in self.operators.postfix and not self.ignore_ops:
                return self._postfix(term, priority, depth)
        self.pieces.append(self._atom(name) + "(")
        return self._sequence(args, depth, ")")

    def _sequence(self, items: Sequence[Value], depth: int, closer: str) -> Steps:
        append, comma, whole = self.pieces.append, self.comma, not self.max_depth
        for item in items:
            if type(item) is int and whole and -SAFE_INTEGER < item < SAFE_INTEGER:
                append(str(item))
            elif type(item) is str and whole:
                append(format_atom(item, self.unicode_escapes, self.quote_wide) if self.quoted else item)
            else:
                yield self.write(item, ARGUMENT_PRIORITY, depth)
            append(comma)
        if items:
            self.pieces.pop()
        append(closer)

    def _list(self, items: list[Value], tail: Value, depth: int) -> Steps:
        if self.cell_functor:
            return self._cells(items, tail, depth)
        self.pieces.append("[")
        if type(tail) is list and not self.max_depth:
            return self._sequence(items, depth, "]")
        return self._open_list(items, tail, depth)

    def _open_list(self, items: list[Value], tail: Value, depth: int) -> Steps:
        """A list that has a tail, or that `max_depth` may cut short."""
        shown = items[: max(1, self.max_depth - depth + 1)] if self.max_depth else items
        for index, item in enumerate(shown):
            if index:
                self.pieces.append(self.comma)
            yield self.write(item, ARGUMENT_PRIORITY, depth + index)
        if len(shown) < len(items):
            self.pieces.append("|...")
        elif type(tail) is not list:
            self.pieces.append("|")
            yield self.write(tail, ARGUMENT_PRIORITY, depth + len(items))
        self.pieces.append("]")

    def _cells(self, items: list[Value], tail: Value, depth: int) -> Steps:
        for index, item in enumerate(items):
            self.pieces.append(f"{self.cell_functor}(")
            yield self.write(item, ARGUMENT_PRIORITY, depth + index)
            self.pieces.append(self.comma)
        yield self.write(tail, ARGUMENT_PRIORITY, depth + len(items) - 1)
        self.pieces.append(")" * len(items))

    def _dict(self, term: Term, depth: int) -> Steps:
        pieces = self.pieces
        yield self.write(term.args[0], 0, depth)
        pieces.append("{")
        for number, (key, value) in enumerate(pairs_of(term)):
            pieces.append(self.comma if number else "")
            yield self.write(key, 0, depth)
            place = len(pieces)
            pieces.append(":")
            yield self.write(value, _DICT_VALUE_PRIORITY, depth)
            if pieces[place + 1][:1] == "(" or would_fuse(":", pieces[place + 1][:1]):
                pieces[place] = ": "
            if would_fuse(pieces[place - 1][-1:], ":"):
                pieces[place] = " " + pieces[place]
        pieces.append("}")

    def _braces(self, term: Value, depth: int) -> Steps:
        self.pieces.append("{")
        yield self.write(term, MAX_PRIORITY, depth)
        self.pieces.append("}")

    def _operand(self, term: Value, priority: int, depth: int) -> Steps | None:
        if type(term) is str and term in self.operators and not 0 < self.max_depth < depth:
            self.pieces.append(f"({self._atom(term)})")
            return None
        return self.write(term, priority, depth)

    def _infix(self, term: Term, priority: int, depth: int) -> Steps:
        pieces, name = self.pieces, term.name
        own, kind = self.operators.infix[name]
        if own > priority:
            pieces.append("(")
        yield self._operand(term.args[0], own - (kind[0] == "x"), depth)
        place = len(pieces)
        text = self.comma.replace(",", name) if name in (",", "|") else self._atom(name)
        pieces.append(text)
        yield self._operand(term.args[1], own - (kind[2] == "x"), depth)
        if would_fuse(pieces[place - 1][-1:], text[:1]):
            pieces[place] = f" {text} "
        elif would_fuse(text[-1:], pieces[place + 1][:1]):
            pieces[place] = f"{text} "
        if own > priority:
            pieces.append(")")

    def _prefix(self, term: Term, priority: int, depth: int) -> Steps:
        pieces, text = self.pieces, self._atom(term.name)
        own, kind = self.operators.prefix[term.name]
        if own > priority:
            pieces.append("(")
        place = len(pieces)
        pieces.append(text)
        yield self._operand(term.args[0], own - (kind == "fx"), depth)
        first = pieces[place + 1][:1]
        # Without a space these would be a compound, a dict and a negative number.
        if first in ("(", "{") or (text == "-" and first.isdigit()) or would_fuse(text[-1:], first):
            pieces[place] = f"{text} "
        if own > priority:
            pieces.append(")")

    def _postfix(self, term: Term, priority: int, depth: int) -> Steps:
        pieces, text = self.pieces, self._atom(term.name)
        own, kind = self.operators.postfix[term.name]
        if own > priority:
            pieces.append("(")
        yield self._operand(term.args[0], own - (kind == "xf"), depth)
        pieces.append(f" {text}" if would_fuse(pieces[-1][-1:], text[:1]) else text)
        if own > priority:
            pieces.append(")")
