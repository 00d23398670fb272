"""A checkpoint keeps the work that was done to the right of the front."""

import math
import re
import struct
from collections import Counter
from hashlib import sha256
from pathlib import Path
from random import Random

import msgpack
import pytest

from fcp_orpar import CheckpointError, Program, PrologError
from fcp_orpar.backends.faults import Faults
from fcp_orpar.search.checkpoint import record, trail
from fcp_orpar.search.checkpoint.unpacking import Unpacker
from fcp_orpar.search.options import CHOICES
from fcp_orpar.tracer import messages as M
from tests.search.checkpoint.stopping import run
from tests.search.checkpoint.test_resuming import QUEENS
from tests.search.programs import random_program

KEPT = Path(__file__).parent / "checkpoints"
MODELS = Path(__file__).parents[3] / "benchmarks" / "models"
BOUNDED = """
:- dynamic best/1.
best(0).
score(Qs, S) :- foldl([Q, A, B]>>(B is (31 * A + Q) mod 1009), Qs, 0, S).
improve(S) :- best(B), S > B, retract(best(B)), assertz(best(S)).
highest(N, S) :- ( queens(N, Qs), score(Qs, T), improve(T), fail ; best(S) ).
"""
SEARCHES = {
    "a count": ("aggregate_all(count, queens(9, _), X)", {}),
    "answers": ("queens(9, X)", {}),
    "unordered answers": ("queens(9, X)", {"unordered": True}),
    "a findall of new atoms": (
        "findall(_A-_, (queens(9, _Q), term_to_atom(_Q, _A)), _L), pairs_keys(_L, X)",
        {},
    ),
    "a bound in a fact": ("highest(9, X)", {}),
    "constraints": ("queens:queens(9, X)", {}),
    "an optimum": ("golomb:search(X)", {}),
}


def program_for(goal):
    model, _, own = goal.rpartition(":")
    text = (MODELS / f"{model}.pl").read_text() if model else QUEENS + BOUNDED
    return Program.from_text(text, memory_limit="16M", backend="local"), own


@pytest.mark.slow
@pytest.mark.parametrize("name", SEARCHES)
def test_sixteen_workers_that_are_stopped_repeat_under_a_tenth(name, tmp_path, monkeypatch):
    monkeypatch.setattr(trail, "SHARE_OF_TIME", math.inf)  # the real clock is not the cluster's
    monkeypatch.setattr(trail, "MARK_SECONDS", 0)
    goal, options = SEARCHES[name]
    program, own = program_for(goal)
    with program.solve(own, workers=1) as alone:
        expected = [each["X"] for each in alone]
    options = options | {
        "workers": 16,
        "speed": alone.stats["inferences"] / 16,
        "read": lambda each: each["X"],
    }
    _, whole = run(monkeypatch, program_for(goal)[0].solve, own, tmp_path / "whole", **options)
    file = tmp_path / "saved"
    early, first = run(monkeypatch, program_for(goal)[0].solve, own, file, 0.6 * whole["seconds"], **options)
    late, second = run(monkeypatch, program_for(goal)[0].solve, own, file, **options)
    arranged = sorted if "unordered" in options else list
    assert arranged(early + late) == arranged(expected)
    assert first["tasks"] > 16
    assert first["inferences"] + second["inferences"] - whole["inferences"] < first["inferences"] / 10


def transcript(text, solve, capsys):
    """Each call of `solve` is a run, until one ends by itself."""
    try:
        while not solve(Program.from_text(text, memory_limit="16M"), lambda each: print(dict(each))):
            pass
    except PrologError as error:
        print(error)
    return re.sub(r"_G?\d+", "_", capsys.readouterr().out)


