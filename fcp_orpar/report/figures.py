"""Drawing with matplotlib. It uses no pyplot, so it needs no display and keeps no global state."""

from __future__ import annotations

import io
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import EngFormatter, MaxNLocator, NullLocator

from fcp_orpar.report import shapes
from fcp_orpar.report.runs import Run

_COLOURS = {
    "exploring": "#2a7ab9",
    "tracing": "#f0a030",
    "pruned": "#c8443c",
    "delivering": "#4a9d6b",
    "as the driver": "#9cc3e0",
    "idle": "#e8eaed",
}
_DRIVER = "#555b63"
_WIDTH = 10
_MOST_NAMED = 16
_MOST_SHAPES = 3000  # more are drawn as pixels, to keep a report small


class Picture(Figure):
    """A figure that shows itself in a notebook."""

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png", dpi=100)
        return content.getvalue()

    def as_svg(self) -> bytes:
        content = io.BytesIO()
        with rc_context({"svg.hashsalt": "fcp-orpar"}):
            self.savefig(content, format="svg", dpi=150, metadata={"Date": None})
        return content.getvalue()


def _begin(height: float, title: str, x: str, y: str) -> tuple[Picture, Axes]:
    figure = Picture(figsize=(_WIDTH, height), layout="constrained")
    axes = figure.add_subplot()
    axes.set_title(title, loc="left", parse_math=False)
    axes.set(xlabel=x, ylabel=y)
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def _rectangle(left: float, width: float, row: float, height: float) -> list[tuple[float, float]]:
    top, bottom = row - height / 2, row + height / 2
    return [(left, top), (left + width, top), (left + width, bottom), (left, bottom)]


def _fill(axes: Axes, rectangles: list[list[tuple[float, float]]], **style: Any) -> None:
    axes.add_collection(PolyCollection(rectangles, rasterized=len(rectangles) > _MOST_SHAPES, **style))


def _legend(axes: Axes, handles: Sequence[Any]) -> None:
    legend = axes.legend(handles=handles, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)


def timeline(run: Run) -> Picture:
    count = len(run.lanes)
    seconds = "virtual seconds" if run.simulated else "seconds"
    figure, axes = _begin(min(1.6 + 0.28 * count, 8), f"Timeline: {run.title}", seconds, "worker")
    height = 0.8 if count < 70 else 1
    end = max([run.seconds, *(span[1] for lane in run.lanes for span in lane.spans)]) or 1
    rectangles = defaultdict(list, idle=[_rectangle(0, end, lane, height) for lane in range(count)])
    for state, lane, start, length in shapes.bars(run):
        rectangles[state].append(_rectangle(start, length, lane, height))
    for state in ("idle", *shapes.STATES):
        # Smoothed edges would show as seams between the spans of a worker that never paused.
        edge = {"linewidth": 0.3, "edgecolor": "face"} if state == "exploring" else {"linewidth": 0}
        _fill(axes, rectangles[state], facecolor=_COLOURS[state], **edge)
    step = -(-(count - 1) // _MOST_NAMED)
    named = [0, *range(1 if step == 1 else 1 + step, count, step)]
    axes.set_yticks(named, [run.lanes[lane].name for lane in named])
    axes.set(xlim=(0, end), ylim=(count - 0.5, -0.5))
    drawn = [state for state in _COLOURS if rectangles[state]]
    _legend(axes, [Patch(color=_COLOURS[state], label=state) for state in drawn])
    return figure


def _colour(worker: int | None, workers: int) -> Any:
    if worker is None:
        return _DRIVER
    if workers <= _MOST_NAMED:
        shades = [2 * hue + light for light in (0, 1) for hue in range(10) if hue != 7]  # 7 is grey
        return colormaps["tab20"](shades[worker % len(shades)])
    return colormaps["turbo"](0.05 + 0.9 * (worker * 0.618034 % 1))


def tree(run: Run) -> Picture:
    boxes = shapes.boxes(run)
    levels = max(box.level for box in boxes) + 1
    named = range(run.workers if run.workers <= _MOST_NAMED else 0)
    height = min(max(1.5 + 0.3 * levels, 1.3 + 0.23 * len(named)), 7)
    title = f"Search tree: {run.title}"
    if run.segments_omitted:
        title += (
            f" (the first {len(run.segments):,} of {len(run.segments) + run.segments_omitted:,} segments)"
        )
    figure, axes = _begin(height, title, "inferences, in the order of the tree", "times split")
    for pruned in (False, True):
        chosen = [box for box in boxes if bool(box.segment and box.segment.pruned) == pruned]
        own = [box.segment.inferences if box.segment else run.driver_inferences for box in chosen]
        colours = [_colour(box.segment.worker if box.segment else None, run.workers) for box in chosen]
        whole = [_rectangle(box.left, box.width, box.level, 0.9) for box in chosen]
        done = [_rectangle(box.left, work, box.level, 0.9) for box, work in zip(chosen, own, strict=True)]
        if chosen:
            _fill(axes, whole, facecolor=colours, alpha=0.2, linewidth=0)
            _fill(axes, done, facecolor=colours, edgecolor="white", linewidth=0, hatch="///" * pruned)
    axes.set(xlim=(0, boxes[0].width or 1), ylim=(levels - 0.5, -0.5))
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    handles = [Patch(color=_DRIVER, label="driver")]
    handles += [Patch(color=_colour(each, run.workers), label=f"worker {each}") for each in named]
    if any(box.segment and box.segment.pruned for box in boxes):
        handles.append(Patch(facecolor="#999999", edgecolor="white", hatch="///", label="pruned"))
    _legend(axes, handles)
    return figure


def speedup(runs: Sequence[Run]) -> Picture:
    title = "Speedup, simulated" if all(run.simulated for run in runs) else "Speedup"
    figure, axes = _begin(4.5, title, "workers", "times as fast as one worker")
    counts = sorted({1, *(run.workers for run in runs)})
    lines = axes.plot(counts, counts, color="#9aa0a6", linewidth=1, label="ideal")
    for curve in shapes.curves(runs):
        style = "o--" if curve.simulated else "o-"
        lines += axes.plot(*zip(*curve.points, strict=True), style, label=curve.label)
    if counts[-1] > 8:
        axes.set_xscale("log", base=2)
        axes.set_yscale("log", base=2)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_locator(NullLocator())
    else:
        axes.set_ylim(bottom=0)
    axes.set_xticks(counts, map(str, counts))
    axes.grid(color=_COLOURS["idle"])
    _legend(axes, lines)
    return figure
