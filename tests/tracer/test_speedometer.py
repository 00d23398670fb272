"""Counts of inferences that stand for times follow a real machine's speed."""

from dataclasses import replace

import pytest

from fcp_orpar.queue.window import Window
from fcp_orpar.search.driver.driver import Driver
from fcp_orpar.tracer.settings import REAL_SPEED, Settings
from tests.search.shuffle import LIMIT, load, start

SETTINGS = Settings(LIMIT, "")


def quantum(settings, *speeds):
    window = Window(settings)
    for speed in speeds:
        window.speedometer.note(speed)
    return window.quantum(4)


def test_a_quantum_lasts_as_long_on_a_faster_machine():
    assert (
        quantum(SETTINGS, 4 * REAL_SPEED) == 4 * quantum(SETTINGS) == 8 * quantum(SETTINGS, REAL_SPEED // 2)
    )


def test_one_slow_reading_changes_little():
    assert quantum(SETTINGS, 8 * REAL_SPEED, 1) >= 7 * quantum(SETTINGS)


def test_a_chosen_grain_is_kept():
    chosen = replace(SETTINGS, grain=100)
    assert quantum(chosen, 4 * REAL_SPEED) == quantum(chosen)


@pytest.mark.parametrize(("step", "is_shared"), [(10, False), (2000, True)])
def test_a_chain_is_shared_only_if_its_steps_take_longer_than_tracing_them(step, is_shared):
    program = load("""
        from(N, N).
        from(N, X) :- M is N + 1, from(M, X).
        delay(0) :- !.
        delay(N) :- M is N - 1, delay(M).
    """)
    query = start(program, f"findall(N, (from(1, N), delay({step}), fail), _)")
    driver = Driver(query, SETTINGS, 200_000, may_stop=False)
    driver.sharing.speedometer.note(4 * REAL_SPEED)
    while driver.runner.inferences < 2_000_000 and not driver.ledger.pending:
        driver.step(0)
    assert bool(driver.ledger.pending) is is_shared
    query.close()
