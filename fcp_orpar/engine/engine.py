"""Compiling goals, and running them to a first answer."""

from __future__ import annotations

from fcp_orpar.compiler import compile_predicate
from fcp_orpar.engine.database.settling import CLEANING_NAMES
from fcp_orpar.engine.query import Query
from fcp_orpar.engine.world import World
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.primitives.attributes import WITH_DETOURS
from fcp_orpar.machine.state import label_field
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.walk import names_in

# A program or goal that names one of these is compiled for coroutining from the start.
_COROUTINING = (
    "dif",
    "freeze",
    "when",
    "put_attr",
    "put_attrs",
    "lazy_list",
    "lazy_findall",
    "stream_to_lazy_list",
)
_ASSIGNMENT = ("setarg", "nb_setarg", "nb_linkarg", "add_nb_set", "b_set_dict", "nb_set_dict", "nb_link_dict")
_RACES = ("&", "cut_clause", "cut_goal", "commit", "first_solution")


class Engine(World):
    coroutining_names: frozenset[str] = frozenset()  # like _COROUTINING, from the libraries that are loaded
    _races: frozenset[str] = frozenset()

    @property
    def may_race(self) -> bool:
        """Whether it names a predicate by which a branch can win against an endless one to its left."""
        database = self.database
        return any(not any(database.defines((name, arity)) for arity in range(4)) for name in self._races)

    def once(self, goal: Value) -> Value | None:
        """Run a copy of `goal` on this machine alone, and return that copy as its first solution left it."""
        self.notice(goal)
        self.database.link()
        memory = self.memory
        live = label_field(memory.view, memory[R.TARGET], L.LABEL_ARITY) if self.running else 0
        return Query(self, self.database.library["$once", 1][self.database.coroutining], goal, live).first()

    def compile_query(self, inputs: Value, goal: Value, answer: Value) -> int:
        """The label of a predicate that takes `inputs`, and reports `answer` for each solution of `goal`."""
        self.notice(goal)
        self.database.link_for_query()
        goal = self.database.planned(goal, inputs)
        label = self.database.new_label()
        clause = (Term("$query", inputs), Term(",", goal, Term("$answer", answer)))
        meters = self.database.meters(None, label)
        self.database.linker.install(compile_predicate(label, 1, [clause], self.database, 0, meters))
        return label

    def notice(self, term: Value) -> None:
        """Prepare for a clause or goal that will need attributed variables or destructive assignment."""
        names = set(names_in(term))
        self._races |= names.intersection(_RACES)
        if not names.isdisjoint(CLEANING_NAMES):
            self.database.notice_cleanups(term)
        self.database.has_conjunctions |= "&" in names
        self.database.debugging.is_mentioned |= "trace" in names
        self.database.maps.wanted |= "maplist" in names
        if not names.isdisjoint(self.coroutining_names):
            self.database.enable_coroutining(WITH_DETOURS)
        if not names.isdisjoint(_COROUTINING):
            self.database.enable_coroutining()
        if not names.isdisjoint(_ASSIGNMENT):
            self.database.allow_assignment()
