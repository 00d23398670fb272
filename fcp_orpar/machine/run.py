"""Running a slice: enter the code, and between entries check the stacks and steer the tracer."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.frames import FAULT_SITE, split_site, throw_from_site
from fcp_orpar.machine.heap.collector import NEXT_COLLECTION
from fcp_orpar.machine.heap.room import COLLECT_ALWAYS, make_room
from fcp_orpar.machine.heap.visits import OUT_OF_SCRATCH
from fcp_orpar.machine.instructions.meters import note_stop
from fcp_orpar.machine.instructions.runs import instruction_of
from fcp_orpar.machine.kernel import Memory, Registers, inline, intrinsic, kernel
from fcp_orpar.machine.numbers.arithmetic import arithmetic_ball
from fcp_orpar.machine.paths.handover import can_hand_over, can_take_up_next, hand_over, take_up_next
from fcp_orpar.machine.paths.probes import PROBE, PROBE_LEFT, UNFINISHED, give_up_probe
from fcp_orpar.machine.paths.speculation import RERUN, TRACING
from fcp_orpar.machine.paths.steering import PATH_ALERT, RETRACED, calls_to_next_turn, turn
from fcp_orpar.machine.paths.strides import NEXT_LINK, follow_stride, guard_stride
from fcp_orpar.machine.primitives.bags import ANSWERS_AHEAD
from fcp_orpar.machine.profile import HOT_TOP, NEWS, RETURNING
from fcp_orpar.machine.registers import load_registers, store_registers
from fcp_orpar.machine.standby import EXTRAS, SERVE, ask
from fcp_orpar.machine.state import (
    ARITHMETIC,
    ATTENTION,
    BUDGET,
    FAULT_CULPRIT,
    FAULT_KIND,
    FAULT_NAME,
    REASON,
    TOIL,
    UNSPENT,
    WATCH_TRIPPED,
    is_weary,
    label_field,
)
from fcp_orpar.machine.words import PROGRAM, QUERY

POLL_INTERVAL = PROGRAM.word()  # calls between checks of the stacks, few enough that none can overflow
INFERENCES = QUERY.word()

_POLLS_A_REPORT = 4  # each stop for hot labels may have to wait for the compiler's thread
BRIEF = 2000  # calls, which take about as long as handing the GIL to another thread and back


class _CheckedRegisters:
    """The X registers of the interpreter below, which live in memory."""

    def __init__(self, m: Memory) -> None:
        self._m = m

    def __getitem__(self, number: int) -> int:
        return self._m[L.X + 8 * number]

    def __setitem__(self, number: int, cell: int) -> None:
        self._m[L.X + 8 * number] = cell


@intrinsic
def enter(m: Memory) -> None:
    """Run from the label in TARGET until an instruction exits. `native` builds this same loop."""
    r = Registers()
    r.x = _CheckedRegisters(m)
    load_registers(m, r)
    outcome = L.JUMP
    pc = 0
    while outcome != L.EXIT:
        if outcome == L.FAIL:
            r.target = m[r.b + L.CHOICE_RETRY]
        if outcome in (L.FAIL, L.JUMP):
            pc = label_field(m, r.target, L.LABEL_PC)
        current = instruction_of(m[pc])
        outcome = current.function(m, r, *(m[operand] for operand in range(pc + 8, pc + current.size, 8)))
        pc += outcome or current.size
    store_registers(m, r)


@inline
def _at_suspension(m: Memory, polls: int) -> int:
    if not make_room(m, label_field(m, m[R.TARGET], L.LABEL_ARITY)):
        return L.EXHAUSTED
    if m[PROBE] != 0:
        if m[PROBE_LEFT] <= 0:
            give_up_probe(m, UNFINISHED)
            m[R.TARGET] = L.BACKTRACK
        return 0
    if m[WATCH_TRIPPED] != 0:
        return L.CLEANUP
    long_path = m[R.PT] > m[PATH_ALERT]
    for_the_tier = (m[HOT_TOP] != L.HOT and polls >= _POLLS_A_REPORT) or m[NEWS] != 0
    return L.SUSPENDED if m[BUDGET] <= 0 or m[ATTENTION] != 0 or for_the_tier or long_path else 0


@inline
def _is_served(m: Memory, reason: int) -> bool:
    """In place of Python."""
    is_for_python = reason == L.HOST or reason == L.FAULT or reason == L.CLEANUP
    return is_for_python and ask(m, EXTRAS, SERVE, reason, 0, 0) != 0


@kernel
def run(m: Memory) -> int:
    """Run for up to BUDGET calls, and return the reason for stopping. Outside, the fuel is always 0."""
    reason = 0
    polls = 0
    until_poll = m[POLL_INTERVAL]
    while reason == 0:
        fuel = max(min(m[BUDGET], until_poll), 0) if m[WATCH_TRIPPED] == 0 else 0
        probing = m[PROBE] != 0
        if probing:
            fuel = min(m[PROBE_LEFT], until_poll)
        if m[COLLECT_ALWAYS] != 0:
            fuel = min(fuel, 1)
        if m[TRACING] != 0 and m[RERUN] == 0:
            fuel = max(min(fuel, calls_to_next_turn(m)), 0)
        striding = m[NEXT_LINK] != 0
        if striding:
            fuel = guard_stride(m, fuel)
        m[R.FUEL] = fuel
        m[R.DEPTH] += fuel
        m[UNSPENT] = 0
        m[FAULT_SITE] = 0
        enter(m)
        spent = fuel - m[R.FUEL] - m[UNSPENT]
        until_poll = max(m[R.FUEL], 0)
        m[R.DEPTH] -= m[R.FUEL]
        m[R.FUEL] = 0
        m[BUDGET] -= spent + (m[TOIL] if is_weary(m) else 0)
        m[TOIL] = 0
        m[PROBE_LEFT] -= spent if probing else 0
        m[INFERENCES] += spent if m[TRACING] == 0 else 0
        m[RETRACED] += 0 if m[TRACING] == 0 else spent
        reason = follow_stride(m, m[REASON]) if striding else m[REASON]
        if m[OUT_OF_SCRATCH] != 0:
            m[OUT_OF_SCRATCH] = 0
            return L.EXHAUSTED
        split_site(m)
        if reason == L.SUSPENDED:
            polls += 1
            reason = _at_suspension(m, polls)
        if _is_served(m, reason):
            until_poll = 0 if m[R.H] > m[NEXT_COLLECTION] else until_poll
            reason = 0
            continue
        until_poll = m[POLL_INTERVAL]
        if reason == L.FAULT and m[FAULT_KIND] == ARITHMETIC:
            throw_from_site(m, arithmetic_ball(m, m[FAULT_NAME], m[FAULT_CULPRIT]))
            reason = 0
        note_stop(m, reason)
        if m[TRACING] != 0 and (reason == 0 or reason == L.STEERED):
            reason = turn(m)
        elif reason == L.EFFECT and m[ANSWERS_AHEAD] == 0 and can_hand_over(m):
            hand_over(m)
            reason = 0
        elif reason == L.FENCED:
            m[R.TARGET] = L.BACKTRACK
            reason = take_up_next(m) if can_take_up_next(m) else reason
    m[RETURNING] = 1
    return reason


@kernel
def run_briefly(m: Memory) -> int:
    """As `run`, but it soon suspends, and so need not give up the GIL."""
    spare = max(m[BUDGET] - BRIEF, 0)
    m[BUDGET] -= spare
    reason = run(m)
    m[BUDGET] += spare
    return reason
