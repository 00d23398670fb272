"""The primitives of `library/tabling.pl`, which enter the unit `machine.tabling`."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import tabled as W
from fcp_orpar.machine.cells import NIL
from fcp_orpar.machine.heap.unification import unify
from fcp_orpar.machine.kernel import Memory, inline
from fcp_orpar.machine.primitives.definition import primitive
from fcp_orpar.machine.state import assign, deref
from fcp_orpar.machine.units import declare_unit, in_unit

UNIT = declare_unit("fcp_orpar.machine.tabling.entry")
CALL, GO_ON, ADD, FEED, TAKE, SUSPEND, ABOLISH, LIST, FIND, DROP, SWEEP = range(11)
HIDE, REVEAL, FORGET_PATH, OUTDATE, FIND_READERS = range(11, 16)  # for `engine.tables`


@inline
def _perform(m: Memory, operation: int, a: int, b: int) -> int:
    return in_unit(m, UNIT, operation, a, b, NIL, NIL)


@primitive("$call_table")
def call_table(m: Memory, spec: int, goal: int, step: int) -> int:
    return in_unit(m, UNIT, CALL, spec, goal, step, NIL)


@primitive("$evaluate_table")
def evaluate_table(m: Memory, call: int, goal: int, step: int) -> int:
    return in_unit(m, UNIT, GO_ON, call, goal, step, NIL)


@primitive("$add_answer")
def add_answer(m: Memory, table: int, template: int, is_merged: int, step: int) -> int:
    return in_unit(m, UNIT, ADD, table, template, is_merged, step)


@primitive("$feed_consumer")
def feed_consumer(m: Memory, consumer: int, continuation: int) -> int:
    return _perform(m, FEED, consumer, continuation)


@primitive("$take_answer")
def take_answer(m: Memory, place: int, template: int, goal: int) -> int:
    return in_unit(m, UNIT, TAKE, place, template, goal, NIL)


@primitive("$suspend_consumer")
def suspend_consumer(m: Memory, table: int, template: int, is_negated: int, step: int) -> int:
    return in_unit(m, UNIT, SUSPEND, table, template, is_negated, step)


@primitive("$abolish_tables")
def abolish_tables(m: Memory, goal: int) -> int:
    """Those of a goal's predicate, or with `[]` all. It must come first in a predicate of one clause."""
    return _perform(m, ABOLISH, goal, NIL)


@primitive("$list_tables")
def list_tables(m: Memory, goal: int, found: int) -> int:
    return _perform(m, LIST, goal, found)


@primitive("$has_table")
def has_table(m: Memory, spec: int, goal: int) -> int:
    return _perform(m, FIND, spec, goal)


@primitive("$drop_table")
def drop_table(m: Memory, table: int) -> int:
    return _perform(m, DROP, table, NIL)


@primitive("$in_table")
def in_table(m: Memory) -> int:
    return L.NEXT if m[W.RUNNING] != 0 else L.FAIL


@primitive("$sweep_tables")
def sweep_tables(m: Memory) -> int:
    return _perform(m, SWEEP, NIL, NIL)


@inline
def _delays(m: Memory, word: int) -> int:
    return NIL if m[word] == 0 else m[word]


@primitive("$delays")
def delays(m: Memory, old: int, new: int) -> int:
    """The list of what the branch relies on, and the one to put in its place."""
    if not unify(m, old, _delays(m, W.DELAYS)):
        return L.FAIL
    assign(m, W.DELAYS, 0 if deref(m, new) == NIL else deref(m, new))
    return L.NEXT
