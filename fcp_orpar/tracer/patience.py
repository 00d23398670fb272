"""How long an explorer works before it splits again.

Along a chain, such as a recursion over a list, the only alternative is all the rest of the chain. Giving it
away leaves the giver with one element, and so only moves the work. An explorer waits ever longer to split
the choice points of a predicate after that has happened with them.
"""

from __future__ import annotations

from fcp_orpar.tracer.settings import DEFAULT_GRAIN, Settings

_RECORD_COST = 200  # what each record of a task's path costs to handle, in inferences
_FEW_RECORDS = 256
_MOST_DOUBLINGS = 6
_SHARE_OF_AGE = 0.1


class Patience:
    """Times are counts of this explorer's inferences. A source is the retry label of a choice point."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._is_forced = settings.grain < settings.scaled(DEFAULT_GRAIN)  # to share at any cost
        self.seconds = 0.0  # that it works in any case, as the driver of a large team asks
        self.shared_at = 0.0  # when the last frozen state came
        self._since, self._since_seconds = 0, 0.0
        self._latest: tuple[int, int] | None = None  # the source and the cost of this task's latest split
        self._futile: dict[int, int] = {}  # by source, the splits in a row that soon left it with nothing

    def worked(self, now: int) -> int:
        return now - self._since

    def remaining(self, now: int, source: int, records: int, has_spare: bool) -> int:
        """`has_spare` says that it holds alternatives besides those that it is working on."""
        wait = 0 if has_spare else self._settings.grain
        if (futile := self._futile.get(source, 0)) > 1 and not has_spare:
            wait = self._cost(records) << min(futile - 2, _MOST_DOUBLINGS)
        return max(wait, 4 * self._path_cost(records)) - self.worked(now)

    def is_early(self, clock: float, is_next_link: bool) -> bool:
        """A young search must spread quickly. So must the rest of a chain that its giver has waited for."""
        if is_next_link and self._latest is None:
            return False
        wait = min(self.seconds, _SHARE_OF_AGE * (clock - self.shared_at))
        return wait > 0 and clock - self._since_seconds < wait

    def begin(self, now: int, clock: float) -> None:
        self._since, self._since_seconds, self._latest = now, clock, None

    def split(self, now: int, source: int, records: int, clock: float) -> None:
        self._since_seconds = clock
        if self._latest is not None:
            self._futile.pop(self._latest[0], None)
        self._since, self._latest = now, (source, self._cost(records))

    def finish(self, now: int) -> None:
        if self._latest is not None and not self._is_forced:
            source, cost = self._latest
            self._futile[source] = self._futile.get(source, 0) + 1 if self.worked(now) < cost else 0

    def _cost(self, records: int) -> int:
        return 2 * self._settings.grain + self._path_cost(records)

    def _path_cost(self, records: int) -> int:
        is_free = self._is_forced or records <= _FEW_RECORDS
        return 0 if is_free else self._settings.scaled(_RECORD_COST * (records - _FEW_RECORDS))
