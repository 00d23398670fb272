"""The driver's scenarios. Each transcript has a line for every change of its state, and for what it says.

The team is one explorer that hears everything at once, and searches only while the driver waits.
"""

import io
from itertools import groupby

import pytest

from fcp_orpar.loader import assembly
from fcp_orpar.search.driver.driver import Driver
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.explorer import Explorer
from fcp_orpar.tracer.settings import Settings
from tests.search.shuffle import LIMIT, load, start

PRELUDE = ":- dynamic bound/1. delay(0) :- !. delay(N) :- M is N - 1, delay(M).\n"
NOTICES = {M.FROZEN: "freezes", M.ASSIGN: "deals", M.ABORT: "aborts"}


class Log(io.StringIO):
    def __init__(self):
        super().__init__()
        self.lines = []

    def write(self, text):
        self.lines += [f"writes {text}"] * bool(text)
        return len(text)


def scenario(source, is_explorer_lost=False):
    program, log = load(PRELUDE + source), Log()
    program.engine.output.redirect(log)
    settings = Settings(LIMIT, assembly.version(), grain=20)
    driver = Driver(query := start(program, "main"), settings, 20, may_stop=False)
    driver.post.meet(1, None)
    explorer, state = Explorer(settings, 0, clock=float), driver.state
    while not driver.finished:
        driver.step(0, 50)
        program.engine.output.flush()
        if driver.state is not state:
            log.lines.append((state := driver.state).name)
        log.lines += ["answers" for _ in driver.answers]
        driver.answers.clear()
        for notice, _ in driver.notices(0):
            log.lines += filter(None, [NOTICES.get(M.unpack(notice)[0])])
            explorer.notify(notice, 0)
        while driver.post.tasks:
            log.lines.append("submits")
            explorer.accept(driver.post.tasks.pop())
        if driver.blocked and is_explorer_lost and not driver.post.recovery.losses:
            log.lines.append("loses its team")
            driver.post.recovery.is_on = True
            driver.post.recovery.lose(0, "it crashed")
            explorer = Explorer(settings, 0, clock=float)
        while driver.blocked and explorer.runnable:
            explorer.step(0)
        for report in explorer.reports():
            driver.receive(report)
    query.close()
    return [line for line, _ in groupby(log.lines)]


@pytest.fixture(autouse=True)
def interpreted(monkeypatch):
    monkeypatch.setenv("FCP_ORPAR_NATIVE", "off")


EXHAUSTIVE = "main :- member(X, [a, b, c]), delay(300), write(X), fail."
SCENARIOS = {
    "a short query is never shared": (
        "main :- member(X, [a, b]), write(X), fail.",
        "writes ab, FINISHED",
    ),
    "an exhaustive search goes as one task, and its output is released in order": (
        EXHAUSTIVE,
        "freezes, submits, writes a, RELEASING, WAITING, writes b, writes c, FINISHED, aborts",
    ),
    "work that may be cut is dealt, and the explorer's cut ends the search": (
        "main :- member(X, [a, b, c, d]), delay(300), X == b, !, write(X).",
        "freezes, deals, RELEASING, WAITING, writes b, RELEASING, answers, FINISHED, aborts",
    ),
    "the driver's own cut aborts what it gave, and it never waits": (
        "main :- member(X, [a, b]), delay(300), !, write(X).",
        "freezes, deals, writes a, answers, aborts, FINISHED",
    ),
    "a change of state is handed over to the driver": (
        "main :- member(X, [a, b]), delay(300), assertz(bound(X)), write(X), fail.",
        "freezes, submits, writes a, RELEASING, WAITING, TAKING_UP, writes b, FINISHED, aborts",
    ),
    "work that read an old bound is done again": (
        """bound(0).
        main :- member(X, [1, 2]), bound(B), delay(300), write(B),
            retract(bound(B)), assertz(bound(X)), fail.""",
        "freezes, submits, writes 0, RELEASING, WAITING, RUNNING, aborts, writes 1, FINISHED",
    ),
    "a ball that leaves its segment is thrown by the driver": (
        "main :- catch(( member(X, [a, b]), delay(300), X == b, throw(X) ), B, write(B)).",
        "freezes, deals, RELEASING, WAITING, TRACING, RUNNING, aborts, writes b, answers, FINISHED",
    ),
}


@pytest.mark.parametrize("name", SCENARIOS)
def test_scenario(name):
    source, expected = SCENARIOS[name]
    assert scenario(source) == expected.split(", ")


def test_the_driver_goes_on_alone_from_where_its_last_worker_stopped():
    expected = "freezes, submits, writes a, RELEASING, WAITING, loses its team, RUNNING, aborts, writes b"
    assert scenario(EXHAUSTIVE, True) == [*expected.split(", "), "writes c", "FINISHED"]
