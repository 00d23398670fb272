"""Running a slice: enter the code, and between entries check the stacks and steer the tracer."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.arithmetic import zero_divisor_ball
from fcp_orpar.machine.collector import collect, environment_top
from fcp_orpar.machine.handover import can_hand_over, can_take_up_next, hand_over, take_up_next
from fcp_orpar.machine.instructions import INSTRUCTIONS
from fcp_orpar.machine.kernel import Memory, Registers, inline, intrinsic, kernel
from fcp_orpar.machine.primitives.probes import UNFINISHED, give_up_probe
from fcp_orpar.machine.state import ZERO_DIVISOR, is_weary, label_field
from fcp_orpar.machine.steering import calls_to_next_turn, turn

NURSERY = 4 << 20
# How often the interpreter reaches a label before Python looks for cached code, and before it compiles.
WARM = 200
HOT = 20_000
BRIEF = 2000  # calls, which take about as long as handing the GIL to another thread and back


@inline
def count_visit(m: Memory, label: int) -> None:
    visits = m[L.COUNTS + label] + 1
    m[L.COUNTS + label] = visits
    if (visits == WARM or visits == HOT) and m[L.HOT_TOP] < L.HOT_END:
        m[m[L.HOT_TOP]] = label
        m[L.HOT_TOP] += 8


@inline
def load_registers(m: Memory, r: Registers) -> None:
    r.h = m[L.H]
    r.tr = m[L.TR]
    r.e = m[L.E]
    r.b = m[L.B]
    r.fuel = m[L.FUEL]
    r.target = m[L.TARGET]


@inline
def store_registers(m: Memory, r: Registers) -> None:
    m[L.H] = r.h
    m[L.TR] = r.tr
    m[L.E] = r.e
    m[L.B] = r.b
    m[L.FUEL] = r.fuel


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
        current = INSTRUCTIONS[m[pc]]
        outcome = current.function(m, r, *(m[operand] for operand in range(pc + 8, pc + current.size, 8)))
        pc += outcome or current.size
    store_registers(m, r)


@inline
def bytes_in_use(m: Memory) -> int:
    stacks = environment_top(m) - m[L.ENVIRONMENTS] + m[L.B] - m[L.CHOICES] + m[L.TR] - m[L.TRAIL]
    return stacks + m[L.H] - m[L.HEAP] + m[L.BAG_TOP] - m[L.BAGS]


@kernel
def make_room(m: Memory, arity: int) -> bool:
    """Collect if it is time. False if the search is over its memory limit all the same."""
    limit = m[L.MEMORY_LIMIT]
    due = m[L.H] + m[L.TR] - m[L.TRAIL] > m[L.NEXT_COLLECTION] or bytes_in_use(m) > limit
    if not due and m[L.COLLECT_ALWAYS] == 0:
        return True
    collect(m, arity)
    used = bytes_in_use(m)
    m[L.NEXT_COLLECTION] = m[L.H] + m[L.TR] - m[L.TRAIL] + min(max(2 * used, NURSERY), max(limit - used, 0))
    return used <= limit - (limit >> 4)


@inline
def _at_suspension(m: Memory) -> int:
    if not make_room(m, label_field(m, m[L.TARGET], L.LABEL_ARITY)):
        return L.EXHAUSTED
    if m[L.PROBE] != 0:
        if m[L.PROBE_LEFT] <= 0:
            give_up_probe(m, UNFINISHED)
            m[L.TARGET] = L.BACKTRACK
        return 0
    if m[L.WATCH_TRIPPED] != 0:
        return L.CLEANUP
    long_path = m[L.PT] > m[L.PATH_ALERT]
    return L.SUSPENDED if m[L.BUDGET] <= 0 or m[L.ATTENTION] != 0 or m[L.HOT_TOP] != L.HOT or long_path else 0


@kernel
def run(m: Memory) -> int:
    """Run for up to BUDGET calls, and return the reason for stopping. Outside, the fuel is always 0."""
    reason = 0
    while reason == 0:
        fuel = max(min(m[L.BUDGET], m[L.POLL_INTERVAL]), 0) if m[L.WATCH_TRIPPED] == 0 else 0
        probing = m[L.PROBE] != 0
        if probing:
            fuel = min(m[L.PROBE_LEFT], m[L.POLL_INTERVAL])
        if m[L.COLLECT_ALWAYS] != 0:
            fuel = min(fuel, 1)
        if m[L.TRACING] != 0 and m[L.RERUN] == 0:
            fuel = max(min(fuel, calls_to_next_turn(m)), 0)
        m[L.FUEL] = fuel
        m[L.DEPTH] += fuel
        m[L.UNSPENT] = 0
        enter(m)
        spent = fuel - m[L.FUEL] - m[L.UNSPENT]
        m[L.DEPTH] -= m[L.FUEL]
        m[L.FUEL] = 0
        m[L.BUDGET] -= spent + (m[L.TOIL] if is_weary(m) else 0)
        m[L.TOIL] = 0
        m[L.PROBE_LEFT] -= spent if probing else 0
        m[L.INFERENCES] += spent if m[L.TRACING] == 0 else 0
        m[L.RETRACED] += 0 if m[L.TRACING] == 0 else spent
        reason = m[L.REASON]
        if m[L.OUT_OF_SCRATCH] != 0:
            m[L.OUT_OF_SCRATCH] = 0
            return L.EXHAUSTED
        if reason == L.SUSPENDED:
            reason = _at_suspension(m)
        elif reason == L.FAULT and m[L.FAULT_KIND] == ZERO_DIVISOR:
            m[L.X] = zero_divisor_ball(m, m[L.FAULT_NAME])
            m[L.TARGET] = m[L.THROW_LABEL]
            reason = 0
        if m[L.TRACING] != 0 and (reason == 0 or reason == L.STEERED):
            reason = turn(m)
        elif reason == L.EFFECT and m[L.ANSWERS_AHEAD] == 0 and can_hand_over(m):
            hand_over(m)
            reason = 0
        elif reason == L.FENCED:
            m[L.TARGET] = L.BACKTRACK
            reason = take_up_next(m) if can_take_up_next(m) else reason
    return reason


@kernel
def run_briefly(m: Memory) -> int:
    """As `run`, but it soon suspends, and so need not give up the GIL."""
    spare = max(m[L.BUDGET] - BRIEF, 0)
    m[L.BUDGET] -= spare
    reason = run(m)
    m[L.BUDGET] += spare
    return reason
