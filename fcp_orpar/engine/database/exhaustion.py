"""The error for a search that has run out of memory, with the predicate to blame where one is known."""

from __future__ import annotations

from collections.abc import Iterator

from fcp_orpar.engine.core import Core
from fcp_orpar.engine.database.database import Database
from fcp_orpar.engine.database.tabling import predicate_of
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine import tabled as W
from fcp_orpar.machine.cells import INT, functor_arity, functor_name
from fcp_orpar.machine.state import label_field
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.keys import Key, key_of
from fcp_orpar.terms.writer import format_term

_NEWEST_FRAMES = 64


def memory_error(core: Core, database: Database) -> Value:
    memory = core.memory
    is_full, memory[W.IS_FULL] = memory[W.IS_FULL], 0
    context: Value = Var()
    if (key := _left_recursion(core, database)) is not None and not is_full:
        culprit = database.modules.indicator(key)
        advice = f"it is left recursive, which needs `:- table {format_term(culprit, quoted=True)}.`"
        context = Term("context", culprit, advice)
    elif name := is_full if is_full > 1 else _running_table(core):
        key = predicate_of((core.atoms.by_number[functor_name(name) >> 3], functor_arity(name)))
        context = Term("context", database.modules.indicator(key), Var())
    return Term("error", Term("resource_error", "table_space" if is_full else "memory"), context)


def _running_table(core: Core) -> int:
    """The functor of its goal, or 0."""
    memory = core.memory
    if not memory[W.RUNNING]:
        return 0
    from fcp_orpar.machine.tabling import records

    return memory[memory[memory[W.RUNNING] - INT + records.GENERATOR_TABLE] + records.TABLE_CALL + 8]


def _first_goals(body: Value) -> Iterator[Key]:
    """Those that a clause may call before it has done anything but unify."""
    pending = [body]
    while pending:
        goal = pending.pop()
        if type(goal) not in (str, Term):
            continue
        key = key_of(goal)
        if key == (";", 2):
            pending += goal.args
        elif key in ((",", 2), ("->", 2), ("*->", 2)):
            first = goal.args[0]
            pending.append(
                goal.args[type(first) is Term and key_of(first) == ("=", 2) and type(first.args[1]) is Var]
            )
        else:
            yield key


def _is_left_recursive(database: Database, key: Key) -> bool:
    seen, pending = set[Key](), [key]
    while pending and key not in seen:
        predicate = database.predicates.get(pending.pop())
        if predicate is not None and predicate.tabled is None:
            clauses = database.rules_of(predicate) if predicate.in_store else predicate.clauses
            fresh = {callee for _, body in clauses for callee in _first_goals(body)} - seen
            seen |= fresh
            pending += fresh
    return key in seen


def _left_recursion(core: Core, database: Database) -> Key | None:
    """A predicate that is running, and can call itself first of all."""
    memory = core.memory
    labels, environment = [memory[R.TARGET], memory[R.CP]], memory[R.E]
    while environment > memory[A.ENVIRONMENTS] and len(labels) < _NEWEST_FRAMES:
        labels.append(memory[environment + L.ENVIRONMENT_CP])
        environment = memory[environment + L.ENVIRONMENT_PREVIOUS]
    units = [label_field(memory.view, label, L.LABEL_UNIT) for label in labels]
    for key, predicate in database.predicates.items():
        label = database.compiled_label(predicate) or predicate.label
        unit = label_field(memory.view, label, L.LABEL_UNIT)
        if unit and units.count(unit) > 2 and _is_left_recursive(database, key):
            return key
    return None
