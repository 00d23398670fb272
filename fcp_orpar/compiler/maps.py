"""Calls of `maplist/2..4` that may be worth forking, to calls of `library/maps.pl`.

A site has a closure that is pure and may be costly, and lies in no loop, so that what it spends on finding
out whether its items are costly is spent once. A closure that is an argument of the clause counts if some
caller passes such a one, and is then recognised at run time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping

from fcp_orpar.compiler.calls import CallGraph, calls_in
from fcp_orpar.compiler.purity import EXTRA, Clauses, Purity, spec_of, subgoals
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.keys import Key, key_of
from fcp_orpar.terms.walk import Steps, run_steps

MAPS = {("maplist", arity) for arity in (2, 3, 4)}
MAP = "$maplist"
# These only run their goals. Others may show or interpret them, and `&` forks by itself.
_TRANSPARENT = r"""
    , ; | -> *-> \+ not once ignore call catch findall forall aggregate_all time call_with_time_limit
    call_cleanup setup_call_cleanup with_output_to
"""


class Maps:
    def __init__(
        self,
        graph: CallGraph,
        static: Callable[[Key], Clauses],
        meta: Mapping[Key, str],
        judge: Callable[[set[Key]], Purity],
    ) -> None:
        """`judge` gives the purity of some predicates, among which are all that they call."""
        self._graph, self._static, self._meta, self._judge = graph, static, meta, judge
        names = set(_TRANSPARENT.split())
        self._transparent = {key: spec for key, spec in meta.items() if key[0] in names}
        self._transparent["$count", 2] = "0?"  # around a query whose answers are counted

    def predicates(self) -> dict[Key, Clauses]:
        """The new clauses of each predicate that has a site."""
        holders = {caller for key in MAPS for caller in self._graph.callers(key)}
        found = {
            key: [list(self._candidates(*clause)) for clause in self._static(key)]
            for key in sorted(self._graph.outside_loops(holders))
        }
        purity = self._purity(each for clauses in found.values() for clause in clauses for each in clause)
        rewritten: dict[Key, Clauses] = {}
        for key, clauses in found.items():
            sites = [_sites(candidates, purity) for candidates in clauses]
            if any(sites):
                pairs = zip(self._static(key), sites, strict=True)
                rewritten[key] = [(head, self._rewrite(body, its)) for (head, body), its in pairs]
        return rewritten

    def query(self, goal: Value) -> Value:
        candidates = list(self._candidates("$query", goal))
        return self._rewrite(goal, _sites(candidates, self._purity(candidates))) if candidates else goal

    def _candidates(self, head: Value, body: Value) -> Iterator[tuple[Term, Value]]:
        """Each call of maplist that is made once, with each closure that it is known to get."""
        for key, goal, repeated in calls_in(body, self._transparent):
            if key in MAPS and not repeated and key_of(goal) == key:
                closure = goal.args[0]
                for each in self._passed(head, closure) if type(closure) is Var else [closure]:
                    yield goal, each

    def _passed(self, head: Value, variable: Var) -> Iterator[Value]:
        places = [
            index for index, arg in enumerate(head.args if type(head) is Term else ()) if arg is variable
        ]
        for caller in sorted(self._graph.callers(key_of(head))) if places else ():
            for _, body in self._static(caller):
                for call in calls_in(body, self._meta):
                    if call.key == key_of(head) == key_of(call.goal):
                        yield call.goal.args[places[0]]

    def _purity(self, candidates: Iterable[tuple[Term, Value]]) -> Purity:
        roots = {
            key
            for goal, closure in candidates
            for key, _ in subgoals(closure, self._meta, len(goal.args) - 1)
        }
        return self._judge(self._graph.below(roots))

    def _rewrite(self, body: Value, sites: Mapping[int, Value]) -> Value:
        done: list[Value] = []

        def visit(goal: Value, extra: int) -> Steps:
            if id(goal) in sites:
                done.append(sites[id(goal)])
            elif type(goal) is Term and goal.args and (spec := spec_of(goal, extra, self._transparent)):
                for arg, kind in zip(goal.args, spec, strict=False):
                    if kind in EXTRA:
                        yield visit(arg, EXTRA[kind])
                    else:
                        done.append(arg)
                done[-len(goal.args) :] = [Term(goal.name, *done[-len(goal.args) :])]
            else:
                done.append(goal)

        run_steps(visit(body, 0))
        return done.pop()


def _sites(candidates: Iterable[tuple[Term, Value]], purity: Purity) -> dict[int, Value]:
    """What replaces each call, by its identity. A closure that can reach `&` is parallel already."""
    good: dict[int, tuple[Term, list[Value]]] = {}
    for goal, closure in candidates:
        extra = len(goal.args) - 1
        if (
            purity.is_pure(closure, extra)
            and purity.is_big(closure, extra)
            and not purity.forks(closure, extra)
        ):
            good.setdefault(id(goal), (goal, []))[1].append(closure)
    return {identity: _site(goal, closures) for identity, (goal, closures) in good.items()}


def _site(goal: Term, closures: list[Value]) -> Value:
    closure, *lists = goal.args
    fork = Term(MAP, closure, lists)
    if type(closure) is not Var:
        return fork
    return Term(";", Term("->", Term("$known_closure", closures, closure), fork), goal)
