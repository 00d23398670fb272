"""Python's side of the output that kernels write: what they need to know, and taking their text."""

from __future__ import annotations

from array import array
from collections import Counter

from fcp_orpar.engine.atoms import Atoms
from fcp_orpar.engine.flags import PORTRAY_TEXT, default_flags
from fcp_orpar.engine.memory import Memory
from fcp_orpar.engine.streams import Output, Streams
from fcp_orpar.engine.windows import write_designators
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.state import BUDGET
from fcp_orpar.machine.text import channels as H
from fcp_orpar.machine.text import writer as W
from fcp_orpar.machine.text.formatting import PRINT_IS_STANDARD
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
        self._flags: tuple[Value, ...] = ()
        self._area = memory[A.CHANNELS]
        self._sinks: list[Output] = []
        self._named: dict[str, Output] = {}

    def forget_atoms(self) -> None:
        """Those that it has told the kernels of may have been collected."""
        self._operators, self._flags = (None, 0), ()
        self._sinks.clear()

    def prepare(
        self, operators: Operators, flags: dict[str, Value], streams: Streams, is_aloud: bool
    ) -> None:
        """Before the machine runs. With `is_aloud` a tracer's output is wanted, which kernels would drop."""
        if self._operators != (operators, operators.version):
            self._operators = (operators, operators.version)
            self._publish_operators(operators)
        if (
            chosen := (flags["print_write_options"], flags[PORTRAY_TEXT], flags["double_quotes"])
        ) != self._flags:
            self._flags = chosen
            self._memory[PRINT_IS_STANDARD] = chosen[0] == _PRINT_OPTIONS and chosen[1][0] == "false"
            self._memory[self._area + H.DOUBLE_QUOTES] = self._atoms.cell(chosen[2])
        current = streams.output()
        if not self._sinks or self._sinks[0] is not current or self._named != streams.named_outputs:
            self._publish_sinks(current, streams.named_outputs)
        words, index = self._memory.words, self._area + H.SINKS >> 3
        for sink in self._sinks:
            words[index], words[index + 1] = sink.column_for_kernels, 0 if is_aloud else sink.highest_code
            index += H.SINK_SIZE >> 3

    def _publish_sinks(self, current: Output, named: dict[str, Output]) -> None:
        self._named = dict(named)
        self._sinks = list(dict.fromkeys([current, *named.values()]))
        places = {
            self._atoms.cell(name): self._sinks.index(sink) * H.SINK_SIZE for name, sink in named.items()
        }
        write_designators(self._memory, H.OUTPUTS, places)
        self._memory[self._area + H.HANDLE] = (
            self._atoms.cell(current.handle) if current.handle in named else 0
        )

    def _publish_operators(self, operators: Operators) -> None:
        fields: Counter[int] = Counter()
        for priority, kind, name in operators.rows():
            fields[self._atoms.cell(name) >> 3] |= _field(priority, kind)
        entries = sorted(number << W.OPERATOR_NAME | field for number, field in fields.items())
        fits = L.OPERATORS + 8 * len(entries) <= L.OPERATORS_END
        self._memory[OPERATOR_COUNT] = len(entries) if fits else -1
        if fits:
            self._memory.write(L.OPERATORS, array("q", entries).tobytes())

    def drain(self, is_muted: bool) -> None:
        """Pass what kernels have written on to the streams."""
        memory, area = self._memory, self._area
        count, memory[WRITTEN] = memory[WRITTEN], 0
        memory[BUDGET] -= count >> 2  # so that slices that write much stay short
        text = memory.read(L.DRAFT + 16, L.DRAFT + 16 + 4 * count).decode("utf-32-le", "surrogatepass")
        first = area + H.RUNS >> 3
        runs = [0, 0, *memory.words[first : first + 2 * memory[area + H.RUN_COUNT]], count]
        memory[area + H.RUN_COUNT] = memory[area + H.RUN_START] = memory[area + H.RUN_SINK] = 0
        for index in range(0, 0 if is_muted else len(runs) - 1, 2):
            if runs[index] < runs[index + 2]:
                self._sinks[runs[index + 1] // H.SINK_SIZE].write_drafted(text[runs[index] : runs[index + 2]])
