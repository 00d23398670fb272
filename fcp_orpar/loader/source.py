"""One source while it is being loaded: its terms in turn, and the warnings about them."""

from __future__ import annotations

from collections.abc import Mapping

from fcp_orpar.builtins.arguments import is_compound
from fcp_orpar.compiler.dcg import translate_rule
from fcp_orpar.compiler.goals import is_body
from fcp_orpar.engine.database.modules import Module
from fcp_orpar.loader import directives
from fcp_orpar.loader.conditions import Conditions
from fcp_orpar.loader.dots import DotExpander
from fcp_orpar.loader.errors import LoadError, Place
from fcp_orpar.loader.facts import SMALLEST_TABLE, FactRuns, is_plain_fact
from fcp_orpar.loader.lambdas import isolate_lambdas
from fcp_orpar.loader.loader import Loader
from fcp_orpar.loader.matching import matching_clause, split_guard
from fcp_orpar.loader.program import Definition, Entry
from fcp_orpar.loader.scope import Scope
from fcp_orpar.parser import PrologSyntaxError, Read, Reader
from fcp_orpar.terms import CONS, Term, Value, Var
from fcp_orpar.terms.errors import PrologError, type_error
from fcp_orpar.terms.keys import Key, key_of

_HOOKS = tuple((name, arity) for name in ("term_expansion", "goal_expansion") for arity in (2, 4))
_FUNCTIONS = ("$function", 3)  # of arithmetic_function/1


def _is_directive(term: Value) -> bool:
    return is_compound(term, ":-", 1) or is_compound(term, "?-", 1)


def _with_terminals_in_head(clause: Term) -> Term:
    """The terminals that a grammar rule starts with, where clause/2 and listing/1 show them."""
    head, body = clause.args
    first, rest = body.args if is_compound(body, ",", 2) else (body, "true")
    if is_compound(first, "=", 2) and is_compound(first.args[1], CONS, 2) and head.name != ":":
        start, terminals = first.args
        if start is head.args[-2]:
            return Term(":-", Term(head.name, *head.args[:-2], terminals, head.args[-1]), rest)
    return clause


