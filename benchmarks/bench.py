"""The three systems, each behind one call that counts a goal's answers and checks the count."""

import argparse
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from statistics import median

from benchmarks.processes import ROOT, Run, execute

HERE = Path(__file__).parent
COMMAND = [sys.executable, "-m", "fcp_orpar"]
_TIMED = "{clock}(T0), findall(x, ({goal}), L), {clock}(T1), length(L, N), T is T1 - T0, "
_TIMED += "write(N), nl, write(T), nl"
_GNU_STACKS = dict.fromkeys(("GLOBALSZ", "LOCALSZ", "TRAILSZ", "CSTRSZ"), "500000") | {"MAX_ATOM": "1000000"}


@dataclass(frozen=True)
class Case:
    name: str
    files: tuple[Path, ...]
    goal: str
    answers: int = 1
    iso: bool = True  # GNU Prolog can run it


class Bench:
    def __init__(self, arguments: argparse.Namespace, scratch: Path) -> None:
        self.quick = arguments.quick
        self.search_only = arguments.search_only
        self.scratch = scratch
        self.peers = [peer for peer in ("swipl", "gplc") if shutil.which(peer) and not arguments.no_peers]
        self._repeat = arguments.repeat
        self._wanted = (arguments.programs or "").split(",")
        self._cache = ROOT / "build" / "benchmark-cache"
        self._numbers = count()
        self._executables: dict[Case, Path] = {}
        # With no address and an empty Ray folder, the default back end finds no cluster to join.
        for name in ("RAY_ADDRESS", "FCP_ORPAR_NATIVE", "FCP_ORPAR_WITHOUT", "PYTHONDONTWRITEBYTECODE"):
            os.environ.pop(name, None)
        os.environ.update(FCP_ORPAR_CACHE=str(self._cache), RAY_TMPDIR=str(scratch), LC_ALL="C.UTF-8")
        os.environ["PYTHONPATH"] = str(ROOT)
        execute([*COMMAND, "solve", "-g", "true"])

    def wants(self, name: str) -> bool:
        return any(part in name for part in self._wanted)

    def chosen(self, cases: Iterable[Case]) -> Iterable[Case]:
        return (case for case in cases if self.wants(case.name))

    def medians(self, trial: Callable[..., dict], *arguments: object) -> dict:
        """A trial runs every system once, so that a slow spell of the machine falls on them all."""
        trials = [trial(*arguments) for _ in range(self._repeat)]
        return {name: median(each[name] for each in trials) for name in trials[0]}

    def fresh_cache(self, *kinds: str) -> str:
        """A cache folder with only these kinds of entry, and with what any first start adds to them."""
        folder = tempfile.mkdtemp(dir=self.scratch)
        for kind in kinds:
            for entry in self._cache.glob(f"{kind}-*"):
                shutil.copy(entry, folder)
        if kinds:
            execute([*COMMAND, "solve", "-g", "true, true"], FCP_ORPAR_CACHE=folder)
        return folder

    def warm(self, case: Case) -> None:
        self.ours(case, "-j", "1", FCP_ORPAR_NATIVE="eager")

    def ours(self, case: Case, *options: str, **environment: str) -> Run:
        run = self._measure(["solve", *case.files, "-g", case.goal, "--count", *options], ROOT, environment)
        run.expect(run.output.splitlines()[-1:], [str(case.answers)])
        return run

    def exhaust(self, case: Case, folder: Path, **environment: str) -> Run:
        """A failure-driven loop on one worker of the package that is in `folder`."""
        return self._measure(
            ["run", *case.files, "-g", f"{case.goal}, fail ; true", "-j1"], folder, environment
        )

    def _measure(self, arguments: list, folder: Path, environment: dict[str, str]) -> Run:
        stats = self.scratch / f"stats-{next(self._numbers)}.json"
        run = execute([*COMMAND, *arguments, "--stats", stats], folder, **environment)
        run.stats = json.loads(stats.read_text())
        run.seconds = run.stats["seconds"]
        return run

    def swipl(self, case: Case) -> Run:
        goal = _TIMED.format(clock="get_time", goal=case.goal)
        return _timed(
            execute(["swipl", "-O", "-q", "-f", "none", "-g", goal, "-t", "halt", *case.files]), case, 1
        )

    def gplc(self, case: Case) -> Run:
        if case not in self._executables:
            executable = self._executables[case] = self.scratch / f"gnu{next(self._numbers)}"
            main = (
                f"timed :- {_TIMED.format(clock='real_time', goal=case.goal)}.\n:- initialization(timed).\n"
            )
            source = executable.with_suffix(".pl")
            source.write_text("\n".join([*(file.read_text() for file in case.files), main]))
            execute(["gplc", "--no-top-level", "--no-redef-error", "-o", executable, source])
        return _timed(execute([self._executables[case]], statuses=(0, 1), **_GNU_STACKS), case, 0.001)


def _timed(run: Run, case: Case, unit: float) -> Run:
    lines = run.output.splitlines()
    run.expect(lines[-2:-1], [str(case.answers)])
    run.seconds = float(lines[-1]) * unit
    return run


def workload(name: str, quick: bool) -> Case:
    size = "small" if quick else "search"
    answers = json.loads((HERE / "workloads" / "expected.json").read_text())[name][size]
    return Case(name, (HERE / "workloads" / f"{name}.pl",), f"{size}(_)", answers)
