"""How much work an explorer has to spare. `steal` and `broker` ask after every slice, so it must be cheap."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Protocol

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.paths.fences import PIECE, oldest_private
from fcp_orpar.tracer.splitting import Strategy

if TYPE_CHECKING:
    from fcp_orpar.tracer.holdings import Held


class Measure(Protocol):
    """For one machine with one program. It is asked only between slices."""

    def load(self, held: Sequence[Held]) -> int: ...

    def guide(self, strategy: Strategy, held: Sequence[Held]) -> Strategy:
        """The strategy for a split that is to be made now."""


class ChoicePoints:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory

    def load(self, held: Sequence[Held]) -> int:
        """Those with alternatives left: the private ones, and the fenced ones of which it holds some."""
        private = self._memory.call(oldest_private, L.CLAUSES | L.RANGE | L.TABLE, 1)
        return private + len(held) + bool(self._memory[PIECE])

    def guide(self, strategy: Strategy, held: Sequence[Held]) -> Strategy:
        return strategy


def _granularity(memory: Memory) -> Measure:
    from fcp_orpar.tracer.weights import Granularity

    return Granularity(memory)


LOADS: dict[str, Callable[[Memory], Measure]] = {"choicepoints": ChoicePoints, "granularity": _granularity}
DEFAULT_LOAD = "choicepoints"
