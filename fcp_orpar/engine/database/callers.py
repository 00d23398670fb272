"""From the labels of the running calls to the goals of the program that made them.

A continuation names its goal. A last call leaves none, so those are inferred: between a goal and the next
thing that is known to be running, the way is found backwards through the last calls that the goal can lead
to. Where several lead there, each is named as a possibility.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

from fcp_orpar.compiler.assembler import SITE_SHIFT
from fcp_orpar.compiler.calls import calls_in
from fcp_orpar.compiler.conjunctions import PLAIN
from fcp_orpar.compiler.forms import Site, is_compound, parts
from fcp_orpar.compiler.maps import MAP
from fcp_orpar.engine.calls import Callee, Calls
from fcp_orpar.engine.database.database import Database
from fcp_orpar.engine.database.debugging import BOX
from fcp_orpar.engine.database.linker import Source
from fcp_orpar.engine.database.meta import META
from fcp_orpar.engine.database.symbols import LIBRARY_PREFIX
from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.instructions import control
from fcp_orpar.machine.instructions.code import Unit
from fcp_orpar.machine.state import label_field
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.keys import Key

Node: TypeAlias = Key | int  # a predicate, or the label of a control construct
_MOST_GUESSES = 3
_MOST_INFERRED = 32
_MOST_COMPARED = 64  # parts of two goals


class Caller(NamedTuple):
    key: Key | None  # None for the query
    site: Site
    node: Node
    is_certain: bool = True

    @property
    def callee(self) -> Node:
        name, args, label = self.site.goal
        if name in ("$control", "$more"):
            return label or 0
        return name.removeprefix(LIBRARY_PREFIX).removeprefix(PLAIN), len(args)

    @property
    def is_last(self) -> bool:
        return self.site.goal.label is not None and not self.site.continuation


def _may_match(written: Sequence[Value], given: Sequence[Value]) -> bool:
    pending = list(zip(written, given, strict=False))
    for _ in range(_MOST_COMPARED):
        left, right = pending.pop() if pending else (None, None)
        if type(left) is Var or right == "...":
            continue
        if is_compound(left) and is_compound(right):
            (name, args), (other, others) = parts(left), parts(right)
            if name != other or len(args) != len(others):
                return False
            pending += zip(args, others, strict=True)
        elif left != right:
            return False
    return True


class Callers:
    def __init__(self, memory: Memory, database: Database) -> None:
        self._memory, self._database = memory, database
        self._reach: dict[Key, set[Key]] = {}

    def _unit(self, label: int) -> int:
        return label_field(self._memory.view, label, L.LABEL_UNIT)

    def _source(self, label: int) -> Source | None:
        return self._database.linker.sources.get(self._unit(label))

    def _caller(self, source: Source, site: Site) -> Caller:
        if site.goal.name == BOX:
            name, args = parts(shown) if is_compound(shown := site.goal.args[0]) else (shown, ())
            site = site._replace(goal=site.goal._replace(name=name, args=args))
        is_first = self._memory[self._unit(site.procedure) + 16] == site.procedure
        return Caller(source.key, site, source.key if source.key and is_first else site.procedure)

    @cached_property
    def _library(self) -> dict[int, Key]:
        """By the unit of its code, or its label if that is always interpreted."""
        named = reversed(self._database.library.items())
        return {self._unit(label) or label: key for key, labels in named for label in labels}

    def owner_of(self, label: int) -> Key | None:
        """The predicate of the program's that it is in."""
        source = self._source(label)
        return None if source is None else source.key

    def node_at(self, label: int) -> Node | None:
        """Of a call or a retry."""
        source, unit = self._source(label), self._unit(label)
        if source is not None and source.key is not None:
            is_control = label != self._memory[unit + 16] and any(s.procedure == label for s in source.sites)
            return label if is_control else source.key
        if source is None and (unit or label) in self._library:
            return self._library[unit or label]
        return next((key for key, each in self._database.predicates.items() if each.label == label), None)

    def of_continuation(self, label: int) -> Caller | Key | None:
        """In the library, only the predicate is known."""
        if (source := self._source(label)) is None:
            return self._library.get(self._unit(label))
        return next((self._caller(source, site) for site in source.sites if site.continuation == label), None)

    def of_site(self, number: int) -> Caller | Key | None:
        label, index = divmod(number, 1 << SITE_SHIFT)
        if (source := self._source(label)) is None:
            return self._library.get(self._unit(label))
        is_current = index < len(source.sites) and source.sites[index].procedure == label
        return self._caller(source, source.sites[index]) if is_current else None

    def goals_of(self, node: Node) -> list[Caller]:
        """With those of its control constructs."""
        database = self._database
        if not isinstance(node, int):
            if not database.defines(node):
                return []
            predicate = database.predicates[node]
            node = database.compiled_label(predicate) or database.label_of_clauses(predicate)
        source = self._source(node)
        if source is None:
            return []
        # For constraints a clause may have been compiled twice.
        sites = {
            (site.procedure, site.number, site.goal.name, id(site.goal.args)): site for site in source.sites
        }
        return [self._caller(source, site) for site in sites.values()]

    def _library_reach(self, key: Key) -> set[Key]:
        """What a library predicate can come to by last calls, and itself."""
        if key not in self._reach:
            found, pending = {key}, list(self._database.library.get(key, ()))
            while pending:
                unit = self._unit(pending.pop())
                for each in Unit.read(self._memory.words, unit).decode().values() if unit else ():
                    label = each.operands[0] if each.instruction.function is control.execute else 0
                    callee = self._library.get(self._unit(label) or label)
                    if callee is not None and callee not in found:
                        found.add(callee)
                        pending.append(label)
            self._reach[key] = found
        return self._reach[key]

    def _callees(self, caller: Caller) -> set[Node]:
        """With the goals that it gives to a built-in."""
        callee, (name, args, _) = caller.callee, caller.site.goal
        if isinstance(callee, int) or not args or self._database.defines(callee):
            return {callee}
        goal = Term("maplist", args[0], *args[1]) if name == MAP else Term(callee[0], *args)
        return {callee, *(call.key for call in calls_in(goal, META))}

    def _last_calls(self, start: Caller, end: Node) -> Iterator[Caller]:
        """All that `start` can lead to without passing through `end`."""
        seen = self._callees(start) | {end}
        pending = list(self._callees(start) - {end})
        while pending:
            node = pending.pop()
            for caller in self.goals_of(node):
                if caller.is_last and caller.node == node:
                    yield caller
                    pending += self._callees(caller) - seen
                    seen |= self._callees(caller)

    def _leading_to(self, end: Node, callee: Callee | None, candidates: list[Caller]) -> list[Caller]:
        """Those that call it themselves, or else through the library."""
        direct = [each for each in candidates if end in self._callees(each)]
        if callee is not None and callee.args is not None:
            args = callee.args
            direct = [each for each in direct if each.callee != end or _may_match(each.site.goal.args, args)]
        if direct or isinstance(end, int) or self._database.defines(end):
            return direct
        through = [each for each in candidates if any(self._reaches(key, end) for key in self._callees(each))]
        blamed = [each for each in through if callee is not None and each.callee == _blamed(callee)]
        return blamed or through

    def _reaches(self, start: Node, end: Key) -> bool:
        return (
            not isinstance(start, int)
            and not self._database.defines(start)
            and end in self._library_reach(start)
        )

    def _between(self, start: Caller, end: Node, callee: Callee | None) -> list[Caller]:
        """The last calls by which `start` has come to `end`, the innermost first."""
        found: list[Caller] = []
        while len(found) < _MOST_INFERRED and start.callee != end:
            ways = self._leading_to(end, callee, [start, *self._last_calls(start, end)])
            if not ways or any(each is start for each in ways):
                break
            ways.sort(key=lambda each: each.site.number)
            found += [each._replace(is_certain=len(ways) == 1) for each in ways[:_MOST_GUESSES]]
            if len({each.key for each in ways}) > 1 or ways[0].key is None:
                break
            end, callee = ways[0].node if len(ways) == 1 else ways[0].key, None
        return found

    def _anywhere(self, start: Caller, end: Node, callee: Callee) -> list[Caller]:
        """If `start` calls a goal that is not known: the few last calls in the program that fit."""
        is_unknown = isinstance(start.callee, tuple) and start.callee[0] == "call"
        if not is_unknown or end in self._callees(start) or not callee.key or callee.args is None:
            return []
        goals = (caller for key in self._database.predicates for caller in self.goals_of(key))
        ways = [each for each in goals if each.is_last and each.callee == end]
        ways = [each for each in ways if _may_match(each.site.goal.args, callee.args)]
        return [each._replace(is_certain=False) for each in ways] if len(ways) <= _MOST_GUESSES else []

    def _known(self, calls: Calls) -> list[Caller | Key | None]:
        """The innermost first. After a call has returned, the first continuation is the clause's own."""
        inline = self.of_site(calls.site) if calls.site else None
        is_stale = isinstance(inline, Caller) and inline.site.has_frame
        known = {label: self.of_continuation(label) for label in set(calls.continuations)}
        return [inline, *(known[label] for label in calls.continuations[is_stale:])]

    def of(self, calls: Calls) -> list[Caller]:
        """The innermost first."""
        found: list[Caller] = []
        current: Caller | None = None
        ways: dict[tuple[int, Node], list[Caller]] = {}
        callee = calls.callee
        for each in reversed(self._known(calls)):
            node = each.node if isinstance(each, Caller) else each
            if current is not None and node is not None:
                step = (id(current.site), node)
                if step not in ways:
                    ways[step] = self._between(current, node, None)
                found += reversed(ways[step])
                current = ways[step][0] if ways[step] else current
            if isinstance(each, Caller):
                found.append(current := each)
        if callee and current and (end := callee.key or self.node_at(callee.label)) is not None:
            found += reversed(self._between(current, end, callee) or self._anywhere(current, end, callee))
        return found[::-1]


def _blamed(callee: Callee) -> Key | None:
    """The built-in that a thrown error names."""
    match callee.args:
        case [Term("error", (_, Term("context", (Term(":", (_, Term("/", (str(name), int(arity))))), _))))]:
            return name, arity
    return None
