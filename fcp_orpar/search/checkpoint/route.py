"""The waypoints of a search: following those of an earlier run, and laying new ones."""

from __future__ import annotations

from collections import deque

from fcp_orpar.search.checkpoint.marks import Mark, Marker, fork, is_before
from fcp_orpar.search.checkpoint.record import Progress, Waypoint
from fcp_orpar.tracer.paths import Position

_MOST_WAYPOINTS = 16


class Route:
    """Each mark replaces the one before, unless that one shortens the way to it."""

    def __init__(self, marker: Marker, waypoints: list[Waypoint]) -> None:
        self.ahead = deque(waypoints)
        self.enclosing: set[int] = set()  # the findalls and catches that were open at the last mark
        self._behind: list[Waypoint] = []
        self._marker = marker
        self._is_steady = True  # no state changed between the last two marks

    @property
    def waypoints(self) -> list[Waypoint]:
        return [*self._behind, *self.ahead][-_MOST_WAYPOINTS:]

    def follow(self, frontier: Position) -> Progress | None:
        """Jump to the next waypoint if that can be done now, and return the progress there."""
        while self.ahead and not is_before(frontier, self.ahead[0].mark.position):
            self.ahead.popleft()
        if not self.ahead or not self._marker.jump(self.ahead[0].mark):
            return None
        waypoint = self.ahead.popleft()
        self._add(waypoint)
        self._is_steady = True
        self.enclosing = {depth for depth, _ in waypoint.mark.bags}
        return waypoint.progress

    def extend(self, frontier: Position, progress: Progress) -> None:
        mark = self._marker.mark(frontier) if self._marker.is_traceable else None
        if mark is not None:
            self._add(Waypoint(mark, progress))
            self.enclosing = self._marker.enclosing()

    def _add(self, waypoint: Waypoint) -> None:
        if self._behind and not self._needs(self._behind[-1].mark, waypoint.mark):
            self._behind.pop()
        self._behind = [*self._behind[1 - _MOST_WAYPOINTS :], waypoint]

    def _needs(self, last: Mark, mark: Mark) -> bool:
        """A tracer passes neither a change of state nor the end of a findall without searching.

        A mark between changes that come thick and fast saves nothing.
        """
        was_steady, self._is_steady = self._is_steady, last.state == mark.state
        if not self._is_steady:
            return was_steady
        depth = fork(last.position.records, mark.position.records)
        if not last.position.stop and (depth is None or depth > last.position.depth):
            return last.position.depth in self.enclosing
        return depth in self.enclosing and (mark.position.stop != 0 or depth != mark.position.depth)
