"""What the primitives of `machine.primitives.constraints` do. The library has checked their arguments."""

from __future__ import annotations

from fcp_orpar.machine.cells import BIG, INT, LIST, NIL, REF, STRUCT, functor, kind_of, known_atom, small, tag
from fcp_orpar.machine.constraints import domains as D
from fcp_orpar.machine.constraints import kinds as K
from fcp_orpar.machine.constraints import records as V
from fcp_orpar.machine.constraints.bounds import INF, SUP, after, is_infinite, make_sure_of, sign
from fcp_orpar.machine.constraints.comparisons import read_runs
from fcp_orpar.machine.constraints.narrowing import announce, fix, keep_runs, remove, within
from fcp_orpar.machine.constraints.propagation import begin, finish, schedule
from fcp_orpar.machine.constraints.records import MAX, MIN, VARIABLES, head, record_of, tail
from fcp_orpar.machine.constraints.selection import degree, select
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.primitives import constraints as P
from fcp_orpar.machine.primitives.definition import unifies
from fcp_orpar.machine.state import TYPE, allocate, assign, cons, deref, fault

_EQUAL, _DIFFERENT, _NOT_ABOVE, _ABOVE = (known_atom(name) for name in "=\\<>")
_ASK_MIN, _ASK_MAX, _ASK_SIZE, _ASK_RUNS, _ASK_DEGREE, _ASK_PENDING = map(small, range(6))
_PAIR = functor(known_atom("-"), 2)
_INTEGER = known_atom("integer")
_ROOM_FOR_A_VARIABLE = 256


@inline
def _length(m: Memory, items: int) -> int:
    count = 0
    while tag(items) == LIST:
        items = tail(m, items)
        count += 1
    return count


@kernel
def _post(m: Memory, code: int, variables: int, data: int) -> bool:
    """The first item of `data` is for SHOWN."""
    count = _length(m, variables)
    arity = (VARIABLES - V.FIRST >> 3) + count + _length(m, data) - 1
    if not make_sure_of(m, 8 * arity + count * _ROOM_FOR_A_VARIABLE):
        return False
    p = V.new_structure(m, arity)
    m[p + V.KIND] = small(code & 0xFF)
    m[p + V.WIDTH] = small(8 * count)
    m[p + V.SHOWN] = head(m, data)
    m[p + V.NEXT] = NIL
    for slot in range(V.data_of(m, p), p + V.FIRST + 8 * arity, 8):
        data = tail(m, data)
        m[slot] = head(m, data)
    for slot in range(p + VARIABLES, V.data_of(m, p), 8):
        m[slot] = record_of(m, head(m, variables))
        event = code >> 8 & 15 if slot == p + VARIABLES else code >> 12
        if event == K.BY_SIGN:
            event = K.RAISED if sign(m, m[slot + 8 * count]) > 0 else K.LOWERED
        if not D.is_fixed(m, m[slot]):
            V.subscribe(m, m[slot], event, p)
        variables = tail(m, variables)
    schedule(m, p)
    return True


@kernel
def _merge(m: Memory, x: int, y: int) -> bool:
    """The variables of two records have been unified, and `y` is the record that it keeps."""
    for event in range(0, K.NARROWED + 1, 1):
        waiting = m[x + V.WAITING + 8 * event]
        while waiting != NIL:
            p = m[waiting - LIST]
            if m[p + V.KIND] != small(K.RETIRED):
                for slot in range(p + VARIABLES, V.data_of(m, p), 8):
                    if m[slot] == x:
                        assign(m, slot, y)
                V.subscribe(m, y, event, p)
                schedule(m, p)
            waiting = m[waiting - LIST + 8]
    return keep_runs(m, y, m[P.RUNS], D.list_runs(m, x, m[P.RUNS]))


@inline
def _unified(m: Memory, x: int, other: int) -> bool:
    if tag(other) != REF:
        return fix(m, x, other)
    y = V.find_record(m, other)
    if y != 0:
        return x == y or _merge(m, x, y)
    V.attach(m, other, x)
    return True


@inline
def _narrow(m: Memory, x: int, relation: int, value: int) -> bool:
    if relation == _EQUAL:
        return fix(m, x, value)
    if relation == _DIFFERENT:
        return remove(m, x, value)
    return within(m, x, INF, value) if relation == _NOT_ABOVE else within(m, x, after(m, value), SUP)


@inline
def _resume(m: Memory, pending: int) -> bool:
    while tag(pending) == LIST:
        item = head(m, pending)
        if tag(item) == LIST:
            announce(m, head(m, item), tail(m, item) - INT)
        else:
            schedule(m, item)
        pending = tail(m, pending)
    return True


@kernel
def _runs_as_list(m: Memory, x: int) -> int:
    runs = NIL
    end = D.list_runs(m, x, m[P.RUNS])
    if make_sure_of(m, 3 * (end - m[P.RUNS])):
        for run in range(end - 16, m[P.RUNS] - 16, -16):
            pair = allocate(m, 24)
            m[pair] = _PAIR
            m[pair + 8] = m[run]
            m[pair + 16] = m[run + 8]
            runs = cons(m, pair + STRUCT, runs)
    return runs


@kernel
def _pending(m: Memory, x: int) -> int:
    """SHOWN of each propagator that has not retired. They retire, so that each is listed once."""
    found = NIL
    for field in range(V.WAITING, V.WAITING_END, 8):
        waiting = m[x + field]
        while waiting != NIL:
            p = m[waiting - LIST]
            if m[p + V.KIND] != small(K.RETIRED) and m[p + V.SHOWN] != NIL:
                found = cons(m, m[p + V.SHOWN], found)
                V.retire(m, p)
            waiting = m[waiting - LIST + 8]
    return found


@kernel
def _ask(m: Memory, x: int, question: int) -> int:
    if question == _ASK_MIN or question == _ASK_MAX:
        return m[x + MIN] if question == _ASK_MIN else m[x + MAX]
    if question == _ASK_SIZE:
        return SUP if is_infinite(m[x + MIN]) or is_infinite(m[x + MAX]) else D.size_of(m, x)
    if question == _ASK_RUNS:
        return _runs_as_list(m, x)
    return small(degree(m, x)) if question == _ASK_DEGREE else _pending(m, x)


@kernel
def perform(m: Memory, operation: int, a: int, b: int, c: int, d: int) -> int:
    a = deref(m, a)
    b = deref(m, b)
    if operation == P.SELECT:
        return select(m, a >> 3, b, c, d)
    mark = begin(m)
    if operation == P.TAKE:
        is_possible = _narrow(m, record_of(m, head(m, tail(m, a))), b, head(m, a))
    elif operation == P.NARROW:
        is_possible = _narrow(m, record_of(m, a), b, deref(m, c))
    elif operation == P.POST:
        is_possible = _post(m, a >> 3, b, deref(m, c))
    elif operation == P.RESTRICT:
        x = record_of(m, a)
        is_possible = keep_runs(m, x, m[P.RUNS], read_runs(m, b))
    elif operation == P.UNIFIED:
        if tag(b) != REF and tag(b) != INT and kind_of(m, b) != BIG:
            return fault(m, TYPE, _INTEGER, b)
        is_possible = _unified(m, a, b)
    elif operation == P.RESUME:
        is_possible = _resume(m, a)
    else:
        answer = _ask(m, record_of(m, a), b)
        return finish(m, False, mark, NIL) if m[P.TROUBLE] != 0 else unifies(m, c, answer)
    return finish(m, is_possible, mark, d)
