"""Lost and joining workers, on the simulator."""

from collections import Counter

from tests.backends import faulty


def test_crashes_stalls_and_joins_change_no_answer_under_any_scheduler():
    befell = sum(map(faulty.check, range(24)), Counter())
    assert min(befell["crashes"], befell["joins"]) > 10
