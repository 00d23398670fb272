"""The waypoints of a search: following those of an earlier run, and laying new ones."""

from __future__ import annotations

from collections import deque

from fcp_orpar.search.checkpoint.marks import Mark, Marker, fork, is_before
from fcp_orpar.search.checkpoint.record import Progress, Waypoint
from fcp_orpar.tracer.paths import Position

LEAST_WORTH = 1000  # inferences: a jump takes longer than searching so many again
_MOST_WAYPOINTS = 1024
_LARGEST = 32 << 20  # bytes, of all the marks


class Route:
    """Each mark replaces the one before, unless that one shortens the way to it.

    The times here are counts of the inferences that a sequential search would have made.
    """

    def __init__(self, marker: Marker, waypoints: list[Waypoint]) -> None:
        self.ahead = deque(waypoints)
        self.behind: list[Waypoint] = []
        self._marker = marker
        self._changes = 0
        self._since = 0  # the last mark or change of state

    def note_changes(self, now: int) -> bool:
        """True if they have just become those that the next waypoint needs."""
        changes = self._marker.changes
        if changes == self._changes:
            return False
        self._changes, self._since = changes, now
        return bool(self.ahead) and self.ahead[0].mark.state[:1] == [changes]

    def gain(self, now: int) -> int:
        """What another mark would save."""
        self.note_changes(now)
        return now - self._since

    def follow(self, frontier: Position, now: int) -> Waypoint | None:
        """Jump to the next waypoint if that can be done now."""
        while self.ahead and not is_before(frontier, self.ahead[0].mark.position):
            self.ahead.popleft()
        if not self.ahead or not self._marker.jump(self.ahead[0].mark):
            return None
        waypoint = self.ahead.popleft()
        if waypoint.beyond is None:
            self._add(waypoint, now)
        return waypoint

    def extend(self, frontier: Position, progress: Progress, now: int) -> None:
        if (mark := self._marker.mark(frontier)) is not None:
            self._add(Waypoint(mark, progress, self.gain(now), sorted(self._marker.enclosing())), now)

    def leading_to(self, waypoint: Waypoint) -> list[Waypoint]:
        """One that may be to the left of the last marks."""
        earlier = [each for each in self.behind if is_before(each.mark.position, waypoint.mark.position)]
        return [*earlier, waypoint]

    def _add(self, waypoint: Waypoint, now: int) -> None:
        behind = self.behind
        if behind and not self._needs(behind[-1], waypoint.mark):
            waypoint = waypoint._replace(worth=waypoint.worth + behind.pop().worth)
        elif behind and behind[-1].worth < LEAST_WORTH:
            behind.pop()
        else:
            self._make_room()
        behind.append(waypoint)
        self._since = now

    def _make_room(self) -> None:
        behind = self.behind
        size = sum(each.mark.size for each in behind)
        while len(behind) >= _MOST_WAYPOINTS or size > _LARGEST:
            size -= behind.pop(min(range(len(behind)), key=lambda index: behind[index].worth)).mark.size

    def _needs(self, waypoint: Waypoint, mark: Mark) -> bool:
        """A tracer passes neither a change of state nor the end of a findall without searching."""
        last = waypoint.mark
        if last.state != mark.state:
            return True
        depth = fork(last.position.records, mark.position.records)
        if not last.position.stop and (depth is None or depth > last.position.depth):
            return last.position.depth in waypoint.enclosing
        return depth in waypoint.enclosing and (mark.position.stop != 0 or depth != mark.position.depth)
