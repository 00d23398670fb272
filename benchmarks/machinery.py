"""What one worker pays for being able to share: the product against a copy that names no nodes."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench import HERE, Bench, Case, workload
from benchmarks.processes import ROOT, WrongAnswer
from benchmarks.tables import Table

# Everything that calls and backtracking do for paths. findall/3 and catch/3 use the depth too.
_CUT_OUT = {
    "m[m[R.PT] - 8] = r.x[number]": "pass",
    "m[choice + L.CHOICE_DEPTH] = depth": "pass",
    "m[choice + L.CHOICE_PT] = path": "pass",
    "m[R.DEPTH] = m[choice + L.CHOICE_DEPTH] + r.fuel": "pass",
    "record = m[choice + L.CHOICE_PT]": "pass",
    "m[record] = m[choice + L.CHOICE_DEPTH]": "pass",
    "m[record + 8] = number": "pass",
    "m[R.PT] = record + L.RECORD": "pass",
}
_NEED_DEPTH = ("findall", "catch", "bagof", "setof", "aggregate_all")


def _stripped_copy(folder: Path) -> Path:
    shutil.copytree(ROOT / "fcp_orpar", folder / "fcp_orpar")
    file = folder / "fcp_orpar" / "machine" / "instructions" / "choice.py"
    source = file.read_text()
    for line, other in _CUT_OUT.items():
        if source.count(line) != 1:
            raise WrongAnswer(f"{file.name} no longer has `{line}`")
        source = source.replace(line, other)
    file.write_text(source)
    return folder


def machinery(bench: Bench) -> Iterator[Table]:
    stripped = _stripped_copy(bench.scratch / "stripped")

    def trial(case: Case, **environment: str) -> dict[str, float]:
        whole, bare = (bench.exhaust(case, folder, **environment) for folder in (ROOT, stripped))
        bare.expect(bare.stats["inferences"], whole.stats["inferences"])
        return {"with paths": whole.seconds, "without": bare.seconds}

    table = Table(
        "The cost of paths to one worker", "with paths", "without", ("cost", "with paths", "without")
    )
    files = sorted((HERE / "workloads").glob("*.pl"))
    for case in bench.chosen(workload(file.stem, bench.quick) for file in files):
        if not any(name in case.files[0].read_text() for name in _NEED_DEPTH):
            trial(case, FCP_ORPAR_NATIVE="eager")
            table.rows[case.name] = bench.medians(trial, case)
    yield table
