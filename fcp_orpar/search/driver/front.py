"""Finding what the leftmost worker is running, for the message of a search that has been interrupted."""

from __future__ import annotations

import time

from fcp_orpar.cuts.segments import Segment
from fcp_orpar.engine.core import Core
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.paths.speculation import SPECULATIVE
from fcp_orpar.machine.primitives.bags import ANSWERS_AHEAD
from fcp_orpar.tracer.branch import Branch

_SECONDS = 0.2
_SLICE = 1 << 16


def run_into(core: Core, segment: Segment) -> None:
    """Follow it for a moment, with no output and no change of state. The search cannot go on afterwards."""
    memory, deadline = core.memory, time.monotonic() + _SECONDS
    if segment.is_guess or Branch(memory).follow(segment.position) == L.ASTRAY:
        return
    core.is_muted, memory[SPECULATIVE], memory[ANSWERS_AHEAD] = True, 1, 1
    try:
        while core.advance(_SLICE) in (L.SUSPENDED, L.ARRIVED) and time.monotonic() < deadline:
            pass
    finally:
        core.is_muted, memory[SPECULATIVE], memory[ANSWERS_AHEAD] = False, 0, 0
