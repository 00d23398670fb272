"""Markdown tables of figures and of ratios between them."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean

from benchmarks.processes import execute


def _figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


class Table:
    """A column is the name of a figure, or a heading with the two figures whose ratio it shows."""

    def __init__(self, title: str, *columns: str | tuple[str, str, str]) -> None:
        self._title = title
        self._columns = columns
        self.rows: dict[str, dict[str, float]] = {}

    def _cells(self, column: str | tuple[str, str, str]) -> list[str]:
        rows = self.rows.values()
        if isinstance(column, str):
            return [column, "---:", *(_figure(row[column]) if column in row else "" for row in rows), ""]
        heading, above, below = column
        ratios = [row[above] / row[below] if row.get(above) and row.get(below) else None for row in rows]
        known = [ratio for ratio in ratios if ratio]
        mean = f"**{geometric_mean(known):.2f}x**" if len(known) > 1 else ""
        return [heading, "---:", *(f"{ratio:.2f}x" if ratio else "" for ratio in ratios), mean]

    def __str__(self) -> str:
        columns = [cells for column in self._columns if any((cells := self._cells(column))[2:])]
        columns.insert(0, ["", "---", *self.rows, "**Geometric mean**"])
        widths = [max(map(len, cells)) for cells in columns]
        lines = list(zip(*columns, strict=True))
        if not any(lines[-1][1:]):
            lines.pop()
        body = "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)
        return f"### {self._title}\n\n{body}\n"


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return model[1] if model else platform.machine()


def describe_machine(peers: list[str], repeat: int, quick: bool) -> str:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / (1 << 30)
    software = [f"Python {platform.python_version()}"]
    software += [f"{package} {version(package)}" for package in ("fcp-orpar", "llvmlite", "ray")]
    if "swipl" in peers:
        software.append(execute(["swipl", "--version"]).output.partition(" for ")[0])
    if "gplc" in peers:
        banner = execute(["sh", "-c", "gplc --version 2>&1"], statuses=None).output
        software.append(banner.partition("\n")[0])
    return (
        f"{_processor()}, {os.cpu_count()} cores, {memory:.0f} GB, {platform.system()}.\n"
        f"{', '.join(software)}.\n"
        f"Medians of {repeat}{', at quick sizes' if quick else ''}. Times are in seconds.\n"
    )
