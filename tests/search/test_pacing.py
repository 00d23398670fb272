"""Searches whose later work may be thrown away, on a simulated cluster, whose clock is virtual."""

import pytest

from fcp_orpar import Program
from fcp_orpar.machine.heap.room import bytes_in_use
from fcp_orpar.queue.schedulers import SCHEDULERS
from fcp_orpar.search.driver.pacing import Pacing
from fcp_orpar.tracer.explorer import Explorer
from fcp_orpar.tracer.settings import FIRST_ROOM, REAL_SPEED, Settings
from fcp_orpar.tracer.speedometer import Speedometer

SOURCE = """
:- dynamic best/1, big/2.
delay(0) :- !.
delay(N) :- M is N - 1, delay(M).
digit(X) :- between(0, 3, X).
% The leaves of a tree of 4^Depth, numbered from the left.
leaf(0, N, N) :- !, delay(300).
leaf(Depth, N0, N) :- digit(D), N1 is 4 * N0 + D, Less is Depth - 1, leaf(Less, N1, N).
first(Wanted) :- leaf(15, 0, N), N =:= Wanted, !.
deepening(Wanted) :- between(1, inf, Depth), leaf(Depth, 0, N), N =:= Wanted, !.
bounded(Best) :-
    assertz(best(0)),
    forall(( leaf(6, 0, N), best(B), N > B + 1000 ), ( retract(best(B)), assertz(best(N)) )),
    retract(best(Best)).
% Taking 1, 3 or 4 from a heap, a position is lost when the heaps' values cancel: those of 0 to 6 are 0101232.
move(Heaps, [Less|Rest]) :- select(Heap, Heaps, Rest), member(K, [1, 3, 4]), Heap >= K, Less is Heap - K.
win(Heaps) :- move(Heaps, Next), \\+ win(Next), !.
grow(List) :- grow([x|List]), List = [].
"""


@pytest.fixture(scope="module")
def program():
    return Program.from_text(SOURCE, workers=1, backend="local")


def simulate(program, goal, **options):
    return program.simulate(goal, **{"workers": 8, "speed": 250_000} | options)


def waste(run):
    return run["inferences"] / (run["sequential_seconds"] * run["cluster"]["speed"]) - 1


@pytest.mark.slow_after(2)
@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_workers_stay_near_a_first_solution_under_every_scheduler(program, scheduler):
    run = simulate(program, "first(4000)", scheduler=scheduler)
    assert run["solutions"] == 1
    assert run["speedup"] > 4
    assert waste(run) < 0.5


@pytest.mark.parametrize(
    ("goal", "options", "solutions"),
    [
        ("deepening(3000)", {}, 1),
        ("\\+ ( leaf(15, 0, _N), _N =:= 4000 )", {}, 0),
        ("limit(40, ( leaf(15, 0, _N), _N mod 100 =:= 0 ))", {}, 40),
        ("leaf(15, 0, _N), _N mod 100 =:= 0", {"limit": 40}, 40),
        ("bounded(4004)", {}, 1),
    ],
    ids=["deepening", "negation", "limit/2", "the reader's limit", "a bound"],
)
def test_other_searches_that_end_early_gain_too(program, goal, options, solutions):
    run = simulate(program, goal, **options)
    assert run["solutions"] == solutions
    assert run["speedup"] > 3.5


def test_a_loop_of_first_solutions_is_shared_oldest_first(program):
    run = simulate(program, "forall(between(100, 163, _Wanted), first(_Wanted))")
    assert run["solutions"] == 1
    assert run["speedup"] > 3.5


def test_a_game_is_cut_ahead_of_its_turn(program):
    run = simulate(program, "win([7, 7, 7])")
    assert run["solutions"] == 0
    assert run["speedup"] > 2.5


def test_a_search_is_shared_after_a_phase_that_builds_a_large_store():
    program = Program.from_text(SOURCE, backend="local")
    build = "forall(between(1, 60000, _I), assertz(big(_I, _I)))"
    run = simulate(program, f"{build}, aggregate_all(count, leaf(7, 0, _), 16384)")
    assert run["solutions"] == 1
    assert run["speedup"] > 3


def test_pruned_work_gets_little_memory(program, monkeypatch):
    step, used = Explorer.step, []

    def watched(explorer, now):
        step(explorer, now)
        used.append(bytes_in_use(explorer._memory.view))

    monkeypatch.setattr(Explorer, "step", watched)
    run = simulate(program, "( delay(6000000) ; grow([]) ) -> true", workers=2, speed=5e7)
    assert run["solutions"] == 1
    assert FIRST_ROOM / 4 < max(used) < 2 * FIRST_ROOM


@pytest.mark.parametrize(("seconds_gained", "goes_on"), [(0, False), (0.5, True)])
def test_waiting_for_work_that_the_driver_was_spared_is_no_loss(seconds_gained, goes_on):
    settings = Settings(1 << 30, "")
    pacing = Pacing(settings, REAL_SPEED, Speedometer(settings))
    pacing.begin()
    pacing.is_worth(1 << 25)  # a large state, so that half a second's work has not paid for it
    pacing.note_try([1], is_complete=True)
    pacing.waited(0.6)
    pacing.worked(1000)
    pacing.gained(int(seconds_gained * REAL_SPEED))
    assert pacing.can_afford([1]) == goes_on
