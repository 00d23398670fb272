"""Strategies compared on a simulated cluster.

python benchmarks/simulated.py table [-j 32 -j 256]   every strategy, and a static split as the baseline
python benchmarks/simulated.py defaults               the defaults on 32, 256 and 1,024 workers
python benchmarks/simulated.py faults [--seeds 5]     64 workers with a crash, a stall or a join every 2 s
python benchmarks/simulated.py loads [-j 16]          the measures of load on the 13 workloads
"""

from __future__ import annotations

import heapq
import statistics
from functools import cache
from pathlib import Path

import click

from fcp_orpar import Program
from fcp_orpar.backends.faults import Faults
from fcp_orpar.backends.network import Cluster
from fcp_orpar.search.options import CHOICES, Options

HERE = Path(__file__).parent
SECONDS_A_WORKER = 5
LATENCY_MS = 1
STATIC_TASKS_A_WORKER = 50
FILES = {"queens": "workloads/queens.pl", "costas": "workloads/costas.pl", "lopsided": "lopsided.pl"}
GOALS = {  # for up to so many workers
    32: {"queens": "queens(11, _)", "costas": "costas(10, _)", "lopsided": "lopsided(2000000)"},
    256: {"queens": "queens(12, _)", "costas": "costas(11, _)", "lopsided": "lopsided(5000000)"},
    4096: {"queens": "queens(13, _)", "costas": "costas(11, _)", "lopsided": "lopsided(20000000)"},
}
WORKLOADS = {file.stem: file for file in sorted((HERE / "workloads").glob("*.pl"))}
LOAD_USERS = {"`steal`": {"scheduler": "steal"}, "`broker`": {"scheduler": "broker"}}
LOAD_FIGURES = {"speedup": ".1f", "messages": ",.0f", "refused": ",.0f"}

# A static split opens the tree breadth first. `below/2` gives the goals one level under a goal.
BELOW = {
    "queens": """
        below(queens(N, Qs), place(Rows, 1, [], Qs)) :- range(1, N, Rows).
        below(place(Rows, Column, Placed, Qs), place(Unused, Next, [q(Column, Row)|Placed], Qs)) :-
            pick(Row, Rows, Unused), \\+ attacked(q(Column, Row), Placed), Next is Column + 1.
    """,
    "costas": """
        below(costas(N, Array), extend(Rows, [], [], Array)) :- numlist(1, N, Rows).
        below(extend(Rows, Dots, Triangle0, Array), extend(Unused, [Dot|Dots], Triangle, Array)) :-
            pick(Dot, Rows, Unused), add_differences(Dots, Dot, Triangle0, Triangle).
    """,
    "lopsided": "below(lopsided(Weight), lopsided(Share)) :- child(Weight, Share).",
}
STATIC = """
    frontier(Done, [], Count, Wanted, Tasks) :-
        !, reverse(Done, Open), frontier([], Open, Count, Wanted, Tasks).
    frontier(Done, Open, Count, Wanted, Tasks) :-
        Count >= Wanted, !, reverse(Done, Left), append(Left, Open, Tasks).
    frontier(Done, [Goal|Open], Count, Wanted, Tasks) :-
        findall(Child, below(Goal, Child), Children), length(Children, Added), Now is Count + Added - 1,
        reverse(Children, Reversed), append(Reversed, Done, More), frontier(More, Open, Now, Wanted, Tasks).
    cost(Goal, Cost) :-
        statistics(inferences, A), ( Goal, fail ; true ), statistics(inferences, B), Cost is B - A.
    costs(Goal, Wanted, Costs) :- frontier([], [Goal], 1, Wanted, Tasks), maplist(cost, Tasks, Costs).
"""


@cache
def program(name: str) -> Program:
    return Program.from_file(HERE / FILES[name], backend="local", workers=1)


def goal_for(name: str, workers: int) -> str:
    return GOALS[min(size for size in GOALS if size >= workers)][name]


def counted(name: str, goal: str, **options: object) -> dict:
    with program(name).counting(goal, **options) as solutions:
        found = sum(solution["count"] for solution in solutions)
    return solutions.stats | {"solutions": found}


sequential = cache(counted)


def simulated(name: str, workers: int, goal: str = "", **options: object) -> float:
    goal = goal or goal_for(name, workers)
    alone = sequential(name, goal)
    speed = alone["inferences"] / (workers * SECONDS_A_WORKER)
    run = program(name).simulate(goal, workers=workers, speed=speed, latency_ms=LATENCY_MS, **options)
    assert run["solutions"] == alone["solutions"]
    return workers * SECONDS_A_WORKER / run["seconds"]


def static(name: str, workers: int) -> float:
    """The driver hands the tasks out in order, each to the first worker to ask. Making them is free."""
    splitter = Program.from_file(HERE / FILES[name], backend="local", workers=1)
    splitter.consult_text(BELOW[name] + STATIC)
    costs = splitter.once(f"costs({goal_for(name, workers)}, {STATIC_TASKS_A_WORKER * workers}, Costs)")[
        "Costs"
    ]
    speed = sum(costs) / (workers * SECONDS_A_WORKER)
    message, latency = Cluster.message_cost_ms / 1000, (LATENCY_MS + Cluster.jitter_ms) / 1000
    requests, driver = [0.0] * workers, 0.0
    for cost in costs:
        driver = max(driver, requests[0]) + 2 * message
        heapq.heapreplace(requests, driver + cost / speed + 2 * (latency + message))
    return workers * SECONDS_A_WORKER / max(requests)


