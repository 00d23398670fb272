"""A search that is stopped again and again, and resumed from its checkpoint, does what one run does."""

import math
import re
from random import Random

import pytest

from fcp_orpar import Program, PrologError
from fcp_orpar.search import search
from fcp_orpar.search.checkpoint import route, trail
from fcp_orpar.search.checkpoint import search as checkpointed
from tests.search.programs import random_program

QUEENS = """
queens(N, Qs) :- numlist(1, N, Ns), place(Ns, [], Qs).
place([], Qs, Qs).
place(Ns, Placed, Qs) :- select(Q, Ns, Rest), safe(Placed, Q, 1), place(Rest, [Q|Placed], Qs).
safe([], _, _).
safe([P|Ps], Q, D) :- abs(P - Q) =\\= D, E is D + 1, safe(Ps, Q, E).
"""


class Stopper:
    """Marks at every chance, in short slices, and presses Ctrl-C after so many steps."""

    def __init__(self, patch, inferences):
        self.left = math.inf
        step = search.Search._step

        def counted(searching):
            self.left -= isinstance(searching, checkpointed.CheckpointedSearch)
            if self.left < 0:
                self.left = math.inf
                raise KeyboardInterrupt
            step(searching)

        patch.setattr(search.Search, "_step", counted)
        patch.setattr(search, "_FIRST_SLICE", inferences)
        patch.setattr(search, "SLICE", inferences)
        patch.setattr("fcp_orpar.search.driver.driver._MOST_RELEASES", 1)
        patch.setattr(trail, "MARK_SECONDS", 0)
        patch.setattr(trail, "SHARE_OF_TIME", math.inf)
        for module in (trail, route):
            patch.setattr(module, "LEAST_WORTH", 10)
        patch.setattr("os.fsync", lambda file: None)


def run(text, goal, **options):
    """Prints the answers, so that they are seen in order with the output."""
    try:
        with Program.from_text(text).solve(goal, **options) as solutions:
            for solution in solutions:
                print(dict(solution))
    except PrologError as error:
        print(error)


def transcript(capsys):
    return re.sub(r"_G?\d+", "_", capsys.readouterr().out)


@pytest.mark.slow_after(4)
@pytest.mark.parametrize("seed", [*range(16), 76])
def test_random_programs_give_the_same_answers_output_and_errors(seed, tmp_path, monkeypatch, capsys):
    # A clean-up goal also runs each time that the query is stopped.
    text, random = random_program(seed).replace("say(out)", "true"), Random(seed)
    run(text, "top(X)", workers=1, limit=300)
    expected = transcript(capsys)
    stopper = Stopper(monkeypatch, 23)
    for steps in (3, 10, 30, 100, math.inf):
        stopper.left = steps * random.uniform(0.5, 2)
        try:
            options = {"workers": random.choice([1, 2, 3]), "grain": 10, "limit": 300}
            run(text, "top(X)", checkpoint=tmp_path / "saved", **options)
            break
        except KeyboardInterrupt:
            continue
    assert transcript(capsys) == expected


@pytest.mark.parametrize(
    ("goal", "answer"),
    [
        ("aggregate_all(count, queens(8, _), N)", 92),
        ('findall(q(Qs, a, 0.5, "s"), queens(8, Qs), _L), sort(_L, _S), length(_S, N)', 92),
        (
            "forall(member(_X, [6, 2]), assertz(part(_X))), aggregate_all(sum(_P), part(_P), _S), "
            "aggregate_all(count, queens(_S, _), N)",
            92,
        ),
        (
            "findall(x, queens(7, _), _L), length(_L, _A), "
            "aggregate_all(count, queens(8, _), _B), N is _A + _B",
            132,
        ),
        (
            "aggregate_all(sum(_C), (member(_, [1, 2]), "
            "aggregate_all(count, queens(8, _), _C), assertz(done)), N)",
            184,
        ),
        ("\\+ (queens(8, _), fail), N = 0", 0),
    ],
)
@pytest.mark.parametrize("workers", [1, 2])
def test_runs_too_short_to_finish_alone_finish_together(goal, answer, workers, tmp_path, monkeypatch):
    stopper = Stopper(monkeypatch, 1000)
    goal = goal.replace("Qs", "_Qs")
    for runs in range(30):
        stopper.left = 25
        try:
            found = Program.from_text(QUEENS).once(goal, checkpoint=tmp_path / "saved", workers=workers)
        except KeyboardInterrupt:
            continue
        assert (found["N"], runs > 0) == (answer, True)
        return
    pytest.fail("the runs made no progress")


def test_a_count_goes_on_with_other_workers(tmp_path, monkeypatch):
    """The last branch takes the driver many steps, so no run ends early, however fast its workers are."""
    stopper = Stopper(monkeypatch, 1000)
    goal = "queens(10, _) ; nb_setval(n, 1), numlist(1, 50000, L), maplist(integer, L), fail"
    for workers in (2, 1, 3):
        stopper.left = 8
        with pytest.raises(KeyboardInterrupt):
            Program.from_text(QUEENS).count(goal, checkpoint=tmp_path / "c", workers=workers, grain=500)
    monkeypatch.undo()
    assert Program.from_text(QUEENS).count(goal, checkpoint=tmp_path / "c") == 724


def test_answers_that_were_found_but_not_read_come_in_the_next_run(tmp_path):
    seen = []
    for wanted in (1, 777, 40, 5000):
        with Program().solve("between(1, 3000, X)", checkpoint=tmp_path / "saved") as solutions:
            seen += [solution["X"] for _, solution in zip(range(wanted), solutions, strict=False)]
    assert seen == list(range(1, 3001))


def test_a_limit_counts_the_answers_of_all_runs(tmp_path):
    def answers(limit):
        return [
            each["X"] for each in Program().solve("between(1, 9, X)", checkpoint=tmp_path / "s", limit=limit)
        ]

    assert [answers(2), answers(2), answers(5), answers(None), answers(None)] == [
        *([1, 2], [], [3, 4, 5], [6, 7, 8, 9], [])
    ]


def test_random_numbers_are_drawn_as_in_the_first_run(tmp_path):
    goal = "numlist(1, 9, _N), random_permutation(_N, _L), member(_Y, _L), X is (_Y + _R) mod 9"
    goal = f"_R is random(9), {goal}"
    seen = []
    for limit in range(1, 10):
        seen += [each["X"] for each in Program().solve(goal, checkpoint=tmp_path / "s", limit=limit)]
    assert sorted(seen) == list(range(9))


def test_the_else_branch_of_a_soft_cut_stays_cut(tmp_path, monkeypatch):
    stopper = Stopper(monkeypatch, 1)
    goal = "( between(1, 40, X), once(member(_, [a, b])), X < 2 *-> true ; X = else )"
    solutions = Program().solve(goal, checkpoint=tmp_path / "s", workers=1)
    assert next(solutions)["X"] == 1
    stopper.left = 12
    with pytest.raises(KeyboardInterrupt):
        next(solutions)
    assert list(Program().solve(goal, checkpoint=tmp_path / "s")) == []
