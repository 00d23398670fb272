"""ORCA's static costs for the labels of a machine, read from its clause tables when they are first needed.

The rules are those of `orca`. Reading the code rather than the source covers the library and the compiler's
own procedures alike, and leaves nothing to record or send. A unit is the code of one predicate: its own
procedure, then those of its control constructs, each after the one that calls it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache

from fcp_orpar.engine.database.protected import is_protected
from fcp_orpar.engine.memory import Memory
from fcp_orpar.granularity.graph import components
from fcp_orpar.loader import assembly
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.instructions import choice, control, data, system
from fcp_orpar.machine.instructions.runs import instruction_of
from fcp_orpar.machine.store import records as store

_Call = tuple[int, int]  # the label called, and the continuation or 0


@dataclass
class _Procedure:
    retry: int = 0
    clauses: list[list[_Call]] = field(default_factory=lambda: [[]])
    resolves: bool = False  # its clauses are the predicate's own, and not branches of a control construct


_Unit = dict[int, _Procedure]  # by label


def _instructions(memory: Memory, start: int, end: int) -> Iterator[tuple[object, list[int]]]:
    while start < end:
        instruction = instruction_of(memory[start])
        yield instruction.function, memory.words[(start >> 3) + 1 : start + instruction.size >> 3].tolist()
        start += instruction.size


def _read_unit(memory: Memory, header: int) -> _Unit:
    start = header + 16 + 8 * memory[header + 8]
    unit: _Unit = {}
    constants: list[int] = []
    procedure, clause = _Procedure(), 0
    for function, operands in _instructions(memory, start, start + memory[header]):
        if function is control.tick:
            procedure, clause, constants = _Procedure(resolves=not unit), 0, []
            unit[operands[0]] = procedure
        elif function is data.put_constant:
            constants.append(operands[1])
        elif function is choice.mark and len(procedure.clauses) == 1:  # it began with the set of its clauses
            procedure.clauses = [[] for _ in range(constants[0].bit_length())]
        elif function is choice.enter_clause:
            clause = operands[1].bit_length() - 1
        elif function is choice.write_choice:
            procedure.retry = operands[1]
        elif function is control.call or function is control.execute:
            procedure.clauses[clause].append((operands[0], operands[2] if function is control.call else 0))
    for procedure in unit.values():
        if len(procedure.clauses) == L.MAX_CLAUSES:  # the last only leads to the rest
            unit[procedure.clauses[-1][-1][0]].resolves = procedure.resolves
    return unit


@cache
def _builtins() -> frozenset[int]:
    """The labels of ISO built-ins, some of which are written in Prolog."""
    library = {(name, arity): labels for name, arity, *labels in assembly.library().predicates}
    return frozenset(
        label
        for key, labels in library.items()
        if is_protected(key, library) and not key[0].startswith("$")
        for label in labels
    )


class LabelCosts:
    """Valid for as long as the machine has the same program."""

    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._predicates: dict[int, int] = {}  # by unit
        self._clauses: dict[int, list[int]] = {}
        self._pending: dict[int, int] = {}

    def clauses(self, retry: int) -> list[int]:
        """The cost of each clause of the procedure with this retry label."""
        if retry not in self._clauses:
            self._analyse(self._unit_of(retry))
        return self._clauses[retry]

    def pending(self, continuation: int) -> int:
        """The cost of the goals that are left in its clause."""
        if continuation not in self._pending:
            self._analyse(self._unit_of(continuation))
        return self._pending.setdefault(continuation, 0)

    def _unit_of(self, label: int) -> int:
        """0 for the machine's own code, which has no clauses."""
        record = L.LABELS + 8 * label
        return (
            0
            if self._memory[record + L.LABEL_KIND] & (L.TABLE | L.RANGE)
            else self._memory[record + L.LABEL_UNIT]
        )

    def _analyse(self, root: int) -> None:
        units: dict[int, _Unit] = {}
        edges: dict[int, list[int]] = {}
        waiting = [root]
        while waiting:
            header = waiting.pop()
            if header and header not in units and header not in self._predicates:
                unit = units[header] = _read_unit(self._memory, header)
                controls = set(list(unit)[1:])
                called = {label for each in unit.values() for calls in each.clauses for label, _ in calls}
                edges[header] = [self._unit_of(label) for label in called - controls - _builtins()]
                waiting += edges[header]
        for members in components({key: [each for each in edges[key] if each in units] for key in units}):
            ones = dict.fromkeys(members, 1)
            recursive = {header: self._cost(units[header], ones) for header in members}
            self._predicates |= {header: self._cost(units[header], recursive) for header in members}

    def _cost(self, unit: _Unit, recursive: Mapping[int, int]) -> int:
        """The cost of a predicate, given that of each recursive call. Its labels' costs are noted."""
        controls: dict[int, int] = {}
        for label, procedure in reversed(unit.items()):
            costs = []
            for number, calls in enumerate(procedure.clauses):
                total = 0
                for callee, continuation in reversed(calls):
                    self._pending[continuation] = total
                    total += controls[callee] if callee in controls else self._call(callee, recursive)
                costs.append(total + (procedure.resolves and number < L.MAX_CLAUSES - 1))
            self._clauses[procedure.retry] = costs
            controls[label] = sum(costs)
        return controls[next(iter(unit))]

    def _call(self, label: int, recursive: Mapping[int, int]) -> int:
        if label not in _builtins() and (header := self._unit_of(label)):
            return recursive[header] if header in recursive else self._predicates[header]
        start = self._memory[L.LABELS + 8 * label + L.LABEL_PC]
        code = _instructions(self._memory, start, L.CODE_END)
        function, operands = next(code)
        while function in (system.try_compiled, control.tick):
            function, operands = next(code)
        if function is system.open_call:
            return max(self._memory[operands[0] + store.PREDICATE_LIVE], 1)
        return int(function is system.call_goal)
