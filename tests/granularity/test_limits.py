import pytest

from fcp_orpar import Program

CHOICES = "c(1). c(2). one(1). :- dynamic seen/1, fixed/1.\n"


def kinds(text, goal="p"):
    return [limit["kind"] for limit in Program.from_text(text).analyze(goal)["sequential"]]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("write(x), nl, format('a'), !, \\+ c(3), findall(X, c(X), _), catch(c(_), _, true)", []),
        ("assertz(seen(1)), fixed(_)", ["state"]),
        ("seen(_), retract(seen(1))", ["stale_read", "state"]),
        ("nb_getval(a, _), nb_getval(b, _), nb_setval(a, 1)", ["stale_read", "state"]),
        ("gensym(a, _), read(_), _ is random(5), get_time(_)", ["state"] * 4),
        ("limit(2, c(_)), op(200, xfx, a), nb_setarg(1, f(a), b)", ["state", "restart", "restart"]),
        ("(c(_) *-> true ; true), (one(_) *-> true ; true), (c(1) *-> true ; true)", ["soft_cut"]),
        ("catch((c(X), throw(X)), _, true)", ["exception"]),
        ("catch(throw(a), _, true)", []),
        ("setup_call_cleanup(true, c(_), true), setup_call_cleanup(true, once(c(_)), true)", ["cleanup"]),
        ("repeat", ["unshared"]),
        ("one(G), G", ["unknown"]),
    ],
)
def test_each_kind_of_limit_is_found(body, expected):
    assert kinds(f"{CHOICES}p :- c(_), {body}.") == expected


def test_a_sequential_predicate_is_never_shared():
    assert kinds(":- sequential p/0. p. p.") == ["unshared"]


def test_only_what_the_goal_reaches_is_listed():
    text = f"{CHOICES}p :- c(_). q :- assertz(seen(1))."
    assert (kinds(text), kinds(text, None)) == ([], ["state"])


def test_a_program_s_own_definition_is_not_the_built_in():
    assert kinds(f"{CHOICES}gensym(a, b). p :- c(_), gensym(_, _).") == []


@pytest.mark.parametrize(
    "goal", ["hanoi(3, a, b, c, _)", "fib(5, _)", "qsort([2, 1], _)", "isort([2, 1], _)"]
)
def test_a_deterministic_goal_has_no_or_parallelism(examples, goal):
    assert [limit["kind"] for limit in examples.analyze(goal)["sequential"]] == ["no_choice_points"]


@pytest.mark.parametrize("goal", ["append(_, _, [a])", "all_pairs([a], _)", "grid(3)", "member(_, [a, b])"])
def test_a_search_has_some(examples, goal):
    assert examples.analyze(goal)["sequential"] == []
