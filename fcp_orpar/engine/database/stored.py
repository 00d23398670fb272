"""Python's side of the clauses that are kept in the machine's store."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from fcp_orpar.engine.core import Core
from fcp_orpar.engine.database.goals import OWN_BODY
from fcp_orpar.engine.database.predicate import Clause, Predicate
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.store import records as S
from fcp_orpar.terms import CONS, Term, Value, Var, make_list, split_list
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
        for clause in self._live(predicate):
            image = clause + S.image_offset(memory.view, predicate.record)
            (head, *rest), tail = split_list(self._core.read_image(image, memory[clause + S.CLAUSE_SIZE]))
            found.append((head, make_list(rest, tail)))
        return found

    def size_of(self, predicate: Predicate) -> int:
        """Of its clauses in the store, in bytes."""
        return sum(self._memory[clause + S.CLAUSE_SIZE] for clause in self._live(predicate))

    def _live(self, predicate: Predicate) -> Iterator[int]:
        memory = self._memory
        clause = memory[predicate.record + S.PREDICATE_CHAIN + S.CHAIN_FIRST]
        while clause:
            if memory[clause + S.CLAUSE_DEATH] == S.NEVER:
                yield clause
            clause = memory[clause + S.CLAUSE_LINKS]

    def take_over(self, predicate: Predicate) -> None:
        self.refill(predicate)
        predicate.written, predicate.clauses = [], []
        predicate.in_store = True

    def refill(self, predicate: Predicate) -> None:
        self._memory.call(S.erase_all, predicate.record)
        self._memory[predicate.record + S.PREDICATE_HIGHEST] = 0
        self.append(predicate, predicate.written)

    def append(self, predicate: Predicate, clauses: Iterable[Clause]) -> None:
        memory, heap = self._memory, self._core.heap
        top = memory[R.H]
        for head, body in clauses:
            heap.put(Term(CONS, head, body if body == "true" else _with_calls(body)))
            size, memory[R.H] = memory[R.H] - top, top
            if not memory.call(S.add_clause, predicate.record, size, False):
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
