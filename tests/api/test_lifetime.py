"""A program under asyncio, closed, pickled and forked; and what the package shows of itself."""

import asyncio
import copy
import multiprocessing
import pickle
import subprocess
import sys
from dataclasses import fields
from importlib.metadata import version
from pathlib import Path

import pytest

import fcp_orpar
from fcp_orpar import Program
from fcp_orpar.api.keywords import Keywords, SimulationKeywords
from fcp_orpar.backends.network import Cluster
from fcp_orpar.search.options import Options

ROOT = Path(__file__).parents[2]
SOURCE = """
:- use_module(library(clpfd)), use_module(shapes), op(700, xfx, likes).
:- dynamic seen/1.
:- table reach/2.
:- writeln(loading), assertz(seen(load)), nb_setval(limit, 3).
reach(X, Y) :- edge(X, Y) ; reach(X, Z), edge(Z, Y).
ada likes X :- nb_getval(limit, Limit), X in 1..Limit, label([X]), is_odd(X).
"""


@pytest.fixture
def program():
    return Program(backend="local")


def test_solutions_can_be_awaited(program):
    async def read(goal):
        return [solution["X"] async for solution in program.solve(goal)]

    async def main():
        with pytest.raises(fcp_orpar.PrologError):
            await read("X = 1 ; throw(ball)")
        return await asyncio.gather(read("between(1, 5000, X)"), read("member(X, [a, b])"), read("fail"))

    assert asyncio.run(main()) == [list(range(1, 5001)), ["a", "b"], []]


@pytest.mark.parametrize("pause", [0, 1000], ids=["while searching", "between solutions"])
def test_cancelling_the_task_ends_the_search(program, pause):
    solutions = program.solve("X = 1 ; repeat, fail")

    async def read(begun):
        async for _ in solutions:
            begun.set()
            await asyncio.sleep(pause)

    async def main():
        task = asyncio.create_task(read(begun := asyncio.Event()))
        await begun.wait()
        await asyncio.sleep(0.02)  # which ends only if the search leaves the loop free
        task.cancel()
        await asyncio.wait([task])
        assert task.cancelled()

    asyncio.run(main())
    assert program.once("true", timeout=60)
    assert not solutions.may_have_more


def test_a_task_that_waits_for_its_turn_leaves_the_loop_free(program):
    async def first(goal):
        with program.solve(goal) as solutions:
            return await anext(solutions)

    async def main():
        endless = asyncio.create_task(first("repeat, fail"))
        await asyncio.sleep(0.02)
        given_up, patient = (asyncio.create_task(first(f"X = {n}")) for n in (1, 2))
        for task in (given_up, endless):
            await asyncio.sleep(0.01)
            task.cancel()
        return await patient

    assert asyncio.run(main()) == {"X": 2}


def test_closing_ends_queries_and_closes_files(tmp_path):
    with Program.from_text("p(1). p(2).") as program:
        program.once("open(File, write, Out), write(Out, kept)", {"File": tmp_path / "out"})
        begun, unread = program.solve("p(X)"), program.solve("p(X)")
        first = next(begun)
        proof = program.explain("p(X)", first.path)
    assert (list(begun), list(unread), (tmp_path / "out").read_text()) == ([], [], "kept")
    assert (begun.stats["solutions"], str(proof).split()[:3]) == (1, ["X", "=", "1"])
    for use in (program.once, program.solve, program.consult_text, lambda _: pickle.dumps(program)):
        with pytest.raises(ValueError, match="closed"):
            use("true")
    program.close()


@pytest.fixture
def used(tmp_path):
    """A program with something of everything, whose files are gone."""
    (tmp_path / "main.pl").write_text(SOURCE)
    (tmp_path / "shapes.pl").write_text(":- module(shapes, [area/2]). area(X, A) :- A is X * X.")
    program = Program.from_file(tmp_path / "main.pl", limit=2, memory_limit="64M", backend="local")
    for file in tmp_path.iterdir():
        file.unlink()
    program.add_facts("edge", [("a", "b"), ("b", "c")])
    program.add_test("is_odd", (2).__rmod__)
    program.once("reach(a, _), retract(seen(load)), assertz(seen(query))")
    return program


def test_a_pickled_program_has_its_clauses_data_and_options(used, capsys):
    begun = used.solve("edge(X, _)")
    next(begun)
    capsys.readouterr()
    twin = pickle.loads(pickle.dumps(used))
    assert capsys.readouterr().out == ""
    assert list(twin.solve("ada likes X")) == [{"X": 1}, {"X": 3}]
    assert twin.once("findall(S, seen(S), Seen), area(3, A)").items() >= {"A": 9}.items()
    assert list(twin.solve("seen(X)")) == [{"X": "query"}]
    assert twin.count("between(1, 9, _)") == 2
    twin.add_facts("edge", [("c", "d")])
    twin.consult_text("far(X) :- reach(a, X), X @> c.")
    assert (twin.once("far(X)"), used.once("reach(a, d)"), list(begun)) == ({"X": "d"}, None, [{"X": "b"}])
    assert copy.deepcopy(twin).once("far(d)")


@pytest.mark.slow
def test_a_pickled_program_searches_in_another_process(used):
    used.add_function("double", lambda x: 2 * x)
    used.consult(ROOT / "examples" / "queens.pl")
    script = """import pickle, sys
program = pickle.load(sys.stdin.buffer)
with program.solve("queens(8, _)", limit=99, workers=2, grain=100) as found:
    print(len(list(found)), found.stats["tasks"] > 0)
print(program.once("ada likes X, double(X, Y), area(Y, A)")["A"])"""
    run = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(used), capture_output=True, cwd=ROOT
    )
    assert run.stdout.split() == [b"92", b"True", b"4"], run.stderr.decode()


def test_a_pickle_of_another_version_is_refused(program, monkeypatch):
    content = pickle.dumps(program)
    monkeypatch.setattr("fcp_orpar.api.pickling.source_digest", lambda _: "other")
    with pytest.raises(pickle.UnpicklingError, match="another version"):
        pickle.loads(content)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_forked_children_draw_different_numbers(program):
    def draw():
        results.put(tuple(program.once("random(X), Y is random(10 ** 30)").values()))

    context = multiprocessing.get_context("fork")
    results = context.SimpleQueue()
    draw()
    for _ in range(2):
        (child := context.Process(target=draw)).start()
        child.join()
    draw()
    assert len({number for _ in range(4) for number in results.get()}) == 8


def test_the_package_exports_its_version_and_its_exceptions():
    assert fcp_orpar.__version__ == version("fcp-orpar")
    assert all(getattr(fcp_orpar, name).__name__ == name for name in fcp_orpar.__all__)
    with pytest.raises(fcp_orpar.LoadError):
        Program.from_file("no-such-file.pl")
    with pytest.raises(fcp_orpar.ExplainError):
        Program().explain("fail", "0")


def test_every_option_is_typed():
    options, cluster = ({each.name for each in fields(kind)} for kind in (Options, Cluster))
    assert Keywords.__optional_keys__ == options
    assert SimulationKeywords.__optional_keys__ == {*options, *cluster, "faults"}
