"""Searches with state keep their sequential meaning, and their workers' results are used.

Each expected text is what SWI-Prolog prints for `main`.
"""

from dataclasses import dataclass, field

import pytest

from fcp_orpar import Program, PrologError
from fcp_orpar.tracer.avoidance import Avoidance
from fcp_orpar.tracer.frozen import Freezer
from tests.search.shuffle import transcript

SEARCH = """
:- dynamic count/1, best/1, edge/2.
delay(0) :- !.
delay(N) :- M is N - 1, delay(M).
gen(X) :- between(0, 7, A), between(0, 7, B), delay(400), X is 8 * A + B.
bounded(Read, X) :- gen(X), forall(between(1, 30, _), ( call(Read, Bound), Bound < 1000 )).
inc(S) :- arg(1, S, N), M is N + 1, nb_setarg(1, S, M).
inc_fact :- count(N), M is N + 1, retractall(count(_)), assertz(count(M)).
inc_global :- nb_getval(n, N), M is N + 1, nb_setval(n, M).
inc_held :- nb_getval(n, S), inc(S).
"""
WORK = 64 * 400  # calls of delay/1


@dataclass
class Seen:
    sizes: list = field(default_factory=list)  # of the frozen states
    avoided: list = field(default_factory=list)
    used: int = 0  # of the explorers' inferences


@pytest.fixture
def run(monkeypatch):
    monkeypatch.setenv("FCP_ORPAR_NATIVE", "off")
    seen, freeze, note_released = Seen(), Freezer.freeze, Avoidance.note_released

    def spy_on_freeze(self, give_up, avoided, kept):
        frozen = freeze(self, give_up, avoided, kept)
        seen.sizes.append(len(frozen[-1]))
        seen.avoided.append(avoided)
        return frozen

    def spy_on_release(self, reads, inferences):
        seen.used += inferences
        note_released(self, reads, inferences)

    monkeypatch.setattr(Freezer, "freeze", spy_on_freeze)
    monkeypatch.setattr(Avoidance, "note_released", spy_on_release)

    def run(body, expected, more=""):
        text, _ = transcript(f"{SEARCH}{more}main :- {body}.", "once(main)", 1, workers=2, grain=100)
        assert text.partition("<")[0] == expected
        return seen

    return run


# Each has 64 answers, and would need as many frozen states if each took the work back.
SHARED = {
    "limit": ("findall(X, limit(60, gen(X)), L), last(L, Z), write(Z)", "59"),
    "offset": ("findall(X, offset(60, gen(X)), L), write(L)", "[60,61,62,63]"),
    "call_nth": ("call_nth(gen(X), 60), write(X)", "59"),
    "distinct": ("findall(Y, distinct(Y, ( gen(X), Y is X * X mod 7 )), L), write(L)", "[0,1,4,2]"),
    "reduced": (
        "aggregate_all(count, reduced(Y, ( gen(X), Y is X * X mod 7 ), [size_limit(3)]), N), write(N)",
        "40",
    ),
    "findnsols": ("forall(findnsols(30, X, gen(X), [Y|L]), ( length(L, N), write(Y-N) ))", "0-2930-2960-3"),
    "a fact": ("assertz(count(0)), forall(gen(_), inc_fact), count(N), write(N)", "64"),
    "a global variable": ("nb_setval(n, 0), forall(gen(_), inc_global), nb_getval(n, N), write(N)", "64"),
    "a flag": ("forall(gen(X), flag(n, N, N + X)), get_flag(n, Sum), write(Sum)", "2016"),
    "a term": ("S = count(0), ( gen(_), inc(S), fail ; write(S) )", "count(64)"),
    "a term in forall": ("S = count(0), forall(gen(_), inc(S)), write(S)", "count(64)"),
    "a term in a variable": (
        "nb_setval(n, c(0)), forall(gen(_), inc_held), nb_getval(n, S), write(S)",
        "c(64)",
    ),
    "a set": ("empty_nb_set(S), forall(gen(X), add_nb_set(X, S)), size_nb_set(S, N), write(N)", "64"),
    "a write beside a read": (
        "nb_setval(b, 0), forall(bounded(nb_getval(b), X), nb_setval(n, X)), nb_getval(n, N), write(N)",
        "63",
    ),
    "a write of the same value": (
        "S = s(1.5), flag(b, _, 3), forall(( gen(_), nb_setarg(1, S, 1.5) ), flag(b, B, B)), write(S)",
        "s(1.5)",
    ),
}


@pytest.mark.parametrize("state", SHARED)
def test_state_that_changes_at_each_answer_spoils_little_work(run, state):
    seen = run(*SHARED[state])
    assert len(seen.sizes) < 16
    assert seen.used > WORK // 2


def test_a_counter_is_avoided_and_a_bound_beside_it_is_not(run):
    body = """assertz(best(0)), nb_setval(n, 0),
        forall(bounded(best, X),
               ( inc_global, ( X mod 16 > 3 -> true ; retract(best(_)), assertz(best(X)) ) )),
        nb_getval(n, N), best(B), write(N-B)"""
    seen = run(body, "64-51")
    assert {bits.bit_count() for bits in seen.avoided} == {0, 1}
    assert seen.used > WORK // 4


def test_the_collector_sees_through_a_barrier(run):
    more = "litter :- functor(_, f, 100000).\nlittering(X) :- gen(X), litter.\n"
    body = "litter, numlist(1, 3, L), S = c(0), littering(X), inc(S), X =:= 63, write(S-L)"
    seen = run(body, "c(64)-[1,2,3]", more)
    assert len(seen.sizes) < 16
    assert seen.used > WORK // 2


def test_a_backtrace_sees_through_a_barrier():
    more = "risky(X) :- gen(X), _ is 1 // (63 - X).\nmain :- S = c(0), risky(_), inc(S), fail.\n"
    program = Program.from_text(SEARCH + more, memory_limit="16M")
    with (
        program.simulating("main", workers=2, grain=100, speed=1e5) as solutions,
        pytest.raises(PrologError) as raised,
    ):
        list(solutions)
    assert solutions.stats["tasks"] > 0
    assert [frame.predicate for frame in raised.value.backtrace] == ["risky/1", "main/0"]


def test_a_term_that_the_search_reads_is_never_out_of_date(run):
    more = "under(S, X) :- between(0, 63, X), delay(400), arg(1, S, B), X >= B.\n"
    body = "S = b(0), forall(under(S, X), ( write(X), write(' '), B is 2 * X + 1, nb_setarg(1, S, B) ))"
    assert run(body, "0 1 3 7 15 31 63 ", more).used > 0


def test_a_frozen_state_leaves_out_the_library(run):
    assert max(run("forall(gen(_), true), write(done)", "done").sizes) < 100_000


def test_a_new_bound_does_not_send_the_other_facts_again(run):
    more = ":- forall(between(1, 5000, I), ( J is I mod 64, assertz(edge(I, J)) )), edge(1, _).\n"
    body = """assertz(best(0)),
        forall(( bounded(best, X), edge(X, Y), Y mod 16 =:= 0 ), ( retract(best(_)), assertz(best(Y)) )),
        best(B), write(B)"""
    seen = run(body, "48", more)
    assert seen.sizes[0] > 500_000
    assert len(seen.sizes) > 2
    assert max(seen.sizes[1:]) < 8000
    assert seen.used > WORK // 4
