"""Instructions of the machine's own code: meta-calls, ranges, tables, fences, and the ways back to Python."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.areas import TRAIL
from fcp_orpar.machine.cells import (
    ATOM,
    INT,
    LEVEL,
    NIL,
    STRUCT,
    arguments_of,
    functor,
    functor_arity,
    functor_name,
    functor_of,
    is_compound,
    known_atom,
    small,
    tag,
)
from fcp_orpar.machine.heap.collector import WAKE_MARK, poll_if_due
from fcp_orpar.machine.heap.copying import HAS_ATTRIBUTES
from fcp_orpar.machine.heap.weighing import begin_step
from fcp_orpar.machine.instructions.choice import fill_choice, record_alternative, restore
from fcp_orpar.machine.instructions.definition import Arity, Place, instruction, jump, trail, transfer
from fcp_orpar.machine.kernel import Memory, Registers, apply, inline, kernel, rarely
from fcp_orpar.machine.paths.accesses import is_avoided, note_read
from fcp_orpar.machine.paths.barrier import BARRED, PASSES
from fcp_orpar.machine.paths.fences import PIECE, PIECE_END
from fcp_orpar.machine.paths.handover import is_at_handover
from fcp_orpar.machine.paths.speculation import SPECULATIVE, TRACING
from fcp_orpar.machine.primitives.attributes import COROUTINING, is_any_woken, may_have_woken, woken
from fcp_orpar.machine.primitives.bags import ANSWERS_AHEAD
from fcp_orpar.machine.primitives.shortcut import DECLINED, SHORTCUTS
from fcp_orpar.machine.registers import reload, spill
from fcp_orpar.machine.state import (
    DETAIL,
    FAULT_PRIMITIVE,
    REPRESENTATION,
    TOIL,
    choice_kind,
    deref,
    fault,
    leave,
    wrong_type,
)
from fcp_orpar.machine.store import cursor
from fcp_orpar.machine.store import tables as T
from fcp_orpar.machine.store.records import (
    CLAUSE_NUMBER,
    NEW_RULES,
    PREDICATE_BIT,
    PREDICATE_COMPILED,
    PREDICATE_FLAGS,
    PREDICATE_FUNCTOR,
    PREDICATE_LABEL,
    find_predicate,
)
from fcp_orpar.machine.text.texts import begin_draft
from fcp_orpar.machine.words import PROGRAM

WAKE_LABEL = PROGRAM.word()


_CALLABLE = known_atom("callable")
_MAX_ARITY = known_atom("max_arity")
RANGE_SIZE = L.CHOICE_SIZE + 24


@transfer
def stop(m: Memory, r: Registers) -> int:
    return L.EXIT


@transfer
def stop_for(m: Memory, r: Registers, reason: int, detail: int) -> int:
    m[DETAIL] = detail
    return leave(m, reason)


@transfer
def stop_in(m: Memory, r: Registers, label: int, reason: int, detail: int, arity: Arity) -> int:
    """Stop in a call, whose label tells Python which registers are live."""
    m[R.TARGET] = label
    return stop_for(m, r, reason, detail)


@kernel
def _take_shortcut(
    m: Memory, number: int, variant: int, a: int, b: int, c: int, d: int, e: int, f: int
) -> int:
    """Some shortcuts look for their arguments where the interpreter has them."""
    if not begin_draft(m):
        return DECLINED
    x = L.X
    m[x] = deref(m, a)
    m[x + 8] = deref(m, b)
    m[x + 16] = deref(m, c)
    m[x + 24] = deref(m, d)
    m[x + 32] = deref(m, e)
    m[x + 40] = deref(m, f)
    top = m[R.H]
    begin_step(m)
    outcome = apply(SHORTCUTS, number, m, variant, m[x], m[x + 8], m[x + 16], m[x + 24], m[x + 32], m[x + 40])
    m[TOIL] += (m[R.H] - top) >> 3
    poll_if_due(m)
    return outcome


@instruction
def try_shortcut(m: Memory, r: Registers, number: int, variant: int, arity: Arity, declined: Place) -> int:
    spill(m, r)
    outcome = _take_shortcut(
        m,
        number,
        variant,
        r.x[0] if arity > 0 else NIL,
        r.x[1] if arity > 1 else NIL,
        r.x[2] if arity > 2 else NIL,
        r.x[3] if arity > 3 else NIL,
        r.x[4] if arity > 4 else NIL,
        r.x[5] if arity > 5 else NIL,
    )
    reload(m, r)
    if outcome == L.NEXT:
        return L.NEXT
    return declined if outcome == DECLINED else L.FAIL


@transfer
def fence(m: Memory, r: Registers) -> int:
    """Backtracking has reached a choice point whose alternatives may belong to others."""
    if r.b == m[PIECE]:
        following = m[r.b + L.CHOICE_NEXT]
        if following & ~L.FOREIGN != 0 if choice_kind(m, r.b) & L.CLAUSES != 0 else following < m[PIECE_END]:
            return jump(r, m[r.b + L.CHOICE_FENCED_RETRY])
    return leave(m, L.FENCED)


@transfer
def barrier(m: Memory, r: Registers) -> int:
    """An explorer hands over as if at the next call, and the driver arrives here. No call is counted."""
    if is_at_handover(m, m[R.DEPTH] - r.fuel):
        m[R.TARGET] = L.BARRIER
        return leave(m, L.SUSPENDED)
    if m[SPECULATIVE] != 0 and m[TRACING] == 0 and m[ANSWERS_AHEAD] == 0:
        m[R.DEPTH] += 1
        return leave(m, L.EFFECT)
    m[PASSES] += 1
    m[R.CP] = m[BARRED]
    return jump(r, m[BARRED])


@transfer
def call_goal(m: Memory, r: Registers, extra: int) -> int:
    """call/N. The goal is in register 0, and `extra` more arguments follow it."""
    goal = deref(m, r.x[0])
    if not is_compound(goal) and (tag(goal) != ATOM or goal == NIL):
        m[FAULT_PRIMITIVE] = -1
        return wrong_type(m, _CALLABLE, goal)
    name = functor_of(m, goal) if is_compound(goal) else functor(goal, 0)
    arity = functor_arity(name)
    if arity + extra > L.MAX_ARITY:
        m[FAULT_PRIMITIVE] = -1
        return fault(m, REPRESENTATION, _MAX_ARITY, 0)
    if arity == 0:
        for number in range(0, extra, 1):
            r.x[number] = r.x[number + 1]
    for number in range(extra if arity > 1 else 0, 0, -1):
        r.x[number + arity - 1] = r.x[number]
    for number in range(0, arity, 1):
        r.x[number] = m[arguments_of(goal) + 8 * number]
    name = functor(functor_name(name), arity + extra)
    predicate = find_predicate(m, name)
    if predicate == 0 or m[predicate + PREDICATE_LABEL] == 0:
        m[DETAIL] = name
        return leave(m, L.UNDEFINED)
    return jump(r, m[predicate + PREDICATE_LABEL])


@transfer
def resume_call(m: Memory, r: Registers) -> int:
    """Make a call that was interrupted. Register 0 holds a term of its label and its arguments."""
    call = deref(m, r.x[0]) - STRUCT
    for number in range(0, functor_arity(m[call]) - 1, 1):
        r.x[number] = m[call + 16 + 8 * number]
    return jump(r, m[call + 8] >> 3)


@transfer
def wake(m: Memory, r: Registers, arity: Arity) -> int:
    """Proceed, after running the goals of any attributed variables that have been bound."""
    if m[COROUTINING] != 0 and may_have_woken(m) and r.tr != m[TRAIL] and m[r.tr - 8] != WAKE_MARK:
        if m[HAS_ATTRIBUTES] != 0 and is_any_woken(m, r.tr, r.b, r.h):
            spill(m, r)
            r.x[0] = woken(m)
            reload(m, r)
            return jump(r, m[WAKE_LABEL])
        m[r.tr] = WAKE_MARK
        r.tr += 8
    return jump(r, m[R.CP])


@instruction
def if_quiet(m: Memory, r: Registers, then: Place) -> int:
    """Goes on to the next instruction if there are goals to wake."""
    if m[HAS_ATTRIBUTES] == 0 or m[r.tr - 8] == WAKE_MARK:
        return then
    if is_any_woken(m, r.tr, r.b, r.h):
        return L.NEXT
    m[r.tr] = WAKE_MARK
    r.tr += 8
    return then


@instruction
def open_range(m: Memory, r: Registers, retry: int) -> int:
    """The registers hold two small integers, the first the lower, and an unbound variable."""
    choice = r.b + RANGE_SIZE
    m[choice - 24] = deref(m, r.x[0])
    m[choice - 16] = deref(m, r.x[1])
    m[choice - 8] = deref(m, r.x[2])
    fill_choice(m, r, choice, retry, r.h, r.tr)
    m[choice + L.CHOICE_NEXT] = 1
    r.b = choice
    return L.NEXT


@instruction
def first_in_range(m: Memory, r: Registers) -> int:
    trail(m, r, m[r.b - 8], m[r.b - 24])
    return L.NEXT


@instruction
def next_in_range(m: Memory, r: Registers) -> int:
    choice = r.b
    restore(m, r)
    number = m[choice + L.CHOICE_NEXT]
    record_alternative(m, choice, number)
    value = small((m[choice - 24] >> 3) + number)
    m[choice + L.CHOICE_NEXT] = number + 1
    trail(m, r, m[choice - 8], value)
    if value == m[choice - 16]:
        r.b = m[choice + L.CHOICE_PREVIOUS]
    return L.NEXT


@inline
def _push_walk(m: Memory, r: Registers, goal: int, predicate: int, retry: int) -> int:
    if is_avoided(m, m[predicate + PREDICATE_BIT]):
        leave(m, L.EFFECT)
        return jump(r, L.LEAVE)
    choice = r.b + cursor.CHOICE_SIZE
    m[choice + cursor.GOAL] = goal
    m[choice + cursor.PREDICATE] = predicate + INT
    fill_choice(m, r, choice, retry, r.h, r.tr)
    r.b = choice
    return L.NEXT


@inline
def _ask_for_code(m: Memory, label: int, predicate: int) -> None:
    """No call is counted, so the first has the same path as the later ones. An explorer hands it over."""
    m[R.TARGET] = label
    m[DETAIL] = m[predicate + PREDICATE_FUNCTOR]
    m[R.DEPTH] += 0 if m[SPECULATIVE] == 0 else 1
    leave(m, L.UNCOMPILED if m[SPECULATIVE] == 0 else L.EFFECT)


@instruction
def try_compiled(m: Memory, r: Registers, own: int, predicate: int, arity: Arity) -> int:
    """Calls that are in the code when the clauses change stay there, which is the logical update view."""
    if rarely(m[predicate + PREDICATE_FLAGS] & NEW_RULES != 0):
        _ask_for_code(m, own, predicate)
        return jump(r, L.LEAVE)
    label = m[predicate + PREDICATE_COMPILED]
    if label == 0 or is_avoided(m, m[predicate + PREDICATE_BIT]):
        return L.NEXT
    note_read(m, m[predicate + PREDICATE_BIT])
    return jump(r, label)


@instruction
def open_call(m: Memory, r: Registers, predicate: int, name: int) -> int:
    """Begin a call of a table, with the goal's arguments in the registers."""
    goal = functor_name(name)
    if functor_arity(name) > 0:
        goal = r.h + STRUCT
        m[r.h] = name
        for number in range(0, functor_arity(name), 1):
            m[r.h + 8 + 8 * number] = r.x[number]
        r.h += 8 + 8 * functor_arity(name)
    m[r.b + cursor.CHOICE_SIZE + cursor.BODY] = NIL
    m[r.b + cursor.CHOICE_SIZE + cursor.REFERENCE] = NIL
    return _push_walk(m, r, goal, predicate, L.CALL_RETRY)


