"""Python's side of the output that kernels write: what they need to know, and taking their text."""

from __future__ import annotations

from array import array
from collections import Counter
from typing import TYPE_CHECKING

from fcp_orpar.engine.flags import default_flags
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.shortcuts import writer as W
from fcp_orpar.machine.shortcuts.formatting import PRINT_IS_STANDARD
from fcp_orpar.machine.shortcuts.output import OUTPUT_IS_SAFE
from fcp_orpar.terms import Value
from fcp_orpar.terms.operators import Operators

if TYPE_CHECKING:
    from fcp_orpar.engine.core import Core

_PRINT_OPTIONS = default_flags()["print_write_options"]


def _field(priority: int, kind: str) -> int:
    if kind[-1] == "f":
        return 1 << W.POSTFIX
    strict = W.STRICT_LEFT * (kind[0] == "x") | W.STRICT_RIGHT * (kind[-1] == "x")
    return (priority | strict) << (W.PREFIX if kind[0] == "f" else W.INFIX)


class Printing:
    def __init__(self) -> None:
        self._operators: tuple[Operators | None, int] = (None, 0)
        self._options: Value = None
        self._print = 0

    def prepare(self, core: Core) -> None:
        """Before the machine runs."""
        if self._operators != (core.operators, core.operators.version):
            self._operators = (core.operators, core.operators.version)
            self._publish_operators(core)
        if core.flags["print_write_options"] is not self._options:
            self._options = core.flags["print_write_options"]
            self._print = PRINT_IS_STANDARD * (self._options == _PRINT_OPTIONS)
        output = core.output.output()
        core.memory.words[L.COLUMN >> 3] = output.column_for_kernels
        is_safe = output.never_fails and not core.traces_aloud
        core.memory.words[L.WRITING >> 3] = self._print | OUTPUT_IS_SAFE * is_safe

    @staticmethod
    def _publish_operators(core: Core) -> None:
        fields: Counter[int] = Counter()
        for priority, kind, name in core.operators.rows():
            fields[core.atoms.cell(name) >> 3] |= _field(priority, kind)
        entries = sorted(number << W.OPERATOR_NAME | field for number, field in fields.items())
        fits = L.OPERATORS + 8 * len(entries) <= L.OPERATORS_END
        core.memory[L.OPERATOR_COUNT] = len(entries) if fits else -1
        if fits:
            core.memory.write(L.OPERATORS, array("q", entries).tobytes())

    @staticmethod
    def drain(core: Core) -> None:
        memory = core.memory
        count, memory[L.WRITTEN] = memory[L.WRITTEN], 0
        memory[L.BUDGET] -= count >> 2  # so that slices that write much stay short
        text = memory.read(L.DRAFT + 16, L.DRAFT + 16 + 4 * count).decode("utf-32-le", "surrogatepass")
        if not core.is_muted:
            core.output.output().write(text)
