"""Python's side of the clauses that are kept in the machine's store."""

from __future__ import annotations

from collections.abc import Iterator

from fcp_orpar.engine.core import Core
from fcp_orpar.engine.database.goals import OWN_BODY
from fcp_orpar.engine.database.predicate import Clause, Predicate
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.store import clauses
from fcp_orpar.machine.store import records as S
from fcp_orpar.terms import Term, Value, Var, make_list, split_list
from fcp_orpar.terms.cycles import cycles_of
from fcp_orpar.terms.errors import (
    resource_error,
)


class Stored:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._memory = core.memory

    def clause_count(self, predicate: Predicate) -> int:
        return (
            self._memory[predicate.record + S.PREDICATE_LIVE]
            if predicate.in_store
            else len(predicate.written)
        )

    def clauses_of(self, predicate: Predicate) -> list[Clause]:
        if not predicate.in_store:
            return predicate.written
        memory, found = self._memory, []
        top = memory[R.H]
        for clause in self._live(predicate):
            pair, memory[R.H] = memory.call(clauses.clause_term, predicate.record, clause), top
            if not pair:
                raise resource_error("memory")
            found.append(_as_clause(self._core.heap.get_any(pair, {})))
        return found

    def size_of(self, predicate: Predicate) -> int:
        """Of its clauses in the store, in bytes."""
        return sum(S.image_size(self._memory.view, clause) for clause in self._live(predicate))

    def numbers_of(self, predicate: Predicate) -> list[int]:
        return [self._memory[clause + S.CLAUSE_NUMBER] for clause in self._live(predicate)]

    def _live(self, predicate: Predicate) -> Iterator[int]:
        memory = self._memory.view
        clause = S.clause_at(memory, predicate.record + S.PREDICATE_CHAIN + S.CHAIN_FIRST)
        while clause:
            if S.is_alive(memory, clause):
                yield clause
            clause = S.clause_at(memory, clause + S.MAIN_LINK)

    def erase_all(self, predicate: Predicate) -> None:
        self._memory.call(clauses.erase_all, predicate.record)

    def restart(self, predicate: Predicate) -> None:
        """Empty its table, and number the next clause 0."""
        self.erase_all(predicate)
        self._memory[predicate.record + S.PREDICATE_HIGHEST] = 0

    def refill(self, predicate: Predicate) -> None:
        self.restart(predicate)
        for head, body in predicate.written:
            self.append(predicate, head, body)

    def append(self, predicate: Predicate, head: Value, body: Value) -> None:
        memory, parts = self._memory, head.args if type(head) is Term else ()
        top = memory[R.H]
        self._core.heap.put(Term("true", *parts, *(() if body == "true" else [_with_calls(body)])))
        start = top + clauses.FIRST_ARGUMENT
        size, memory[R.H] = memory[R.H] - start, top
        if body == "true":
            added = memory.call(clauses.add_fact, predicate.record, start, size, False)
        else:
            added = memory.call(clauses.add_rule, predicate.record, start, size, False, predicate.in_store)
        if not added:
            raise resource_error("program_space")


def _as_clause(pair: Value) -> Clause:
    """Of `[Head|Body]`. If the head is cyclic, the body begins with the unifications that make it so."""
    cycles = cycles_of(pair)
    (head, *rest), tail = split_list(pair.args[0] if cycles else pair)
    body = make_list(rest, tail)
    for variable, value in cycles.items():
        body = Term(",", Term("=", variable, value), body)
    return head, body


def _with_calls(body: Value) -> Value:
    """A stored body has `call/1` around each variable goal, so that a cut bound to it stays local."""
    if type(body) is Term and body.name == OWN_BODY and len(body.args) == 2:
        return Term(OWN_BODY, body.args[0], _with_calls(body.args[1]))
    spine = []
    while type(body) is Term and body.name in (",", ";", "->", "*->") and len(body.args) == 2:
        spine.append((body.name, _with_calls(body.args[0])))
        body = body.args[1]
    body = Term("call", body) if type(body) is Var else body
    for name, left in reversed(spine):
        body = Term(name, left, body)
    return body
