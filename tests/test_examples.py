"""The examples: those in `examples/`, and those in the README and the manual.

A `python` block is a doctest if it has prompts, and is otherwise just run; a page's blocks share their
variables. In a `console` block each `$` line must print what follows it, where `...` stands for anything.
Of an `sh` block, the lines that run `fcp-orpar` locally must succeed. A `prolog` block must read.
"""

import doctest
import os
import re
import runpy
import subprocess
import sys
from collections import Counter, defaultdict
from heapq import heappop, heappush
from itertools import pairwise
from pathlib import Path

import pytest

from fcp_orpar import Program, Term
from fcp_orpar.parser import Reader

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
NOT_RUN = re.compile(r"--address|--backend ray|FILE|GOAL|\brepl\b")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def pages_with(language):
    return pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.name)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A folder to work in, with the examples and the command."""
    for folder in ("examples", "benchmarks"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    command = tmp_path / ".venv" / "bin" / "fcp-orpar"
    command.parent.mkdir(parents=True)
    command.write_text(f'#!/bin/sh\nPYTHONPATH="{ROOT}" exec "{sys.executable}" -m fcp_orpar "$@"\n')
    command.chmod(0o755)
    monkeypatch.setenv("PATH", f"{command.parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.chdir(tmp_path)


def shell(command):
    return subprocess.run(command, shell=True, input="", capture_output=True, encoding="utf-8", timeout=150)


@pages_with("python")
def test_python_blocks(page, checkout):
    names, runner = {}, doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for block in blocks(page, "python"):
        if block.startswith(">>>"):
            test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            assert runner.run(test, clear_globs=False).failed == 0
            names = test.globs
        elif not re.search(r"address=|ray\.init", block):
            exec(block, names)


@pytest.mark.slow_after(1)
@pages_with("console")
def test_console_blocks(page, checkout):
    for block in blocks(page, "console"):
        for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
            result = shell(command)
            printed = result.stdout + result.stderr
            assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), (
                command,
                printed,
            )


@pytest.mark.slow_after(2)
@pages_with("sh")
def test_commands_in_shell_blocks(page, checkout):
    for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines():
        if re.match(r"(\.venv/bin/)?fcp-orpar ", line) and not NOT_RUN.search(line):
            result = shell(line)
            assert result.returncode == 0, (line, result.stderr)


@pages_with("prolog")
def test_prolog_blocks(page):
    engine = Program().engine
    for block in blocks(page, "prolog"):
        assert list(iter(Reader(block, engine.operators, engine.flags).read, None))


@pages_with("ipython")
def test_notebook_blocks(page, ipython):
    for cell in "\n".join(blocks(page, "ipython")).split("\n\n"):
        ipython.run_cell(cell).raise_error()


def test_the_roster_keeps_the_rules_at_the_least_cost():
    example = runpy.run_path(str(ROOT / "examples" / "roster.py"))
    staff = example["read_staff"]()
    roster, cost = example["cheapest"](staff)
    assert (roster.shape, len(staff)) == ((14, 3), 10)
    worked = Counter(roster.to_numpy().flat)
    for nurse in staff.itertuples():
        assert nurse.least <= worked[nurse.name] <= nurse.most
        assert nurse.nights or nurse.name not in set(roster["night"])
        for day in roster.index[(roster == nurse.name).any(axis=1)]:
            assert day.day_name() != nurse.day_off and not nurse.leave_from <= day <= nurse.leave_to
    assert all(len(set(day)) == 3 for day in roster.to_numpy())
    assert all(day[-1] not in following for day, following in pairwise(roster.to_numpy()))
    # The optimum is that of the same rules as an integer program, solved by HiGHS.
    assert cost == sum(nurse.wage * worked[nurse.name] for nurse in staff.itertuples()) == 7390


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("size", [(200, 1000), (20_000, 100_000)], ids=str)
def test_the_shortest_paths_are_dijkstras(size, tmp_path):
    example = runpy.run_path(str(ROOT / "examples" / "shortest_paths.py"))
    example["make_up"](file := tmp_path / "roads.csv", *size)
    roads, distances, frontier = defaultdict(list), {}, [(0, "t0")]
    for start, end, length in (line.split(",") for line in file.read_text().splitlines()[1:]):
        roads[start].append((end, int(length)))
    while frontier:
        distance, town = heappop(frontier)
        if town not in distances:
            distances[town] = distance
            for end, length in roads[town]:
                heappush(frontier, (distance + length, end))
    program, farthest = example["load"](file), max(distances, key=distances.get)
    assert {each["Town"]: each["D"] for each in program.solve("distance(t0, Town, D)")} == distances
    towns = program.once("route(t0, End, Towns, _)", {"End": farthest})["Towns"]
    assert (towns[0], towns[-1]) == ("t0", farthest)
    assert sum(min(n for end, n in roads[a] if end == b) for a, b in pairwise(towns)) == distances[farthest]


def test_the_synthesiser_finds_a_shortest_program():
    lists = [[5, -2, 8, 3], [1, 4, 6, 7, 2]]
    examples = [Term("-", each, [2 * x for x in reversed(each) if x % 2]) for each in lists]
    found = Program.from_file(ROOT / "examples" / "synthesis.pl").once(
        "synthesise(E, Steps)", {"E": examples}
    )
    assert found["Steps"] == ["reverse", Term("keep", "odd"), Term("map", "double")]
