"""Goals as text, read and compiled once however often they are asked."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

from fcp_orpar.engine.engine import Engine
from fcp_orpar.parser import parse_term
from fcp_orpar.terms import Term, Value, Var

_REMEMBERED = 1000
_DECLARATIONS = {"dynamic", "discontiguous", "multifile", "op", "set_prolog_flag", "use_module", "sequential"}
_DECLARATIONS |= {"ensure_loaded", "consult", "style_check", "meta_predicate", "assert", "assertz", "asserta"}


class Mode(Enum):
    ALL = auto()
    FIRST = auto()
    RUN = auto()  # the first, with no bindings
    COUNT = auto()  # one answer: how many there are
    TALLY = auto()  # a count of one for each


@dataclass
class Goal:
    term: Value
    inputs: list[Var]
    shown: dict[str, Var]
    mode: Mode
    compiled: tuple[int, int] | None = None  # the database's count of relinks, and the label

    @property
    def names(self) -> list[str]:
        return ["count"] if self.mode in (Mode.COUNT, Mode.TALLY) else list(self.shown)


class Goals:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._parsed: dict[object, Goal] = {}

    def parse(self, text: str, inputs: tuple[str, ...], mode: Mode) -> Goal:
        engine = self._engine
        key = (text, inputs, mode, engine.settings_version)
        if key not in self._parsed:
            if len(self._parsed) == _REMEMBERED:
                del self._parsed[next(iter(self._parsed))]
            read = parse_term(text, engine.operators, engine.flags, "<goal>")
            variables = read.variable_names
            if missing := [name for name in inputs if name not in variables]:
                raise ValueError(
                    f"the goal has no variable {missing[0]}: it has {', '.join(variables) or 'none'}"
                )
            term = read.term
            if type(term) is Term and term.name == "?-" and len(term.args) == 1:
                term = term.args[0]
            shown = {name: each for name, each in variables.items() if name[0] != "_" and name not in inputs}
            shown = shown if mode in (Mode.ALL, Mode.FIRST) else {}
            self._parsed[key] = Goal(term, [variables[name] for name in inputs], shown, mode)
        return self._parsed[key]

    def may_search(self, directive: Value) -> bool:
        return not (type(directive) is Term and directive.name in _DECLARATIONS)

    def label(self, goal: Goal) -> int:
        engine = self._engine
        engine.notice(goal.term)
        engine.database.link()
        if goal.compiled is None or goal.compiled[0] != engine.database.relinks:
            label = engine.compile_query(goal.inputs, *self._body_and_answer(goal))
            goal.compiled = (engine.database.relinks, label)
        return goal.compiled[1]

    def _body_and_answer(self, goal: Goal) -> tuple[Value, Value]:
        """An answer is a list: the residual goals, then the values."""
        body = Term("call", self._engine.loader.prepare_goal(goal.term))
        if goal.mode is Mode.COUNT:
            count = Var()
            return Term("$count", body, count), [[], count]
        if goal.mode is Mode.TALLY:
            return body, [[], 1]
        if goal.mode is not Mode.ALL:
            body = Term(",", body, "!")
        if not self._engine.database.coroutining or not goal.shown:
            return body, [[], *goal.shown.values()]
        answer = Var()
        return Term(",", body, Term("$with_residuals", list(goal.shown.values()), answer)), answer
