"""Warnings of calls to predicates that nothing defines."""

from __future__ import annotations

from collections.abc import Iterator

from fcp_orpar.compiler.calls import calls_in
from fcp_orpar.engine.database.meta import META
from fcp_orpar.engine.database.modules import Module
from fcp_orpar.loader.errors import Place
from fcp_orpar.loader.places import Places
from fcp_orpar.loader.program import Entry, Program
from fcp_orpar.loader.suggestions import advice_on, is_slip
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.keys import Key, key_of
from fcp_orpar.terms.walk import names_in
from fcp_orpar.terms.writer import format_term

_MOST_WARNINGS = 20
_ADDING = {"assert", "asserta", "assertz"}
_LOADING = {"consult", "ensure_loaded", "load_files", "use_module", "[|]"}
_EXPECTING = {
    *_ADDING,
    "retract",
    "retractall",
    "dynamic",
    "abolish",
    "current_predicate",
    "predicate_property",
}


def _subject(clause: Value) -> Value:
    while type(clause) is Term and key_of(clause) in ((":-", 2), (":", 2), ("/", 2)):
        clause = clause.args[clause.name == ":"]
    return clause


class _Intentions:
    """The names that the program may define as it runs, or is ready to find missing."""

    def __init__(self, program: Program) -> None:
        self.names: set[str] = set()
        self.is_open = False  # it loads files, or adds clauses that its text does not show
        for definition in program.definitions.values():
            for entry in definition.entries:
                if entry.body != "true":
                    self._note(entry.body)

    def _note(self, body: Value) -> None:
        for (name, arity), goal, _ in calls_in(body, META):
            args = goal.args if type(goal) is Term else ()
            subject = _subject(args[0]) if args else Var()
            self.is_open |= name in _LOADING or (name in _ADDING and type(subject) is Var)
            if name in _EXPECTING and type(subject) is list:
                self.names.update(names_in(subject))
            elif (name in _EXPECTING or (name, arity) == ("catch", 3)) and type(subject) in (str, Term):
                self.names.add(key_of(subject)[0])


class Undefined:
    def __init__(self, program: Program, places: Places) -> None:
        self._program, self._places = program, places
        self._unchecked: set[str] = set()  # sources

    def note_load(self, source: str) -> None:
        self._unchecked.add(source)

    def warn(self) -> None:
        """Of the sources since the last time. Other files, facts and functions may follow a load."""
        sources, self._unchecked = self._unchecked, set()
        engine = self._program.engine
        if not sources or engine.flags["unknown"] != "error":
            return
        calls = sorted(self._calls(sources))
        intentions, count = _Intentions(self._program) if calls else None, 0
        for place, caller, key in calls:
            if intentions is None or key[0] in intentions.names:
                continue
            if not intentions.is_open or is_slip(key, engine.database):
                advice = advice_on(key, engine.database)
                callee = format_term(Term("/", *key), engine.operators, quoted=True)
                engine.warn(f"{place}: warning: {caller} calls {callee}, which is not defined{advice}")
                if (count := count + 1) == _MOST_WARNINGS:
                    break

    def _calls(self, sources: set[str]) -> Iterator[tuple[Place, str, Key]]:
        """The first of each undefined predicate."""
        program = self._program
        for module, key, owners in program.translator.unknown():
            found = [
                (self._place(entry, key), format_term(program.modules.indicator(owner), quoted=True), key)
                for owner in owners
                if owner is not None and not key[0].startswith("$")
                for entry in self._places.entries(owner)
                if entry.source in sources and self._has_call(entry, module, key)
            ]
            if found:
                yield min(found)

    def _has_call(self, entry: Entry, module: Module, key: Key) -> bool:
        if entry.body == "true" or key[0] not in names_in(entry.body):
            return False
        translator = self._program.translator
        translator.goal(entry.context, entry.body)
        return (module, key) in translator.called

    def _place(self, entry: Entry, key: Key) -> Place:
        goal = next((call.goal for call in calls_in(entry.body, META) if call.key == key), key[0])
        return self._places.of_goal(entry, key[0], goal.args if type(goal) is Term else ())[0]
