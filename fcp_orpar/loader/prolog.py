"""A complete sequential Prolog."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from fcp_orpar.engine.calls import Calls
from fcp_orpar.engine.engine import Engine
from fcp_orpar.engine.memory import default_limit
from fcp_orpar.loader.assembly import hosted_builtins, library
from fcp_orpar.loader.loader import Loader
from fcp_orpar.loader.source import Source
from fcp_orpar.loader.suggestions import describe_with_advice
from fcp_orpar.terms import Value
from fcp_orpar.terms.frames import Frame

if TYPE_CHECKING:
    from fcp_orpar.loader.backtraces import Backtraces


class Prolog(Engine):
    """An engine with the built-ins, the library and a loader."""

    def __init__(self, limit: int | None = None, checked: bool = False) -> None:
        super().__init__(limit or default_limit(), hosted_builtins(), library(), checked)
        self.loader = Loader(self, Source)

    @cached_property
    def backtraces(self) -> Backtraces:
        from fcp_orpar.loader.backtraces import Backtraces

        return Backtraces(self, self.loader.places)

    def backtrace(self, calls: Calls) -> tuple[Frame, ...]:
        return self.backtraces.of(calls)

    def describe(self, ball: Value) -> str:
        """With near names for an unknown procedure."""
        return describe_with_advice(ball, self.operators, self.database)
