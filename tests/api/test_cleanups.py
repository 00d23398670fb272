"""A query that is stopped inside setup_call_cleanup/3 runs the clean-up, once."""

import pytest

from fcp_orpar import Halted, Program

SOURCE = """
guarded(Name, Goal) :- setup_call_cleanup(write(Name), Goal, write(-Name)).
repeated(0, _) :- !.
repeated(N, Goal) :- call(Goal, N), M is N - 1, repeated(M, Goal).
cut(N) :- once(call_cleanup(member(_, [a, b]), atom_length(N, _))).
hoard(L) :- cut(1), numlist(1, 20, K), hoard([K|L]).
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


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("step", ["b_setval(key)", "setarg(1, T)", "cut"])
def test_a_loop_of_assignments_keeps_only_the_value_to_go_back_to(step):
    goal = f"T = f(old), b_setval(key, old), ( repeated(400000, {step}), fail ; b_getval(key, V), T = f(W) )"
    found = Program.from_text(SOURCE, memory_limit="4M").once(goal, workers=1, timeout=60)
    assert (found["V"], found["W"]) == ("old", "old")


@pytest.mark.slow
def test_running_out_of_memory_just_after_a_cut_is_an_error():
    program = Program.from_text(SOURCE, memory_limit="2M")
    found = program.once("catch(hoard([]), error(resource_error(R), _), true)", workers=1, timeout=60)
    assert found["R"] == "memory"
