"""A profile as text: calls and time by predicate, and what kept a search from using its workers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from fcp_orpar.engine.database.callers import Caller
from fcp_orpar.engine.database.metering import Metered
from fcp_orpar.granularity.limits import effect_of_builtin
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.report.sampling import Sampler, Solitude
from fcp_orpar.terms.frames import Frame

_MOST_LINES = 5  # of the program, for each finding
_NOTABLE = 0.05  # a share of the work
_ALONE = {
    "none": "no alternatives were open",
    "unshared": "the only alternatives were of a kind that is never shared",
    "cleanup": "a clean-up goal was waiting for its goal's choice points to go",
    "small": "alternatives were open, but sharing them had not begun or had not paid",
}


@dataclass
class _Row:
    is_built_in: bool
    calls: int = 0
    seconds: float = 0
    driver_seconds: float = 0
    places: dict[str, tuple[float, int]] = field(default_factory=dict)  # with their seconds and calls

    @property
    def place(self) -> str:
        busiest = max(self.places, key=self.places.__getitem__)
        others = f" and {len(self.places) - 1} more" * (len(self.places) > 1)
        return f"called at {busiest}{others}" if self.is_built_in and busiest else busiest


def _times(count: int) -> str:
    return "once" if count == 1 else f"{count:,} times"


def _share(part: float, whole: float) -> str:
    return f"{part / whole:.0%}" if whole else "0%"


class Profile:
    def __init__(self, engine: Prolog, sampler: Sampler, searches: Sequence[dict[str, Any]]) -> None:
        """`searches` are the statistics of the goal and the directives."""
        assert engine.database.metering is not None
        self._backtraces, self._sampler, self._searches = engine.backtraces, sampler, searches
        readings = ((each, sampler.reading(n)) for n, each in enumerate(engine.database.metering.meters))
        self._readings = [(each, reading) for each, reading in readings if any(reading)]
        self._workers = max((len(each["workers"]) for each in searches), default=1)

    def _total(self, name: str) -> Any:
        return sum(each[name] for each in self._searches)

    def _frame(self, metered: Metered) -> Frame:
        key, site = metered.key, metered.site
        if site is not None:
            return self._backtraces.frame(Caller(key, site, site.procedure))
        return Frame("", None, None, "") if key is None else self._backtraces.of_predicate(key)

    def lines(self, most: int) -> Iterator[str]:
        workers = f"{self._workers} worker{'s' * (self._workers > 1)}"
        yield f"{self._total('seconds'):.2f} s, {self._total('inferences'):,} inferences, {workers}"
        yield ""
        yield from self._table(most)
        if self._workers > 1:
            yield from self._on_the_driver()
            yield from self._thrown_away()

    def _rows(self) -> dict[str, _Row]:
        rows: dict[str, _Row] = {}
        for metered, reading in self._readings:
            frame, site = self._frame(metered), metered.site
            name, calls = frame.predicate or "(the goal)", reading.calls
            if site is not None and frame.goal and site.goal.name != "$cut":
                callee = Caller(metered.key, site, site.procedure).callee
                assert not isinstance(callee, int)
                name = self._backtraces.name_of(callee)
            elif site is not None or metered.key is None:
                calls = 0
            if calls or reading.seconds:
                row = rows.setdefault(name, _Row(bool(frame.goal)))
                row.calls += calls
                row.seconds += reading.seconds
                row.driver_seconds += reading.driver_seconds
                if frame.goal or site is None or not row.places:
                    row.places[frame.place] = (reading.seconds, calls)
        return rows

    def _table(self, most: int) -> Iterator[str]:
        rows = sorted(self._rows().items(), key=lambda item: (-item[1].seconds, -item[1].calls, item[0]))
        whole = sum(row.seconds for _, row in rows) or 1
        width = max((len(name) for name, _ in rows[:most]), default=0)
        driver = "  Driver" * (self._workers > 1)
        yield f"{'Time':>6}{'Seconds':>9}{'Calls':>15}{driver}  {'Predicate':{width}}  Where"
        for name, row in rows[:most]:
            own = f"{_share(row.driver_seconds, row.seconds) if row.seconds else '':>8}" * bool(driver)
            counts = f"{row.seconds / whole:6.1%}{row.seconds:9.3f}{row.calls:15,}{own}"
            yield f"{counts}  {name:{max(width, 9)}}  {row.place}".rstrip()
        if rest := rows[most:]:
            yield f"{sum(row.seconds for _, row in rest) / whole:6.1%} in {len(rest)} more"

    def _findings(self, counts: Sequence[tuple[Metered, int]], what: str) -> Iterator[str]:
        totals: Counter[Frame] = Counter()
        for metered, count in counts:
            totals[self._frame(metered)] += count
        if +totals:
            yield f"  {what}"
        for frame, count in (+totals).most_common(_MOST_LINES):
            yield f"    {frame if frame.predicate or frame.goal else 'the goal itself'}  ({_times(count)})"

    def _on_the_driver(self) -> Iterator[str]:
        useful = self._total("useful_inferences")
        own = sum(each["driver"]["inferences"] for each in self._searches)
        yield ""
        yield f"Ran only on the driver: {own:,} inferences, {_share(own, useful)} of the sequential search."
        if own > _NOTABLE * useful:
            yield from self._solitude()
        stops = [(each, reading.stops) for each, reading in self._readings]
        yield from self._findings(stops, "Workers had to leave these to the driver:")
        if own > _NOTABLE * useful:
            changes = [
                (each, reading.driver_calls)
                for each, reading in self._readings
                if not reading.stops and reading.driver_calls > 1 and _changes_state(each)
            ]
            yield from self._findings(changes, "Only the driver can run these:")

    def _solitude(self) -> Iterator[str]:
        alone = self._sampler.alone
        for reason, words in _ALONE.items():
            spells = Counter({each: time for each, time in alone.items() if each.reason == reason})
            if spells.total() > _NOTABLE * alone.total():
                yield f"  For {_share(spells.total(), alone.total())} of its time alone, {words}."
                frames = (self._choice(each) for each, _ in spells.most_common(_MOST_LINES))
                yield from (f"    {frame}" for frame in dict.fromkeys(frames) if frame is not None)

    def _choice(self, solitude: Solitude) -> Frame | None:
        """The predicate that left the choice point, or the goal that had a built-in leave it."""
        backtraces = self._backtraces
        if not solitude.retry:
            return None
        if (key := backtraces.callers.owner_of(solitude.retry)) is not None:
            return backtraces.of_predicate(key)
        caller = backtraces.callers.of_continuation(solitude.continuation)
        return backtraces.frame(caller) if isinstance(caller, Caller) and caller.key else None

    def _thrown_away(self) -> Iterator[str]:
        done = self._total("inferences")
        wasted = max(done - self._total("useful_inferences"), 0)
        yield f"Thrown away: {wasted:,} inferences, {_share(wasted, done)} of all that were made."
        if wasted:
            cuts = [
                (each._replace(site=each.after or each.site), reading.prunings)
                for each, reading in self._readings
            ]
            yield from self._findings(
                cuts, "Shared branches were dropped by a cut, once/1, \\+ or -> after these:"
            )
            changes = [
                (each, reading.driver_calls) for each, reading in self._readings if _changes_state(each)
            ]
            if self._total("conflicts"):
                stale = f"Work was redone {_times(self._total('conflicts'))}, after a change by one of these:"
                yield from self._findings([each for each in changes if each[1] > 1] or changes, stale)
        if retraced := self._total("retraced"):
            seconds = self._sampler.replay_seconds
            yield f"Replayed to reach a branch: {retraced:,} inferences, in {seconds:.2f} s."


def _changes_state(metered: Metered) -> bool:
    site = metered.site
    return site is not None and effect_of_builtin((site.goal.name, len(site.goal.args))) in (
        "state",
        "restart",
    )
