"""What each transfer saves. tests/backends/test_strategies.py checks their answers."""

from itertools import product

import pytest

from fcp_orpar import Program
from fcp_orpar.machine.heap.collector import NEXT_COLLECTION
from fcp_orpar.tracer.explorer import Explorer

# The driver shares at `after/1`, so the preamble is part of every prefix. The list is older than all
# later choice points, and its variables are bound and assigned below them.
SOURCE = """
after(_) :- spin(200), fail.
after(Bits) :- length(Ballast, 500), spin(1000), length(Bits, 7), Count = count(0),
    bits(Bits, Count), Count = count(7), Ballast = [_|_].
bits([], _) :- spin(200).
bits([Bit|Bits], Count) :- bit(Bit), arg(1, Count, N), M is N + 1, setarg(1, Count, M), bits(Bits, Count).
bit(0).
bit(1).
spin(0) :- !.
spin(N) :- M is N - 1, spin(M).
"""
BALLAST = 500 * 16  # bytes, at the least


def run(transfer, **options):
    program = Program.from_text(SOURCE, memory_limit="16M", workers=1)
    options = {"workers": 3, "grain": 5, "speed": 20_000, "split": "diagonal"} | options
    with program.simulating("after(Bits)", transfer=transfer, **options) as solutions:
        assert [tuple(each["Bits"]) for each in solutions] == list(product([0, 1], repeat=7))
    return solutions.stats


def a_task(statistics, name):
    assert statistics["tasks"] > 5
    return statistics[name] / statistics["tasks"]


def test_tracing_repeats_the_preamble_for_every_task_and_copying_never():
    traced = run("trace")
    assert traced["retraced"] > 1000 * (traced["tasks"] - 1)
    assert run("copy")["retraced"] < 100


def test_retracing_skips_the_preamble_where_it_can_backtrack():
    statistics = run("retrace")
    assert a_task(statistics, "retraced") < 0.9 * a_task(run("trace"), "retraced")
    assert a_task(statistics, "task_bytes") < 200


@pytest.fixture
def copies(monkeypatch):
    """The sizes of the tasks that explorers give."""
    sizes, split = [], Explorer.split

    def measured(explorer, labels=b""):
        if task := split(explorer, labels):
            sizes.append(len(task))
        return task

    monkeypatch.setattr(Explorer, "split", measured)
    return sizes


def test_recopying_leaves_out_what_the_taker_has(copies):
    run("copy")
    assert min(copies) > BALLAST
    copies.clear()
    run("recopy")
    assert min(copies) < BALLAST / 4


def test_a_collection_drops_the_labels(monkeypatch, copies):
    step = Explorer.step

    def step_and_collect(explorer, now):
        explorer._memory[NEXT_COLLECTION] = 0
        step(explorer, now)

    monkeypatch.setattr(Explorer, "step", step_and_collect)
    run("recopy")
    assert min(copies) > BALLAST


@pytest.mark.parametrize(("speed", "copied"), [(20_000, True), (50e6, False)])
def test_auto_copies_only_where_the_replay_would_take_long(speed, copied):
    statistics = run("auto", speed=speed, latency_ms=0, message_cost_ms=0, jitter_ms=0)
    assert (statistics["task_bytes"] > BALLAST) is copied


def test_the_basic_algorithm_makes_as_many_reductions_as_the_paths_are_long():
    """Shapiro, section 2. Each node is one call; the driver keeps only the first clause of `root`."""
    tree = {"a": "bcd", "b": "ef", "c": "g", "g": "hij", "i": "kl"}
    leaves = {"e": 3, "f": 3, "h": 4, "k": 5, "l": 5, "j": 4, "d": 2}  # and the lengths of their paths
    clauses = [f"{parent} :- {child}." for parent in tree for child in tree[parent]]
    clauses += [f"{leaf} :- fail." for leaf in leaves]
    program = Program.from_text(
        "\n".join(["root :- length(L, 50), maplist(=(x), L), fail.", "root :- a.", *clauses]),
        memory_limit="16M",
    )
    alone = program.simulate("root", workers=1)
    outside = alone["inferences"] - len(tree) - len(leaves)
    for workers in (2, 5):
        basic = program.simulate("root", workers=workers, grain=0, transfer="trace")
        assert basic["inferences"] + basic["retraced"] - outside == sum(leaves.values())
