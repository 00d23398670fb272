"""A query that is stopped inside setup_call_cleanup/3 runs the clean-up, once."""

import pytest

from fcp_orpar import Halted, Program

SOURCE = """
guarded(Name, Goal) :- setup_call_cleanup(write(Name), Goal, write(-Name)).
spin :- between(1, inf, _), fail.
"""


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("workers", [1, 2])
def test_a_time_limit_cleans_up_from_the_inside_out(workers, capsys):
    goal = "guarded(a, (guarded(b, true), guarded(c, repeat), guarded(d, spin)))"
    with pytest.raises(TimeoutError):
        Program.from_text(SOURCE).once(goal, timeout=0.2, workers=workers)
    assert capsys.readouterr().out == "ab-bcd-d-c-a"


def test_a_limit_cleans_up_only_what_has_begun(capsys):
    goal = "between(1, 9, N), call_cleanup((between(1, 50, M) ; write(late)), write(N))"
    assert len(list(Program.from_text(SOURCE).solve(goal, limit=50, workers=1))) == 50
    assert capsys.readouterr().out == "1"


def test_halting_cleans_nothing_up(capsys):
    with pytest.raises(Halted):
        Program.from_text(SOURCE).once("guarded(a, halt(3))")
    assert capsys.readouterr().out == "a"