def print_row(*cells: object) -> None:
    print(
        "|",
        " | ".join(f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells),
        "|",
        flush=True,
    )


def print_table(sizes: tuple[int, ...], names: tuple[str, ...], variations: list[dict[str, str]]) -> None:
    columns = [(name, workers) for workers in sizes for name in names or FILES]
    print_row("Simulated speedup", *(f"{name}, {workers}" for name, workers in columns))
    print("|---" * (len(columns) + 1) + "|")
    for options in variations:
        label = " ".join(f"--{name} {value}" for name, value in options.items())
        print_row(
            f"`{label}`" if label else "The defaults", *(simulated(*column, **options) for column in columns)
        )
    print_row("Static split", *(static(*column) for column in columns))


@click.group(help=__doc__)
def main() -> None:
    pass


_PROGRAMS = click.option("-p", "--program", "names", multiple=True, type=click.Choice(list(FILES)))


@main.command()
@click.option("-j", "sizes", multiple=True, type=click.IntRange(2, max(GOALS)), default=[32])
@click.option("--vary", multiple=True, default=["scheduler", "split", "transfer"])
@_PROGRAMS
def table(sizes: tuple[int, ...], vary: tuple[str, ...], names: tuple[str, ...]) -> None:
    """Each row changes one of the defaults."""
    variations: list[dict[str, str]] = [{}]
    for option in vary:
        variations += [{option: value} for value in CHOICES[option] if value != getattr(Options, option)]
        if option == "scheduler":
            variations += [
                {"scheduler": "steal", "victim": v} for v in CHOICES["victim"] if v != Options.victim
            ]
    print_table(sizes, names, variations)


@main.command()
@click.option("-j", "sizes", multiple=True, type=click.IntRange(2, max(GOALS)), default=[32, 256, 1024])
@_PROGRAMS
def defaults(sizes: tuple[int, ...], names: tuple[str, ...]) -> None:
    """The defaults and the baseline alone."""
    print_table(sizes, names, [{}])


@main.command()
@click.option("-j", "workers", type=click.IntRange(2, max(GOALS)), default=64)
@click.option("--seeds", default=5)
@click.option("--scheduler", type=click.Choice(CHOICES["scheduler"]), default=Options.scheduler)
@click.option("--fault", "kinds", multiple=True, default=["crash", "stall", "join"])
def faults(workers: int, seeds: int, scheduler: str, kinds: tuple[str, ...]) -> None:
    """Queens 11. A crash is noticed, and a stall ends, after a second on average."""
    goal = GOALS[32]["queens"]
    print_row("Simulated speedup", "mean", *(f"seed {seed}" for seed in range(seeds)))
    print("|---" * (seeds + 2) + "|")
    for kind in kinds:
        options = {"faults": Faults(**{f"{kind}_every": 2}), "scheduler": scheduler}
        speedups = [simulated("queens", workers, goal, seed=seed, **options) for seed in range(seeds)]
        print_row(f"A {kind} every 2 s", statistics.mean(speedups), *speedups)


def load_runs(file: Path, workers: int, seconds: float, seed: int) -> list[dict]:
    """For each scheduler, a run with each measure."""
    workload = Program.from_file(file, backend="local", workers=1)
    with workload.counting("search(_)") as solutions:
        found = sum(solution["count"] for solution in solutions)
    speed = solutions.stats["inferences"] / (workers * seconds)
    cluster = {"workers": workers, "speed": speed, "latency_ms": LATENCY_MS, "seed": seed}
    runs = [
        workload.simulate("search(_)", load=load, **cluster, **options)
        for options in LOAD_USERS.values()
        for load in CHOICES["load"]
    ]
    assert all(run["solutions"] == found for run in runs)
    return runs


def print_load_row(name: str, runs: list[dict]) -> None:
    count = len(CHOICES["load"])
    print_row(
        name,
        *(
            " / ".join(format(run[figure], form) for run in runs[start : start + count])
            for start in range(0, len(runs), count)
            for figure, form in LOAD_FIGURES.items()
        ),
    )


@main.command()
@click.option("-j", "workers", type=click.IntRange(2), default=16)
@click.option("--seconds", default=1.0, help="Virtual seconds of work for each worker.")
@click.option("--seed", default=0)
@click.option("-p", "--program", "names", multiple=True, type=click.Choice(list(WORKLOADS)))
def loads(workers: int, seconds: float, seed: int, names: tuple[str, ...]) -> None:
    """Each cell has a figure for each measure of load."""
    columns = [f"{scheduler}: {figure}" for scheduler in LOAD_USERS for figure in LOAD_FIGURES]
    print_row(f"Simulated, {' / '.join(CHOICES['load'])}", *columns)
    print("|---" * (len(columns) + 1) + "|")
    rows = []
    for name in names or WORKLOADS:
        rows.append(load_runs(WORKLOADS[name], workers, seconds, seed))
        print_load_row(name, rows[-1])
    means = [
        {figure: statistics.fmean(run[figure] for run in column) for figure in LOAD_FIGURES}
        for column in zip(*rows, strict=True)
    ]
    print_load_row("Mean", means)


if __name__ == "__main__":
    main()
