"""The report: one HTML file that loads nothing and runs nothing."""

from __future__ import annotations

import os
from base64 import b64encode
from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING

from fcp_orpar.report.plots import plot_speedup, plot_timeline, plot_tree, read_runs
from fcp_orpar.report.runs import Run, Statistics

if TYPE_CHECKING:
    from fcp_orpar.report.figures import Picture

_HEAD = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>fcp-orpar report</title>
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #202124; background: white; }
body { max-width: 64em; margin: 2em auto; padding: 0 1em; }
h2 { margin-top: 2em; border-top: 1px solid #dadce0; padding-top: 1em; }
img { width: 100%; }
figure { margin: 1.5em 0; }
figcaption, small { color: #5f6368; font-size: 14px; font-weight: normal; }
div { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { padding: .3em .6em; text-align: right; border-bottom: 1px solid #dadce0; }
th:first-child, td:first-child { text-align: left; }
pre { background: #f4f5f7; padding: .6em 1em; white-space: pre-wrap; overflow-wrap: anywhere; }
mark { background: #fdecc8; padding: .1em .4em; border-radius: 3px; }
</style>
<h1>fcp-orpar report</h1>"""
_TIMELINE = (
    "Tracing is replaying a prefix to reach new work. Pruned is exploring whose results were not used. "
    "Delivering is converting answers, and the caller's own work on them."
)
_TREE = (
    "A solid bar is a segment that one worker explored. The pale bar to its right is what it gave away, "
    "which is drawn in the row below."
)
_SIMULATED = "<p><mark>Simulated</mark> The times are virtual: they come from a model of a cluster.</p>"


def write_report(runs: Statistics | Iterable[Statistics], file: str | os.PathLike[str]) -> None:
    """Write the pictures of one run or of several. Each is `Solutions.stats` or a statistics file's name."""
    read = read_runs(runs)
    parts = [_HEAD, _summary(read)]
    if len(read) > 1:
        parts.append(_figure(plot_speedup(read), "Speedup", "Dashed curves are simulated."))
    parts += [_section(number, run) for number, run in enumerate(read, 1)]
    for name, text in dict.fromkeys(source for run in read for source in run.sources.items()):
        parts.append(f"<details><summary>{escape(name)}</summary><pre>{escape(text)}</pre></details>")
    with open(file, "w", encoding="utf-8", errors="backslashreplace") as page:
        page.write("\n".join([*parts, "</html>\n"]))


def _summary(runs: list[Run]) -> str:
    names = ["run", "seconds", *(name.replace("_", " ") for name in runs[0].counters)]
    rows = ["".join(f"<th>{name}</th>" for name in names)]
    for number, run in enumerate(runs, 1):
        link = f'<a href="#run{number}">{escape(run.title)}</a>'
        cells = [link, f"{run.seconds:,.3f}", *(f"{value:,.0f}" for value in run.counters.values())]
        rows.append("".join(f"<td>{cell}</td>" for cell in cells))
    return f"<div><table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table></div>"


def _section(number: int, run: Run) -> str:
    details = escape("; ".join(filter(None, (run.name, run.policy))))
    parts = [
        f'<h2 id="run{number}">{escape(run.title)} <small>{details}</small></h2>',
        _SIMULATED * run.simulated,
        f"<pre>?- {escape(run.goal)}</pre>" * bool(run.goal),
        _figure(plot_timeline(run), "Timeline", _TIMELINE),
        _figure(plot_tree(run), "Search tree", _TREE if run.segments else "The driver shared no work."),
    ]
    return "\n".join(parts)


def _figure(picture: Picture, name: str, caption: str) -> str:
    source = f"data:image/svg+xml;base64,{b64encode(picture.as_svg()).decode()}"
    return f'<figure><img alt="{name}" src="{source}"><figcaption>{caption}</figcaption></figure>'
