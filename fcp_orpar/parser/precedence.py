"""Operator precedence, for one flat sequence of operands and names.

The sequence is taken left to right, with a stack of operators that wait for their right side. A name is a
prefix operator where an operand is due, and an infix or postfix one after an operand. A waiting operator
that turns out to have no right side is an atom if it was prefix, and must be postfix if it was infix.
"""

from __future__ import annotations

from typing import TypeAlias

from fcp_orpar.parser.errors import Fault
from fcp_orpar.parser.tokens import Item
from fcp_orpar.terms.operator_table import MAX_PRIORITY, OperatorTable
from fcp_orpar.terms.term import Term, Value

# Name, priority, the highest priority of its right side, token, and left side (None for a prefix operator).
_Waiting: TypeAlias = tuple[str, int, int, Item, Value | None]

_BRACKETS = {"OPEN": "(", "OPEN_LIST": "[", "OPEN_CURLY": "{"}
_ANY_PRIORITY = MAX_PRIORITY + 1


class Expression:
    """An expression being read. After `finish` it is empty again."""

    __slots__ = ("_operators", "_priority", "_term", "_waiting", "wants_operand")

    def __init__(self, operators: OperatorTable) -> None:
        self.wants_operand = True
        self._operators = operators
        self._waiting: list[_Waiting] = []
        self._term: Value = None  # the latest operand, unless one is wanted
        self._priority = 0

    @property
    def latest(self) -> Value:
        return self._term

    @property
    def follows_dot(self) -> bool:
        """The operand that it has or wants is a key or a function of a dict."""
        return bool(self._waiting) and self._waiting[-1][0] == "."

    def expect_operand(self, item: Item) -> None:
        if not self.wants_operand:
            message = f"expected an operator, a comma or a full stop before {_describe(item)}"
            if item.type == "OPEN" and type(self._term) is str:
                message = "expected an operator; no space may stand between a name and its `(`"
            raise Fault("operator_expected", message, item.start_pos)

    def operand(self, term: Value) -> None:
        self._term = term
        self._priority = 0
        self.wants_operand = False

    def name(self, name: str, token: Item) -> None:
        """Take an atom that may be an operator."""
        operators = self._operators
        if self.wants_operand and name in operators.prefix:
            priority, kind = operators.prefix[name]
            self._waiting.append((name, priority, priority - (kind == "fx"), token, None))
        elif name in operators.infix and self._infix(name, token, *operators.infix[name]):
            return
        elif name not in operators.postfix or not self._postfix(name, token):
            self.expect_operand(token)
            self.operand(name)

    def punctuation(self, token: Item) -> None:
        """Take a comma or a bar that separates no arguments, and so is an operator."""
        priority, kind = self._operators.infix.get(token.value, (1100, "xfy"))
        if not self._infix(token.value, token, priority, kind):
            raise Fault("quoted_punctuation", f"expected a term before `{token.value}`", token.start_pos)

    def finish(self, closer: Item) -> Value:
        if self.wants_operand and not self._do_without_operand(_ANY_PRIORITY):
            raise self._missing_operand(closer)
        if self._waiting:
            self._reduce(_ANY_PRIORITY)
        self.wants_operand = True
        return self._term

    def _infix(self, name: str, token: Item, priority: int, kind: str) -> bool:
        if not self._close_left_side(token, priority - (kind[0] == "x")):
            return False
        self._waiting.append((name, priority, priority - (kind[2] == "x"), token, self._term))
        self.wants_operand = True
        return True

    def _postfix(self, name: str, token: Item) -> bool:
        priority, kind = self._operators.postfix[name]
        if not self._close_left_side(token, priority - (kind == "xf")):
            return False
        self._term, self._priority = Term(name, self._term), priority
        return True

    def _close_left_side(self, token: Item, limit: int) -> bool:
        """Make the latest operand all that an operator takes on its left. False if there is none."""
        if self.wants_operand and not self._do_without_operand(limit):
            return False
        self._reduce(limit)
        if self._priority > limit:
            raise _clash(token)
        return True

    def _do_without_operand(self, limit: int) -> bool:
        """Read the last operator in a way that needs no right side, if its priority is below `limit`."""
        if not self._waiting or self._waiting[-1][1] >= limit:
            return False
        name, _, _, token, left = self._waiting[-1]
        if left is not None and name not in self._operators.postfix:
            return False
        self._waiting.pop()
        if left is None:
            self.operand(name)
            return True
        self.wants_operand = False
        return self._postfix(name, token)

    def _reduce(self, limit: int) -> None:
        waiting = self._waiting
        while waiting and waiting[-1][1] <= limit:
            name, priority, right_limit, token, left = waiting.pop()
            if self._priority > right_limit:
                raise _clash(token)
            self._term = Term(name, self._term) if left is None else Term(name, left, self._term)
            self._priority = priority

    def _missing_operand(self, closer: Item) -> Fault:
        message = f"expected a term before {_describe(closer)}"
        if not self._waiting:
            whats = {"END": "end_of_clause", "COMMA": "quoted_punctuation", "BAR": "quoted_punctuation"}
            return Fault(whats.get(closer.type, "cannot_start_term"), message, closer.start_pos)
        last = self._waiting[-1][3]
        is_punctuation = last.value in (",", ";")
        what = Term("punct", last.value, closer.value or ".") if is_punctuation else "operator_balance"
        return Fault(what, message, closer.start_pos)


def _clash(token: Item) -> Fault:
    message = f"operator priority clash; expected parentheses around an operand of {_describe(token)}"
    return Fault("operator_clash", message, token.start_pos)


def _describe(item: Item) -> str:
    if item.type == "END":
        return "the end of the clause"
    text = _BRACKETS.get(item.type, item.value)
    return f"`{text}`" if len(text) <= 30 and text.isprintable() else "this"
