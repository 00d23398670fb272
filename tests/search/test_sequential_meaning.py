"""Whatever the order of messages, a parallel run prints, answers and throws what the sequential one does."""

import pytest

from tests.search.schedules import check
from tests.search.shuffle import transcript


@pytest.fixture(autouse=True)
def interpreted(monkeypatch):
    monkeypatch.setenv("FCP_ORPAR_NATIVE", "off")


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("first", range(0, 80, 20))
def test_random_programs_keep_their_sequential_meaning(first):
    tasks = [count for seed in range(first, first + 20) for count in check(seed, 1)]
    assert sum(tasks) > 50
    assert sum(map(bool, tasks)) > len(tasks) / 3


@pytest.mark.slow
@pytest.mark.parametrize("seed", [38, 212])
def test_the_leftmost_work_is_done_when_every_worker_has_run_out_of_lookahead(seed):
    assert sum(check(seed, 10)) > 10


DELAY = "delay(0) :- !. delay(N) :- M is N - 1, delay(M).\n"
# Each expected text is what SWI-Prolog prints for `main`.
CORNERS = {
    "an explorer cuts into a segment whose branch the driver took up": (
        """main :- p(X), write(X), fail. main.
        p(X) :- member(X, [a, b]), flag(n, N, N + 1), member(Y, [1, 2, 3]), delay(9), Y > 1, !.
        p(never).""",
        "a",
    ),
    "a tracer runs a catch again whose solutions were collected": (
        """main :- findall(X-Y, (catch(p(X), stop, X = caught), member(Y, [1, 2]), delay(5)), L), write(L).
        p(X) :- member(X, [a, b, c]), delay(5), ( X == c -> throw(stop) ; true ).""",
        "[a-1,a-2,b-1,b-2,caught-1,caught-2]",
    ),
    "a cut calls for a clean-up just before a fence": (
        """main :- member(X, [a, b, c]), delay(9), once(call_cleanup(member(_, [1, 2]), write(X))), fail.
        main :- write(end).""",
        "abcend",
    ),
    "a float meets a sum of integers": (
        """main :- aggregate_all(sum(X), (member(X, [1.0e16, 1, 1, 1, 1]), delay(5)), S), write(S).""",
        "1.0e+16",
    ),
}


@pytest.mark.parametrize("corner", CORNERS)
def test_corners_of_speculation(corner):
    source, expected = CORNERS[corner]
    for seed in range(12):
        text, _ = transcript(DELAY + source, "once(main)", seed, workers=2, grain=1 + seed % 4)
        assert text.partition("<")[0] == expected, seed
