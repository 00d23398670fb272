"""From a clause's nested tokens to its term: operands, arguments and lists."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

from fcp_orpar.parser.errors import Fault
from fcp_orpar.parser.limits import MAX_ARITY
from fcp_orpar.parser.literals import flat_list_value, number_value, quoted_value, unquote
from fcp_orpar.parser.precedence import Expression
from fcp_orpar.parser.tokens import Group, Item
from fcp_orpar.terms.operator_table import OperatorTable
from fcp_orpar.terms.spelling import needs_quotes
from fcp_orpar.terms.term import CONS, Term, Value, Var, make_list
from fcp_orpar.terms.walk import Steps, run_steps

_NO_DICTS = "dicts are not supported"


class TermBuilder:
    """Builds the term of one clause, and keeps its variables."""

    def __init__(self, operators: OperatorTable, flags: Mapping[str, Value]) -> None:
        self.variables: dict[str, Var] = {}
        self.repeated: set[str] = set()
        self._operators = operators
        self._flags = flags

    def build(self, clause: Group) -> Value:
        result = Expression(self._operators)
        run_steps(self._group(clause, None, result))
        return result.finish(clause.closer)

    def _group(self, group: Group, functor: str | None, outer: Expression) -> Steps:
        """Give `outer` the term that `group` is, or is the arguments of."""
        items, kind = group.items, group.type
        in_list = kind == "OPEN_LIST"
        separated = in_list or functor is not None
        expression = Expression(self._operators)
        parts: list[Value] = []
        has_tail = False
        index, count = 0, len(items)
        while index < count:
            item = items[index]
            index += 1
            token = item.type
            if (token == "COMMA" and separated) or (token == "BAR" and in_list):
                if has_tail:
                    raise Fault("list_rest", "expected `]` after the tail of the list", item.start_pos)
                parts.append(expression.finish(item))
                has_tail = token == "BAR"
            elif token == "COMMA" or token == "BAR":
                expression.punctuation(item)
            else:
                following = items[index] if index < count else None
                if following is not None and following.start_pos == _end(item):
                    steps = self._pair(item, following, expression)
                    if steps is not False:
                        index += 1
                        yield steps
                        continue
                if type(item) is Group:
                    expression.expect_operand(item)
                    yield self._group(item, None, expression)
                else:
                    self._token(item, expression)
        if items or (functor is None and kind in ("OPEN", "CLAUSE")):
            parts.append(expression.finish(group.closer))
        outer.operand(_assemble(group, functor, parts, has_tail))

    def _pair(self, item: Item, following: Item, expression: Expression) -> Steps | Literal[False] | None:
        """Take two items with no layout between them, if together they are one operand."""
        kind = following.type
        if kind == "NUMBER" and item.value == "-" and expression.wants_operand:
            expression.operand(-number_value(following.value, following.start_pos))
            return None
        if type(following) is not Group or kind == "OPEN_LIST" or not expression.wants_operand:
            return False
        name = _functor_name(item)
        if kind == "OPEN":
            return False if name is None else self._group(following, name, expression)
        if item.type in ("VARIABLE", "NAME", "QUOTED") and (name is None or name not in self._operators):
            raise Fault(
                "dicts_not_supported", f"{_NO_DICTS}; expected an operator before `{{`", item.start_pos
            )
        return False

    def _token(self, token: Item, expression: Expression) -> None:
        kind, text = token.type, token.value
        if kind == "NAME":
            if text == "." and not expression.wants_operand:
                message = f"{_NO_DICTS}; a full stop must be followed by a space or a new line"
                raise Fault("dicts_not_supported", message, token.start_pos)
            expression.name(text, token)
            return
        if kind == "VARIABLE":
            value: Value = self._variable(text)
        elif kind == "NUMBER":
            value = number_value(text, token.start_pos)
        elif kind == "FLAT_LIST":
            value = flat_list_value(text)
        elif kind == "QUOTED":
            value = unquote(text, token.start_pos)
            # Quotes that were not needed keep a name from being an operator.
            if value in self._operators and value != "." and needs_quotes(value):
                expression.name(value, token)
                return
        else:
            value = quoted_value(unquote(text, token.start_pos), text[0], self._flags)
        expression.expect_operand(token)
        expression.operand(value)

    def _variable(self, name: str) -> Var:
        if name == "_":
            return Var()
        if name in self.variables:
            self.repeated.add(name)
        else:
            self.variables[name] = Var(name)
        return self.variables[name]


def _end(item: Item) -> int:
    return item.closer.start_pos + 1 if type(item) is Group else item.start_pos + len(item.value)


def _functor_name(item: Item) -> str | None:
    if item.type == "NAME":
        return item.value
    if item.type == "QUOTED":
        return unquote(item.value, item.start_pos)
    if type(item) is Group and not item.items:
        return {"OPEN_LIST": "[]", "OPEN_CURLY": "{}"}.get(item.type)
    return None


def _assemble(group: Group, functor: str | None, parts: list[Value], has_tail: bool) -> Value:
    if functor == CONS and len(parts) == 2:
        return make_list(parts[:1], parts[1])
    if functor is not None:
        if len(parts) > MAX_ARITY:
            message = f"a term has more arguments than the limit of {MAX_ARITY:,}"
            raise Fault("too_many_arguments", message, group.start_pos)
        return Term(functor, *parts)
    if group.type == "OPEN_LIST":
        return make_list(parts[:-1], parts[-1]) if has_tail else parts
    if group.type == "OPEN_CURLY":
        return Term("{}", *parts) if parts else "{}"
    return parts[0]
