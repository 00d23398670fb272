"""Lending the unread text of input streams to the kernels, in the windows of `machine.text.channels`."""

from __future__ import annotations

from array import array
from itertools import chain

from fcp_orpar.engine.atoms import Atoms, text_box
from fcp_orpar.engine.memory import Memory
from fcp_orpar.engine.streams import Input, Streams
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import ATOM, tag
from fcp_orpar.machine.primitives.shortcut import DECLINED
from fcp_orpar.machine.state import deref
from fcp_orpar.machine.text import channels as H
from fcp_orpar.machine.text.input import NAMES_STREAM, READING, read_again

_FEW_READS = 300  # a program that makes no more, of little text, never loads the kernels
_LITTLE_TEXT = 1 << 17
_FEW_PARSES = 5


def write_designators(memory: Memory, table: int, channels: dict[int, int]) -> None:
    memory.write(memory[A.CHANNELS] + table, array("q", [*chain(*channels.items()), 0]).tobytes())


class Windows:
    def __init__(self, memory: Memory, atoms: Atoms) -> None:
        self._memory, self._atoms = memory, atoms
        self._reads = 0
        self._tenants: dict[Input, int] = {}  # with its window; the one that was filled last is last
        self._designators: dict[int, int] = {}
        self._streams_were: object = None

    def check(self, streams: Streams) -> None:
        """Before the machine runs."""
        if self._designators and streams.state != self._streams_were:
            self.forget_designators()

    def forget_designators(self) -> None:
        self._designators.clear()
        write_designators(self._memory, H.INPUTS, {})

    def _is_worth_kernels(self, length: int) -> bool:
        """Count a read of a text this long, and load the kernels once there have been enough."""
        self._reads += 1
        if not self._memory[READING] and (self._reads > _FEW_READS or length > _LITTLE_TEXT):
            self._memory.load_unit(READING)
        return self._memory[READING] != 0

    def count_parse(self) -> None:
        """Python takes as long over a few texts as it does to load the kernels, if they are compiled."""
        if (
            not self._is_worth_kernels(0)
            and self._reads == _FEW_PARSES
            and self._memory.has_compiled(READING)
        ):
            self._memory.load_unit(READING)

    def serve(self, operation: int, streams: Streams) -> int:
        """Fill a window for the call that the machine has stopped in, and try its shortcut again."""
        memory, starved = self._memory, self._memory[A.CHANNELS] + H.STARVED
        cell = deref(memory.view, memory[L.X]) if operation & NAMES_STREAM else H.CURRENT
        name = self._atoms.by_number[cell >> 3] if tag(cell) == ATOM else ""
        stream = (
            streams.current_input
            if cell == H.CURRENT
            else streams.named("user_input" if name == "user" else name)
        )
        if not isinstance(stream, Input) or (memory[READING] and not memory[starved]):
            return DECLINED
        stream.ahead(1)
        if not self._is_worth_kernels(len(stream.text)):
            return DECLINED
        self._streams_were = streams.state
        length = H.WINDOW_LENGTH
        while True:
            stream.take_back()
            text = stream.ahead(length)
            window = self._window_for(stream) if length == H.WINDOW_LENGTH else memory[A.SCRATCH]
            memory.write(window + H.WINDOW_TEXT, text_box(text))
            memory[window + H.WINDOW_HOLDS_BYTES], memory[starved] = stream.holds_bytes, 0
            stream.lend(memory.words[window >> 3 : (window >> 3) + 4])
            if len(self._designators) == H.MOST_DESIGNATORS:
                self._designators.clear()
            self._designators[cell] = window
            write_designators(memory, H.INPUTS, self._designators)
            outcome = memory.call(read_again, operation)
            if length > H.WINDOW_LENGTH:  # the scratch area is not ours to keep
                stream.take_back()
                self.forget_designators()
            was_starved, memory[starved] = memory[starved], 0
            if not was_starved or len(text) < length or 8 * length > memory.limit:
                return outcome
            length *= 4

    def _window_for(self, stream: Input) -> int:
        window = self._tenants.pop(stream, None)
        if window is None and len(self._tenants) == H.WINDOW_COUNT:
            leaving = min(self._tenants, key=lambda each: each.is_lent)
            window = self._tenants.pop(leaving)
            leaving.take_back()
            self._designators.clear()
        elif window is None:
            window = self._memory[A.CHANNELS] + H.WINDOWS + len(self._tenants) * H.WINDOW_SIZE
        self._tenants[stream] = window
        return window
