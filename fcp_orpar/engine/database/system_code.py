"""The machine's own code: what the labels in `layout` do, and the predicates that Prolog cannot define."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from fcp_orpar.compiler.assembler import Assembly, Place
from fcp_orpar.compiler.forms import Meters
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.instructions import control, system
from fcp_orpar.machine.primitives.shortcut import SHORTCUT_FOR

MAX_CALL_ARITY = 12


class _SystemCode(Assembly):
    def label(self, label: int, kind: int = 0, arity: int = 0, steer: int = 0) -> None:
        """Of these labels, only those of waking, ranges and tables are for the native tiers."""
        is_native = kind & (L.RANGE | L.TABLE) or label in (L.RETURN, L.TRUE_LABEL)
        self.enter(label, kind, arity, steer=steer, interpreted=not is_native)

    def predicate(self, label: int, arity: int, kind: int = 0, steer: int = 0) -> None:
        self.label(label, kind, arity, steer)
        self.emit(control.tick, label, arity)

    def walk_table(self, steer: int, as_data: bool, *opening: Any) -> None:
        """`opening` is the instruction that pushes the choice point, and its operands."""
        self.emit(*opening)
        self.emit(system.first_in_table, as_data, 2)
        self.emit(system.wake, 1)
        self.label(steer)
        self.emit(*opening)
        self.emit(system.begin_walk)
        self.emit(system.stop_for, L.STEERED, 0)

    def count(self, label: int, steer: int, retry: int, kind: int) -> None:
        self.predicate(label, 3, kind, steer)
        self.emit(system.open_range, retry)
        self.emit(system.first_in_range)
        self.emit(system.wake, 1)
        self.label(retry, kind)
        self.emit(system.next_in_range)
        self.emit(control.tick, L.TRUE_LABEL, 0)  # or a loop of failures would never be polled
        self.emit(system.wake, 1)
        self.label(steer)
        self.emit(system.open_range, retry)
        self.emit(system.stop_for, L.STEERED, 0)


def fixed_labels() -> Assembly:
    code = _SystemCode()
    code.label(L.LEAVE)
    code.emit(system.stop)
    code.label(L.SUSPEND)
    code.emit(system.stop_for, L.SUSPENDED, 0)
    code.label(L.FENCE)
    code.emit(system.fence)
    code.label(L.BARRIER)
    code.emit(system.barrier)
    code.label(L.BACKTRACK)
    code.emit(control.backtrack)
    code.label(L.RETURN)
    code.emit(system.wake, 1)
    code.predicate(L.TRUE_LABEL, 0)
    code.emit(system.wake, 1)
    code.label(L.QUERY_END)
    code.label(L.QUERY_FAILED, L.QUERY)
    code.emit(system.stop_for, L.FAILED, 0)
    for label in (L.CALL_RETRY, L.CLAUSE_RETRY):
        code.label(label, L.TABLE)
        code.emit(system.next_in_table, label == L.CLAUSE_RETRY, 2)
        code.emit(system.wake, 1)
    return code


def system_predicates(new_label: Callable[[], int]) -> tuple[Assembly, dict[tuple[str, int], int]]:
    code = _SystemCode()
    labels = {("true", 0): L.TRUE_LABEL, ("$wake", 0): L.RETURN}
    for arity in range(1, MAX_CALL_ARITY + 1):
        code.label(labels.setdefault(("call", arity), new_label()))
        code.emit(system.call_goal, arity - 1)
    code.label(labels.setdefault(("$resume_call", 1), new_label()))
    code.emit(system.resume_call)

    for name, kind in (("$range", L.RANGE), ("$forever", L.RANGE | L.SEQUENTIAL)):
        code.count(labels.setdefault((name, 3), new_label()), new_label(), new_label(), kind)
    steer = new_label()
    code.predicate(labels.setdefault(("$clauses", 4), new_label()), 4, L.TABLE, steer)
    code.walk_table(steer, True, system.open_clauses)
    return code, labels


def table_predicate(
    label: int, steer: int, record: int, name: int, arity: int, meters: Meters | None = None
) -> Assembly:
    code = _SystemCode(meters)
    code.growth = 8 * arity
    code.label(label, L.TABLE, arity, steer)
    code.emit(system.try_compiled, label, record, arity)
    code.emit(control.tick, label, arity)
    code.meter(label, is_call=True)
    code.walk_table(steer, False, system.open_call, record, name)
    return code


def hosted_predicate(label: int, name: str, arity: int, number: int) -> Assembly:
    """A built-in written in Python."""
    code = _SystemCode()
    shortcut, declined = SHORTCUT_FOR.get((name, arity)), Place()
    code.enter(label, 0, arity, interpreted=shortcut is None)
    code.emit(control.tick, label, arity)
    if shortcut is not None:
        code.emit(system.try_shortcut, *shortcut, arity, declined)
        code.emit(system.wake, 1)
        code.place(declined)
    code.emit(system.stop_in, label, L.HOST, number, arity)
    return code


def stopping_predicate(label: int, arity: int, reason: int, detail: int) -> Assembly:
    """A predicate that is not defined."""
    code = _SystemCode()
    code.predicate(label, arity)
    code.emit(system.stop_in, label, reason, detail, arity)
    return code
