"""aggregate_all/3 reduces as it goes, and gives the sequential result however the work is shared."""

from functools import reduce
from operator import add
from random import Random

import pytest

from fcp_orpar import Program
from fcp_orpar.machine import areas
from fcp_orpar.machine.primitives.bags import BAG_TOP
from fcp_orpar.search.driver.release import Releaser
from tests.search.shuffle import transcript

DELAY = "delay(0) :- !. delay(N) :- M is N - 1, delay(M).\n"
EVERY_TEMPLATE = """
try(Goal, Result) :- catch(Goal, error(Result, _), true), write(Result), nl.
all(T, G, R) :- aggregate_all(T, G, R).
main :- try(aggregate_all(sum(X), p(_, X), A), A), try(aggregate_all(max(X), p(_, X), B), B),
    try(aggregate_all(min(X, I), p(I, X), C), C), try(all(max(X, f(I)), p(I, X), D), D),
    try(aggregate_all(r(count, min(X), max(X, I), sum(I)), p(I, X), E), E), try(all(set(X), p(_, X), F), F).
p(I, X) :- catch(n(I, E), never, true), delay(4), X is E.
"""
POOLS = {
    "integers": ["1", "-7", "3", "2**60", "-(2**70)", "2**1000"],
    "floats": ["0.1", "1.0e16", "-1.0e16", "1", "3", "2**64"],
    "ties": ["1", "1.0", "0", "0.0", "-0.0", "nan"],
    "beyond the precision of floats": ["2**53", "2**53 + 1", "2.0**53", "-(2**53) - 1", "-(2.0**53)"],
}


@pytest.fixture(autouse=True)
def interpreted(monkeypatch):
    monkeypatch.setenv("FCP_ORPAR_NATIVE", "off")


@pytest.fixture
def releases(monkeypatch):
    """For each lot of items that the driver was sent: its size, and that of the bags afterwards."""
    sizes, release = [], Releaser.items

    def watched(self, items, *rest):
        release(self, items, *rest)
        memory = self._engine.memory
        sizes.append((len(items), memory[BAG_TOP] - memory[areas.BAGS]))

    monkeypatch.setattr(Releaser, "items", watched)
    return sizes


@pytest.mark.parametrize("pool", POOLS)
def test_results_and_paths_do_not_depend_on_sharing(pool, releases):
    for seed in range(3):
        random = Random(seed)
        source = (
            DELAY + EVERY_TEMPLATE + "".join(f"n({i}, {random.choice(POOLS[pool])}).\n" for i in range(14))
        )
        text, shared = transcript(source, "main", seed, grain=2 + seed)
        assert text == transcript(source, "main")[0], seed
        assert shared
    assert releases


def test_floats_are_added_from_left_to_right_in_bags_that_explorers_open(releases):
    source = DELAY + (
        "main :- between(1, 4, K), aggregate_all(sum(X), p(K, X), S), write(S), nl, fail. main.\n"
        "p(K, X) :- between(1, 24, I), delay(4), ( I =:= 3 * K -> X = 1.0e16 ; X = I )."
    )
    sums = [reduce(add, (1e16 if i == 3 * k else i for i in range(1, 25))) for k in range(1, 5)]
    for seed in range(4):
        text, shared = transcript(source, "main", seed, grain=20)
        assert [*map(float, text.partition("<")[0].split())] == sums
        assert shared
    assert releases


# Each expected text is what SWI-Prolog prints.
@pytest.mark.parametrize(
    ("template", "terms", "expected"),
    [
        ("sum(X)", "0.5, 1, 1.0e308, 2, 3, 1.0e308, 4", "123456evaluation_error(float_overflow)"),
        ("sum(X)", "1, 2, 10**400, 3, 4, 0.5, 5", "123456evaluation_error(float_overflow)"),
        ("max(X)", "1, 2, 3, 4, a, 5", "12345type_error(evaluable,a/0)"),
        ("max(X, I)", "1, 2, 3, 2 + 2, 4, 1 + 1", "123456max(2+2,4)"),
        ("max(X, I)", "no, no, no, no, 2 + 2, 5", "5type_error(number,2+2)"),
    ],
)
def test_an_error_comes_at_its_own_solution(template, terms, expected):
    source = DELAY + (
        "main :- sum([0.5], _), fail.\n"
        f"main :- catch(sum([{terms}], R), error(R, _), true), write(R).\n"
        f"sum(L, R) :- aggregate_all({template}, p(L, I, X), R).\n"
        "p([X], 0, X) :- !.\n"
        "p(L, I, X) :- length(L, N), between(1, N, I), delay(9), nth1(I, L, X), X \\== no, write(I)."
    )
    runs = [transcript(source, "once(main)", seed, grain=5) for seed in range(4)]
    assert {text.partition("<")[0] for text, _ in runs} == {expected}
    assert sum(shared for _, shared in runs)


@pytest.mark.parametrize(
    ("template", "expected", "most_sent"),
    [
        ("count", "20000", 20_000),
        ("sum(X)", "200010000", 20_000),
        ("max(X)", "20000", 20_000),
        ("min(Y, X)", "min(0,7)", 20_000),
        ("r(count, max(Y))", "r(20000,6)", 20_000),
        ("sum(X / 2.0)", "100005000.0", 2_000_000),
    ],
)
def test_workers_reduce_and_the_driver_keeps_one_item(template, expected, most_sent, releases):
    source = (
        "main :- aggregate_all(sum(F), member(F, [0.5, 1.5]), _),\n"
        f"    aggregate_all({template}, (between(1, 20000, X), Y is X mod 7), R), write(R)."
    )
    text, shared = transcript(source, "main", 1, grain=500)
    assert text.partition("<")[0] == expected
    assert shared
    assert 0 < sum(sent for sent, _ in releases) < most_sent
    assert max(kept for _, kept in releases) < 200


def test_the_driver_drops_the_duplicates_that_it_is_sent(releases):
    source = "main :- aggregate_all(set(f(Y)), (between(1, 20000, X), Y is X mod 3), R), write(R)."
    assert transcript(source, "main", 1, grain=500)[0].partition("<")[0] == "[f(0),f(1),f(2)]"
    assert sum(sent for sent, _ in releases) > 200_000 > max(kept for _, kept in releases)


@pytest.mark.parametrize("call", ["aggregate_all({}, p(X), R)", "T = {}, aggregate_all(T, p(X), R)"])
def test_solutions_fit_where_their_list_would_not(call):
    expected = {
        "sum(X / 2.0)": "10000050000.0",
        "count": "200000",
        "sum(X << 64)": str(20000100000 << 64),
        "max(X mod 1009)": "1008",
        "max(X, [X])": "max(200000,[200000])",
        "r(count, min(-X))": "r(200000,-200000)",
    }
    source = "p(X) :- between(1, 200000, X).\n" + "".join(
        f"r({number}, R) :- {call.format(template)}.\n" for number, template in enumerate(expected)
    )
    program = Program.from_text(source, memory_limit=4 << 20, workers=1, backend="local")
    assert [each["T"] for each in program.solve("r(_, _R), term_to_atom(_R, T)")] == [*expected.values()]


def test_a_set_loses_only_its_ground_duplicates():
    source = """p(T) :- between(1, 200000, X),
        ( X mod 200 =:= 0 -> T = f(_) ; Y is X mod 5003, T = g(Y, "s") ).
    size(N) :- aggregate_all(set(T), p(T), Set), length(Set, N)."""
    program = Program.from_text(source, memory_limit=4 << 20, workers=1, backend="local")
    assert [each["N"] for each in program.solve("size(N)")] == [1000 + 5003]
