"""The driver's states, and the steps between them.

It runs the query sequentially. When that takes a while, it fences its choice points and gives their
alternatives away. On backtracking into a fence it turns to the ledger, and releases the explorers' events in
order. Where an explorer could not go on, at a change of state for instance, it traces to that node and runs
from there.

    RUNNING ---- a fence ----> RELEASING ---- handovers ----> TAKING_UP ---- a fence ----> RELEASING
       ^                           |                              |
       +------- TRACING <---- work returned, or stale             +---- a long branch ---> RUNNING

It is a state machine without I/O: reports and the time go in, and tasks, notices and answers come out.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from enum import Enum, auto
from typing import NamedTuple

from fcp_orpar.backends.errors import BackendError
from fcp_orpar.cuts.races import Races, Winner
from fcp_orpar.cuts.segments import Basis, Segment
from fcp_orpar.engine.query import SLICE, Query
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.paths.speculation import TRACING
from fcp_orpar.machine.paths.steering import PATH_ALERT, find_choice
from fcp_orpar.machine.primitives.bags import drop_bags_deeper_than
from fcp_orpar.machine.state import is_fenced
from fcp_orpar.queue.pool import Notice
from fcp_orpar.search.driver.nesting import Nesting
from fcp_orpar.search.driver.pacing import Patience
from fcp_orpar.search.driver.release import Releaser
from fcp_orpar.search.driver.runner import Runner
from fcp_orpar.search.driver.sharing import Sharing
from fcp_orpar.terms import Term, Var
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.branch import Branch
from fcp_orpar.tracer.paths import Position, Prefix, path_text
from fcp_orpar.tracer.settings import Settings


class State(Enum):
    RUNNING = auto()  # the machine searches what it has kept
    RELEASING = auto()  # it stands at a fence, and the ledger has the turn
    WAITING = auto()  # likewise, for a report of the leftmost segment
    TRACING = auto()  # it is on a trip to a node, from which it will run
    TAKING_UP = auto()  # it runs the branches that the leftmost segment has handed over
    FINISHED = auto()


_RELEASING = (State.RELEASING, State.TAKING_UP)
_MOST_RELEASES = 256  # in one step


class Trip(NamedTuple):
    reclaimed: int = 0  # on arriving, take back the segments from this depth on
    winner: Winner | None = None  # of a race, to go on to from there
    is_jump: bool = False


class Driver:
    def __init__(
        self,
        query: Query,
        settings: Settings,
        first_wait: int | None,
        in_bulk: bool = False,
        may_stop: bool = True,
        runner: Runner | None = None,
    ) -> None:
        """It first shares after `first_wait` inferences; with None, never.

        With `in_bulk`, answers may come many at a time, and whoever changes the program before all have
        been read must `rewind` first. Without `may_stop`, the reader will take every answer.
        `runner` is what has run the query so far.
        """
        in_bulk = in_bulk and not settings.unordered
        self._query, self._memory = query, query.memory
        self._branch = Branch(query.memory)
        self.runner = runner or Runner(query, in_bulk)
        self.sharing = Sharing(query, settings, first_wait, may_stop)
        self.sharing.pacing.worked(self.runner.inferences)
        self.ledger, self.post = self.sharing.ledger, self.sharing.post
        self.releaser = Releaser(query.engine, self.ledger, in_bulk, settings.unordered)
        self.answers = self.releaser.answers
        self.races = Races(self._branch)
        self.state = State.RUNNING
        self.trip = Trip()
        self.patience = Patience()
        self.before_trip: Callable[[Position], None] | None = None  # when all to its left has been released
        self._slices = 0  # while work was shared

    @property
    def finished(self) -> bool:
        return self.state is State.FINISHED

    @property
    def blocked(self) -> bool:
        return self.state is State.WAITING

    @property
    def is_at_fence(self) -> bool:
        return self.state in (State.RELEASING, State.WAITING)

    @property
    def useful(self) -> int:
        """The inferences that a sequential search would have made by now."""
        return self.runner.inferences + self.releaser.inferences

    @property
    def chores(self) -> dict[str, int]:
        """Counts of what it has done in Python."""
        freezer = self.sharing.freezer
        return {"slices": self._slices, "freezes": freezer.count, "copied_bytes": freezer.copied}

    @property
    def front(self) -> Position | None:
        """The node left of which all is finished, unless that is where the machine stands."""
        top = self.ledger.top if self.is_at_fence else None
        return None if top is None or top.is_guess else top.position.position()

    def finish(self) -> None:
        self.state = State.FINISHED

    def receive(self, report: bytes) -> int:
        """Returns whose it is."""
        batch = M.Batch.of(M.unpack(report))
        self.ledger.receive(batch)
        self.post.pool.hear(batch)
        self.post.recovery.hear(batch)
        return batch.worker

    def notices(self, now: float) -> list[Notice]:
        """Each with the worker that it is for, or None for all."""
        return self.post.notices(now, self.useful, self.runner.retraced, self.blocked)

    def step(self, now: float, budget: int = SLICE) -> None:
        """Do a little. The answers so far must have been taken, as what follows them may have effects."""
        self.runner.found_ahead = self.releaser.latest = None
        if self.is_at_fence and not self.answers:
            self._query.engine.tend_atoms()
        if self.blocked:
            self.state = State.RELEASING
        if self.ledger.arrivals and self.state in (State.RUNNING, State.RELEASING):
            self._look_ahead()
        if self.answers or self.finished:
            return
        if self.state in _RELEASING:
            self._catch_up(now, budget)
        else:
            self._run(budget)

    def _catch_up(self, now: float, budget: int) -> None:
        """With all the reports whose turn has come, or new ones could arrive faster than they go."""
        runner = self.runner
        end = runner.inferences + runner.retraced + budget
        for _ in range(_MOST_RELEASES):
            if self.state is State.TAKING_UP:
                self._run(budget)
            elif (top := self.ledger.top) is None:
                self.finish()
            else:
                self._release(top, now)
            if self.answers or self.state not in _RELEASING or runner.inferences + runner.retraced >= end:
                return

    def is_ahead(self, certainly: bool) -> bool:
        """Whether to `rewind` before a change, or without `certainly` before another query runs."""
        explored = self.releaser.latest is not None and (certainly or self.releaser.reads != 0)
        return explored or self.runner.found_ahead is not None

    def rewind(self, read: int) -> None:
        """Stand just after the first `read` of the latest answers, as a sequential Prolog would."""
        explored, self.releaser.latest = self.releaser.latest, None
        self.runner.rewind(read)
        if explored is not None and (path := explored.path(read - 1)) is not None:
            engine, pacing = self._query.engine, self.sharing.pacing
            shares, pacing.is_on, engine.is_muted = pacing.is_on, False, True
            try:
                records = path.records()  # it is the first answer after the last of these choices
                self.trace_to(Position(0, records, records[-2] + 1), Trip())
                while not self.answers and not self.finished:
                    self._run_slice(SLICE)
                self.answers.clear()
            finally:
                pacing.is_on, engine.is_muted = shares, False

    def trace_to(self, node: Position | Prefix, trip: Trip) -> None:
        """Leave out all that lies between the machine and this node."""
        self.state, self.trip = State.TRACING, trip
        self._on(self._branch.follow(node) if isinstance(node, Prefix) else self._branch.aim(node.pack()))

    def resume(self, fence: int | None, is_paced: bool, writes: Iterable[int]) -> dict[int, Basis]:
        """Share the choice points down to a depth, or all, for segments that an earlier run made."""
        self.state = State.RELEASING if fence is None else State.RUNNING
        self._branch.fence(self._memory[R.B] if fence is None else self._memory.call(find_choice, fence))
        return self.sharing.resume(is_paced, writes, self.runner.most_memory)

    def _take_over(self, segment: Segment, trip: Trip) -> None:
        if self.before_trip is not None:
            self.before_trip(segment.position.position())
        self.trace_to(segment.position, trip)

    def _look_ahead(self) -> None:
        arrivals, self.ledger.arrivals = self.ledger.arrivals, []
        for segment, batch in arrivals:
            if batch.race and self.races.are_allowed:
                self.races.enter(segment, batch)
            self.releaser.ahead_of_turn(segment, batch, self.is_at_fence and segment is self.ledger.top)

    def _run(self, budget: int) -> None:
        runner, pacing = self.runner, self.sharing.pacing
        if pacing.is_due or self.ledger.pending or not (budget and runner.ahead and runner.ahead.is_due):
            self._run_slice(budget)
            return
        before = runner.inferences
        if found := runner.find_ahead(budget):
            self.answers.append(found)
        pacing.worked(runner.inferences - before)

    def _run_slice(self, budget: int) -> None:
        runner, pacing = self.runner, self.sharing.pacing
        if pacing.is_on and budget:
            budget = min(budget, self.post.longest_slice)
            budget = budget if self._memory[TRACING] else max(min(budget, pacing.remaining()), 1)
        explored, retraced, was_due = runner.inferences, runner.retraced, pacing.is_due
        self._slices += bool(self.ledger.pending)
        reason = runner.run(budget)
        if self.state is not State.TAKING_UP or reason == L.SUSPENDED:
            pacing.worked(runner.inferences - explored)
        pacing.spent(runner.retraced - retraced, 0)
        if (
            was_due and reason == L.SOLVED
        ):  # a scan of facts makes no call to share at, and must go on in bulk
            pacing.put_off(1)
        self._on(reason)

    def _on(self, reason: int) -> None:
        """The machine has stopped, or with 0 has yet to start."""
        memory, self.runner.is_at_call = self._memory, False
        if reason == 0 or (memory[TRACING] and reason == L.SUSPENDED):
            return
        if reason == L.ASTRAY or memory[TRACING]:
            cause = "a replay went astray; was the program changed while this query was open?"
            raise PrologError(Term("error", "system_error", Term("context", Var(), cause)))
        if reason == L.ARRIVED:
            self._arrive()
            return
        if self.state is State.TAKING_UP:
            self.sharing.speculation.leave_off(self.ledger.pending[-1])
        self.state = State.RUNNING
        self.sharing.check()
        if reason == L.SUSPENDED:
            self._pause()
        elif reason == L.SOLVED:
            self.releaser.answer(*self._query.take_answer(), self.runner.paths)
            if self.runner.ahead is not None:
                self.runner.ahead.note_answer()
        elif reason != L.FENCED:
            self.finish()
        elif is_fenced(memory.view, memory[R.B]):  # its fence may have been lifted just now
            self.state = State.RELEASING
            self.sharing.ages.forget()

    def _arrive(self) -> None:
        engine, (reclaimed, winner, _), self.trip = self._query.engine, self.trip, Trip()
        self.state, engine.traces_aloud = State.RUNNING, False
        if reclaimed:  # the choice points that it passed on the way still belong to others
            self._branch.fence(self._memory[R.B])
        self.sharing.take_back(reclaimed)
        if winner is not None:
            self._memory.call(drop_bags_deeper_than, winner.depth)
            engine.traces_aloud = True  # nobody has seen the winner's output
            self.trace_to(winner.destination, Trip())

    def _pause(self) -> None:
        memory = self._memory
        if self.races:
            here = Position(self._branch.length, (), memory[R.DEPTH] + 1)
            if winner := self.races.winner(here):
                self.trip = Trip(0, winner)
                self._arrive()
                return
        if self.ledger.pending and memory[R.PT] > memory[PATH_ALERT]:
            self.sharing.take_back(0)
        self.runner.pause()
        if self.sharing.pacing.is_due and self.runner.is_at_call:
            self.sharing.share(self.runner.most_memory)

    def _release(self, segment: Segment, now: float) -> None:
        """Release the top segment's events, until one needs the machine or the reader."""
        if segment.batch is None and not self._next_batch(segment, now):
            return
        batch = segment.batch
        assert batch is not None
        if (positions := self.releaser.release_events(segment, batch)) is not None:
            if self.before_trip is not None:
                self.before_trip(Position.unpack(positions))
            self.state = State.TAKING_UP
            self._on(self.sharing.speculation.take_up(batch, positions))
        elif not self.answers:  # a trace must not be under way while the reader has the turn
            self._end_batch(segment, batch)

    def _next_batch(self, segment: Segment, now: float) -> bool:
        """Begin on the segment's next report. If that cannot be, do what it takes instead."""
        speculation = self.sharing.speculation
        speculation.note_writes()
        if segment.is_guess:
            self.ledger.pop()
        elif (alarms := self._query.engine.alarms) and min(alarms.values()) <= now:
            self._take_over(segment, Trip())
        elif self.races and (winner := self.races.winner(segment.position.position())):
            self._take_over(segment, Trip(0, winner))
        elif self.post.nesting is Nesting.SEEN:
            self._take_over(segment, Trip())
        elif segment.gift.for_driver or segment.dead:
            self._take_over(segment, Trip(segment.depth))
        elif not segment.batches:
            self._await(segment, now)
        elif speculation.holds(segment, batch := segment.batches[0]) and self.releaser.has_room(batch):
            self.releaser.begin(segment)
            self.sharing.note_released(batch)
            return True
        else:
            self._take_over(segment, Trip())
        return False

    def _await(self, segment: Segment, now: float) -> None:
        """Work that workers have died with is kept from the driver for as long as can be."""
        recovery = self.post.recovery
        if segment not in self.ledger.open:
            path = path_text(self._branch.whole_path(segment.position.position()))
            raise BackendError(
                f"workers died {segment.strikes} times in a row, the last at or after path {path} "
                f"({recovery.reason}). If they ran out of memory, lower --memory-limit or -j"
            )
        if recovery.is_stranded(segment):
            self._take_over(segment, Trip(segment.depth))
        elif recovery.looks_after(segment) or not self.patience.has_run_out(
            segment, now, self.post.pool.is_anyone_idle
        ):
            self.state = State.WAITING
        else:
            self.post.has_wasted = True  # the workers are too far right
            self._take_over(segment, Trip())

    def _end_batch(self, segment: Segment, batch: M.Batch) -> None:
        segment.batch, segment.moved_to = None, batch.position or segment.moved_to
        if batch.ending == M.DONE or (batch.ending == M.LINKED and self.ledger.confirm(batch.successor)):
            self.ledger.pop()
        elif batch.ending != M.MORE:
            if batch.ending == M.CRAMPED:
                self.post.make_room()
            self._take_over(segment, Trip(segment.depth))
