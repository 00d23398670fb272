"""When a search that has a checkpoint jumps, lays a waypoint, and keeps the work of its explorers."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from fcp_orpar.engine.query import Query
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.search.checkpoint import signals
from fcp_orpar.search.checkpoint.beyond import Beyond
from fcp_orpar.search.checkpoint.marks import Marker
from fcp_orpar.search.checkpoint.packing import Packer
from fcp_orpar.search.checkpoint.record import Progress, Waypoint
from fcp_orpar.search.checkpoint.route import LEAST_WORTH, Route
from fcp_orpar.search.checkpoint.unpacking import Unpacker
from fcp_orpar.search.driver.driver import Driver, State
from fcp_orpar.tracer.answers import Answer, Early, Logged
from fcp_orpar.tracer.messages import pack, unpack
from fcp_orpar.tracer.paths import Position

MARK_SECONDS = 0.04
KEEP_SECONDS = 1.0
SHARE_OF_TIME = 0.01  # for each kind of chore
_BURST_SECONDS = 3.0  # whose share may be spent at once on the marks before trips
_LONGEST_SETTLING = 2000  # calls
_GREAT_WORTH = 1_000_000
_GRAINS_A_JUMP = 10  # that the driver searches alone, in the hope of another


def clocks() -> tuple[float, float]:
    return time.monotonic(), time.thread_time()


def pause_after(started: tuple[float, float]) -> float:
    """How long to wait before doing the like again. One stall of the disk must not put it off."""
    return (time.thread_time() - started[1]) / SHARE_OF_TIME


class Trail:
    def __init__(
        self,
        engine: Prolog,
        query: Query,
        driver: Driver,
        waypoints: list[Waypoint],
        progress: Callable[[], Progress],
        grain: int,
    ) -> None:
        self._engine, self._driver, self._progress, self._grain = engine, driver, progress, grain
        self._marker = Marker(query, driver)
        self._route = Route(self._marker, waypoints)
        self._due = dict.fromkeys(("jump", "mark", "trip", "keep"), 0.0)
        self._bound_for: Waypoint | None = None  # one with work beyond it
        self._kept: list[Waypoint] = []  # the way to the last such
        self._kept_until = 0  # the useful inferences by which the front will have done as much
        self.spent = 0.0
        driver.before_trip = self._before_trip

    @property
    def waypoints(self) -> list[Waypoint]:
        route = self._route
        is_kept_better = self._bound_for is not None or self._driver.useful < self._kept_until
        return self._kept if is_kept_better and not route.ahead else [*route.behind, *route.ahead]

    @property
    def is_arriving(self) -> bool:
        """The driver must not go on before the next `tend`."""
        return self._bound_for is not None and self._driver.state is not State.TRACING

    def tend(self, now: float) -> Progress | None:
        """Before each of the driver's steps. After a jump, returns the progress where it leads."""
        driver, route, due = self._driver, self._route, self._due
        if self._bound_for is not None:
            self._arrive(self._bound_for, now)
            return None
        if route.note_changes(driver.useful):
            due["jump"] = 0
        jumps, marks = bool(route.ahead) and now >= due["jump"], now >= due["mark"]
        if (jumps or marks) and (frontier := self._marker.frontier(now)) is not None:
            if route.ahead and (waypoint := self._jump(frontier)) is not None:
                return waypoint.progress
            if marks:
                with self._chore("mark", MARK_SECONDS):
                    route.extend(frontier, self._progress(), driver.useful)
        if now >= due["keep"] and driver.ledger.pending:
            self.keep_beyond(())
        return None

    def _jump(self, frontier: Position) -> Waypoint | None:
        with self._chore("jump", 0):
            waypoint = self._route.follow(frontier, self._driver.useful)
            if waypoint is not None and waypoint.beyond is not None:
                self._bound_for, self._kept = waypoint, self._route.leading_to(waypoint)
        if waypoint is not None:
            self._due["jump"] = 0
            self._driver.sharing.pacing.put_off(_GRAINS_A_JUMP * self._grain * bool(self._route.ahead))
        return waypoint

    def _arrive(self, waypoint: Waypoint, now: float) -> None:
        if self.is_arriving and waypoint.beyond is not None:
            beyond = Beyond(*unpack(waypoint.beyond))
            self._kept_until = self._driver.useful + beyond.inferences + 1
            self._bound_for, self._due["keep"] = None, now + KEEP_SECONDS
            Unpacker(self._engine, self._driver, beyond).unpack()

    def _before_trip(self, destination: Position) -> None:
        """What the driver must do itself, such as a change of state, is what no tracer can pass."""
        useful, now = self._driver.useful, time.monotonic()
        least = LEAST_WORTH if now >= self._due["trip"] else _GREAT_WORTH
        if self._route.gain(useful) >= least and (frontier := self._marker.whole(destination)) is not None:
            credit = max(self._due["trip"] - now, -_BURST_SECONDS)
            with self._chore("trip", 0):
                self._route.extend(frontier, self._progress(), useful)
            self._due["trip"] += credit

    def settle(self, now: float) -> None:
        """No mark can name where the machine is during a replay. Finish it, and go at most a call further."""
        driver = self._driver
        for _ in range(_LONGEST_SETTLING):
            if driver.state not in (State.TAKING_UP, State.TRACING) or self._bound_for is not None:
                return
            driver.step(now, 1)

    def keep_beyond(self, unread: Iterable[Answer]) -> None:
        """`unread` are the last of the answers that count as seen."""
        driver, position = self._driver, self._marker.standpoint()
        if position is None or self._route.ahead or self._bound_for is not None:
            return
        with self._chore("keep", KEEP_SECONDS):
            answers, progress = [*unread], self._progress()
            progress = progress._replace(answers=progress.answers - len(answers))
            mark = self._marker.mark(position)
            beyond = mark and Packer(self._engine, driver).pack([*answers, *self._released()])
            if mark is not None and beyond is not None:
                self._kept = self._route.leading_to(Waypoint(mark, progress, beyond=pack(beyond)))
                self._kept_until = driver.useful + beyond.inferences + 1

    def _released(self) -> Iterator[Answer]:
        for each in self._driver.answers:
            if isinstance(each, Logged):
                yield from (Answer(each.image(number), each.path(number)) for number in range(len(each)))
            elif not isinstance(each, Early):
                yield each

    @contextmanager
    def _chore(self, name: str, least_pause: float) -> Iterator[None]:
        started = clocks()
        with signals.held():
            yield
            now = time.monotonic()
            self.spent += now - started[0]
            self._due[name] = now + max(pause_after(started), least_pause)
