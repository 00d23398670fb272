"""The waypoints of a search: following those of an earlier run, and then laying new ones."""

from __future__ import annotations

from collections import deque

from fcp_orpar.api.checkpoint.record import Progress, Waypoint
from fcp_orpar.cuts.marks import Mark, Marker, fork, is_before
from fcp_orpar.tracer.paths import Position

_MOST_WAYPOINTS = 16


class Route:
    """The latest mark is the last waypoint. An earlier one stays if it shortens the way there."""

    def __init__(self, marker: Marker, waypoints: list[Waypoint]) -> None:
        self.waypoints = waypoints
        self.ahead = deque(waypoints)
        self._marker = marker
        self._enclosing: set[int] = set()  # at the last waypoint
        self._is_steady = True  # no state changed between the last two marks

    def follow(self, frontier: Position) -> Progress | None:
        """Jump to the next waypoint if that can be done now, and return the progress there."""
        while self.ahead and not is_before(frontier, self.ahead[0].mark.position):
            self.ahead.popleft()
        if self.ahead and self._marker.jump(self.ahead[0].mark):
            self._enclosing = {depth for depth, _ in self.ahead[0].mark.bags}
            return self.ahead.popleft().progress
        return None

    def extend(self, frontier: Position, progress: Progress) -> None:
        mark = self._marker.mark(frontier) if self._marker.is_traceable else None
        if mark is None:
            return
        earlier = self.waypoints if self._needs_last(mark) else self.waypoints[:-1]
        self._is_steady = bool(self.waypoints) and self.waypoints[-1].mark.state == mark.state
        self._enclosing = self._marker.enclosing()
        self.waypoints = [*earlier[1 - _MOST_WAYPOINTS :], Waypoint(mark, progress)]

    def _needs_last(self, mark: Mark) -> bool:
        """A tracer passes neither a change of state nor the end of a findall without searching."""
        if not self.waypoints:
            return False
        last = self.waypoints[-1].mark
        if last.state != mark.state:
            return self._is_steady
        return fork(last.position.records, mark.position.records) in self._enclosing
