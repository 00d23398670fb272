"""From a path to the machine that has just found that answer, with its proof in the log.

Tracing skips every other branch. That is right unless one of them changes state, so a goal that can do so is
searched in order instead, up to the path. Tracing also cannot see a cut or an exception in a skipped branch,
which would make the path no answer's; a short search on a second copy looks for that.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fcp_orpar.compiler import compile_predicate
from fcp_orpar.engine.database.database import Database
from fcp_orpar.engine.query import Query
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import STRUCT
from fcp_orpar.machine.heap.globals import GLOBALS_TOP
from fcp_orpar.machine.paths.speculation import READS, RERUN
from fcp_orpar.machine.state import BUDGET, deref
from fcp_orpar.machine.store import records as S
from fcp_orpar.proof.instrument import LOG, compile_logging
from fcp_orpar.proof.sandbox import Sandbox, Unrepeatable
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.tracer.branch import Branch
from fcp_orpar.tracer.paths import Position, parse_path

MOST_STEPS = 2_000_000
_CHECK_BUDGET = 1_000_000
_SLICE = 1 << 16
_COST_OF_A_STOP = 200
_MOST_SCANNED_CLAUSES = 10_000
_CHANGERS = """
    assert asserta assertz retract retractall erase abolish dynamic flag set_flag recorda recordz gensym
    nb_setval nb_linkval nb_delete nb_setarg nb_linkarg add_nb_set op set_prolog_flag create_prolog_flag
    set_random with_output_to open_string call_nth limit offset distinct reduced findnsols
    call_with_depth_limit call_with_inference_limit consult load_files ensure_loaded
