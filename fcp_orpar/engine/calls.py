"""The calls that are running on a machine, as labels. `database/callers.py` finds their clauses."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fcp_orpar.engine.heap import Heap
from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import frames as F
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.state import REASON, is_fenced, label_field
from fcp_orpar.terms import Value
from fcp_orpar.terms.frames import Frame
from fcp_orpar.terms.keys import Key

GOAL_SIZE = 48  # the parts of a goal that a backtrace shows


class Callee(NamedTuple):
    """The call at which the machine stopped."""

    label: int
    key: Key | None = None  # if the label does not tell
    args: Sequence[Value] | None = None
    inside: Sequence[Frame] = ()  # of a query that it ran


class Calls(NamedTuple):
    site: int  # of the inline goal that was running, or 0
    callee: Callee | None
    continuations: list[int]  # the innermost first
    gap: int = 0  # where some are left out
    left_out: int = 0


def callee_at(memory: Memory, heap: Heap, key: Key | None = None) -> Callee:
    """The machine must have stopped just before a call, or in a built-in."""
    arity = label_field(memory.view, memory[R.TARGET], L.LABEL_ARITY) if key is None else key[1]
    registers = memory.words[L.X >> 3 : (L.X >> 3) + arity].tolist()
    return Callee(memory[R.TARGET], key, heap.glimpse(registers, GOAL_SIZE, {}))


def _with_live_frames(memory: Memory, calls: Calls, label: int, environment: int, base: int) -> Calls:
    count = memory.call(F.list_frames, label, environment, memory[base + L.CHOICE_E])
    kept = memory.words[L.LIVE_FRAMES >> 3 :][: min(count, F.INNERMOST + F.OUTERMOST)].tolist()
    if left_out := count - len(kept):
        oldest = F.INNERMOST + left_out % F.OUTERMOST
        kept[F.INNERMOST :] = kept[oldest:] + kept[F.INNERMOST : oldest]
        calls = calls._replace(gap=len(calls.continuations) + F.INNERMOST, left_out=left_out)
    return calls._replace(continuations=calls.continuations + kept)


def calls_at_throw(memory: Memory, callee: Callee | None, ball: Value, base: int) -> Calls:
    """Of the last ball. `callee` is where Python last threw one, and `base` the query's choice point."""
    site = memory[F.THROWN_AT]
    callee = None if site > 0 or site == F.NO_SITE else callee if site else Callee(0, ("throw", 1), [ball])
    thrown = memory.words[L.THROWN_FRAMES >> 3 :][: min(memory[F.THROWN_COUNT], F.MOST_THROWN)].tolist()
    return _with_live_frames(memory, Calls(max(site, 0), callee, thrown), memory[R.CP], memory[R.E], base)


def running_calls(memory: Memory, heap: Heap, base: int) -> Calls:
    """Between slices. A machine that waits for others stands for the call whose alternatives they have."""
    choice = memory[R.B]
    if memory[R.TARGET] == L.BACKTRACK and choice != base:
        retry = memory[choice + (L.CHOICE_FENCED_RETRY if is_fenced(memory.view, choice) else L.CHOICE_RETRY)]
        label, environment = memory[choice + L.CHOICE_CP], memory[choice + L.CHOICE_E]
        return _with_live_frames(memory, Calls(0, Callee(retry), []), label, environment, base)
    is_at_call = memory[REASON] in (L.SUSPENDED, L.HOST) and memory[R.TARGET] >= L.FIRST_FREE_LABEL
    callee = callee_at(memory, heap) if is_at_call else None
    return _with_live_frames(memory, Calls(0, callee, []), memory[R.CP], memory[R.E], base)
