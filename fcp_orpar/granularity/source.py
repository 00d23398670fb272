"""A loaded program as the analyses see it, with the clauses of the list predicates that it calls."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from fcp_orpar.engine.database.goals import renamed
from fcp_orpar.engine.database.images import Batch
from fcp_orpar.engine.database.predicate import Predicate
from fcp_orpar.engine.flags import default_flags
from fcp_orpar.granularity.goals import Clause, Goal, Kind, called, every_goal, parse_body
from fcp_orpar.granularity.graph import reachable, reverse
from fcp_orpar.granularity.orca import call_graph
from fcp_orpar.library import FOLDER
from fcp_orpar.loader.program import Entry
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.parser import Reader
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.keys import Key, key_of
from fcp_orpar.terms.operators import Operators

ENTRY: Key = ("$goal", 0)
DIRECTIVES: Key = ("$directives", 0)
_LIBRARY_FILES = ("lists.pl", "pairs.pl", "ordsets.pl")
_ALIAS = "$library:"
# Their clauses are mostly checks of arguments, so the analyses have rules for them instead.
_PRIMITIVE = {("numlist", 3), ("memberchk", 2)}


@dataclass
class Source:
    clauses: dict[Key, list[Clause]]
    own: dict[Key, Predicate]  # the program's; the other clauses are the library's, or the goal's
    library: Container[Key]

    @cached_property
    def edges(self) -> dict[Key, list[Key]]:
        return call_graph(self.clauses)

    @cached_property
    def live(self) -> list[Key]:
        """What the goal may call. That is everything without a goal, or if it reaches an unknown one."""
        found = reachable(self.edges, [ENTRY])
        if ENTRY not in self.clauses or any(g.kind is Kind.UNKNOWN for key in found for g in self.goals(key)):
            return list(self.clauses)
        return [key for key in self.clauses if key in found]

    def goals(self, key: Key) -> list[Goal]:
        return list(every_goal(goal for clause in self.clauses[key] for goal in clause.body))

    def callers_of(self, keys: list[Key]) -> set[Key]:
        """These, and whatever calls them however indirectly."""
        return reachable(reverse(self.edges), keys)

    def is_dynamic(self, key: Key) -> bool:
        return key in self.own and self.own[key].dynamic


def source_of(engine: Prolog, goal: Value | None) -> Source:
    loader = engine.loader
    entries = {loader.program.flat(each): each.entries for each in loader.program.definitions.values()}
    # The library keeps tables of its own as predicates.
    own = {
        key: each
        for key, each in engine.database.predicates.items()
        if each.defined and (key in entries or not key[0].startswith("$"))
    }
    clauses = {key: _clauses(engine, each, entries.get(key, []), own) for key, each in own.items()}
    if goal is not None:
        clauses[ENTRY] = [Clause(ENTRY[0], parse_body(loader.prepare_goal(goal), own), "<goal>", 1)]
    elif loader.withheld:
        clauses[DIRECTIVES] = [
            Clause(DIRECTIVES[0], parse_body(each, own), *place) for place, each in loader.withheld
        ]
    pending = called(goal for group in clauses.values() for clause in group for goal in clause.body)
    while pending:
        key = pending.pop()
        plain = (key[0].removeprefix(_ALIAS), key[1])
        if key not in clauses and plain in _library() and plain not in _PRIMITIVE:
            clauses[key] = [_library_clause(head, body, own) for head, body in _library()[plain]]
            pending += called(goal for clause in clauses[key] for goal in clause.body)
    return Source(clauses, own, engine.database.library)


def _clauses(engine: Prolog, predicate: Predicate, entries: list[Entry], own: Container[Key]) -> list[Clause]:
    """From the source, which has lines and names, unless the database has changed since."""
    name, arity = predicate.key
    written = sum(entry.head.size if type(entry.head) is Batch else 1 for entry in entries)
    if predicate.dynamic and written != engine.database.stored.clause_count(predicate):
        place = entries[0].place if entries else ("<database>", 0)
        stored = engine.database.translated(predicate)
        return [Clause(head, parse_body(body, own), *place) for head, body in stored]
    clauses = []
    for entry in entries:
        if type(entry.head) is Batch:
            clauses += [
                Clause(Term(name, *["$data"] * arity), [], *entry.place, table=True)
            ] * entry.head.size
        else:
            body = engine.loader.program.translator.goal(entry.context, entry.body)
            clauses.append(Clause(entry.head, parse_body(body, own), *entry.place))
    return clauses


def _library_clause(head: Value, body: Value, own: Container[Key]) -> Clause:
    """The library keeps calling its own predicates where the program has others of the same names."""
    goals = parse_body(body, ())
    for goal in every_goal(goals):
        if goal.kind is Kind.CALL and goal.key in own:
            goal.term = renamed(goal.term, _ALIAS + goal.key[0])
            del goal.key
    return Clause(head, goals)


@cache
def _library() -> dict[Key, list[tuple[Value, Value]]]:
    predicates: dict[Key, list[tuple[Value, Value]]] = {}
    folder = FOLDER
    for path in (*(folder / name for name in _LIBRARY_FILES), Path(__file__).with_name("enumeration.pl")):
        reader = Reader(path.read_text(encoding="utf-8"), Operators(), default_flags(), path.name)
        while (read := reader.read()) is not None:
            head, body = read.term.args if key_of(read.term) == (":-", 2) else (read.term, "true")
            predicates.setdefault(key_of(head), []).append((head, body))
    return predicates
