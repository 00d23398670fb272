"""Giving away the alternatives of the driver's own choice points.

Where all of them will be needed, the oldest go as one task, which the scheduler spreads. Where they may be
thrown away, those that are big enough are parked, and dealt from the left: see `queue.pool`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from fcp_orpar.cuts.ledger import Ledger
from fcp_orpar.cuts.segments import Basis
from fcp_orpar.engine.query import Query
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.heap.collector import NEXT_COLLECTION
from fcp_orpar.machine.heap.room import NURSERY
from fcp_orpar.machine.paths.cutting import may_be_cut
from fcp_orpar.machine.run import INFERENCES
from fcp_orpar.search.driver.nesting import Nesting
from fcp_orpar.search.driver.pacing import Pacing
from fcp_orpar.search.driver.post import Post
from fcp_orpar.search.driver.speculation import Speculation
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.ages import Aged, Ages
from fcp_orpar.tracer.barriers import Barriers
from fcp_orpar.tracer.branch import Branch, Node
from fcp_orpar.tracer.budget import explorers_that_fit
from fcp_orpar.tracer.frozen import Freezer
from fcp_orpar.tracer.holdings import Divider
from fcp_orpar.tracer.paths import Prefix
from fcp_orpar.tracer.settings import LONGEST_SLICE, REAL_SPEED, Settings

_SMALL_HEAP = 1 << 17
_SECONDS_A_CALL_TRACED = 2e-6  # along a chain, with what its long prefixes and its idle spells cost


class Sharing:
    def __init__(self, query: Query, settings: Settings, first_wait: int | None, may_stop: bool) -> None:
        """With `may_stop`, the reader may not want every answer."""
        self._query, self._settings, self._may_stop = query, settings, may_stop
        self._memory = memory = query.memory
        self._branch = Branch(memory)
        self._divider = Divider(memory, M.DRIVER, settings.unordered)
        self.new_segment = self._divider.new_segment
        self.freezer = Freezer(query.engine)
        self._barriers = Barriers(memory)
        self.ledger = Ledger()
        self.post = Post(self.ledger, settings, self._divider.new_segment)
        self.speedometer = self.post.window.speedometer
        self.pacing = Pacing(settings, first_wait, self.speedometer)
        self.ages = Ages(memory)
        self._has_collected = False
        self._looked = (memory[R.DEPTH], memory[INFERENCES])  # the oldest choice point's depth, and when
        self.speculation = Speculation(query.engine, self.ledger, self.pacing, settings)

    def check(self) -> None:
        """After the machine has run."""
        if held := len(self.ledger.pending):
            self.speculation.check()
            if len(self.ledger.pending) < held:
                self.ages.forget()

    def take_back(self, depth: int) -> None:
        self.speculation.take_back(depth)
        self.ages.forget()

    def note_released(self, batch: M.Batch) -> None:
        self.pacing.gained(batch.inferences)
        self.speculation.avoidance.note_released(batch.reads, batch.inferences)

    def share(self, most_memory: int) -> None:
        """The machine must be about to call."""
        nodes = [] if self._query.cleanups else self._divider.private_nodes(1)
        if self.post.recovery.is_deserted:
            self.pacing.put_off(self._settings.scaled(LONGEST_SLICE))
        elif not nodes or self._outruns_tracers(nodes[-1]) or not self._copies_fit():
            self.pacing.found_nothing()
        elif self._should_collect():
            self._memory[NEXT_COLLECTION] = 0  # garbage is not worth freezing
            self.pacing.put_off(1)
        elif not self.pacing.is_worth(self.freezer.cost(nodes[-1].length)):
            return
        elif not self.pacing.can_afford(self._sites()):
            self.pacing.look_again()
        elif not self._needs_pace(nodes[-1]):
            self._give(self._divider.private_nodes(), None, most_memory)
        elif self.ages.elapsed is None:
            self.ages.note()
            self.pacing.put_off(self.post.window.narrowest)
        elif aged := self.ages.worth_parking(self.post.window.narrowest >> 1):
            self._give([each.node for each in aged], aged, most_memory)
            self.ages.note()
            self.pacing.put_off(int(self.post.pool.pace[0]))
        else:
            self.ages.note()
            self.pacing.found_nothing()

    def _copies_fit(self) -> bool:
        budget = self._settings.team_memory
        return budget is None or explorers_that_fit(budget, self._memory) >= max(self.post.pool.workers, 2)

    def _outruns_tracers(self, oldest: Node) -> bool:
        """As on a chain of cheap steps: every worker would have to trace each, and that takes as long."""
        (depth, then), now = self._looked, self._memory[INFERENCES]
        self._looked = oldest.depth, now
        return (oldest.depth - depth) * _SECONDS_A_CALL_TRACED * self.speedometer.speed > now - then

    def _should_collect(self) -> bool:
        """If the heap and the trail have grown much since the last collection. Never twice in a row."""
        memory = self._memory
        size = memory[R.H] - memory[A.HEAP] + memory[R.TR] - memory[A.TRAIL]
        left = memory[NEXT_COLLECTION] - NURSERY - memory[A.HEAP]
        self._has_collected = not self._has_collected and left >= 0 and size > 2 * left + _SMALL_HEAP
        return self._has_collected

    def _sites(self) -> Iterator[int]:
        yield from (self._memory[choice + L.CHOICE_CP] for choice in self._branch.oldest_private())

    def _needs_pace(self, oldest: Node) -> bool:
        post = self.post
        is_known = self._may_stop or post.has_wasted or self.speculation.conflicts
        is_paced = is_known or (post.is_paced and self.ledger.pending)
        return (
            self._settings.may_pace
            and post.nesting.at_sharing(self.ledger) is Nesting.UNSEEN
            and bool(is_paced or self._memory.call(may_be_cut, oldest.choice, False))
        )

    def resume(self, is_paced: bool, writes: Iterable[int], most_memory: int) -> dict[int, Basis]:
        """A frozen state for each set of changes that work of an earlier run must not have read."""
        self.speculation.note_writes()
        self.pacing.begin()
        bases = {written: self._freeze(0)[0] for written in writes}
        for written, basis in bases.items():
            basis.writes, basis.is_begun = written, True
        self.post.make_room(most_memory)
        self.post.pace(is_paced and self._settings.may_pace)
        return bases

    def _freeze(self, kept: int) -> tuple[Basis, bytes]:
        freezer, archive, copied = self.freezer, self.post.archive, self.freezer.copied
        if archive is not None and archive.wants_whole:
            freezer.start_afresh()
        number, atoms, notice = freezer.freeze(self.pacing.give_up, self.speculation.avoidance.decide(), kept)
        self.post.send_state(number, notice, freezer.copied - copied)
        return Basis(number, atoms), notice

    def _give(self, nodes: list[Node], aged: list[Aged] | None, most_memory: int) -> None:
        """Without their ages, as one task."""
        if not (nodes := self._barriers.admit(nodes)):
            self.pacing.found_nothing()
            return
        post = self.post
        self.speculation.note_writes()
        self.pacing.begin()
        sites, held = set(self._sites()), self._divider.fence(nodes)
        given = [each for each in held if each.node.shareable]
        kept = given[0].node.length if given else 0
        basis, notice = self._freeze(kept)
        post.make_room(most_memory)
        post.nesting = post.nesting.at_sharing(self.ledger)
        post.pace(aged is not None)
        gifts = [self._divider.gift(each, not each.node.shareable) for each in held]
        by_depth = {each.node.depth: each for each in aged or ()}
        offers = [self.ages.offer(each, by_depth[each.node.depth]) for each in given if aged]
        self.ledger.add(gifts, Prefix(self._branch.length, ()), basis, offers)
        seconds = 0 if self.pacing.is_forced else post.delivery_seconds(notice)
        self.pacing.note_try(sites, not seconds)
        if seconds:
            self.take_back(nodes[0].depth)  # rather than wait for it; the next state will be a small change
            self.pacing.put_off(self._settings.scaled(int(seconds * REAL_SPEED)))
        elif aged is None:
            post.tasks.append(
                M.Task(basis.number, nodes[-1].length, [], [each.piece for each in given]).pack()
            )
