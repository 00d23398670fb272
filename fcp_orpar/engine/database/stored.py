"""Python's side of the clauses that are kept in the machine's store."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from fcp_orpar.engine.core import Core
from fcp_orpar.engine.database.goals import OWN_BODY
from fcp_orpar.engine.database.predicate import Clause, Predicate
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store.clauses import FIRST_ARGUMENT, add_clause, clause_term, erase_all
from fcp_orpar.terms import Term, Value, Var, make_list, split_list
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
            pair, memory[R.H] = memory.call(clause_term, predicate.record, clause), top
            if not pair:
                raise resource_error("memory")
            (head, *rest), tail = split_list(self._core.heap.get_any(pair, {}))
            found.append((head, make_list(rest, tail)))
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

    def take_over(self, predicate: Predicate) -> None:
        self.refill(predicate)
        predicate.written, predicate.clauses = [], []
        predicate.in_store = True

    def refill(self, predicate: Predicate) -> None:
        self._memory.call(erase_all, predicate.record)
        self._memory[predicate.record + S.PREDICATE_HIGHEST] = 0
        self.append(predicate, predicate.written)

    def append(self, predicate: Predicate, clauses: Iterable[Clause]) -> None:
        memory, heap = self._memory, self._core.heap
        top = memory[R.H]
        for head, body in clauses:
            is_rule = body != "true"
            parts = [*(head.args if type(head) is Term else ()), *([_with_calls(body)] if is_rule else ())]
            heap.put(Term("true", *parts))
            size, memory[R.H] = memory[R.H] - top - FIRST_ARGUMENT, top
            if not memory.call(add_clause, predicate.record, top + FIRST_ARGUMENT, size, is_rule, False):
                raise resource_error("program_space")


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
