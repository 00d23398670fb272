import random
import sys

import pytest
import sympy

from fcp_orpar import Program

# Makes each clause count itself once its head and leading tests have succeeded.
COUNTING = """
tick :- flag(resolutions, N, N + 1).
is_test(G) :- functor(G, Name, 2), memberchk(Name, [<, >, =<, >=, =:=]).
ticking((G, Rest), (G, Ticking)) :- is_test(G), !, ticking(Rest, Ticking).
ticking(G, (G, tick)) :- is_test(G), !.
ticking(Body, (tick, Body)).
resolutions(G, Count, Solutions) :-
    flag(resolutions, _, 0), aggregate_all(count, G, Solutions), flag(resolutions, Count, Count).
term_expansion((H :- B), (H :- T)) :- !, ticking(B, T).
term_expansion(H, (H :- tick)) :- H \\== end_of_file.
"""


@pytest.fixture(scope="module")
def counting(examples_path):
    return Program.from_text(COUNTING + examples_path.read_text(), workers=1)


def variant(program, goal, name):
    return program.analyze(goal)["predicates"][name]["modes"][0]


def value(bound, **sizes):
    return sympy.expand(sympy.sympify(bound["formula"]).subs(sizes))


def test_hanoi_gives_table_one_of_the_paper(examples):
    found = variant(examples, "hanoi(10, a, b, c, Moves)", "hanoi/5")
    assert found["cost"]["exact"]
    assert [value(found["cost"], n1=n) for n in range(1, 11)] == [
        1,
        8,
        26,
        70,
        174,
        414,
        958,
        2174,
        4862,
        10750,
    ]
    assert [value(found["sizes"]["n5"], n1=n) for n in (1, 2, 10)] == [1, 3, 1023]
    assert found["domain"] == "n1 >= 1"


def test_the_entry_goal_gets_a_number(examples):
    assert examples.analyze("hanoi(10, a, b, c, _)")["goal"]["cost"] == {"formula": "10750", "exact": True}
    assert examples.analyze("numlist(1, 30, L), nrev(L, _)")["goal"]["cost"]["formula"] == "496"


def samples(template):
    """Goals with an integer for each N and a list for each L, and the sizes of their arguments."""
    name, args = template[:-1].split("(")
    rng = random.Random(3)
    for n in range(1, 9):
        for items in (list(range(2, n + 2)), list(range(n + 1, 1, -1)), rng.sample(range(2, 40), n)):
            given = {"N": (n, n), "L": (items, n), "1": (1, 1), "[]": ([], 0)}
            pairs = [given.get(arg, (arg, 0)) for arg in args.split(", ")]
            goal = f"{name}({', '.join(str(text) for text, _ in pairs)})"
            yield goal, {f"n{index}": size for index, (_, size) in enumerate(pairs, 1)}


def counted_and_predicted(examples, counting, template):
    goals = list(samples(template))
    found = variant(examples, goals[-1][0], f"{template.split('(')[0]}/{len(goals[0][1])}")
    for goal, sizes in goals:
        counted = counting.once(f"resolutions({goal}, Count, Solutions)")
        assert counted["Solutions"] <= value(found["solutions"], **sizes)
        yield counted["Count"], value(found["cost"], **sizes), found["cost"]["exact"]


@pytest.mark.slow_after(6)
@pytest.mark.parametrize(
    "template",
    [
        "hanoi(N, a, b, c, _)",
        "append(L, L, _)",
        "nrev(L, _)",
        "rev(L, [], _)",
        "len(L, _)",
        "fib(N, _)",
        "fibs(N)",
        "fact(N, _)",
        "range(1, N, _)",
        "upto(1, N)",
        "hundred(N)",
        "split(L, N, _, _)",
        "evens(L, _)",
        "elem(_, L)",
        "pairs(L, _)",
        "all_pairs(L, _)",
        "subset(L, _)",
        "reversals(N, _)",
    ],
)
def test_an_exact_form_equals_the_counted_resolutions(examples, counting, template):
    for counted, predicted, exact in counted_and_predicted(examples, counting, template):
        assert (predicted, exact) == (counted, True)


@pytest.mark.slow_after(2)
@pytest.mark.parametrize(
    "template", ["qsort(L, _)", "isort(L, _)", "sieve(L, _)", "zip(L, L, _)", "grid(N)", "perm(L, _)"]
)
def test_an_upper_bound_holds_and_is_near_the_worst_case(examples, counting, template):
    results = list(counted_and_predicted(examples, counting, template))
    assert all(counted <= predicted for counted, predicted, _ in results)
    assert results[-1][1] <= 2 * max(counted for counted, _, _ in results)


@pytest.mark.parametrize(
    ("goal", "name"),
    [("collatz(7)", "collatz/1"), ("down(3)", "down/1"), ("up(3)", "up/1"), ("ack(2, 2, _)", "ack/3")],
)
def test_no_bound_is_found_where_there_is_none(examples, goal, name):
    assert variant(examples, goal, name)["cost"] is None


def test_a_huge_input_is_not_evaluated(examples):
    assert examples.analyze("hanoi(100000000000000, a, b, c, _)")["goal"]["cost"] is None


def test_the_rest_works_without_sympy(examples, monkeypatch):
    monkeypatch.setitem(sys.modules, "sympy", None)
    report = examples.analyze("hanoi(10, a, b, c, _)")
    assert report["predicates"]["hanoi/5"]["modes"] == [{"mode": "++++-"}]
    assert len(report["independent"]) == 1
    assert "fcp-orpar[analysis]" in report["notes"][0]
