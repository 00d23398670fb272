"""The costs of Vargas and others, section IV, on branches that are stopped at `spin`."""

from itertools import permutations

import pytest

from fcp_orpar import Program
from fcp_orpar.engine.query import Query
from fcp_orpar.tracer.explorer import Explorer
from fcp_orpar.tracer.splitting import SPLITS
from fcp_orpar.tracer.weights import Granularity

# By section III, fact/0 costs 1, three/0 costs 3 and seven/0 costs 7. The recursive call in spin/0 costs
# 1 + 1, so spin/0 costs 3.
COMMON = """
fact.
three :- fact, fact.
seven :- three, three.
spin :- spin.
"""
SPIN = 3
HANOI = """
hanoi(1, A, _, C, [mv(A, C)]).
hanoi(N, A, B, C, M) :- N > 1, N1 is N - 1,
    hanoi(N1, A, C, B, M1), append(M1, [mv(A, C)], T), hanoi(N1, B, A, C, M2), append(T, M2, M).
"""


@pytest.fixture
def stopped():
    opened = []

    def stop(source):
        program = Program.from_text(COMMON + source, memory_limit="16M", workers=1)
        engine = program.engine
        query = Query(engine, engine.database.label_of("go", 0), [])
        opened.append((program, query))
        query.advance(5000)
        return Granularity(engine.memory)

    yield stop
    for _, query in opened:
        query.close()


def test_a_choice_point_costs_its_alternatives_and_its_resolvent_and_a_worker_their_sum(stopped):
    measure = stopped("""
        go :- outer, spin, seven.
        outer :- inner, three.
        outer :- seven.
        inner.
        inner :- fact.
        inner :- three.
    """)
    outer, inner = 8 + (SPIN + 7), (2 + 4) + (3 + SPIN + 7)
    assert measure.choice_points([]) == [outer, inner]
    assert measure.load([]) == outer + inner


def test_hanoi_has_the_clause_and_the_pending_resolvents_of_figure_5(stopped):
    # `N + 0` hides the guard from the indexing, so each hanoi(1, ...) leaves its second clause open.
    measure = stopped(HANOI.replace("N > 1", "N + 0 > 1") + "go :- hanoi(2, a, b, c, _), spin.")
    assert measure.choice_points([]) == [39 + 24 + SPIN, 39 + 5 + SPIN]


@pytest.mark.parametrize(
    ("source", "alternatives"),
    [
        ("p :- ( fact ; three ; seven, fact ).", [3 + 8]),
        ("p :- between(1, 10, _).", [9]),
        ("p :- append(_, _, [a, b]).", [1 + 3]),  # 1 + a recursive call, which is 1 + (1 + 1)
        ("p :- select(_, [a, b], _, _).", [1 + 3]),
        (":- dynamic(t/1). t(a). t(b). t(c). p :- t(_).", [2]),
        (":- dynamic(t/1). t(a). t(b). t(c). p. p :- t(_).", [1 + 3]),
        ("p :- t(_). " + "".join(f"t({n}). " for n in range(9)), [8]),
        ("p :- fact. " * 70, [69 * 2]),
        ("p. p :- G = fact, call(G), length(_, 2), write(a).", [1 + 1]),
        ("p. p :- ( three -> fact ; seven ), findall(x, three, _).", [1 + 11 + 3]),
        ("p. p :- even. even. even :- odd. odd :- even.", [1 + 4]),
        ("p :- catch(fact, _, fact).", []),
        (":- sequential(p/0). p. p.", []),
    ],
)
def test_each_kind_of_alternative_has_its_static_cost(stopped, source, alternatives):
    measure = stopped("go :- p, spin.\n" + source)
    assert measure.choice_points([]) == [each + SPIN for each in alternatives]


def test_a_load_fits_a_message_however_costly_the_program(stopped):
    doubling = "".join(f"p{n} :- p{n + 1}, p{n + 1}.\n" for n in range(80))
    assert 0 < stopped(doubling + "p80. go :- spin. go :- p0.").load([]) < 1 << 63


@pytest.mark.parametrize(("width", "given"), [(10, [[range(0, 1)]]), (1000, [[], [range(1, 2)]])])
def test_a_split_passes_over_an_old_choice_point_only_if_it_is_small(stopped, width, given):
    measure = stopped(f"go :- between(1, {width}, _), spin. go.")
    strategy = measure.guide(SPLITS["top"], [])
    assert strategy.choose([[1], [1, 2]][: strategy.sees]) == given


SEARCH = """
:- dynamic(digit/1).
digit(0). digit(1).
order([], []).
order(Items, [X|Xs]) :- select(X, Items, Rest), order(Rest, Xs).
search(none, 0, 0).
search(Order, D, N) :- digit(D), order([a, b, c, d], Order), between(1, 40, N),
    once(member(_, Order)), catch(N mod 20 =:= 0, _, fail), \\+ findall(X, member(X, Order), []).
search(last, 0, 0).
"""


@pytest.mark.parametrize(
    "options",
    [{"split": split} for split in SPLITS]
    + [{"scheduler": "broker", "transfer": "recopy"}, {"victim": "busiest", "threshold": 50}],
    ids=str,
)
def test_answers_and_their_order_are_unchanged(options):
    program = Program.from_text(SEARCH, memory_limit="16M", workers=1)
    cluster = {"workers": 4, "grain": 20, "speed": 50_000}
    with program.simulating("search(Order, D, N)", load="granularity", **cluster, **options) as solutions:
        found = [(each["Order"], each["D"], each["N"]) for each in solutions]
    middle = [(list(order), d, n) for d in (0, 1) for order in permutations("abcd") for n in (20, 40)]
    assert found == [("none", 0, 0), *middle, ("last", 0, 0)]
    assert solutions.stats["tasks"] > 3


def test_a_request_that_gets_no_task_is_counted_as_refused(monkeypatch):
    monkeypatch.setattr(Explorer, "split", lambda self, labels=b"": None)
    program = Program.from_text(SEARCH, memory_limit="16M", workers=1)
    assert program.simulate("search(_, _, _)", workers=4, grain=20, speed=50_000)["refused"] > 0
    assert program.simulate("search(_, _, _)", workers=1)["refused"] == 0
