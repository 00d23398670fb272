"""From a clause's nested tokens to its term: operands, arguments and lists."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

from fcp_orpar.parser.errors import Fault
from fcp_orpar.parser.limits import MAX_ARITY
from fcp_orpar.parser.literals import flat_list_value, number_value, quoted_value, unquote
from fcp_orpar.parser.precedence import Expression
from fcp_orpar.parser.tokens import Group, Item, Lexeme
from fcp_orpar.terms.dicts import DOT, DuplicateKey, is_dict, is_key, make_dict
from fcp_orpar.terms.operator_table import OperatorTable
from fcp_orpar.terms.spelling import needs_quotes
from fcp_orpar.terms.term import CONS, Term, Value, Var, make_list
from fcp_orpar.terms.walk import Steps, run_steps


class TermBuilder:
    """Builds the term of one clause, and keeps its variables."""

    def __init__(self, operators: OperatorTable, flags: Mapping[str, Value]) -> None:
        self.variables: dict[str, Var] = {}
        self.repeated: set[str] = set()
        self.has_dots = False  # functional notation on dicts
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
            return self._dict(self._variable(item.value) if name is None else name, following, expression)
        return False

    def _dict(self, tag: Value, group: Group, outer: Expression) -> Steps:
        entries: list[list[Item]] = [[]]
        for item in group.items:
            entries.append([]) if item.type == "COMMA" else entries[-1].append(item)
        pairs = []
        for entry in entries if group.items else ():
            key, rest = _key_and_rest(entry, group.closer)
            value = Expression(self._operators)
            yield self._group(Group("OPEN", group.start_pos, rest, group.closer), None, value)
            pairs.append((key, value.finish(group.closer)))
        try:
            outer.operand(make_dict(tag, pairs))
        except DuplicateKey as twice:
            raise Fault(
                Term("duplicate_key", *twice.args), "a key occurs twice in this dict", group.start_pos
            ) from None

    def _token(self, token: Item, expression: Expression) -> None:
        kind, text = token.type, token.value
        if kind == "NAME":
            if text == DOT and not expression.wants_operand:
                if not (type(left := expression.latest) is Var or is_dict(left) or expression.follows_dot):
                    message = "a full stop must be followed by a space or a new line"
                    raise Fault("dict_expected", message, token.start_pos)
                self.has_dots = True
            if expression.wants_operand and expression.follows_dot:
                expression.operand(text)
            else:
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


def _key_and_rest(entry: list[Item], closer: Item) -> tuple[Value, list[Item]]:
    """Of `Key: Value` in a dict. The colon may be the start of a longer name, as in `a:-1`."""
    sign = -1 if len(entry) > 1 and entry[0].value == "-" and entry[1].type == "NUMBER" else 1
    first, colon, *rest = [*entry[sign < 0 :], *[closer] * (2 - len(entry) + (sign < 0))]
    key = (
        sign * number_value(first.value, first.start_pos) if first.type == "NUMBER" else _functor_name(first)
    )
    if not is_key(key) or type(first) is Group:
        raise Fault(
            "key_expected", "expected an atom or a small integer as the key of a dict", first.start_pos
        )
    if colon.type != "NAME" or not colon.value.startswith(":"):
        raise Fault("colon_expected", "expected `:` after the key of a dict", colon.start_pos)
    return key, rest if colon.value == ":" else [Lexeme("NAME", colon.value[1:], colon.start_pos + 1), *rest]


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