def check_random_program(seed, file, monkeypatch, capsys):
    # A clean-up goal also runs each time that the query is stopped.
    text, random = random_program(seed).replace("say(out)", "true"), Random(seed)
    goal, unordered = "between(1, 3, _), top(X), delay(40)", seed % 4 == 3
    times = iter([0.01, 0.03, 0.05, 0.1, 0.1, 0.2, 0.4, 1e9])

    def alone(program, read):
        for solution in program.solve(goal, workers=1, limit=limit):
            read(solution)
        return True

    def stopped(program, read):
        seconds = next(times) * random.uniform(0.5, 2)
        options = {name: random.choice(CHOICES[name]) for name in ("split", "scheduler")}
        options |= {"workers": random.randint(1, 5), "grain": random.choice([5, 30]), "speed": 10_000}
        options |= {"faults": random.choice([None, Faults(0.1, lasting=0.01)]), "unordered": unordered}
        run(monkeypatch, program.solve, goal, file, seconds, read=read, limit=limit, **options)
        saved = record.load(file)
        return saved.finished or saved.given.answers == limit

    limit = None if unordered else 150
    if unordered:  # its lines are then the same in any order
        text = text.replace("say(X) :- write(X), write(' ').", "say(X) :- writeln(X).")
        goal = f"limit(150, ({goal}))" if seed % 8 == 3 else "between(1, 3, _), start, p2(1, X), delay(40)"
    expected, found = transcript(text, alone, capsys), transcript(text, stopped, capsys)
    assert sorted(found.splitlines()) == sorted(expected.splitlines()) if unordered else found == expected, (
        seed
    )


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("first", range(0, 16, 4))
def test_random_programs_do_what_one_run_does(first, tmp_path, monkeypatch, capsys):
    unpack, counts = Unpacker.unpack, Counter()
    monkeypatch.setattr(Unpacker, "unpack", lambda self: (counts.update(resumed=1), unpack(self)))
    monkeypatch.setattr(trail, "KEEP_SECONDS", 0)
    monkeypatch.setenv("FCP_ORPAR_NATIVE", "off")
    for seed in range(first, first + 4):
        check_random_program(seed, tmp_path / str(seed), monkeypatch, capsys)
    assert counts["resumed"]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    file = tmp_path_factory.mktemp("finished") / "saved"
    solve = Program.from_text(QUEENS, memory_limit="16M").solve
    run(pytest.MonkeyPatch(), solve, "queens(7, X)", file, 0.4, workers=4, speed=4000, unordered=True)
    return file.read_bytes()


def rewritten(content, file, change):
    name, version, _, body = M.unpack(content)
    fields = M.unpack(body)
    beyond = M.unpack(fields["waypoints"][-1][8])
    change(fields, beyond)
    fields["waypoints"][-1][8] = M.pack(beyond)
    body = M.pack(fields)
    file.write_bytes(msgpack.packb([name, version, sha256(body).digest(), body]))
    return file


def with_answer(*cells):
    def change(fields, beyond):
        words = [*cells, 8 * len(cells), 0, -1, 8, 0]
        beyond[5] = struct.pack(f"{len(words)}q", *words)

    return change


@pytest.mark.parametrize(
    "change",
    [
        lambda fields, beyond: beyond[6].remove(next(each for each in beyond[6] if each[1] is None)),
        lambda fields, beyond: beyond[6].append(beyond[6][0]),
        lambda fields, beyond: beyond[6][0].__setitem__(2, [0, [3], 0]),
        lambda fields, beyond: beyond[4].clear(),
        lambda fields, beyond: fields.update(early=b"odd"),
        with_answer(800 + 2),
        with_answer(8 + 2, 3),
        with_answer(8 + 1, 3),
        with_answer(8, 0),
        with_answer(1 << 40 | 4),
        with_answer(8 + 5, 1 << 8 | 10 << 3 | 6, 1000),
    ],
)
def test_work_that_is_malformed_is_refused(saved, change, tmp_path):
    assert record.load(rewritten(saved, tmp_path / "file", with_answer(3))).waypoints[-1].beyond
    with pytest.raises(CheckpointError, match="is damaged"):
        record.load(rewritten(saved, tmp_path / "file", change))


def test_an_unordered_search_goes_on_in_order_but_not_in_another_release(saved, tmp_path):
    program, file = Program.from_text(QUEENS), tmp_path / "file"
    with pytest.raises(CheckpointError, match="needs the release that saved it"):
        next(
            program.solve(
                "queens(7, X)", checkpoint=rewritten(saved, file, lambda f, _: f.update(numbering=""))
            )
        )
    file.write_bytes(saved)
    with program.solve("queens(7, X)", checkpoint=file, workers=2) as solutions:
        rest = [each["X"][::-1] for each in solutions]
    assert (len(rest) + solutions.resumed, rest) == (40, sorted(rest))


# It was written in format 2 and must never be written again.
def test_the_kept_checkpoint_with_finished_work_is_resumed(tmp_path):
    (file := tmp_path / "file").write_bytes((KEPT / "count-2.ckpt").read_bytes())
    assert record.load(file).waypoints[-1].beyond
    assert Program.from_file(KEPT / "program.pl").count("even(600000, _)", checkpoint=file) == 300_000
