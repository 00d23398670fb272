"""When a machine loads the units of `machine.standby`, and adopting the effects that they have deferred."""

from __future__ import annotations

from collections.abc import Sequence

from fcp_orpar.engine import libc
from fcp_orpar.engine.effort import effort
from fcp_orpar.engine.heap import Heap
from fcp_orpar.engine.hosted import Builtin
from fcp_orpar.engine.letters import describe_missed
from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import standby as S
from fcp_orpar.machine.cells import SMALL_MAX
from fcp_orpar.machine.text.letters import MISSED_LETTER
from fcp_orpar.machine.text.texts import WRITTEN
from fcp_orpar.terms import Term, Value

# In trips to Python that a unit might have spared, each of some 20 microseconds.
WORTH_LOADING = 30
WORTH_COMPILING = 2000
_TOIL_A_TRIP = 20_000
_WORDS_A_TRIP = 8
_MAKE_LARGE = ("**", "^", "powm")


class Standby:
    def __init__(self, memory: Memory, heap: Heap, builtins: Sequence[Builtin]) -> None:
        self._memory, self._heap, self._builtins = memory, heap, builtins
        self._trips: dict[int, int] = {}

    def load(self, unit: int) -> None:
        if unit == S.EXTRAS:
            from fcp_orpar.engine.services import publish

            publish(self._memory, self._heap, self._builtins)
            self._memory[S.CLOCK_FUNCTION] = libc.function_address("clock_gettime")
        self._memory.load_unit(unit)

    def count(self, unit: int, trips: int = 1) -> bool:
        """Says whether they have made it load the unit."""
        if self._memory[unit]:
            return False
        before = self._trips.get(unit, 0)
        self._trips[unit] = total = before + trips
        is_due = total >= WORTH_COMPILING or (
            before < WORTH_LOADING <= total and self._memory.has_compiled(unit)
        )
        if is_due:
            self.load(unit)
        return is_due

    def count_call(self) -> None:
        """Of a built-in whose shortcut has declined, or that has a service."""
        words = self._memory.words
        if words[MISSED_LETTER >> 3]:
            describe_missed(self._memory)
        elif unspelled := words[S.UNSPELLED >> 3]:
            words[S.UNSPELLED >> 3] = 0
            self.count(S.BIGNUMS, 1 + unspelled // _WORDS_A_TRIP)
        elif not words[S.EXTRAS >> 3]:
            self.count(S.EXTRAS)

    def count_evaluation(self, expression: Value) -> bool:
        integers = [each for each in expression.args if type(each) is int] if type(expression) is Term else []
        makes_large = len(integers) > 1 and expression.name in _MAKE_LARGE and integers[1] > 0
        if makes_large or any(abs(each) > SMALL_MAX for each in integers):
            return self.count(S.BIGNUMS, 1 + effort(expression.name, integers) // _TOIL_A_TRIP)
        return self.count(S.EXTRAS)

    def note_flag(self, name: str, value: Value) -> None:
        memory, cell = self._memory, self._heap.immediate(value)
        pair = S.FLAGS + memory[S.FLAGS_KNOWN]
        if memory[S.EXTRAS] and cell is not None and pair < S.CAPTURES:
            memory[pair], memory[pair + 8] = self._heap.put(name), cell
            memory[S.FLAGS_KNOWN] += 16

    def forget_notes(self) -> None:
        """Ctrl-C may have come before they were adopted."""
        self.take_captures()
        self.take_watches()

    def take_captures(self) -> list[str]:
        """The text so far of each that is open, the outermost first. It leaves the draft."""
        memory = self._memory
        notes = range(S.CAPTURES, S.CAPTURES + memory[S.CAPTURED], S.CAPTURE_SIZE)
        texts = []
        for note in reversed(notes):
            start, end = (L.DRAFT + 16 + 4 * memory[each] for each in (note + S.CAPTURE_START, WRITTEN))
            texts.append(memory.read(start, end).decode("utf-32-le", "surrogatepass"))
            memory[WRITTEN] = memory[note + S.CAPTURE_START]
        memory[S.CAPTURED] = 0
        return texts[::-1]

    def take_watches(self) -> list[tuple[int, bytes]]:
        """Each choice point with the image of its clean-up goal, the oldest first."""
        memory, found = self._memory, []
        top = S.WATCHES + memory[S.WATCHED]
        while top > S.WATCHES:
            end = top + S.WATCH_IMAGE_SIZE
            guard, top = memory[top + S.WATCH_GUARD], end - memory[end]
            found.append((guard, memory.read(top, end)))
        memory[S.WATCHED] = 0
        return found[::-1]
