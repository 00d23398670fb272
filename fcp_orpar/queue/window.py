"""How far ahead of the front the workers may run, as the quantum after which each parks its far work.

The work that is thrown away by a cut, a limit or a new bound is a few quanta for each worker. So the quantum
is kept to a share of the useful work since work was last thrown away, and waste is a bounded share of that.
"""

from __future__ import annotations

from fcp_orpar.tracer.settings import Settings
from fcp_orpar.tracer.speedometer import Speedometer

_QUANTA_A_WORKER = 16  # in the useful work so far
_WEIGHT_OF_WASTE = 3
_GRAINS_A_TASK = 0.4  # of the driver's time, to deal one and hear of it
_LEAST_FILL = 0.2
_TIMES_SETTING_OUT = 4
_TIMES_FOR_THREADS = 1.5  # whose Python, unlike that of processes, all runs in turn


class Window:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.speedometer = Speedometer(settings)
        self.has_threads = False
        self._useful = self._wasted = 0
        self._earned = self._setting_out = 0.0
        self._fill = 1.0  # the share of its quantum that a task takes, as many fail at once

    def account(self, useful: int, wasted: int) -> None:
        """Both are totals of inferences."""
        change = useful - self._useful - _WEIGHT_OF_WASTE * (wasted - self._wasted)
        self._useful, self._wasted, self._earned = useful, wasted, max(self._earned + change, 0)

    def note_setting_out(self, inferences: int) -> None:
        self._setting_out += (inferences - self._setting_out) / 8

    def note_task(self, inferences: int, quantum: int) -> None:
        self._fill += (min(inferences / max(quantum, 1), 2) - self._fill) / 64

    @property
    def _tempo(self) -> float:
        is_slower = self.has_threads and self.speedometer.speed
        return self.speedometer.tempo * (_TIMES_FOR_THREADS if is_slower else 1)

    @property
    def narrowest(self) -> int:
        """For when workers are idle: tasks must be divided soon, but not before they have paid their way."""
        return int(max(self._settings.shortest_quantum * self.speedometer.tempo, self._setting_out))

    def least(self, workers: int) -> float:
        """With a shorter quantum the workers would queue at the driver."""
        round_of_tasks = _GRAINS_A_TASK * self._settings.grain * workers
        return (self._settings.shortest_quantum + round_of_tasks / max(self._fill, _LEAST_FILL)) * self._tempo

    def quantum(self, workers: int) -> int:
        share = self._earned / (_QUANTA_A_WORKER * workers)
        return int(max(self.least(workers), _TIMES_SETTING_OUT * self._setting_out, share))
