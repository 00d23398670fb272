"""A speculative machine refuses a step that would take long, and the driver makes it in its turn."""

import io

import pytest

from fcp_orpar import Program
from fcp_orpar.engine import evaluation
from fcp_orpar.engine.core import ABANDONED
from fcp_orpar.engine.standby import Standby
from fcp_orpar.machine import layout
from fcp_orpar.machine.paths.speculation import SPECULATIVE
from fcp_orpar.machine.primitives.bags import ANSWERS_AHEAD
from fcp_orpar.machine.standby import BIGNUMS, EXTRAS
from tests.search.shuffle import start, transcript

SOURCE = """
doubled(0, 1) :- !.
doubled(N, T + T) :- M is N - 1, doubled(M, T).
twins(N, L) :- numlist(1, N, A), numlist(1, N, B), foldl(twin(A, B), A, L, []).
twin(A, B, _, [A, B|T], T).
text(N, A) :- format(atom(A), "~*c", [N, 0'a]).
"""


@pytest.fixture(
    scope="module",
    params=[(), pytest.param((EXTRAS, BIGNUMS), marks=pytest.mark.slow)],
    ids=["python", "units"],
)
def program(request):
    program = Program.from_text(SOURCE, workers=1, backend="local")
    program.engine.standby.count = lambda *_: False
    for unit in request.param:
        program.engine.standby.load(unit)
    program.engine.output.redirect(io.StringIO())
    return program


def is_refused(program, data, step):
    """The data are made in earnest, and then the machine begins to speculate."""
    memory = program.engine.memory
    query = start(program, f"\\+ \\+ ({data}, ( true ; ({step} -> true ; true) ), '$answer'(done), fail)")
    try:
        while query.advance() != layout.SOLVED:
            pass
        query.take_answer()
        memory[SPECULATIVE] = memory[ANSWERS_AHEAD] = 1
        while (reason := query.advance()) == layout.SUSPENDED:
            pass
        assert reason in (layout.SOLVED, layout.EFFECT, ABANDONED)
        return reason != layout.SOLVED
    finally:
        memory[SPECULATIVE] = memory[ANSWERS_AHEAD] = 0
        query.close()


@pytest.mark.parametrize(
    ("data", "step", "small", "large"),
    [
        ("X is 1 << N", "_ is X * X", 20_000, 400_000),
        ("true", "_ is 3 ** N", 20_000, 1_000_000),
        ("true", "_ is 1 << N", 100_000, 100_000_000),
        ("true", "_ is 1 >> -N", 100_000, 100_000_000),
        ("X is 3 ** N, Y is 5 ** N", "_ is gcd(X, Y)", 5000, 100_000),
        ("X is 3 ** N, Y is 9 ** N", "_ is Y mod X", 20_000, 100_000),
        ("X is 3 ** N", "_ is powm(2, X, X + 2)", 300, 3000),
        ("doubled(N, X)", "_ is X", 12, 23),
        ("doubled(N, X)", "X > 0", 12, 23),
        ("doubled(N, X)", "variant_sha1(X, _)", 8, 16),
        ("X is 7 ** N", "atom_length(X, _)", 1000, 100_000),
        ("true", 'format(atom(_), "~d", [7 ** N])', 1000, 30_000),
        ("format(atom(X), '~*c', [N, 0'7])", "atom_number(X, _)", 1000, 100_000),
        ("text(N, X)", "term_to_atom(f(X), _)", 1000, 300_000),
        ("text(N, X), atom_string(X, S)", 'split_string(S, "a", "", _)', 1000, 300_000),
        ("numlist(1, N, X)", "variant_sha1(X, _)", 1000, 100_000),
        ("true", 'format(atom(_), "~*c~i", [N, 0\'x, _])', 1000, 5_000_000),
        ("true", 'format(atom(_), "~t~*|", [N])', 1000, 5_000_000),
        ("true", 'format(atom(_), "~*f", [N, 0.5])', 1000, 5_000_000),
        ("true", "tab(N + 0)", 1000, 5_000_000),
        ("true", 'swritef(_, "%r", [ab, N])', 1000, 5_000_000),
        ("text(N, X), numlist(1, N, L)", "atomic_list_concat(L, X, _)", 100, 2000),
        ("text(N, X), atom_concat(X, X, Y)", "sub_atom(Y, _, _, _, X)", 1000, 20_000),
        (
            "text(N, X), atom_concat(X, b, S), atom_concat(X, X, Y)",
            "atomic_list_concat(_, S, Y)",
            1000,
            20_000,
        ),
        ("text(N, X), upcase_atom(X, S)", 'split_string(X, S, "", _)', 1000, 20_000),
        ("twins(N, X)", "msort(X, _)", 100, 20_000),
        ("text(N, X)", "sub_atom_icasechk(X, _, X)", 20, 2000),
        ("length(L, N), maplist(=('{a,b}'), L), atomic_list_concat(L, X)", "wildcard_match(X, c)", 3, 12),
    ],
)
def test_only_a_long_step_is_refused(program, data, step, small, large):
    assert not is_refused(program, f"N = {small}, {data}", step)
    assert is_refused(program, f"N = {large}, {data}", step)


@pytest.fixture
def products(monkeypatch):
    """The size in bits of each long product, all of which Python makes."""
    monkeypatch.setattr(Standby, "count", lambda *_: False)
    sizes, multiply = [], evaluation.FUNCTIONS["*", 2]

    def watched(left, right):
        if (size := left.bit_length() + right.bit_length()) > 200_000:
            sizes.append(size)
        assert size < 4_000_000, "a pruned branch is running away"
        return multiply(left, right)

    monkeypatch.setitem(evaluation.FUNCTIONS, ("*", 2), watched)
    return sizes


def test_a_pruned_branch_stops_squaring(products):
    source = """spin(0) :- !. spin(N) :- M is N - 1, spin(M).
    square(0, A, R) :- spin(20000), !, R = A.
    square(N, A, R) :- M is N - 1, B is A * A, square(M, B, R)."""
    text, shared = transcript(source, "square(0, 3, R), write(R)", 0, grain=100)
    assert text.startswith("3<")
    assert shared
    assert not products


def test_the_driver_makes_a_refused_step_in_its_turn():
    source = """spin(0) :- !. spin(N) :- M is N - 1, spin(M).
    main :- between(1, 6, I), spin(50), X is 3 ** (I * 50000) mod 1000003,
        format(atom(A), "~*c", [600000, 0'a]), atom_length(A, L), write(X-L), nl, fail.
    main."""
    text, shared = transcript(source, "main", 0, grain=20)
    assert text.partition("<")[0].split() == [f"{pow(3, i * 50000, 1000003)}-600000" for i in range(1, 7)]
    assert shared


def test_answers_are_not_sought_ahead_of_the_reader_through_a_long_step(products):
    source = "p(I) :- between(1, inf, I), ( I > 100 -> X is 1 << 400000, _ is X * X ; true )."
    program = Program.from_text(source, workers=1, backend="local")
    answers = program.solve("p(I)")
    assert [next(answers)["I"] for _ in range(100)] == [*range(1, 101)]
    assert not products
    assert next(answers)["I"] == 101
    assert products
    answers.close()
