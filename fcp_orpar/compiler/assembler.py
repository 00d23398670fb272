"""Instructions to the words of a clause table."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from fcp_orpar.compiler.forms import Meters, Site
from fcp_orpar.machine.instructions import BY_FUNCTION
from fcp_orpar.machine.instructions.meters import switch_meter
from fcp_orpar.machine.instructions.runs import fused

SITE_SHIFT = 24


class Place:
    """A position in the code, which instructions may name before it is known."""

    __slots__ = ("offset",)
    offset: int


class Entry(NamedTuple):
    """A label's record, with its offset in the code."""

    label: int
    offset: int
    kind: int
    arity: int
    steer: int
    live: Sequence[int]
    interpreted: bool


class Assembly:
    def __init__(self, meters: Meters | None = None) -> None:
        self.meters = meters
        self.sites: list[Site] = []
        self.entries: list[Entry] = []
        self.growth = 0  # the most bytes that one call can add to a stack
        self._words: list[int | Place | Callable[..., int]] = []
        self._starts: list[int] = []
        self._references: list[tuple[int, int]] = []  # a word that is a place, and its instruction

    def emit(self, instruction: Callable[..., int], *operands: int | Place) -> None:
        words = self._words
        self._starts.append(start := len(words))
        words.append(instruction)
        words += operands
        if operands and type(operands[-1]) is Place:
            self._references.append((len(words) - 1, start))

    def note(self, site: Site) -> int:
        """Returns a number for it that no other site in the program has."""
        self.sites.append(site)
        return site.procedure << SITE_SHIFT | len(self.sites) - 1

    def meter(self, procedure: int, is_call: bool = False) -> None:
        """From here on the time is the predicate's."""
        if self.meters is not None:
            meter, calls = self.meters.of_procedure(procedure)
            self.emit(switch_meter, meter, calls * is_call)

    @property
    def last_word(self) -> int:
        return len(self._words) - 1

    def patch(self, word: int, value: int) -> None:
        self._words[word] = value

    def place(self, place: Place) -> None:
        place.offset = 8 * len(self._words)

    def enter(
        self,
        label: int,
        kind: int = 0,
        arity: int = 0,
        *,
        steer: int = 0,
        live: Sequence[int] = (),
        interpreted: bool = False,
    ) -> None:
        self.entries.append(Entry(label, 8 * len(self._words), kind, arity, steer, live, interpreted))

    def words(self) -> array[int]:
        words: list[Any] = self._words.copy()
        for position, start in self._references:
            words[position] = words[position].offset - 8 * start
        opcodes = [BY_FUNCTION[words[start]].opcode for start in self._starts]
        for start, word in zip(self._starts, fused(opcodes), strict=True):
            words[start] = word
        return array("q", words)
