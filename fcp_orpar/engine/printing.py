"""Python's side of the output that kernels write: what they need to know, and taking their text."""

from __future__ import annotations

from array import array
from collections import Counter

from fcp_orpar.engine.atoms import Atoms
from fcp_orpar.engine.flags import default_flags
from fcp_orpar.engine.memory import Memory
from fcp_orpar.engine.streams import Output
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.state import BUDGET
from fcp_orpar.machine.text import writer as W
from fcp_orpar.machine.text.formatting import COLUMN, PRINT_IS_STANDARD, WRITING
from fcp_orpar.machine.text.output import OUTPUT_IS_SAFE
from fcp_orpar.machine.text.texts import WRITTEN
from fcp_orpar.machine.text.writer import OPERATOR_COUNT
from fcp_orpar.terms import Value
from fcp_orpar.terms.operators import Operators

_PRINT_OPTIONS = default_flags()["print_write_options"]


def _field(priority: int, kind: str) -> int:
    if kind[-1] == "f":
        return 1 << W.POSTFIX
    strict = W.STRICT_LEFT * (kind[0] == "x") | W.STRICT_RIGHT * (kind[-1] == "x")
    return (priority | strict) << (W.PREFIX if kind[0] == "f" else W.INFIX)


class Printing:
    def __init__(self, memory: Memory, atoms: Atoms) -> None:
        self._memory, self._atoms = memory, atoms
        self._operators: tuple[Operators | None, int] = (None, 0)
        self._options: Value = None
        self._print = 0

    def prepare(
        self, operators: Operators, flags: dict[str, Value], output: Output, traces_aloud: bool
    ) -> None:
        """Before the machine runs."""
        if self._operators != (operators, operators.version):
            self._operators = (operators, operators.version)
            self._publish_operators(operators)
        if flags["print_write_options"] is not self._options:
            self._options = flags["print_write_options"]
            self._print = PRINT_IS_STANDARD * (self._options == _PRINT_OPTIONS)
        self._memory.words[COLUMN >> 3] = output.column_for_kernels
        is_safe = output.never_fails and not traces_aloud
        self._memory.words[WRITING >> 3] = self._print | OUTPUT_IS_SAFE * is_safe

    def _publish_operators(self, operators: Operators) -> None:
        fields: Counter[int] = Counter()
        for priority, kind, name in operators.rows():
            fields[self._atoms.cell(name) >> 3] |= _field(priority, kind)
        entries = sorted(number << W.OPERATOR_NAME | field for number, field in fields.items())
        fits = L.OPERATORS + 8 * len(entries) <= L.OPERATORS_END
        self._memory[OPERATOR_COUNT] = len(entries) if fits else -1
        if fits:
            self._memory.write(L.OPERATORS, array("q", entries).tobytes())

    def drain(self) -> str:
        memory = self._memory
        count, memory[WRITTEN] = memory[WRITTEN], 0
        memory[BUDGET] -= count >> 2  # so that slices that write much stay short
        return memory.read(L.DRAFT + 16, L.DRAFT + 16 + 4 * count).decode("utf-32-le", "surrogatepass")
