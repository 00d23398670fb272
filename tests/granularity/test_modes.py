import pytest

from fcp_orpar import Program

LOOP = "w(0, 0). w(N, R) :- N > 0, M is N - 1, w(M, R).\n"


def test_hanoi_has_the_modes_and_measures_of_the_paper(examples):
    found = examples.analyze("hanoi(3, a, b, c, M)")["predicates"]
    assert [each["mode"] for each in found["hanoi/5"]["modes"]] == ["++++-"]
    assert found["hanoi/5"]["measures"] == ["int", "void", "void", "void", "length"]
    assert [each["mode"] for each in found["append/3"]["modes"]] == ["++-"]
    assert found["nrev/2"]["modes"] == []


@pytest.mark.parametrize(
    ("goal", "mode"),
    [
        ("q(X, X)", "??"),
        ("X = Y, q(X, Y)", "??"),
        ("X = f(Y), q(Y, _)", "--"),
        ("X = f(Y), Y = 1, q(X, _)", "+-"),
        ("X = f(Y), X = f(_), q(Y, _)", "?-"),
        ("(X = 1 ; true), q(X, _)", "?-"),
        ("(X = 1 ; X = 2 ; fail), q(X, _)", "+-"),
        ("\\+ X = 1, q(X, _)", "--"),
        ("findall(X, between(1, 3, X), L), q(L, X)", "+-"),
        ("length(L, 2), q(L, _)", "?-"),
        ("maplist(q, [1], _)", "+-"),
        ("maplist([X, Y] >> q(X, Y), [1], _)", "+-"),
        ("phrase(q, [a])", "++"),
    ],
)
def test_modes_follow_bindings_and_sharing(goal, mode):
    found = Program.from_text("q(_, _).").analyze(goal)["predicates"]["q/2"]
    assert [each["mode"] for each in found["modes"]] == [mode]


def test_the_recursive_calls_of_hanoi_are_independent(examples):
    [group] = examples.analyze("hanoi(20, a, b, c, M)")["independent"]
    assert group["goals"] == ["hanoi(N1, A, C, B, M1)", "hanoi(N1, B, A, C, M2)"]
    assert (group["line"], group["if_ground"], group["if_unshared"]) == (3, [], [])


def test_without_modes_the_remaining_checks_are_named(examples):
    groups = {group["predicate"]: group for group in examples.analyze()["independent"]}
    assert sorted(groups["hanoi/5"]["if_ground"]) == ["A", "B", "C"]
    assert groups["pairs/2"]["if_unshared"] == [["X", "Y"]]


@pytest.mark.parametrize(
    ("body", "independent"),
    [
        ("w(N, _), M is N + 1, w(M, _)", True),
        ("w(N, A), w(A, _)", False),
        ("w(N, A), B is A + 1, w(B, _)", False),
        ("w(N, _), !, w(N, _)", False),
        ("w(N, _), nl, w(N, _)", False),
        ("w(N, _), loud(N)", False),
        ("w(N, _), w(3, _)", False),
        ("w(N, _), small(N)", False),
    ],
)
def test_only_big_pure_goals_with_no_common_variable_are_independent(body, independent):
    program = Program.from_text(f"{LOOP} small(_). loud(N) :- w(N, R), write(R). p(N) :- {body}.")
    assert bool(program.analyze("p(100000)")["independent"]) is independent
