"""The LLVM function of a region, and the state of the machine on one path through it."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, TypeAlias

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.kernel import Registers
from fcp_orpar.machine.profile import MISSED, TIRED
from fcp_orpar.native import convention as C
from fcp_orpar.native.ir import AREA, ARGUMENT, REGISTER
from fcp_orpar.native.signatures import Kernel

Sum: TypeAlias = tuple[str, int]  # an LLVM value plus a constant. As an address, "" stands for zero
Value: TypeAlias = int | Sum
Held: TypeAlias = dict[str | int, Value]  # the machine's registers by name, and the X registers by number


class Area(Enum):
    WORDS = auto()
    CHOICES = auto()
    ENVIRONMENTS = auto()
    TRAIL = auto()
    PATH = auto()
    HEAP = auto()  # and all that is not known to be elsewhere


@dataclass(slots=True, eq=False)
class Block:
    name: str
    lines: list[str] = field(default_factory=list)
    phis: dict[str, list[str]] = field(default_factory=dict)


@dataclass(slots=True, eq=False)
class Checkpoint:
    """An instruction from which the interpreter can take over, as nothing has been stored since."""

    label: int
    distance: int  # from the label's first instruction
    registers: Held
    live: int  # a bit for each X register
    exits: dict[int, Block] = field(default_factory=dict)  # by what they leave in MISSED


@dataclass(slots=True, eq=False)
class State:
    block: Block
    registers: Held
    fresh: Sum  # the top of the heap when memory was last written: nothing there points above it
    facts: dict[Sum, Value] = field(default_factory=dict)  # what memory holds
    pending: dict[Sum, Value] = field(default_factory=dict)  # what it should hold
    tags: dict[str, int] = field(default_factory=dict)  # a bit for each value that the low bits may have
    known: dict[Any, Any] = field(default_factory=dict)  # expressions computed, tests decided, constants
    checkpoint: Checkpoint | None = None
    owes_fuel: bool = False  # calls have been counted without a look at the fuel
    weight: float = 1.0  # roughly, the share of the region's entries that come this way
    route: tuple[Any, ...] = ()  # the labels and the heads of loops that it has passed

    def copy(self) -> State:
        tables = self.facts.copy(), self.pending.copy(), self.tags.copy(), self.known.copy()
        rest = self.checkpoint, self.owes_fuel, self.weight, self.route
        return State(self.block, self.registers.copy(), self.fresh, *tables, *rest)

    def pointer(self, register: str) -> Sum:
        value = self.registers[register]
        assert type(value) is tuple
        return value


def live_part(registers: Held, live: int) -> Held:
    return {key: value for key, value in registers.items() if type(key) is not int or live >> key & 1}


class Function:
    def __init__(self, root: int, is_hasty: bool) -> None:
        self.root, self.is_hasty = root, is_hasty
        self.blocks: list[Block] = []
        self.areas: dict[str, Area] = {}  # of the values that point into a stack
        self.called: set[Kernel] = set()
        self._names = 0

    def name(self) -> str:
        self._names += 1
        return f"%v{self._names}"

    def block(self) -> Block:
        self.blocks.append(Block(f"b{len(self.blocks)}"))
        return self.blocks[-1]

    def area(self, address: Sum) -> Area:
        if address[0]:
            return self.areas.get(address[0], Area.HEAP)
        return Area.WORDS if address[1] < L.X else Area.HEAP

    def compute(self, block: Block, expression: str) -> str:
        name = self.name()
        block.lines.append(f"{name} = {expression}")
        return name

    def operand(self, block: Block, value: Value) -> str:
        if type(value) is int:
            return str(value)
        assert type(value) is tuple
        return self.compute(block, f"add i64 {value[0]}, {value[1]}") if value[1] else value[0]

    def fixed(self, block: Block, address: int) -> str:
        kind = REGISTER if address < L.X else ARGUMENT if address < L.READ_COUNTS else AREA
        return f"{self.compute(block, f'getelementptr i8, ptr %m, i64 {address}')}, {kind}"

    def flow(self, source: Block, target: Block, values: dict[str, Value]) -> None:
        """End a block with a jump that gives these values to the target's phis."""
        for phi, value in values.items():
            target.phis.setdefault(phi, []).append(f"[{self.operand(source, value)}, %{source.name}]")
        source.lines.append(f"br label %{target.name}")

    def store_arguments(self, block: Block, registers: Held) -> None:
        """Those that the convention does not pass."""
        for key, value in registers.items():
            if type(key) is int and key >= C.PASSED:
                block.lines.append(
                    f"store i64 {self.operand(block, value)}, ptr {self.fixed(block, L.X + 8 * key)}"
                )

    def pass_control(self, block: Block, code: str, registers: Held) -> None:
        keys: list[str | int] = [*Registers.FIELDS, *range(C.PASSED)]
        listed = ", ".join(
            f"i64 {self.operand(block, registers[k]) if k in registers else 'undef'}" for k in keys
        )
        block.lines += [f"musttail call {C.CONVENTION} void {code}(ptr %m, {listed})", "ret void"]

    def hand_back(self, checkpoint: Checkpoint, is_miss: bool) -> Block:
        return self._exit(checkpoint, self.root if is_miss else (self.root + TIRED) * self.is_hasty)

    def _exit(self, checkpoint: Checkpoint, why: int) -> Block:
        if why not in checkpoint.exits:
            block = checkpoint.exits[why] = self.block()
            if why:
                block.lines.append(f"store i64 {why}, ptr {self.fixed(block, MISSED)}")
                self.flow(block, self._exit(checkpoint, 0), {})
            else:
                registers = live_part(checkpoint.registers, checkpoint.live)
                self.store_arguments(block, registers)
                record = self.fixed(block, L.LABELS + 8 * checkpoint.label + L.LABEL_PC)
                registers["target"] = (self.compute(block, f"load i64, ptr {record}"), checkpoint.distance)
                self.pass_control(block, f"@{C.RESUME}", registers)
        return checkpoint.exits[why]

    def text(self, symbol: str) -> str:
        lines = [f"define dso_local {C.heading(symbol)} {{"]
        for block in self.blocks:
            lines.append(f"{block.name}:")
            lines += [f"{phi} = phi i64 {', '.join(sources)}" for phi, sources in block.phis.items()]
            lines += block.lines
        return "\n".join([*lines, "}", ""])
