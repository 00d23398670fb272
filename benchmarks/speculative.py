"""Searches as people write them: first solutions, bounds, limits and counters, real and simulated."""

import io
import re
from collections.abc import Iterator
from contextlib import redirect_stdout
from pathlib import Path

from benchmarks.bench import HERE, Bench, Case
from benchmarks.parallel import one_and_two
from benchmarks.processes import WrongAnswer
from benchmarks.tables import Table

_SEQUENTIAL = ("bfs", "game_memo", "graph_facts")  # by nature: they must only not lose
_SECONDS_A_WORKER = 2
_MOST_COPIES = 16  # of their large states, which a simulation holds in one process

# What makes each shape last some seconds on one real worker: a pattern in its text, and the replacement.
_LARGER = {
    "agg_min": (r"numlist\(2,10,", "numlist(2,12,"),
    "bb_assert|bb_nb": (r"numlist\(2,12,", "numlist(2,13,"),
    "concurrent_maplist": (r"0,255,", "0,1279,"),
    "agg_set|counter|distinct|order_by": (r"queens\(12,", "queens(14,"),
    "first_only": (r"queens\(26,", "queens(28,"),
    "game_negation": (r"\[8,8,9\]", "[8,9,11]"),
    "limit": (r"limit\(10000,", "limit(200000,"),
    "maplist_once": (r"18\+I", "21+I"),
    "own_flat": (r"1000000", "8000000"),
    "own_range": (r",500,", ",1500,"),
}


def _groups(bench: Bench) -> Iterator[tuple[str, list[Path]]]:
    shapes = sorted((HERE / "shapes").glob("*.pl"))
    groups = {
        "Shapes": [file for file in shapes if file.stem not in _SEQUENTIAL],
        "Sequential shapes": [file for file in shapes if file.stem in _SEQUENTIAL],
        "Other searches": sorted((HERE / "searches").glob("*.pl")),
    }
    for title, files in groups.items():
        yield title, [file for file in files if bench.wants(file.stem)][: 1 if bench.quick else None]


def _enlarged(file: Path, folder: Path) -> Path:
    text = file.read_text()
    for names, (pattern, replacement) in _LARGER.items():
        if file.stem in names.split("|"):
            text = re.sub(pattern, replacement, text)
    (folder / file.name).write_text(text)
    return folder / file.name


def real(bench: Bench) -> Iterator[Table]:
    for title, files in _groups(bench):
        speedup = ("speedup", "one worker", "two workers")
        table = Table(f"{title}, two workers: search time", "one worker", "two workers", speedup)
        for file in files:
            case = Case(file.stem, (file if bench.quick else _enlarged(file, bench.scratch),), "main")
            bench.warm(Case(file.stem, (file,), "main"))
            table.rows[file.stem] = bench.medians(one_and_two, bench, case)
        yield table


def _simulated_seconds(file: Path, workers: int) -> dict[str, float]:
    from fcp_orpar import Program

    alone = _SECONDS_A_WORKER * workers
    with redirect_stdout(io.StringIO()) as output:
        with Program.from_file(file, backend="local", workers=1).counting("main") as solutions:
            list(solutions)
        speed = solutions.stats["inferences"] / alone
        run = Program.from_file(file, backend="local").simulate("main", workers=workers, speed=speed)
    if output.getvalue() != 2 * file.with_suffix(".out").read_text():
        raise WrongAnswer(f"{file.name} printed {output.getvalue()!r:.200} on 1 and {workers} workers")
    return {"one worker": alone, "simulated": run["seconds"]}


def simulated(bench: Bench, workers: int) -> Iterator[Table]:
    for title, files in _groups(bench):
        if title == "Sequential shapes" and workers > _MOST_COPIES:
            continue
        speedup = ("speedup", "one worker", "simulated")
        table = Table(f"{title}, {workers} simulated workers", "one worker", "simulated", speedup)
        table.rows = {file.stem: _simulated_seconds(file, 4 if bench.quick else workers) for file in files}
        yield table
