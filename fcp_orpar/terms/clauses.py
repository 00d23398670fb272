"""Clauses laid out for reading, as portray_clause/1 and listing/1 print them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import count

from fcp_orpar.terms.operator_table import ARGUMENT_PRIORITY, DEFAULT_OPERATORS, MAX_PRIORITY, OperatorTable
from fcp_orpar.terms.spelling import would_fuse
from fcp_orpar.terms.term import CONS, Term, Value, Var, split_list
from fcp_orpar.terms.walk import Steps, run_steps
from fcp_orpar.terms.writer import format_term, letter_variables

INDENT = 4
RIGHT_MARGIN = 78
# Past this column nothing is broken into lines, or the text would grow with the square of the depth.
LAST_COLUMN = 400

_BRANCHES = {";": 1100, "->": 1050, "*->": 1050}

# The positions of the arguments that are goals.
_GOAL_ARGUMENTS = {
    ("aggregate_all", 3): (1,),
    ("call", 1): (0,),
    ("call_cleanup", 2): (0, 1),
    ("call_with_depth_limit", 3): (0,),
    ("call_with_time_limit", 2): (1,),
    ("catch", 3): (0, 2),
    ("findall", 3): (1,),
    ("findall", 4): (1,),
    ("findnsols", 4): (2,),
    ("forall", 2): (0, 1),
    ("freeze", 2): (1,),
    ("ignore", 1): (0,),
    ("limit", 2): (1,),
    ("not", 1): (0,),
    ("once", 1): (0,),
    ("setup_call_cleanup", 3): (0, 1, 2),
    ("time", 1): (0,),
    ("when", 2): (1,),
    ("with_output_to", 2): (1,),
}


def format_clause(
    term: Value, operators: OperatorTable | None = None, variable_names: Mapping[Var, str] | None = None
) -> str:
    """The text of a clause, with its full stop and a final newline."""
    layout = _Layout(operators or DEFAULT_OPERATORS, {**letter_variables(term), **(variable_names or {})})
    run_steps(layout.clause(term))
    text = "".join(layout.pieces)
    return text + (" .\n" if would_fuse(text[-1], ".") else ".\n")


def _is(term: Value, name: str, arity: int) -> bool:
    return type(term) is Term and term.name == name and len(term.args) == arity


def _is_branch(term: Value) -> bool:
    return type(term) is Term and term.name in _BRANCHES and len(term.args) == 2


def _is_control(term: Value) -> bool:
    return _is_branch(term) or _is(term, ",", 2)


def _has_more_nodes_than(limit: int, term: Value) -> bool:
    pending = [term]
    while pending and limit >= 0:
        term = pending.pop()
        children = term.args if type(term) is Term else term if type(term) is list else ()
        limit -= len(children)
        if limit >= 0:
            pending.extend(children)
    return limit < 0


class _Layout:
    """Each method writes a term whose first character is at `column`."""

    def __init__(self, operators: OperatorTable, variable_names: Mapping[Var, str]) -> None:
        self.pieces: list[str] = []
        self._operators = operators
        self._variable_names = variable_names
        # SWI-Prolog measures a term without quotes or spaces, and with its variables as $VAR(N).
        numbers = count()
        self._measured_names = {
            var: f"$VAR({name if name == '_' else next(numbers)})" for var, name in variable_names.items()
        }

    def clause(self, term: Value) -> Steps:
        if _is(term, ":-", 2) and type(term.args[1]) is str and term.args[1] == "true":
            self._flat(term.args[0], MAX_PRIORITY)
        elif any(_is(term, neck, 2) for neck in (":-", "-->", "=>")):
            self._flat(term.args[0], MAX_PRIORITY - 1)
            self.pieces.append(f" {term.name}")
            self._new_line(INDENT)
            yield self._body(term.args[1], INDENT)
        elif _is(term, ":-", 1) or _is(term, "?-", 1):
            self.pieces.append(f"{term.name} ")
            yield self._body(term.args[0], 3)
        elif _is_control(term) or _is(term, "\\+", 1) or _is(term, "{}", 1):
            yield self._body(term, 0)
        else:
            self._flat(term, ARGUMENT_PRIORITY)

    def _body(self, body: Value, column: int) -> Steps:
        while _is(body, ",", 2):
            yield self._body(body.args[0], column)
            self.pieces.append(",")
            self._new_line(column)
            body = body.args[1]
        if type(body) is not Term or column > LAST_COLUMN:
            self._flat(body, ARGUMENT_PRIORITY)
        elif _is_branch(body):
            yield self._branches(body, column)
        elif _is(body, "\\+", 1):
            self.pieces.append("\\+ ")
            yield self._goal(body.args[0], column + 3)
        elif _is(body, "{}", 1):
            yield self._enclosed("{", body.args[0], "}", column)
        elif len(body.args) == 2 and self._operators.infix.get(body.name, (0,))[0] > ARGUMENT_PRIORITY:
            self.pieces.append(f"( {self._text(body, MAX_PRIORITY)}")
            self._new_line(column)
            self.pieces.append(")")
        elif any(_is_control(body.args[index]) for index in self._goal_positions(body)):
            yield self._arguments(body, column, self._goal_positions(body))
        else:
            yield self._data(body, column)

    def _goal_positions(self, goal: Term) -> Sequence[int]:
        return _GOAL_ARGUMENTS.get((goal.name, len(goal.args)), ())

    def _goal(self, goal: Value, column: int) -> Steps:
        """A body in a place where a conjunction needs parentheses."""
        return self._enclosed("(", goal, ")", column) if _is(goal, ",", 2) else self._body(goal, column)

    def _enclosed(self, opener: str, body: Value, closer: str, column: int) -> Steps:
        self.pieces.append(f"{opener} ")
        yield self._body(body, column + 2)
        self._new_line(column)
        self.pieces.append(closer)

    def _branches(self, body: Term, column: int) -> Steps:
        self.pieces.append("(".ljust(INDENT))
        yield self._branch(body, column, MAX_PRIORITY)
        self._new_line(column)
        self.pieces.append(")")

    def _branch(self, body: Value, column: int, priority: int) -> Steps:
        """The part of a disjunction or a conditional that needs no parentheses of its own."""
        if not _is_branch(body) or _BRANCHES[body.name] > priority:
            yield self._body(body, column + INDENT)
            return
        yield self._branch(body.args[0], column, _BRANCHES[body.name] - 1)
        self._new_line(column)
        self.pieces.append(body.name.ljust(INDENT))
        yield self._branch(body.args[1], column, _BRANCHES[body.name])

    def _data(self, term: Value, column: int) -> Steps | None:
        is_list = type(term) is list or _is(term, CONS, 2)
        is_plain = type(term) is Term and not self._is_operation(term)
        if not (is_list or is_plain) or term == [] or column > LAST_COLUMN or self._fits(term, column):
            self._flat(term, ARGUMENT_PRIORITY)
            return None
        return self._list(term, column) if is_list else self._arguments(term, column, ())

    def _is_operation(self, term: Term) -> bool:
        if len(term.args) == 1:
            tables = (self._operators.prefix, self._operators.postfix, ("{}", "$VAR"))
            return any(term.name in table for table in tables)
        return len(term.args) == 2 and term.name in self._operators.infix

    def _fits(self, term: Value, column: int) -> bool:
        room = RIGHT_MARGIN - column
        if _has_more_nodes_than(room, term):
            return False
        return len(format_term(term, self._operators, variable_names=self._measured_names)) <= room

    def _arguments(self, term: Term, column: int, goal_positions: Sequence[int]) -> Steps:
        opener = self._text(term.name, MAX_PRIORITY) + "("
        self.pieces.append(opener)
        column += len(opener)
        for index, argument in enumerate(term.args):
            if index:
                self.pieces.append(",")
                self._new_line(column)
            yield self._goal(argument, column) if index in goal_positions else self._data(argument, column)
        self.pieces.append(")")

    def _list(self, term: Value, column: int) -> Steps:
        items, tail = split_list(term)
        self.pieces.append("[ ")
        for index, item in enumerate(items):
            if index:
                self.pieces.append(",")
                self._new_line(column + 2)
            yield self._data(item, column + 2)
        if type(tail) is not list:
            self._new_line(column)
            self.pieces.append("| ")
            yield self._data(tail, column + 2)
        self._new_line(column)
        self.pieces.append("]")

    def _new_line(self, column: int) -> None:
        self.pieces.append("\n" + " " * column)

    def _flat(self, term: Value, priority: int) -> None:
        self.pieces.append(self._text(term, priority))

    def _text(self, term: Value, priority: int) -> str:
        return format_term(
            term,
            self._operators,
            quoted=True,
            numbervars=True,
            priority=priority,
            spacing="next_argument",
            variable_names=self._variable_names,
            unicode_escapes=True,
        )
