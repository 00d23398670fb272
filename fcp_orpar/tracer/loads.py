"""How much work an explorer has to spare. `steal` and `broker` ask after every slice, so it must be cheap."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.steering import oldest_private
from fcp_orpar.tracer.holdings import Held


def choice_points(memory: Memory, held: Sequence[Held]) -> int:
    """Those with alternatives left: the private ones, and the fenced ones of which it holds some."""
    private = memory.call(oldest_private, L.CLAUSES | L.RANGE | L.TABLE, 1)
    return private + len(held) + bool(memory[L.PIECE])


LOADS: dict[str, Callable[[Memory, Sequence[Held]], int]] = {"choicepoints": choice_points}
DEFAULT_LOAD = "choicepoints"
