"""The real driver and explorers, with every message delivered at a moment that a seed picks."""

import io
from collections import deque
from random import Random

from fcp_orpar import Program, PrologError
from fcp_orpar.compiler.forms import occurrences
from fcp_orpar.engine.query import Query
from fcp_orpar.loader import assembly
from fcp_orpar.machine import layout
from fcp_orpar.machine.primitives.bags import WANT_PATHS
from fcp_orpar.search.driver.driver import Driver
from fcp_orpar.search.goals import Mode
from fcp_orpar.terms.writer import format_term
from fcp_orpar.tracer.explorer import Explorer
from fcp_orpar.tracer.settings import Settings

LIMIT = 16 << 20


class Shuffled:
    """Links keep their own order, and nothing else is promised."""

    def __init__(self, driver, settings, workers, random):
        self.driver = driver
        self.random = random
        self.explorers = [Explorer(settings, index) for index in range(workers)]
        self.notices = [deque() for _ in range(workers)]
        self.reports = [deque() for _ in range(workers)]
        self.tasks = []
        self.shared = 0
        self.now = 0.0

    def step(self):
        self.now += 1e-4
        driver = self.driver
        if self.random.random() < 0.3:
            driver.step(self.now, self.random.choice([1, 3, 10, 50]))
            for notice, worker in driver.notices(self.now):
                for link in self.notices if worker is None else [self.notices[worker]]:
                    link.append(notice)
            while driver.post.tasks:
                self.tasks.append(driver.post.tasks.pop())
        else:
            self.step_worker(self.random.randrange(len(self.explorers)))

    def step_worker(self, index):
        explorer, random = self.explorers[index], self.random
        if self.notices[index] and random.random() < 0.6:
            explorer.notify(self.notices[index].popleft(), self.now)
        elif explorer.idle and self.tasks:
            explorer.accept(self.tasks.pop(random.randrange(len(self.tasks))))
            self.shared += 1
        elif explorer.runnable:
            explorer.step(self.now)
            if len(self.tasks) < 2 and random.random() < 0.7 and (task := explorer.split()):
                self.tasks.append(task)
        self.reports[index] += explorer.reports()
        while self.reports[index] and random.random() < 0.7:
            self.driver.receive(self.reports[index].popleft())


def load(source):
    return Program.from_text(source, memory_limit=LIMIT, workers=1, backend="local")


def transcript(source, goal, seed=None, workers=3, program=None, **settings):
    """Output, answers with their paths, and the error, in one text; and how many tasks were taken."""
    program = program or load(source)
    engine, text = program.engine, io.StringIO()
    engine.output.redirect(text)
    query = start(program, goal)
    engine.memory[WANT_PATHS] = 1
    settings = Settings(LIMIT, assembly.version(), **{"grain": 1} | settings)
    driver = Driver(query, settings, None if seed is None else 1, may_stop=seed is not None and seed % 3 > 0)
    driver.post.meet(workers, None)
    driver.patience.seconds = 0.05
    pacing = driver.sharing.pacing
    pacing.begin = lambda: vars(pacing).update(_done=0, _put_off=0)  # share even where it does not pay
    team = Shuffled(driver, settings, 0 if seed is None else workers, Random(seed))
    try:
        while not driver.finished:
            team.step() if team.explorers else driver.step(0)
            while driver.answers:
                image, path = driver.answers.popleft()
                term = engine.decode(image)
                text.write(f"<{format_term(named(term), quoted=True)} at {path}>\n")
            assert team.now < 300, "the search does not end"
    except PrologError as error:
        text.write(f"<error {format_term(named(error.term), quoted=True)}>\n")
    finally:
        query.close()
    return text.getvalue(), team.shared + driver.post.pool.tasks


def named(term):
    for number, variable in enumerate(occurrences([term])):
        variable.name = f"_{number}"
    return term


def is_small(source, goal, inferences=20_000):
    program = load(source)
    program.engine.output.redirect(io.StringIO())
    query = start(program, f"{goal}, fail")
    try:
        return (
            query.advance(inferences * 20) != layout.SUSPENDED
            and program.engine.usage()["inferences"] < inferences
        )
    except PrologError:
        return True
    finally:
        query.close()


def start(program, goal):
    return Query(program.engine, program._goals.label(program._goals.parse(goal, (), Mode.ALL)), [])