class Source(Scope):
    def __init__(self, loader: Loader, identity: str) -> None:
        super().__init__(identity, loader.program)
        self.loader = loader
        self.engine = loader.engine
        self.program = loader.program
        self._conditions = Conditions(lambda goal: loader.holds(self.module, goal, self.place))
        self._current: Definition | None = None
        self._seen: set[Definition] = set()
        self._reported: set[Definition] = set()

    def load(self, text: str, file: str) -> None:
        self.read(text, file)
        if not self.loader.syntax_errors:
            self._conditions.finish()
            if self._expands():
                self._take("end_of_file", {})

    def read(self, text: str, file: str) -> None:
        self.loader.places.keep_text(file, text)
        reader = Reader(text, self.engine.operators, self.engine.flags, file)
        runs, facts = FactRuns(self.engine, reader), 0
        while (read := self._next(reader)) is not None and read.term != "end_of_file":
            term = (
                DotExpander(self.program.modules, self.module).clause(read.term)
                if read.has_dots
                else read.term
            )
            self.place = Place(file, read.line)
            if _is_directive(term) and self._conditions.handles(term.args[0], self.place):
                continue
            if self._conditions.skipping:
                continue
            self._check_singletons(read)
            facts = facts + 1 if not read.variable_names and is_plain_fact(term) else 0
            try:
                self._take(term, read.variable_names)
                if facts >= SMALLEST_TABLE and not self._expands() and not self.units.is_open:
                    self._take_run(runs, file)
            except PrologError as error:
                raise self._located(error) from None

    def _next(self, reader: Reader) -> Read | None:
        while True:
            try:
                return reader.read()
            except PrologSyntaxError as error:
                if not self._conditions.skipping:
                    self.loader.note_syntax_error(error)

    def _located(self, error: PrologError) -> PrologError:
        if isinstance(error, PrologSyntaxError):
            return error
        if isinstance(error, LoadError):
            return LoadError(error.term, error.message, error.place or self.place)
        return LoadError(error.term, self.engine.describe(error.term), self.place)

    def warn(self, message: str) -> None:
        self.engine.warn(f"{self.place}: warning: {message}")

    def _checks(self, style: str) -> bool:
        return self.engine.flags.get(f"$style_{style}") != "false"

    def _check_singletons(self, read: Read) -> None:
        names = [name for name in read.singletons if not name.startswith("_")]
        if names and self._checks("singleton") and not _is_directive(read.term):
            self.warn(f"singleton variable{'s' * (len(names) > 1)} {', '.join(names)}")

    def _expands(self) -> bool:
        modules = self.program.modules
        hooks = filter(modules.may_know, (*_HOOKS, _FUNCTIONS))
        return any(modules.visible(self.module, key) for key in hooks) and not self.loader.syntax_errors

    def _take(self, term: Value, names: Mapping[str, Var]) -> None:
        for each in self._expanded(term, names) if self._expands() else [term]:
            self.take(each)

    def take(self, term: Value) -> None:
        if _is_directive(term):
            directives.obey(self.loader, self, term.args[0])
        elif term != "end_of_file":
            for each in self.units.expanded(term, self.place):
                self._add(each)

    def _expanded(self, term: Value, names: Mapping[str, Var]) -> list[Value]:
        bindings = [Term("=", *pair) for pair in names.items()]
        self.program.install()
        try:
            solved = self.engine.once(Term("$expand_source", self.module.name, term, Var(), bindings))
        except PrologError as error:
            self.warn(f"expansion failed: {self.engine.describe(error.term)}")
            return []
        result = term if solved is None else solved.args[2]
        return result if type(result) is list else [result]

    def _add(self, term: Value) -> None:
        strip = self.program.modules.strip
        context, term = strip(self.module, term)
        if is_compound(term, "-->", 2):
            term = _with_terminals_in_head(translate_rule(term))
        matching = is_compound(term, "=>", 2)
        head, body = term.args if matching or is_compound(term, ":-", 2) else (term, "true")
        head, guard = split_guard(head) if matching else (head, "true")
        module, head = strip(context, head)
        if type(head) is list:
            raise type_error("callable", head)
        definition = self._definition(module, key_of(head))
        if matching:
            definition.matching = True
            head, body = matching_clause(head, guard, body)
        if body != "true" and not is_body(body):
            raise type_error("callable", body)
        if "yall" in self.loader.libraries:
            isolate_lambdas(self.program.modules, context, body, self.loader.libraries)
        self.program.add(definition, Entry(self.identity, self.place, context, head, body))

    def _take_run(self, runs: FactRuns, file: str) -> None:
        for name, arity, line, resumed, offsets, batch in runs.take():
            self.place = Place(file, line)
            definition = self._definition(self.module, (name, arity))
            for facts in [runs.fact_at(offset) for offset in offsets] or [batch]:
                self.program.add(definition, Entry(self.identity, self.place, self.module, facts))
            if resumed:
                self.place = Place(file, resumed)
                self._report_scattered(definition)

    def _definition(self, module: Module, key: Key) -> Definition:
        current = self._current
        if current is not None and current.key == key and current.module is module:
            return current
        definition = self._current = self.program.definition(module, key, self.place)
        replaces = self.loader.replaces and not definition.multifile
        if definition in self._seen:
            self._report_scattered(definition)
        elif definition.entries and (replaces or not self._is_open(definition)):
            if not replaces:
                self.warn(f"redefining {definition}, which was defined at {definition.entries[0].place}")
            self.program.replace(definition, [])
            definition.matching = False
        self._seen.add(definition)
        return definition

    def _is_open(self, definition: Definition) -> bool:
        return definition.multifile or self.program.is_dynamic(self.program.flat(definition))

    def _report_scattered(self, definition: Definition) -> None:
        allowed = definition.discontiguous or self._is_open(definition) or definition.key in _HOOKS
        if not allowed and definition not in self._reported and self._checks("discontiguous"):
            self._reported.add(definition)
            self.warn(f"the clauses of {definition} are not together; add :- discontiguous {definition}.")
