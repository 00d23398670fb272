"""The unit's entry. `machine.primitives.tabling` numbers the operations."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import tabled as W
from fcp_orpar.machine.cells import INT, NIL
from fcp_orpar.machine.kernel import Memory, kernel, unlikely
from fcp_orpar.machine.paths.speculation import READS
from fcp_orpar.machine.primitives import tabling as P
from fcp_orpar.machine.state import deref, holds
from fcp_orpar.machine.tabling import answers, calls, consumers, dropping
from fcp_orpar.machine.tabling import generators as G
from fcp_orpar.machine.tabling import records as T


@kernel
def _for_python(m: Memory, operation: int, a: int) -> int:
    """These leave an evaluation as it is, since it may be hidden."""
    if operation == P.HIDE:
        G.collect_reads(m)
        G.restore_reads(m)
    elif operation == P.REVEAL:
        m[W.EARLIER_READS] = m[READS]
        m[READS] = 0
        G.mind_tracer(m)
    elif operation == P.FORGET_PATH:
        G.forget_path(m)
    elif operation == P.OUTDATE:
        dropping.note_abolition(m)
        dropping.drop_predicate(m, a)
    else:
        return holds(dropping.find_readers(m))
    return L.NEXT


@kernel
def _seldom(m: Memory, operation: int, a: int, b: int) -> int:
    if m[W.CHANGED] != 0:
        G.note_changes(m)
    if operation == P.ABOLISH:
        return dropping.abolish(m, dropping.ALL if a == NIL else calls.name_of(m, a))
    if operation == P.LIST:
        return calls.list_tables(m, dropping.ALL if a == NIL else calls.name_of(m, a), b)
    if operation == P.FIND:
        return holds(calls.has_table(m, a >> 3, b))
    if operation == P.DROP:
        dropping.note_abolition(m)
        dropping.drop(m, a - INT)
    elif m[W.DROPPED] != 0 or (m[W.TOP] != 0 and m[m[W.CALLS] + T.SET_USED] == 0):
        dropping.sweep(m)
    return L.NEXT


@kernel
def perform(m: Memory, operation: int, a: int, b: int, c: int, d: int) -> int:
    if unlikely(operation >= P.HIDE):
        return _for_python(m, operation, a)
    if unlikely(m[W.ACTIVE] != T.trailed(m, W.RUNNING)):
        G.abandon(m)
    a = deref(m, a)
    b = deref(m, b)
    if operation == P.ADD:
        return answers.add_answer(m, a - INT, b, deref(m, c) != INT, d)
    if operation == P.FEED:
        return consumers.feed(m, a - INT, b)
    if operation == P.TAKE:
        return answers.take_answer(m, m[a - INT], b, c)
    if operation == P.CALL:
        return calls.call_table(m, a >> 3, b, c)
    if operation == P.GO_ON:
        return calls.go_on(m, a, b, c)
    if operation == P.SUSPEND:
        return consumers.suspend(m, a - INT, b, deref(m, c) != INT, d)
    return _seldom(m, operation, a, b)
