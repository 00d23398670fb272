"""A program that uses library(clpfd) is compiled with detours, and means the same."""

from contextlib import suppress
from random import Random

import pytest

from fcp_orpar.builtins.control import Halt
from fcp_orpar.loader.prolog import Prolog
from tests.machine.constraints.models import Model, listed
from tests.machine.harness import heat, load, values
from tests.machine.random_programs import canonical, samples
from tests.test_programs import TESTS

PRELUDE = ":- use_module(library(clpfd)).\nconstrained(X) :- X #> 0.\n"
WAYS = pytest.mark.parametrize("way", [{}, {"collecting": True}], ids=["plain", "collecting"])


def clauses_of(seed):
    """A model as clauses whose comparisons meet integers, unbound variables and constrained ones."""
    model, random = Model(seed), Random(seed)
    model.constraints = [model.comparison() for _ in range(random.randint(1, 3))]
    names, goals = listed(model.names), [text for text, _ in model.constraints]
    goals += [
        f"W{n} #= {name} + 1, {random.choice(['true', 'atom_length(a, _)'])}, {name} #< W{n}"
        for n, name in enumerate(model.names)
    ]
    random.shuffle(goals)
    early = random.sample(model.names, random.choice([len(model.names), len(model.names), 1, 0]))
    source = f"""
        holds{seed}({names}) :- {", ".join(goals)}{random.choice(["", ", !"])}.
        holds{seed}(_) :- fail.
        model{seed}({names}) :-
            {", ".join(model.domain_goals())}, label({listed(early)}), holds{seed}({names}), label({names}).
    """
    return source, model.solutions()


@pytest.mark.slow_after(2)
@pytest.mark.parametrize(
    ("seeds", "way"),
    [
        (range(40), {}),
        (range(40, 55), {"collecting": True}),
        (range(55, 400), {}),
        (range(1), {"native": True}),
    ],
    ids=["plain", "collecting", "more", "native"],
)
def test_compiled_comparisons_have_the_solutions_of_brute_force(seeds, way):
    cases = {seed: clauses_of(seed) for seed in seeds}
    program = load(PRELUDE + "".join(source for source, _ in cases.values()), **way)
    for seed, (source, expected) in cases.items():
        if "native" in way:
            heat(program, f"model{seed}(_)")
        assert sorted(values(program, f"model{seed}(X)")) == expected, source


@pytest.mark.slow_after(1)
@WAYS
def test_random_programs_give_the_references_answers(way):
    chosen = samples(5000, 25)
    program = load(PRELUDE + "".join(sample.source for sample in chosen), **way)
    for sample in chosen:
        for before in ("true", "constrained(_)"):
            found = values(program, f"{before}, {sample.name}(X)")
            assert list(map(canonical, found)) == sample.answers, sample.source


def test_the_coroutines_do_what_they_do_in_any_program(capsys):
    engine, file = Prolog(), TESTS / "library" / "coroutines.pl"
    engine.loader.consult_text(PRELUDE)
    engine.loader.consult_file(file)
    with suppress(Halt):
        assert engine.once("main") is not None
    engine.output.flush()
    assert capsys.readouterr().out == file.with_suffix(".out").read_text(encoding="utf-8")


GUARDS = """
    sign(0, zero) :- !.
    sign(N, plus) :- N #> 0, !.
    sign(_, minus).
    half(N, H, even) :- H #= N // 2, N #= 2 * H, !.
    half(_, _, odd).
    down(0) :- !.
    down(N) :- N #> 0, M #= N - 1, down(M).
    plain(0) :- !.
    plain(N) :- N > 0, M is N - 1, plain(M).
    late(X, Y) :- X = 1, nonvar(Y), !.
    late(_, no).
"""


@WAYS
@pytest.mark.parametrize(
    ("goal", "answers"),
    [
        ("member(N, [-1, 0, 2]), sign(N, X)", ["minus", "zero", "plus"]),
        ("N #> 3, sign(N, X)", ["plus"]),
        ("N #< -3, sign(N, X)", ["minus"]),
        ("sign(1 + 1, X)", ["plus"]),
        ("half(6, _, X)", ["even"]),
        ("H #> 3, half(6, H, X)", ["odd"]),
        ("half(6, 1 + 2, X)", ["even"]),
        ("freeze(A, member(X, [a, b])), late(A, X)", ["a"]),
        ("findall(V, constrained(V), [N]), sign(N, X)", ["plus"]),
        ("catch(sign(1.0, _), error(domain_error(X, _), _), true)", ["clpfd_expression"]),
    ],
)
def test_a_guard_commits_only_after_constraints_and_woken_goals(goal, answers, way):
    assert values(load(PRELUDE + GUARDS, **way), goal) == answers


def test_comparisons_of_integers_make_no_more_calls_than_arithmetic():
    program = load(PRELUDE + GUARDS)

    def calls(goal):
        with program.solve(goal) as solutions:
            assert len(list(solutions)) == 1
        return solutions.stats["inferences"]

    assert calls("down(1000)") == calls("plain(1000)") < 1050
