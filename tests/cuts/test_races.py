"""Cut-clause, cut-goal and commit (Shapiro, section 6)."""

from pathlib import Path

import pytest

from fcp_orpar import Program
from tests.search.shuffle import transcript

EXAMPLES = Path(__file__).parents[2] / "examples"
ENDLESS = """
spin :- spin.
thrash :- between(1, inf, X), between(1, 1000, Y), X + Y < 0.
by_clause(left) :- spin.
by_clause(X) :- write(won), member(X, [a, b]), cut_clause.
by_clause(right).
branch(left) :- thrash.
branch(found).
by_goal(X) :- branch(X), cut_goal.
by_goal(next_clause).
by_commit(left) :- thrash.
by_commit(X) :- branch(X), commit.
by_commit(right) :- spin.
"""


def values(program, goal, **options):
    return [solution["X"] for solution in program.solve(goal, **options)]


def test_program_6_keeps_every_solution_of_the_clause_that_cuts():
    program = Program.from_file(EXAMPLES / "cut_clause.pl", workers=1)
    assert values(program, "intersect(X, [a,b,c], [c,d], [d,c,b])") == ["b", "c"]
    assert values(program, "intersect(X, [a], [c,d], [d,c,b])") == ["c", "d"]


def test_program_9_keeps_one_solution():
    program = Program.from_file(EXAMPLES / "cut_goal.pl", workers=1)
    assert values(program, "intersect(X, [a,b,c], [d,c,b])") == ["b"]


def test_one_worker_acts_from_left_to_right():
    program = Program.from_text(
        """goal(X) :- member(X, [1, 2]), cut_goal. goal(3).
        both(X) :- member(X, [1, 2]), commit. both(3).
        inside(X) :- ( member(X, [1, 2]), cut_clause ; X = 3 ). inside(4).""",
        workers=1,
    )
    assert values(program, "goal(X)") == [1, 3]
    assert values(program, "both(X)") == [1]
    assert values(program, "inside(X)") == [1, 2, 3]


def test_a_program_may_define_the_names_itself():
    program = Program.from_text("p(X) :- member(X, [1, 2]), commit. p(3). commit.", workers=1)
    assert values(program, "p(X)") == [1, 2, 3]


@pytest.fixture(params=["local", pytest.param("ray", marks=pytest.mark.slow)])
def team(request):
    cluster = {"address": request.getfixturevalue("ray_address")} if request.param == "ray" else {}
    return {"backend": request.param, "workers": 2, "timeout": 60, **cluster}


def test_cut_clause_aborts_an_endless_clause_to_its_left(team, capsys):
    assert values(Program.from_text(ENDLESS), "by_clause(X)", **team) == ["a", "b"]
    assert capsys.readouterr().out == "won"


def test_cut_goal_aborts_an_endless_branch_to_its_left(team):
    assert values(Program.from_text(ENDLESS), "by_goal(X)", **team) == ["found", "next_clause"]


def test_commit_aborts_on_both_sides():
    assert values(Program.from_text(ENDLESS), "by_commit(X)", workers=5, timeout=60) == ["found"]


@pytest.mark.parametrize("seed", range(10))
def test_a_race_has_exactly_one_winner_in_each_call(seed):
    source = "pick(X) :- between(1, 9, X), between(1, 9, Y), X + Y > 11, commit."
    text, _ = transcript(source, "member(K, [a, b, c]), pick(_X), _X > 2", seed)
    assert [line.partition(" ")[0] for line in text.splitlines()] == ["<[[],a]", "<[[],b]", "<[[],c]"]
