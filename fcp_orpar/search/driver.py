"""The driver: the one machine that holds the true state, and the order of everything else.

It runs the query sequentially. When that takes a while, it fences its choice points and gives their
alternatives away. On backtracking into a fence it turns to the ledger, and releases the explorers'
events in order. Where an explorer could not go on, at a change of state for instance, the driver traces
to that node and runs from there. Whenever speculation turns out to be wrong, it takes the work back,
which is easy, because its choice points are all still there behind their fences.

It is a state machine without I/O: reports and the time go in, and tasks, notices and answers come out.
"""

from __future__ import annotations

from collections.abc import Sequence

from fcp_orpar.cuts.credit import Credit
from fcp_orpar.cuts.ledger import Basis, Ledger, Segment
from fcp_orpar.cuts.races import Races, Winner
from fcp_orpar.engine.query import SLICE, Query
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.paths.fences import unfence_from_depth
from fcp_orpar.machine.paths.handover import CONFLICTS, HANDOVERS, HANDOVERS_END, take_up_next
from fcp_orpar.machine.paths.speculation import COLUMN_BIT, EVERYTHING, TRACING, WRITES
from fcp_orpar.machine.paths.steering import PATH_ALERT, POSITION, RETRACED, SHARED_RECORDS
from fcp_orpar.machine.primitives.bags import drop_bags_deeper_than
from fcp_orpar.machine.run import INFERENCES, THROW_LABEL
from fcp_orpar.machine.state import is_fenced
from fcp_orpar.search.ahead import Ahead
from fcp_orpar.search.pacing import Pacing
from fcp_orpar.search.release import Releaser
from fcp_orpar.terms import Term, Var
from fcp_orpar.terms.errors import PrologError
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.answers import Logged, PathLog
from fcp_orpar.tracer.avoidance import Avoidance
from fcp_orpar.tracer.barriers import Barriers
from fcp_orpar.tracer.branch import Branch
from fcp_orpar.tracer.checks import fits_prefix_area
from fcp_orpar.tracer.frozen import Freezer
from fcp_orpar.tracer.holdings import Divider
from fcp_orpar.tracer.paths import Position, path_text
from fcp_orpar.tracer.settings import LONGEST_SLICE, Settings


