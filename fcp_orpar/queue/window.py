"""How far ahead of the front the workers may run, as the quantum after which each parks its far work.

The work that is thrown away by a cut, a limit or a new bound is a few quanta for each worker. So the quantum
is kept to a share of the useful work since work was last thrown away, and waste is a bounded share of that.
"""

from __future__ import annotations

import os

from fcp_orpar.tracer.settings import Settings

_QUANTA_A_WORKER = int(os.getenv("QA", 16))  # in the useful work so far
_WEIGHT_OF_WASTE = float(os.getenv("QW", 3))
_WORKERS_A_GRAIN = float(os.getenv("QG", 4))  # the driver serves about so many in a grain's time
_TIMES_SETTING_OUT = 4


class Window:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._useful = self._wasted = 0
        self._earned = self._setting_out = 0.0

    def account(self, useful: int, wasted: int) -> None:
        """Both are totals of inferences."""
        change = useful - self._useful - _WEIGHT_OF_WASTE * (wasted - self._wasted)
        self._useful, self._wasted, self._earned = useful, wasted, max(self._earned + change, 0)

    def note_setting_out(self, inferences: int) -> None:
        self._setting_out += (inferences - self._setting_out) / 8

    @property
    def narrowest(self) -> int:
        """For when workers are idle: tasks must be divided soon, but not before they have paid their way."""
        return max(self._settings.shortest_quantum, int(self._setting_out))

    def quantum(self, workers: int) -> int:
        least = self._settings.shortest_quantum + self._settings.grain * workers / _WORKERS_A_GRAIN
        share = self._earned / (_QUANTA_A_WORKER * workers)
        return int(max(least, _TIMES_SETTING_OUT * self._setting_out, share))
