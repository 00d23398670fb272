"""Compiling predicates again, so that they log their proofs and still have the same paths.

A path depends on the calls and the necks. Logging adds only inline goals, and only after a neck. The log is
a backtrackable global, so it always describes the current branch: a chain of

    step(Count, Kind, Goal, Detail, Earlier)

in which each step that opens a node is matched by an EXIT. A clause logs itself, and so shows whoever calls
it. A built-in is logged by its caller.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import reduce

from fcp_orpar.compiler.assembler import Assembly
from fcp_orpar.compiler.bodies import ClauseWriter
from fcp_orpar.compiler.conjunctions import PLAIN
from fcp_orpar.compiler.forms import Clause, Goal, Procedure
from fcp_orpar.compiler.maps import MAP
from fcp_orpar.compiler.normalise import Normaliser
from fcp_orpar.compiler.selection import emit_procedure
from fcp_orpar.compiler.waking import add_wake_points
from fcp_orpar.engine.database.database import Database
from fcp_orpar.engine.database.predicate import Predicate
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.instructions import system
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.keys import Key, key_of

LOG = "$proof"
EXIT = 0
CLAUSE = 1  # the detail is the clause's index
TABLE = 2  # the detail is the depth before the call
BUILTIN = 3
META = 4  # a goal that was known only at run time
LEAF = 5  # opens nothing
JOINED = 6  # opens nothing; the goal is a list of the logs of a forked maplist's chunks

_OPAQUE = {("\\+", 1), ("not", 1), ("forall", 2), ("findall", 3), ("findall", 4), ("aggregate_all", 3)}
_OPAQUE |= {("\\=", 2)}


def _log(kind: int, goal: Value = 0, detail: Value = 0) -> list[Goal]:
    earlier, before, count = Var(), Var(), Var()
    return [
        Goal("$getval", [LOG, earlier]),
        Goal("=", [earlier, Term("step", before, Var(), Var(), Var(), Var())]),
        Goal("is", [count, Term("+", before, 1)]),
        Goal("b_setval", [LOG, Term("step", count, kind, goal, detail, earlier)]),
    ]


def chunk_clauses() -> list[tuple[Value, Value]]:
    """For `library/maps.pl`: a chunk keeps a log of its own, which is copied with its answer."""
    slices, closure, log, outer = Var(), Var(), Var(), Var()
    chunk = [
        Goal("$getval", [LOG, outer]),
        Goal("b_setval", [LOG, Term("step", 0, 0, 0, 0, 0)]),
        Goal("$map_lists", [slices, closure]),
        Goal("$getval", [LOG, log]),
        Goal("b_setval", [LOG, outer]),
    ]
    return [
        (Term("$map_chunk", slices, closure, log), _body(chunk)),
        (Term("$map_joined", log), _body(_log(JOINED, log))),
    ]


def _body(goals: Sequence[Goal]) -> Value:
    terms = [Term(goal.name, *goal.args) for goal in goals]
    return reduce(lambda rest, term: Term(",", term, rest), reversed(terms))


def _term(name: str, args: Sequence[Value]) -> Value:
    name = name.removeprefix(PLAIN)
    return Term(name, *args) if args else name


def _forked(name: str, args: Sequence[Value]) -> Value:
    """The `&` for which a fork stands."""
    described = [*args[0], args[1]] if name == "$fork_along" else args[0]
    return reduce(lambda rest, goal: Term("&", goal, rest), (each.args[2] for each in reversed(described)))


class _Normaliser(Normaliser):
    """Remembers which procedures stand for a negation, a findall or the like, and for which goal."""

    def __init__(self, database: Database, sequential: int) -> None:
        super().__init__(database, sequential)
        self.opaque: dict[int | None, Value] = {}
        self._origins: dict[int, tuple[Value, Value]] = {}  # the first of each keeps its id in use

    def rewrite(self, goal: Value, clause: Clause, scope: Clause) -> Value | None:
        rewritten = super().rewrite(goal, clause, scope)
        if rewritten is not None and type(goal) is Term and key_of(goal) in _OPAQUE:
            self._origins[id(rewritten)] = (rewritten, goal)
        return rewritten

    def goal(self, goal: Value, counts: Counter[Var], scope: Clause) -> Goal:
        compiled = super().goal(goal, counts, scope)
        if id(goal) in self._origins:
            self.opaque[compiled.label] = self._origins[id(goal)][1]
        return compiled


class _Logger:
    def __init__(self, database: Database, normaliser: _Normaliser) -> None:
        self._database = database
        self._opaque, self._specialised = normaliser.opaque, normaliser.specialised
        self.procedure = 0  # the label of the one that is being logged
        self._verdicts: list[Value] = []  # the compiler's own variables, on whether to fork

    def clause(self, clause: Clause, opening: list[Goal]) -> None:
        if clause.general is not None:
            self.clause(clause.general, opening)
        guards, neck = clause.guards, len(clause.guards) + clause.commits
        goals = [*clause.goals[:neck], *opening]
        for guard in guards:
            goals += self._logged(guard)[1:]
        for goal in clause.goals[neck:]:
            goals += self._logged(goal)
        clause.goals = goals + (_log(EXIT) if opening else [])

    def _logged(self, goal: Goal) -> list[Goal]:
        name, args, label = goal
        if label in self._opaque:
            return [goal, *_log(LEAF, self._opaque[label])]
        if label in self._specialised and label != self.procedure:
            return [*_log(BUILTIN, self._specialised[label]), goal, *_log(EXIT)]
        if name in ("$fork", "$fork_along"):
            return [*_log(BUILTIN, _forked(name, args)), goal, *_log(EXIT)]
        if name == MAP:
            return [*_log(BUILTIN, Term("maplist", args[0], *args[1])), goal, *_log(EXIT)]
        self._verdicts += args[1:] if name == "$try_inline" else ()
        if name == "==" and args[0] in self._verdicts:
            return [goal]
        name = name.removeprefix("$library:")
        if name.startswith("$") or (label and not self._is_library((goal.name, len(args)))):
            return [goal]
        if label is None:
            return [goal, *_log(LEAF, _term(name, args))]
        opening = (
            _log(META, args[0]) if (name, len(args)) == ("call", 1) else _log(BUILTIN, _term(name, args))
        )
        return [*opening, goal, *_log(EXIT)]

    def _is_library(self, key: Key) -> bool:
        return key in self._database.library and not self._database.defines(key)


def compile_logging(
    database: Database, label: int, clauses: Sequence[tuple[Value, Value]], key: Key, kind: int, shown: bool
) -> Assembly:
    """As `compile_predicate`. Unless it is `shown`, the predicate has no node, though its goals do."""
    normaliser = _Normaliser(database, kind & L.SEQUENTIAL)
    sources = normaliser.predicate(label, key[1], clauses, kind)
    indices = {id(clause): index for index, clause in enumerate(sources)}
    procedures: list[Procedure] = normaliser.procedures
    if database.coroutining:
        add_wake_points(procedures, database)
    logger, code = _Logger(database, normaliser), Assembly()
    for procedure in procedures:
        logger.procedure = procedure.label
        for clause in procedure.clauses:
            opens = shown and id(clause) in indices
            logger.clause(
                clause, _log(CLAUSE, _term(key[0], clause.args), indices[id(clause)]) if opens else []
            )
        emit_procedure(code, procedure, database)
    return code


def wrap_table(database: Database, predicate: Predicate, table: int) -> Assembly:
    """Code for the predicate that logs a call of `table`. It does not tick, so it is no call itself."""
    key = predicate.key
    clause = Clause([Var() for _ in range(key[1])])
    opening = _log(TABLE, _term(key[0], clause.args), clause.depth)
    clause.goals = [*opening, Goal(key[0], clause.args, table), *_log(EXIT)]
    code = Assembly()
    code.enter(predicate.label, 0, key[1])
    code.emit(system.try_compiled, predicate.label, predicate.record, key[1])
    ClauseWriter(code, clause, database, key[1]).write(lambda commits: None)
    return code
