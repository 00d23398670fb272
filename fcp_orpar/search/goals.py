"""Goals as text, read and compiled once however often they are asked."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from fcp_orpar.loader.dots import DotExpander
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine.store.records import GENERATION
from fcp_orpar.parser import parse_term
from fcp_orpar.terms import Term, Value, Var

_REMEMBERED = 1000
_MOST_COMPILED = 256  # goals, before their code is reclaimed
_DECLARATIONS = {"dynamic", "discontiguous", "multifile", "op", "set_prolog_flag", "use_module", "sequential"}
_DECLARATIONS |= {"ensure_loaded", "consult", "style_check", "meta_predicate", "assert", "assertz", "asserta"}


class Mode(Enum):
    ALL = auto()
    FIRST = auto()
    RUN = auto()  # the first, with no bindings
    COUNT = auto()  # one answer: how many there are
    TALLY = auto()  # a count of one for each


@dataclass(eq=False, repr=False)
class Goal:
    term: Value
    inputs: list[Var]
    shown: dict[str, Var]
    mode: Mode
    compiled: tuple[int, int] | None = None  # the database's count of relinks, and the label
    text: str = ""
    searches: int = 0  # that are running its code

    def note_end(self) -> None:
        self.searches -= 1

    @property
    def names(self) -> list[str]:
        return ["count"] if self.mode in (Mode.COUNT, Mode.TALLY) else list(self.shown)


class _Code(NamedTuple):
    goal: Goal
    start: tuple[int, int]  # marks of the linker
    end: tuple[int, int]


class Goals:
    def __init__(self, engine: Prolog) -> None:
        self.engine = engine
        self._parsed: dict[object, Goal] = {}
        self.asked: dict[str, int] = {}  # the store's generation when each goal was first run
        self._code: list[_Code] = []  # with nothing else between them, or after them when last seen

    def parse(self, text: str, inputs: tuple[str, ...], mode: Mode, unbound: tuple[str, ...] = ()) -> Goal:
        """The inputs in `unbound` hold variables, so answers show them."""
        engine = self.engine
        key = (text, inputs, unbound, mode, engine.settings_version)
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
            if read.has_dots:
                modules = engine.loader.program.modules
                term = DotExpander(modules, modules.user).goal(term)
            hidden = set(inputs) - set(unbound)
            shown = {name: each for name, each in variables.items() if name[0] != "_" and name not in hidden}
            shown = shown if mode in (Mode.ALL, Mode.FIRST) else {}
            self._parsed[key] = Goal(term, [variables[name] for name in inputs], shown, mode, text=text)
        return self._parsed[key]

    def may_search(self, directive: Value) -> bool:
        return not (type(directive) is Term and directive.name in _DECLARATIONS)

    def label(self, goal: Goal) -> int:
        engine = self.engine
        database = engine.database
        if goal.compiled is None:
            engine.notice(goal.term)
        database.link()
        if not engine.loader.sources:
            engine.loader.undefined.warn()
        if goal.compiled is None or goal.compiled[0] != database.relinks:
            self._reclaim()
            self._note_asked(goal.text)
            start, version = database.linker.mark(), database.linker.version
            label = engine.compile_query(goal.inputs, *self.body_and_answer(goal))
            goal.compiled = (database.relinks, label)
            if database.linker.version == version + 1:  # else other code was linked on the way
                self._code.append(_Code(goal, start, database.linker.mark()))
        return goal.compiled[1]

    def _note_asked(self, text: str) -> None:
        self.asked.setdefault(text, self.engine.memory[GENERATION])
        if len(self.asked) > _REMEMBERED:
            del self.asked[next(iter(self.asked))]

    def _reclaim(self) -> None:
        """Code is a stack, so goals are dropped from the newest to the first that is in use."""
        linker, code = self.engine.database.linker, self._code
        if code and code[-1].end != linker.mark():
            code.clear()
        if code and not len(code) % _MOST_COMPILED:
            mark = linker.mark()
            while code and not code[-1].goal.searches:
                goal, mark, _ = code.pop()
                goal.compiled = None
            linker.release(mark)

    def body_and_answer(self, goal: Goal) -> tuple[Value, Value]:
        """An answer is a list: the residual goals, then the values."""
        body = Term("call", self.engine.loader.prepare_goal(goal.term))
        if goal.mode is Mode.COUNT:
            count = Var()
            return Term("$count", body, count), [[], count]
        if goal.mode is Mode.TALLY:
            return body, [[], 1]
        if goal.mode is not Mode.ALL:
            body = Term(",", body, "!")
        if not self.engine.database.coroutining or not goal.shown:
            return body, [[], *goal.shown.values()]
        answer = Var()
        return Term(",", body, Term("$with_residuals", list(goal.shown.values()), answer)), answer
