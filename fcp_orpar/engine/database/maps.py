"""Keeping the sites of a parallel `maplist` up to date, as they depend on the whole program.

Any change takes them all away. They are found again when a query is next compiled, so loading a program
and calling a hook do not analyse it.
"""

from __future__ import annotations

from collections.abc import Iterable

from fcp_orpar.compiler import compile_predicate
from fcp_orpar.compiler.calls import CallGraph
from fcp_orpar.compiler.maps import MAP, MAPS, Maps
from fcp_orpar.compiler.purity import Clauses, Purity
from fcp_orpar.engine.database.conjunctions import is_static
from fcp_orpar.engine.database.meta import META
from fcp_orpar.engine.database.predicate import Predicate
from fcp_orpar.engine.database.symbols import Symbols
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.keys import Key

_ENTRY = (MAP, 2)


class MapSites:
    def __init__(self, database: Symbols) -> None:
        self._database = database
        self._graph = CallGraph(META)
        self._unread: set[Key] = set()  # changed since the graph saw them
        self._judged: set[Key] = set()  # what some site, perhaps a query's, relies on
        self._maps: Maps | None = None  # until the program changes
        self.wanted = False  # some clause or goal mentions maplist
        self.clauses: dict[Key, Clauses] = {}

    def copy_from(self, other: MapSites) -> None:
        self._unread, self._judged = set(self._database.predicates), set(other._judged)
        self.wanted, self.clauses = other.wanted, dict(other.clauses)
        self._maps = other._maps and self._analyse()

    def withdraw(self, changed: Iterable[Predicate]) -> set[Key] | None:
        """If these changes take the sites away, the predicates that had them."""
        keys = {each.key for each in changed if not each.dynamic or each.key in self._judged}
        self._unread |= keys
        if not keys or self._maps is None:
            return None
        # A clause that is running keeps its old code, and so its sites.
        self._define_entry(self._database.library[_ENTRY][0], "$map_withdrawn")
        withdrawn = set(self.clauses)
        self._maps, self._judged, self.clauses = None, set(), {}
        return withdrawn

    def find(self) -> Iterable[Key]:
        """The predicates that have gained sites."""
        if self._maps is not None or not self.wanted or not self._may_fork:
            return ()
        self._define_entry(self._database.add_to_library(_ENTRY), "$map_site")
        self._maps = self._analyse()
        self.clauses = self._maps.predicates()
        return self.clauses

    def query(self, goal: Value) -> Value:
        return self._maps.query(goal) if self._maps is not None and self._may_fork else goal

    @property
    def _may_fork(self) -> bool:
        """An answer is a copy, which setarg/3 could tell from the original. A binding could wake any goal."""
        database = self._database
        return database.shares_constants and not database.coroutining and not any(map(database.defines, MAPS))

    def _define_entry(self, label: int, callee: str) -> None:
        args = Var(), Var()
        code = compile_predicate(label, 2, [(Term(MAP, *args), Term(callee, *args))], self._database)
        self._database.linker.install(code)

    def _analyse(self) -> Maps:
        while self._unread:
            key = self._unread.pop()
            self._graph.update(key, self._static(key))
        meta = {key: spec for key, spec in META.items() if not self._database.defines(key)}
        return Maps(self._graph, self._static, meta, self._judge)

    def _static(self, key: Key) -> Clauses:
        predicate = self._database.predicates.get(key)
        return predicate.clauses if predicate and is_static(predicate) else ()

    def _judge(self, keys: set[Key]) -> Purity:
        database = self._database
        self._judged |= keys
        own = {key: database.predicates[key] for key in keys if database.defines(key)}
        static = {key: each.clauses for key, each in own.items() if is_static(each)}
        return Purity(static, own, keys & database.library.keys(), META)