"""


class ExplainError(ValueError):
    """The path is not that of an answer, or its proof cannot be recovered."""


class Question(NamedTuple):
    """A query as it is compiled for solving, and the values of its inputs."""

    inputs: Value
    body: Value
    answer: Value
    values: Value
    asked: int | None  # the store's generation when the program was first asked it


class Replay:
    def __init__(self, engine: Prolog, question: Question, target: list[int], logging: bool) -> None:
        self.sandbox = sandbox = Sandbox(engine, logging)
        self.target = target
        self.searched = self.has_raised = False
        self._memory = memory = sandbox.memory
        self._branch = Branch(memory)
        self._logging = logging
        database = sandbox.database
        label, body = database.new_label(), database.planned(question.body, question.inputs)
        clauses = [(Term("$query", question.inputs), Term(",", body, Term("$answer", question.answer)))]
        database.linker.install(
            compile_logging(database, label, clauses, ("$query", 1), 0, shown=False)
            if logging
            else compile_predicate(label, 1, clauses, database)
        )
        self._log = memory[GLOBALS_TOP] + 8
        memory[self._log - 8] = sandbox.atoms.cell(LOG)
        memory[self._log] = sandbox.heap.put(Term("step", 0, 0, 0, 0, 0))
        memory[GLOBALS_TOP] += 16
        self._query = Query(sandbox, label, question.values)
        self.answer = b""

    @property
    def log(self) -> int:
        return deref(self._memory.view, self._memory[self._log])

    def trace(self, deadline: float) -> bool:
        # The report of the answer is a call, so there is always one more after the last record.
        position = Position(0, self.target, self.target[-2] + 1) if self.target else None
        if position is not None and self._branch.aim(position.pack()) == L.ASTRAY:
            return False
        return bool(self._run(deadline))

    def search(self, deadline: float, budget: float = float("inf")) -> bool | None:
        """None if the budget ran out first."""
        self.searched = True
        return self._run(deadline, budget)

    def _run(self, deadline: float, budget: float = float("inf")) -> bool | None:
        memory = self._memory
        while budget > 0:
            try:
                reason = self._query.advance(_SLICE)
            except PrologError:
                reason, self.has_raised = L.UNCAUGHT, True
            if reason != L.SOLVED or not self.searched:
                self.sandbox.refuse_chance()
            if reason not in (L.SUSPENDED, L.ARRIVED, L.SOLVED):
                return False
            path = self._branch.whole_path(Position((memory[R.PT] - memory[A.PATH]) // L.RECORD, [], 0))
            if reason == L.SOLVED:
                self.answer = self._query.take_answer()[0]
                if path == self.target:
                    self.sandbox.refuse_chance()
                    return True
            astray = not self.searched and not memory[RERUN] and path != self.target[: len(path)]
            if astray or _in_tree_order(path) > _in_tree_order(self.target):
                return False
            budget -= _SLICE - max(memory[BUDGET], 0) + _COST_OF_A_STOP + len(path)
            self._check_limits(deadline)
            self._query.between_slices()
        return None

    def _check_limits(self, deadline: float) -> None:
        if deref(self._memory.view, self._memory[self.log - STRUCT + 8]) >> 3 > MOST_STEPS:
            raise ExplainError(
                f"the proof has over {MOST_STEPS:,} steps, or the path leads into a loop: try a smaller goal"
            )
        if time.monotonic() > deadline:
            raise TimeoutError("the path led to no answer in time: check it, or allow a longer timeout")


def _in_tree_order(records: Sequence[int]) -> list[tuple[int, int]]:
    return [(-depth, alternative) for depth, alternative in zip(records[::2], records[1::2], strict=True)]


def _reachable_names(database: Database, roots: list[Value]) -> set[str]:
    """Every name in these terms and, as any may be called, in the predicates that have those names."""
    by_name: dict[str, list[Value]] = {}
    for predicate in database.predicates.values():
        by_name.setdefault(predicate.key[0], []).append(predicate)
    names: set[str] = set()
    pending = list(roots)
    while pending:
        term = pending.pop()
        name = term.name if type(term) is Term else term
        pending += term.args if type(term) is Term else term if type(term) is list else ()
        if type(name) is str and name not in names:
            names.add(name)
            for predicate in by_name.get(name, ()):
                if database.stored.clause_count(predicate) <= _MOST_SCANNED_CLAUSES:
                    pending += [part for clause in database.stored.clauses_of(predicate) for part in clause]
    return names - {key[0] for key, each in database.predicates.items() if each.defined} & names


def _changed_since(engine: Prolog, generation: int, reads: int) -> Iterator[str]:
    memory = engine.memory
    for (name, arity), predicate in engine.database.predicates.items():
        record = predicate.record
        if predicate.dynamic and reads & memory[record + S.PREDICATE_BIT]:
            ends = [
                S.clause_at(memory.view, record + S.PREDICATE_CHAIN + end)
                for end in (S.CHAIN_FIRST, S.CHAIN_LAST)
            ]
            added = any(clause and memory[clause + S.CLAUSE_BIRTH] > generation for clause in ends)
            numbered = memory[record + S.PREDICATE_HIGHEST] - memory[record + S.PREDICATE_LOWEST]
            if added or (memory[S.GENERATION] > generation and memory[record + S.PREDICATE_LIVE] < numbered):
                yield f"{name}/{arity}"


def _read_path(path: str) -> list[int]:
    if not isinstance(path, str):
        raise ExplainError(f"{path!r} is not a path: give a solution's `path`")
    try:
        target = parse_path(path.strip())
    except ValueError as problem:
        raise ExplainError(str(problem)) from None
    if len(target) > 2 * L.MAX_PATH or any(abs(word) >> 60 for word in target):
        raise ExplainError("that is not a path: take one from an answer")
    return target


def replay(engine: Prolog, question: Question, path: str, timeout: float) -> tuple[Replay, bool]:
    """Also whether a search has confirmed that the path is an answer's."""
    target, deadline = _read_path(path), time.monotonic() + timeout
    names = _reachable_names(engine.database, [question.body, question.values])
    try:
        outcome = None if names & set(_CHANGERS.split()) else _traced(engine, question, target, deadline)
        if outcome is None:
            searched = Replay(engine, question, target, logging=True)
            found = searched.search(deadline)
            _refuse_changed_state(engine, question, searched, names)
            outcome = (searched if found else None, True)
    except Unrepeatable as problem:
        raise ExplainError(f"this goal cannot be replayed, because it uses {problem}") from None
    if outcome[0] is None:
        raise ExplainError(
            f"{path:.60} is not the path of an answer to this goal: give the same program, goal and inputs "
            "as to the search that found it"
        )
    return outcome[0], outcome[1]


def _traced(
    engine: Prolog, question: Question, target: list[int], deadline: float
) -> tuple[Replay | None, bool] | None:
    """None if the goal turns out to change state."""
    tracer = Replay(engine, question, target, logging=True)
    arrived = tracer.trace(deadline)
    checker = Replay(engine, question, target, logging=False)
    try:
        is_answer = checker.search(float("inf"), _CHECK_BUDGET)
    except Unrepeatable:
        is_answer = None
    if tracer.sandbox.has_changed or checker.sandbox.has_changed or (is_answer and not arrived):
        return None
    return (tracer if arrived and is_answer is not False else None), bool(is_answer)


def _refuse_changed_state(engine: Prolog, question: Question, searched: Replay, names: set[str]) -> None:
    """A replay starts from the program as it is now, which the goal's own search may have changed."""
    if question.asked is None:
        return
    changed = list(_changed_since(engine, question.asked, searched.sandbox.memory[READS]))
    if names & {"nb_setval", "nb_linkval"} and names & {"nb_getval", "b_getval", "nb_current"}:
        changed.append("a global variable")
    if names & {"flag", "gensym"} or names >= {"get_flag", "set_flag"}:
        changed.append("a flag")
    if changed:
        raise ExplainError(
            f"this goal reads {changed[0].removeprefix('$')}, which has changed since its search began: "
            "explain it on a freshly loaded Program"
        )
