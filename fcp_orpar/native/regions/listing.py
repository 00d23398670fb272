"""A clause table as the region compiler reads it: its instructions, their profile, what is live."""

from __future__ import annotations

import ast
from bisect import bisect_right
from collections.abc import Callable
from functools import cache, cached_property
from typing import NamedTuple, TypeAlias

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.instructions import Instruction, control, data
from fcp_orpar.machine.instructions.code import Decoded, Unit
from fcp_orpar.native.sources import definition_of

Profile: TypeAlias = dict[int, tuple[int, int, int]]  # by offset: tests that held, tests that failed, runs
_ALL = -1


class _Uses(NamedTuple):
    read: list[int]  # operands, by position
    written: list[int]
    reads_others: bool


@cache
def operand_names(instruction: Instruction) -> tuple[str, ...]:
    return instruction.function.__code__.co_varnames[2 : 2 + len(instruction.operands)]


@cache
def _uses(instruction: Instruction) -> _Uses:
    names, nodes = operand_names(instruction), list(ast.walk(definition_of(instruction.function)))
    updated = [node.target for node in nodes if isinstance(node, ast.AugAssign)]
    loaded: set[str] = set()
    stored: set[str] = set()
    for node in nodes:
        match node:
            case ast.Subscript(ast.Attribute(ast.Name("r"), "x"), index, context):
                name = index.id if isinstance(index, ast.Name) else ""
                (stored if isinstance(context, ast.Store) and node not in updated else loaded).add(name)
    registers = [position for position, kind in enumerate(instruction.operands) if kind == "Reg"]
    written = [position for position in registers if names[position] in stored - loaded]
    return _Uses([each for each in registers if each not in written], written, not loaded <= set(names))


class Procedure(NamedTuple):
    selector: int | None  # the register for its set of clauses
    offsets: list[int]


class Listing:
    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        self.profile: Profile = {}

    @cached_property
    def code(self) -> dict[int, Decoded]:
        return self.unit.decode()

    @cached_property
    def live(self) -> dict[int, int]:
        """A bit for each X register that is needed from each instruction on."""
        rows = []
        for offset, (instruction, operands) in reversed(self.code.items()):
            uses, read, places = _uses(instruction), 0, []
            for position in uses.read:
                read |= 1 << operands[position]
            for kind, operand in zip(instruction.operands, operands, strict=True):
                if kind == "Arity":
                    read |= (1 << operand) - 1
                elif kind == "Place" and operand != L.FAIL:
                    places.append(offset + operand)
            kept = 0 if instruction.ends else ~sum(1 << operands[position] for position in uses.written)
            rows.append(
                (offset, offset + instruction.size, _ALL if uses.reads_others else read, kept, places)
            )
        live: dict[int, int] = {}
        changed = True
        while changed:
            changed = False
            for offset, following, needed, kept, places in rows:
                needed |= live.get(following, 0) & kept
                for place in places:
                    needed |= live.get(place, 0)
                if needed != live.get(offset):
                    live[offset], changed = needed, True
        return live

    @cached_property
    def _procedures(self) -> tuple[list[int], list[Procedure]]:
        groups: list[list[int]] = []
        for offset, each in self.code.items():
            if not groups or each.instruction.function is control.tick:
                groups.append([])
            groups[-1].append(offset)
        return [group[0] for group in groups], [Procedure(self._selector(group), group) for group in groups]

    def _selector(self, offsets: list[int]) -> int | None:
        for offset in offsets:
            instruction, operands = self.code[offset]
            if "clauses" in operand_names(instruction):
                return operands[operand_names(instruction).index("clauses")]
        return None

    def procedure_at(self, offset: int) -> Procedure:
        starts, procedures = self._procedures
        return procedures[bisect_right(starts, offset) - 1]

    def runs(self, offset: int) -> int:
        return self.profile[offset][2] if offset in self.profile else 0

    def sampled(self, label: int) -> list[Decoded]:
        """The instructions of this label's procedure that have been seen to run."""
        offsets = self.procedure_at(self.unit.entries[label][0]).offsets
        return [self.code[offset] for offset in offsets if offset in self.profile]

    def steady_arguments(self, label: int) -> set[int]:
        """Those that its clauses pass on where they are."""
        moved = {each.operands[0] for each in self.sampled(label) if each.instruction.function is data.move}
        return set(range(self.unit.entries[label][1])) - moved


ListingOf: TypeAlias = Callable[[int], Listing | None]  # of a label, if a sample has reached it
