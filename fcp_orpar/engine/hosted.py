"""What a machine knows of a built-in that is written in Python. `builtins.registry` declares them."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum, auto
from functools import cached_property
from typing import TypeAlias

from fcp_orpar.machine.layout import X
from fcp_orpar.machine.primitives.shortcut import SHORTCUT_FOR
from fcp_orpar.machine.standby import SERVICES
from fcp_orpar.machine.text.input import OPERATIONS, PARSERS
from fcp_orpar.terms import Value

Result: TypeAlias = bool | tuple[Value, ...]
_QUIET = {"statistics", "is_stream", "flush_output", "ttyflush", "getenv", "$set_alarm", "$remove_alarm"}
_SPELLERS = {"$format_sink", "term_to_atom", "term_string", "write_length", "$print_message", "$message_text"}


class Effect(Enum):
    """What a built-in does besides unifying, which decides where it may run."""

    PURE = auto()  # depends only on its arguments, the operators and the flags
    OUTPUT = auto()  # as PURE, and writes text through `context.streams.output`
    ORDERED = auto()  # uses or changes anything else: input, files, the clock, random numbers
    SETTING = auto()  # changes what PURE built-ins depend on


class NeedsDriver(Exception):
    """Raised on an explorer by anything that only the driver can do; the driver then repeats the call."""


class Builtin:
    def __init__(self, name: str, modes: str, effect: Effect, function: Callable[..., Result]) -> None:
        self.name, self.modes, self.effect, self.function = name, modes, effect, function
        self.is_ordered = effect is Effect.ORDERED or effect is Effect.SETTING
        self.is_output = effect is Effect.OUTPUT
        self.is_quiet = effect is Effect.PURE or name in _QUIET  # it changes no stream, flag or operator

    @cached_property
    def inputs(self) -> int:
        """A bit for each argument that is passed to the function."""
        return sum(1 << number for number, mode in enumerate(self.modes) if mode != "-")

    @cached_property
    def given(self) -> list[int]:
        """Where those arguments are among the machine's words."""
        return [(X >> 3) + number for number, mode in enumerate(self.modes) if mode != "-"]

    @cached_property
    def outputs(self) -> list[int]:
        """Likewise, those that are unified with results."""
        return [(X >> 3) + number for number, mode in enumerate(self.modes) if mode != "+"]

    @cached_property
    def has_standby(self) -> bool:
        """The units of `machine.standby` may spare it some calls."""
        key = (self.name, len(self.modes))
        return key in SERVICES or (key in SHORTCUT_FOR and self.reading is None)

    @cached_property
    def reading(self) -> int | None:
        """What its shortcut asks of `machine.reading`, if anything."""
        return OPERATIONS.get((self.name, len(self.modes)))

    @cached_property
    def parses(self) -> bool:
        """It reads a term from a text, on any worker."""
        return (self.name, len(self.modes)) in PARSERS

    @cached_property
    def text_register(self) -> int:
        """Of one that parses."""
        return X + 8 * PARSERS[self.name, len(self.modes)]

    @cached_property
    def writes_terms(self) -> bool:
        """It takes a cyclic term in the finite form of `terms.cycles`."""
        return self.effect is Effect.OUTPUT or self.name in _SPELLERS
