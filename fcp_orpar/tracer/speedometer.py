"""How fast a real machine is making inferences.

Work is counted in inferences, so that the simulator can run the same code, but what sharing costs is time.
A tight loop in machine code makes ten times as many a second as `REAL_SPEED`, and a propagator far fewer.
"""

from __future__ import annotations

from fcp_orpar.tracer.settings import DEFAULT_GRAIN, REAL_SPEED, Settings

_BRIEFEST = 0.0003  # seconds, below which a slice is mostly Python
_SLOWEST, _FASTEST = 0.25, 16.0


class Speedometer:
    def __init__(self, settings: Settings) -> None:
        """A grain that the user chose is taken at its word."""
        self._is_on = settings.grain == DEFAULT_GRAIN
        self.speed = 0  # inferences a second, or 0 if that is not known

    def note_slice(self, inferences: int, seconds: float) -> None:
        if seconds > _BRIEFEST:
            self.note(int(inferences / seconds))

    def note(self, speed: int) -> None:
        """Whatever disturbs a machine slows it, so a higher reading is believed at once."""
        if speed and self._is_on:
            self.speed = max(speed, (7 * self.speed + speed) // 8)

    @property
    def tempo(self) -> float:
        """By which to multiply a count of inferences that stands for a time."""
        return min(max(self.speed / REAL_SPEED, _SLOWEST), _FASTEST) if self.speed else 1.0
