"""Measure fcp-orpar beside SWI-Prolog and GNU Prolog, and print Markdown tables of medians."""

import argparse
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks import (
    checkpoints,
    cluster,
    conjunction,
    constraints,
    data,
    embedding,
    machinery,
    parallel,
    scale,
    sequential,
    speculative,
    startup,
    tabling,
)
from benchmarks.bench import Bench
from benchmarks.processes import WrongAnswer
from benchmarks.tables import describe_machine

# A child's peak memory is at least its parent's, so the sections that import the product come late.
SECTIONS = {
    "workloads": sequential.workloads,
    "programs": sequential.programs,
    "features": sequential.features,
    "machinery": machinery.machinery,
    "facts": scale.facts,
    "loops": scale.loops,
    "data": data.files,
    "churn": data.churn,
    "tabling": tabling.tabling,
    "startup": startup.startup,
    "constraints": constraints.constraints,
    "solvers": constraints.solvers,
    "labeling": constraints.labeling,
    "clpfd-costs": constraints.loading,
    "python": embedding.python,
    "parallel": parallel.speedup,
    "wrapped": parallel.wrapped,
    "shapes": speculative.real,
    "shapes16": partial(speculative.simulated, workers=16),
    "shapes128": partial(speculative.simulated, workers=128),
    "conjunction": conjunction.conjunction,
    "checkpoints": checkpoints.checkpoints,
    "cases": parallel.cases,
    "ray": cluster.against_the_simulator,
    "ray-start": cluster.starting,
    "lost-node": cluster.lost_node,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)}; default all"
    )
    parser.add_argument("-p", "--programs", metavar="A,B", help="only rows whose name has one of these in it")
    parser.add_argument(
        "--repeat", type=int, default=1, metavar="N", help="runs behind each median; default 1"
    )
    parser.add_argument(
        "--quick", action="store_true", help="small sizes: checks the benchmark, not the speed"
    )
    parser.add_argument("--no-peers", action="store_true", help="leave out swipl and gplc")
    parser.add_argument("--search-only", action="store_true", help="leave out the whole-command times")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - SECTIONS.keys():
        parser.error(f"there is no section {min(unknown)}: choose from {', '.join(SECTIONS)}")
    if arguments.repeat < 1:
        parser.error("--repeat must be at least 1")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    status = 0
    with tempfile.TemporaryDirectory(prefix="orpar-bench-") as scratch:
        bench = Bench(arguments, Path(scratch))
        print(describe_machine(bench.peers, arguments.repeat, arguments.quick), flush=True)
        for name in (name for name in SECTIONS if name in (arguments.sections or SECTIONS)):
            try:
                for table in SECTIONS[name](bench):
                    if table.rows:
                        print(table, flush=True)
            except WrongAnswer as wrong:
                print(f"Section {name} failed: {wrong}", file=sys.stderr)
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
