"""What the driver and its explorers agree on for one search."""

from __future__ import annotations

from dataclasses import dataclass

from fcp_orpar.tracer.choices import DEFAULT_LOOKAHEAD
from fcp_orpar.tracer.loads import DEFAULT_LOAD
from fcp_orpar.tracer.splitting import DEFAULT_SPLIT

REAL_SPEED = 50_000_000  # inferences a second, at which the grain and the slices have their real lengths
DEFAULT_GRAIN = 50_000
LONGEST_SLICE = 500_000  # inferences: a few milliseconds of native code
FIRST_ROOM = 32 << 20  # the memory that an explorer may use until it hears otherwise
_SHORTEST_QUANTUM = 4  # grains
_BYTES_AN_INFERENCE = 32


@dataclass(frozen=True)
class Settings:
    memory_limit: int
    version: str  # of the package's source
    grain: int = DEFAULT_GRAIN
    lookahead: int = DEFAULT_LOOKAHEAD
    split: str = DEFAULT_SPLIT
    transfer: str = "auto"
    unordered: bool = False
    load: str = DEFAULT_LOAD
    search_limit: int | None = None  # a lower memory limit than the one that the machine is laid out for
    pace: float = 1.0  # the speed of a simulated machine, against a real one's
    may_race: bool = False
    team_memory: int | None = None  # bytes for all the explorers, if they run beside the driver
    worker_memory: int | None = None  # an explorer's share of its computer's

    @property
    def may_pace(self) -> bool:
        """Not in Shapiro's basic algorithm, nor where order is waived. Parked work has no stacks to copy."""
        is_ordered = not self.unordered and not self.may_race
        return self.grain > 0 and is_ordered and self.transfer not in ("copy", "recopy")

    @property
    def shortest_quantum(self) -> int:
        return _SHORTEST_QUANTUM * self.grain

    def copying(self, size: int) -> int:
        """The inferences that take as long as copying so many bytes."""
        return round(size * self.pace / _BYTES_AN_INFERENCE)

    def scaled(self, inferences: int) -> int:
        """As many as take the time that these take on a real machine."""
        return max(round(inferences * self.pace), 1)