@instruction
def open_clauses(m: Memory, r: Registers) -> int:
    """Begin clause/2. The registers hold the head, the body, a reference and the predicate."""
    m[r.b + cursor.CHOICE_SIZE + cursor.BODY] = r.x[1]
    m[r.b + cursor.CHOICE_SIZE + cursor.REFERENCE] = r.x[2]
    return _push_walk(m, r, deref(m, r.x[0]), deref(m, r.x[3]) - INT, L.CLAUSE_RETRY)


@instruction
def begin_walk(m: Memory, r: Registers) -> int:
    """For a tracer, which will skip some clauses."""
    T.open_table(m, r.b)
    return L.NEXT


@inline
def _end_step(m: Memory, r: Registers, outcome: int) -> int:
    poll_if_due(m)
    reload(m, r)
    if rarely(outcome & T.FAULTED != 0):
        return jump(r, L.LEAVE)
    level = m[r.b + L.CHOICE_PREVIOUS]
    if outcome & T.IS_LAST != 0:
        r.b = level
    if outcome <= T.IS_LAST:
        return L.FAIL
    if outcome & T.HAS_BODY == 0:
        return L.NEXT
    r.x[0] = m[DETAIL]
    r.x[1] = level + LEVEL
    return jump(r, m[T.RULE_LABEL])


@instruction
def first_in_table(m: Memory, r: Registers, as_data: int, arity: Arity) -> int:
    """Goes on to the next instruction for a fact, or for any clause as data."""
    spill(m, r)
    return _end_step(m, r, T.first_clause(m, r.b, as_data != 0))


@instruction
def next_in_table(m: Memory, r: Registers, as_data: int, arity: Arity) -> int:
    restore(m, r)
    spill(m, r)
    outcome = T.next_clause(m, r.b, as_data != 0)
    if outcome & -8 != 0:
        record_alternative(m, r.b, m[(outcome & -8) + CLAUSE_NUMBER])
    else:
        m[R.PT] = m[r.b + L.CHOICE_PT]
    return _end_step(m, r, outcome)


# These read the arguments from memory, or stop the interpreter.
ONLY_INTERPRETED = (stop, stop_for, stop_in, fence, barrier, call_goal, resume_call)
