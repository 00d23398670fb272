"""Reading statistics, which may come from any file, into what the pictures need."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

FORMAT = 1
Statistics: TypeAlias = dict[str, Any] | str | os.PathLike[str]
_ADVICE = "write one with `fcp-orpar solve ... --stats FILE`"
_LARGEST = 1e30


class StatisticsError(ValueError):
    """Not the statistics of a run, or not in a format that this version reads."""


class Lane(NamedTuple):
    name: str
    spans: list[list[float]]  # start, end, exploring, tracing, pruned


class Segment(NamedTuple):
    number: int
    parent: int | None
    depth: int
    alternative: int
    worker: int | None
    inferences: float
    pruned: bool


@dataclass(frozen=True)
class Run:
    name: str
    goal: str
    sources: dict[str, str]
    backend: str
    policy: str
    simulated: bool
    workers: int
    seconds: float
    sequential_seconds: float | None
    counters: dict[str, float]
    driver_inferences: float
    lanes: list[Lane]
    deliveries: list[tuple[float, float]]  # the start and the length of each, on the driver
    segments: list[Segment]
    segments_omitted: int

    @property
    def title(self) -> str:
        place = "simulated cluster" if self.simulated else self.backend
        return f"{self.workers} worker{'s' * (self.workers != 1)}, {place}"


def read_run(statistics: Statistics | Run) -> Run:
    if isinstance(statistics, Run):
        return statistics
    if not isinstance(statistics, dict | str | os.PathLike):
        raise TypeError(f"give `solutions.stats` or a file's name, not a {type(statistics).__name__}")
    name = "" if isinstance(statistics, dict) else os.fspath(statistics)
    content = statistics if isinstance(statistics, dict) else _load(name)
    subject = name or "this"
    if not isinstance(content, dict) or type(content.get("format")) is not int or "workers" not in content:
        raise StatisticsError(f"{subject} is not the statistics of a search that has begun: {_ADVICE}")
    if content["format"] != FORMAT:
        raise StatisticsError(
            f"{subject} has format {content['format']}, and this fcp-orpar reads format {FORMAT}: "
            "use the version that wrote it"
        )
    try:
        return _run(name, content)
    except KeyError as problem:
        raise StatisticsError(f"{subject} lacks {problem}: {_ADVICE}") from None
    except (TypeError, ValueError, AttributeError) as problem:
        raise StatisticsError(f"{subject} is damaged ({problem}): {_ADVICE}") from None


def _load(name: str) -> Any:
    try:
        with open(name, encoding="utf-8") as file:
            return json.load(file)
    except OSError as error:
        raise StatisticsError(f"cannot read {name}: {error.strerror}") from None
    except (ValueError, RecursionError):
        raise StatisticsError(f"{name} is not a JSON file of statistics: {_ADVICE}") from None


def _amount(value: Any) -> float:
    if type(value) not in (int, float) or not 0 <= value < _LARGEST:
        raise ValueError(f"{value!r:.40} is not an amount")
    amount: float = value
    return amount


def _index(value: Any) -> int | None:
    return None if value is None else int(_amount(value))


def _lane(name: str, worker: dict[str, Any]) -> Lane:
    spans = [[_amount(each) for each in span] for span in worker.get("timeline", ())]
    if any(len(span) != 5 for span in spans):
        raise ValueError("a span of a timeline needs five numbers")
    return Lane(name, spans)


def _segment(row: dict[str, Any]) -> Segment:
    number, depth, alternative = (int(_amount(abs(row[key]))) for key in ("number", "depth", "alternative"))
    parent, worker = _index(row["parent"]), _index(row["worker"])
    return Segment(
        number, parent, depth, alternative, worker, _amount(row["inferences"]), bool(row["pruned"])
    )


def _run(name: str, content: dict[str, Any]) -> Run:
    workers, driver = content["workers"], content.get("driver", {})
    if not workers:
        raise ValueError("it has no workers")
    counted = ("solutions", "inferences", "retraced", "tasks", "task_bytes", "messages")
    alone = content.get("sequential_seconds")
    return Run(
        name=name,
        goal=str(content.get("goal", "")),
        sources={str(file): str(text) for file, text in content.get("sources", {}).items()},
        backend=str(content["backend"]),
        policy=", ".join(str(content[key]) for key in ("scheduler", "split") if key in content),
        simulated=bool(content.get("simulated")) or content["backend"] == "simulated",
        workers=len(workers),
        seconds=_amount(content["seconds"]),
        sequential_seconds=None if alone is None else _amount(alone),
        counters={key: _amount(content[key]) for key in counted},
        driver_inferences=_amount(driver.get("inferences", 0)),
        lanes=[_lane("driver", driver), *(_lane(str(index), each) for index, each in enumerate(workers))],
        deliveries=[(_amount(start), _amount(seconds)) for start, _, seconds in driver.get("deliveries", ())],
        segments=[_segment(row) for row in content.get("segments", ())],
        segments_omitted=int(_amount(content.get("segments_omitted", 0))),
    )
