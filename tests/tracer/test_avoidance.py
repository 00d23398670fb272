"""Which reads explorers are told to leave to the driver."""

import pytest

from fcp_orpar.engine.memory import SMALLEST_LIMIT, Memory
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.run import INFERENCES
from fcp_orpar.tracer.avoidance import Avoidance
from fcp_orpar.tracer.settings import Settings

NUMBER = 5
BIT = 1 << NUMBER


@pytest.fixture
def after():
    """Whether the bit is avoided after the driver has run so, and has used so much of others' work."""
    memory = Memory(SMALLEST_LIMIT, lambda: None)
    avoidance = Avoidance(memory, Settings(0, ""))

    def after(inferences, reads, writes, shared=True, released=(0, 0)):
        memory[INFERENCES] += inferences
        memory[L.READ_COUNTS + 8 * NUMBER] += reads
        memory[L.WRITE_COUNTS + 8 * NUMBER] += writes
        avoidance.note_writes(BIT if writes and shared else 0)
        avoidance.note_released(*released)
        return avoidance.decide() == BIT

    return after


def test_a_counter_is_avoided_once_it_has_been_written_while_sharing(after):
    assert not after(100_000, 100, 100, shared=False)
    assert after(1000, 1, 1)


def test_a_bound_is_not_avoided_even_while_it_is_written_often(after):
    assert not after(10_000, 2000, 200)
    assert not after(20, 2, 1)


def test_only_work_that_did_not_read_it_shows_that_reads_are_rare(after):
    assert not after(1000, 100, 1, released=(BIT, 1_000_000))
    assert after(1000, 100, 1, released=(2 * BIT, 1_000_000))


def test_the_decision_follows_the_phases_of_a_program(after):
    assert after(10**9, 1000, 1000)
    assert not after(10_000, 1000, 1)
    assert after(100_000, 100, 50)
    assert after(10**7, 3000, 0)
    assert not after(10**7, 3000, 0)