class Driver:
    def __init__(
        self, query: Query, settings: Settings, first_wait: int | None, in_bulk: bool = False
    ) -> None:
        """It first shares after `first_wait` inferences; with None, never.

        With `in_bulk`, answers may come many at a time, and whoever changes the program before all have
        been read must `rewind` first.
        """
        in_bulk = in_bulk and not settings.unordered
        self._query = query
        self._engine = engine = query.engine
        self._memory = engine.memory
        self._unordered = settings.unordered
        self._lookahead = settings.lookahead
        self._branch = Branch(engine.memory)
        self._divider = Divider(engine.memory, M.DRIVER, settings.unordered)
        self._freezer = Freezer(engine)
        self._avoidance = Avoidance(engine.memory)
        self._barriers = Barriers(engine.memory)
        self._shares = first_wait is not None
        self._pacing = Pacing(settings.grain, first_wait or 0)
        self._ledger = Ledger()
        self.history = self._ledger.history
        self._credit = Credit(self._ledger, settings.lookahead)
        self._releaser = Releaser(engine, in_bulk)
        self._own_paths = PathLog()
        self._ahead = Ahead(query, self._own_paths) if in_bulk else None
        self._found_ahead: Logged | None = None
        self._reads = 0  # by the explorers whose results were used
        self._running = True  # else the machine is at a fence, and the ledger has the turn
        self._reclaimed: int | None = None  # on arriving, take back the segments from this depth on
        self._interrupted: Segment | None = None  # the one whose handovers the machine is taking up
        self._races = Races(self._branch)
        self._winner: Winner | None = None
        self._unclaimed: tuple[Segment | None, float] = (None, 0.0)
        self._heartbeat = 0.0
        self._notices: list[tuple[bytes, int | None]] = []
        self._is_at_call = False
        self.is_jumping = False
        self.allows_races = True  # else a symmetric cut waits for its turn, and the search can be repeated
        self.patience = 1.0  # seconds to wait for a worker to begin the leftmost segment
        self.answers = self._releaser.answers
        self.tasks: list[bytes] = []
        self.finished = self.blocked = False
        self.inferences = self.retraced = 0
        self.released = 0  # the explorers' inferences whose results were used

    @property
    def is_sharing(self) -> bool:
        return bool(self._ledger.pending)

    @property
    def front(self) -> bytes | None:
        """The position left of which all is finished, unless that is where the machine stands."""
        return None if self._running or not self._ledger.pending else self._ledger.pending[-1].position

    def receive(self, report: bytes) -> None:
        self._ledger.receive(M.Batch(*M.unpack(report)))

    def path_of(self, workers: Sequence[int]) -> str | None:
        """Where these explorers were last known to be. None if they had no work."""
        segment = self._ledger.last_held(workers) if workers else None
        return (
            None if segment is None else path_text(self._branch.whole_path(Position.unpack(segment.reached)))
        )

    def change_team(self) -> None:
        """Nothing more will come from the explorers so far, and the next ones know nothing."""
        self._ledger.disband()
        self._credit = Credit(self._ledger, self._lookahead)
        self._freezer.start_afresh()
        self._notices.clear()
        self.tasks.clear()
        self.blocked = False

    def notices(self, now: float) -> list[tuple[bytes, int | None]]:
        """Each with the worker that it is for, or None for all."""
        notices, self._notices = self._notices, []
        if aborts := self._ledger.take_aborts():
            notices.append((aborts, None))
        if self._ledger.pending and now - self._heartbeat > M.LEASE_SECONDS / 2:
            self._heartbeat = now
            notices.append((M.pack([M.HEARTBEAT]), None))
        return notices + self._credit.notices(self._ledger.pending[-1] if self.blocked else None)

    def step(self, now: float, budget: int = SLICE) -> None:
        """Do a little. The answers so far must have been taken, as what follows them may have effects."""
        self.blocked = False
        self._found_ahead = self._releaser.latest = None
        if self._ledger.arrivals and not self._memory[TRACING] and self._interrupted is None:
            self._look_ahead()
        if self.answers:
            return
        if self._running:
            self._run(budget)
        elif self._ledger.pending:
            self._release(self._ledger.pending[-1], now)
        else:
            self.finished = True

    def is_ahead(self, certainly: bool) -> bool:
        """Whether to `rewind` before a change, or without `certainly` before another query runs."""
        explored = self._releaser.latest is not None and (certainly or self._reads != 0)
        return explored or self._found_ahead is not None

    def rewind(self, read: int) -> None:
        """Stand just after the first `read` of the latest answers, as a sequential Prolog would."""
        found, explored = self._found_ahead, self._releaser.latest
        self._found_ahead = self._releaser.latest = None
        if found is not None and self._ahead is not None and read < len(found):
            self._ahead.rewind(found, read)
        elif explored is not None and (path := explored.path(read - 1)) is not None:
            shares, self._shares, self._engine.is_muted = self._shares, False, True
            try:
                records = path.records()  # it is the first answer after the last of these choices
                self._trace_to(Position(0, records, records[-2] + 1).pack(), 0)
                while not self.answers and not self.finished:
                    self._run_slice(SLICE)
                self.answers.clear()
            finally:
                self._shares, self._engine.is_muted = shares, False

    def frontier(self, now: float) -> Position | None:
        """The leftmost node that is still to be released, if it can be named now. It may take a step."""
        memory, pending = self._memory, self._ledger.pending
        if self._running and not self._is_at_call and not memory[TRACING] and self._interrupted is None:
            self.step(now, 0)
        if self.answers or self.finished or memory[R.PT] - memory[A.PATH] > L.MAX_PATH * L.RECORD:
            return None
        if self._running:
            return Position(0, self._branch.path(), memory[R.DEPTH] + 1) if self._is_at_call else None
        if not pending or pending[-1].batch is not None:
            return None
        position = Position.unpack(pending[-1].position)
        return Position(0, self._branch.whole_path(position), position.stop)

    def open_bags(self) -> set[int]:
        """The depths of the calls that explorers have left for this machine to finish."""
        return {segment.depth for segment in self._ledger.pending if segment.for_driver}

    @property
    def next_bag(self) -> int | None:
        """The depth of the call that it is about to finish for them."""
        top = None if self._running or not self._ledger.pending else self._ledger.pending[-1]
        return top.depth if top is not None and top.for_driver else None

    def jump(self, position: Position) -> None:
        """Leave out all that lies between the frontier and this node."""
        self.is_jumping = True
        self._trace_to(position.pack(), 0)

    def _look_ahead(self) -> None:
        arrivals, self._ledger.arrivals = self._ledger.arrivals, []
        for segment, batch in arrivals:
            if batch.race and self.allows_races:
                self._races.enter(segment, batch, self.inferences + self.released)
            if self._unordered and not segment.dead:
                is_next = segment is self._ledger.pending[-1] and not self._running
                self._releaser.ahead_of_turn(segment, batch, is_next)

    def _run(self, budget: int) -> None:
        may_share = self._shares and self._pacing.remaining() <= 0
        if self._ahead is None or may_share or self._ledger.pending or not (budget and self._ahead.is_due):
            self._run_slice(budget)
            return
        before, self._is_at_call = self._memory[INFERENCES], False
        self._found_ahead = self._ahead.find(budget)
        self.inferences += self._memory[INFERENCES] - before
        self._pacing.worked(self._memory[INFERENCES] - before)
        if self._found_ahead is not None:
            self.answers.append(self._found_ahead)

    def _run_slice(self, budget: int) -> None:
        memory, pacing = self._memory, self._pacing
        if self._shares and budget:
            budget = min(budget, LONGEST_SLICE)
            budget = budget if memory[TRACING] else max(min(budget, pacing.remaining()), 1)
        explored, retraced = memory[INFERENCES], memory[RETRACED]
        leeway = 2 * L.MAX_PATH * L.RECORD if memory[TRACING] else 0  # a trace needs its whole path
        memory[PATH_ALERT] += leeway
        try:
            reason = self._query.advance(budget)
        finally:
            memory[PATH_ALERT] -= leeway
            explored, retraced = memory[INFERENCES] - explored, memory[RETRACED] - retraced
            self.inferences += explored
            self.retraced += retraced
        pacing.worked(0 if self._interrupted and reason != L.SUSPENDED else explored)
        pacing.spent(retraced, 0)
        self._on(reason)

    def _on(self, reason: int) -> None:
        memory = self._memory
        self._is_at_call = False
        if reason == 0 or (memory[TRACING] and reason == L.SUSPENDED):
            return
        if reason == L.ASTRAY or memory[TRACING]:
            cause = "a replay went astray; was the program changed while this query was open?"
            raise PrologError(Term("error", "system_error", Term("context", Var(), cause)))
        if reason == L.ARRIVED:
            self._arrive()
            return
        if self._ledger.pending:
            self._check_speculation()
        if reason == L.SUSPENDED:
            self._between_slices()
        elif reason == L.SOLVED:
            self._releaser.answer(*self._query.take_answer(), self._own_paths)
            if self._ahead is not None:
                self._ahead.note_answer()
        elif reason == L.FENCED:
            # Its fence may have been lifted just now.
            self._running = not is_fenced(memory.view, memory[R.B])
        else:
            self.finished = True

    def _arrive(self) -> None:
        self._engine.traces_aloud = self.is_jumping = False
        if self._reclaimed:  # the choice points that it passed on the way still belong to others
            self._branch.fence(self._memory[R.B])
        self._take_back(self._reclaimed or 0)
        if self._winner is not None:
            (position, depth), self._winner = self._winner, None
            self._memory.call(drop_bags_deeper_than, depth)
            self._engine.traces_aloud = True  # nobody has seen the winner's output
            self._trace_to(position.pack(), 0)

    def _trace_to(self, position: bytes, reclaimed: int) -> None:
        self._running, self._reclaimed = True, reclaimed
        self._on(self._branch.aim(position))

    def _take_back(self, depth: int) -> None:
        self._ledger.prune(depth)
        self._memory.call(unfence_from_depth, depth if self._ledger.pending else 0)

    def _note_writes(self) -> int:
        writes, self._memory[WRITES] = self._memory[WRITES], 0
        if writes:
            for basis in self._ledger.bases:
                basis.writes |= writes
                self._avoidance.note_writes(writes)
        return writes

    def _check_speculation(self) -> None:
        """After the machine has run: drop whatever its cuts and changes have overtaken."""
        ledger, memory = self._ledger, self._memory
        segment, self._interrupted = self._interrupted, None
        if segment is not None:
            segment.kept = memory[memory[POSITION] + L.POSITION_KEEP]
            if memory[HANDOVERS] != memory[HANDOVERS_END]:
                segment.events.appendleft(
                    [M.HANDOVERS, memory.read(memory[HANDOVERS], memory[HANDOVERS_END])]
                )
                memory[HANDOVERS] = memory[HANDOVERS_END]
        stale = self._note_writes() & EVERYTHING
        depth = self._branch.fence_depth()
        ledger.prune(depth + 1)
        top = ledger.pending[-1] if ledger.pending else None
        if (
            top is None
            or stale
            or self._pacing.is_losing
            or (top.batch and top.batch.reads & top.basis.writes)
        ):
            self._take_back(0)
        elif top.kept > depth:
            self._pacing.was_cut_short()
            self._take_back(top.depth)
            self._check_speculation()

    def _between_slices(self) -> None:
        memory = self._memory
        if self._races and self._run_race(Position.unpack(self._position_here())):
            self._arrive()
            return
        if self._ledger.pending and memory[R.PT] > memory[PATH_ALERT]:
            self._take_back(0)
        self._query.between_slices()
        self._is_at_call = memory[R.TARGET] != memory[THROW_LABEL]
        if self._shares and self._pacing.remaining() <= 0 and self._is_at_call:
            self._share()

    def _position_here(self) -> bytes:
        memory = self._memory
        memory[SHARED_RECORDS] = (memory[R.PT] - memory[A.PATH]) // L.RECORD
        return self._branch.position(memory[R.DEPTH] + 1)

    def _share(self) -> None:
        """Give away the alternatives of the oldest private choice points, as one task."""
        nodes = [] if self._query.cleanups else self._divider.private_nodes()
        if not nodes:
            self._pacing.found_nothing()
        if not nodes or not self._pacing.is_worth(self._freezer.cost()):
            return
        if not (nodes := self._barriers.admit(nodes)):
            self._pacing.found_nothing()
            return
        self._note_writes()
        self._pacing.begin()
        held = self._divider.fence(nodes)
        number, atoms, notice = self._freezer.freeze(self._pacing.give_up, self._avoidance.decide())
        gifts = [self._divider.gift(each, not each.node.shareable) for each in held]
        self._ledger.add(gifts, Position.unpack(self._position_here()), Basis(number, atoms))
        self._notices.append((notice, None))
        task = M.Task(number, nodes[-1].length, [], [each.piece for each in held if each.node.shareable])
        self.tasks.append(M.pack(task[:-1]))

    def _run_race(self, leftmost: Position) -> bool:
        self._winner = self._races.winner(leftmost, self.inferences + self.released)
        if self._winner is not None:
            self._reclaimed = 0
        return self._winner is not None

    def _release(self, segment: Segment, now: float) -> None:
        """Release the top segment's events, until one needs the machine or the reader."""
        if segment.batch is None and not self._next_batch(segment, now):
            return
        batch, ledger, releaser = segment.batch, self._ledger, self._releaser
        assert batch is not None
        segment.kept = 0
        while segment.events:
            if self.answers:
                return
            kind, *content = segment.events.popleft()
            if kind == M.OUTPUT:
                releaser.output(*content)
            elif kind == M.ANSWERS:
                releaser.logged_answers(content[0], segment, batch)
            elif kind == M.ITEMS:
                releaser.items(content[0], segment, batch)
            elif kind == M.GIFTS:
                ledger.admit(len(content[1]))
            elif kind == M.CUT:
                ledger.prune(content[0] + 1, below=1)
            else:
                self._take_up(segment, batch, content[0])
                return
        if not self.answers:  # a trace must not be under way while the reader has the turn
            self._end_batch(segment, batch)

    def _next_batch(self, segment: Segment, now: float) -> bool:
        self._note_writes()
        out_of_time = any(deadline <= now for deadline in self._engine.alarms.values())
        if out_of_time or (self._races and self._run_race(Position.unpack(segment.position))):
            self._trace_to(segment.position, 0)
        elif segment.for_driver or segment.dead:
            self._trace_to(segment.position, segment.depth)
        elif not segment.batches:
            self._wait_for(segment, now)
        elif not self._still_holds(segment, segment.batches[0]):
            self._trace_to(segment.position, 0)
        else:
            batch = segment.batch = segment.batches.popleft()
            segment.events += batch.events
            self._ledger.release(batch)
            self.history.unused.discard(segment.number)
            self._pacing.gained(batch.inferences)
            self.released += batch.inferences
            self._reads |= batch.reads
            self._avoidance.note_released(batch.reads, batch.inferences)
            return True
        return False

    def _still_holds(self, segment: Segment, batch: M.Batch) -> bool:
        if (batch.reads | EVERYTHING) & segment.basis.writes or not self._releaser.has_room(batch):
            return False
        if batch.reads & COLUMN_BIT and self._engine.output.output().column:
            return False
        # A cut can drop whole segments, but not part of one in which the machine took up a branch.
        cuts = [event[1] for event in batch.events if event[0] == M.CUT]
        return not any(each.depth <= cut < each.kept for cut in cuts for each in self._ledger.pending[:-1])

    def _wait_for(self, segment: Segment, now: float) -> None:
        """The leftmost work must have a worker: the others may all be in branches that never end."""
        if self._unclaimed[0] is not segment:
            self._unclaimed = (segment, now)
        if segment.worker is None and now - self._unclaimed[1] > self.patience:
            self._trace_to(segment.position, 0)
        else:
            self.blocked = True

    def _end_batch(self, segment: Segment, batch: M.Batch) -> None:
        segment.batch, segment.position = None, batch.position or segment.position
        if batch.ending == M.DONE:
            self._ledger.pop()
        elif batch.ending == M.RETURNED:
            self._trace_to(segment.position, segment.depth)

    def _take_up(self, segment: Segment, batch: M.Batch, positions: bytes) -> None:
        memory = self._memory
        if not fits_prefix_area(memory, positions):
            self._on(L.ASTRAY)
        memory[HANDOVERS] = memory[A.PREFIX]
        memory[HANDOVERS_END] = memory.write(memory[A.PREFIX], positions)
        memory[CONFLICTS] = batch.reads | EVERYTHING
        self._running, self._interrupted = True, segment
        self._pacing.spent(0, 1)
        self._on(memory.call(take_up_next))
