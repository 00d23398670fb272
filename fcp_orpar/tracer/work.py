"""A task in progress on one machine: tracing its prefix, then exploring its segments from left to right."""

from __future__ import annotations

import math
from collections.abc import Container, Sequence
from dataclasses import replace

from fcp_orpar.engine.core import Core
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.paths.fences import PIECE, SHARED_DEPTH
from fcp_orpar.machine.paths.handover import HANDED_OVER, hand_over
from fcp_orpar.machine.paths.speculation import TRACING
from fcp_orpar.machine.paths.steering import PATH_ALERT, SHARED_RECORDS, find_choice, forget_logged_paths
from fcp_orpar.machine.paths.strides import (
    LAST_LINK,
    LINK_CLAUSE,
    LINK_RECORD,
    LINK_SPRUNG,
    LINK_STEP,
    NEXT_LINK,
    links_above,
)
from fcp_orpar.machine.primitives.bags import BAG_TOP, WANT_PATHS
from fcp_orpar.machine.state import BUDGET, DETAIL
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.ages import Aged, Ages
from fcp_orpar.tracer.branch import Branch, Node
from fcp_orpar.tracer.holdings import Divider, Held
from fcp_orpar.tracer.journal import Journal
from fcp_orpar.tracer.paths import Prefix
from fcp_orpar.tracer.splitting import Strategy
from fcp_orpar.tracer.transfers import WORTH_COPYING, Mover

_WATCHED_SLICES = 100
_SURE_CHAIN = 48  # links: pacing a large team by mistake costs it dearly


class Work:
    def __init__(
        self, core: Core, journal: Journal, divider: Divider, mover: Mover, task: M.Task, is_assigned: bool
    ) -> None:
        """The driver knows who has a task that it has assigned."""
        self._core, self._journal, self._divider, self._mover = core, journal, divider, mover
        self._memory = memory = core.memory
        self._branch = Branch(memory)
        self.task = task
        self._state = mover.state_of(task)
        self._unplaced = list(task.pieces)  # until the tracer arrives
        self._held: list[Held] = []  # the leftmost last
        self.active: Held | None = None
        self._floor = 0  # the depth of the newest fence, unless a cut has removed it
        self._hidden = 0  # inferences that a tracer would repeat inside finished findalls
        self._open_bag: int | None = None
        self._announced = False  # the driver knows who has the active segment
        self._is_assigned = is_assigned
        self._watched = _WATCHED_SLICES if task.caution & M.WATCHED else 0
        self.source = 0  # the retry label of the choice point whose last alternatives it is in
        self.ages = Ages(memory)
        goal = mover.set_out(task)
        journal.begin(self._state.atoms)
        memory[SHARED_RECORDS] = task.shared
        memory[PATH_ALERT] = memory[A.PATH] + (task.shared + L.MAX_PATH) * L.RECORD
        memory[PIECE] = memory[TRACING] = memory[NEXT_LINK] = memory[LINK_SPRUNG] = 0
        if goal is None:
            self._hidden = WORTH_COPYING
        self._on(L.ARRIVED if goal is None else self._branch.follow(goal))

    @property
    def finished(self) -> bool:
        return self.active is None and not self._unplaced

    @property
    def tracing(self) -> bool:
        return bool(self._unplaced)

    @property
    def segment(self) -> int:
        """The one that is being explored, or that is next; 0 if none is."""
        pieces = [self.active.piece] if self.active else self._unplaced
        return pieces[-1].segment if pieces else 0

    @property
    def must_announce(self) -> bool:
        return not self._announced

    @property
    def _is_awaited(self) -> bool:
        """The driver of a large team need not hear at once who has what explorers give one another."""
        return not self._announced and (not self._journal.is_terse or M.owner_of(self.segment) == M.DRIVER)

    def announce(self) -> None:
        """Without searching, so that the driver knows whom to give credit."""
        if not self._announced:
            self._journal.report_unbegun(self.segment, M.MORE)
            self._announced = True

    @property
    def has_spare(self) -> bool:
        return any(held.node.shareable for held in self._held)

    @property
    def held(self) -> Sequence[Held]:
        return self._held

    def advance(self, budget: int) -> None:
        """Run until the budget is spent at a call, or the task is finished."""
        memory = self._memory
        while not self.finished:
            reason = self._core.advance(budget)
            budget = max(memory[BUDGET], 0)
            if reason != L.SUSPENDED:
                self._on(reason)
                budget = 0 if reason == L.EFFECT and self._journal.is_out_of_credit else budget
            elif memory[R.PT] > memory[PATH_ALERT]:
                self._on(L.SUSPENDED if not self.tracing else L.ASTRAY)
            else:
                if not self.tracing:
                    self._end_slice()
                return

    def before_output(self) -> None:
        """Keep what a built-in writes in order with what the machine has logged."""
        if self._journal.has_logs:
            self._journal.collect_output()
            self._collect_logs()

    def _on(self, reason: int) -> None:
        if reason == 0:
            return
        if reason == L.ARRIVED:
            self._arrive()
        elif self.tracing:
            self.abandon()
        elif reason == L.EFFECT:
            self._journal.weigh_bags(self._publish_bags())
            self._collect()
            self._memory.call(hand_over)
        elif reason in (L.FENCED, L.FAILED, L.LINKED):
            self._collect()
            self._note_cut()
            if reason == L.LINKED:
                self._finish(M.LINKED, self._branch.prefix(self._memory[R.DEPTH] + 1))
            else:
                self._finish(M.DONE)
            self._mover.at_fence, self._mover.at_call = self.finished, reason == L.LINKED
        elif reason == L.RACE and self._memory[DETAIL] & L.RACE_SIBLINGS:
            self._collect()
            self._note_cut()
            self._finish(M.DONE, self._branch.prefix(self._memory[R.DEPTH]), self._memory[DETAIL])
        elif reason in (L.YIELD, L.RACE, L.SUSPENDED):
            # The driver takes the rest of the segment from this call, and the bags with it.
            self._journal.collect_output()
            self._journal.collect_logs(None)
            position = self._branch.prefix(self._memory[R.DEPTH] + (reason == L.SUSPENDED))
            self._finish(M.RETURNED, position, self._memory[DETAIL] if reason == L.RACE else 0)
        else:
            if reason == L.EXHAUSTED:
                self._core.release_memory()
                self._memory[PIECE] = 0
                self._held, held = [], self._held
                self._return_unbegun([each.piece for each in held])
            self._drop_active(M.CRAMPED if reason == L.EXHAUSTED else M.RETURNED)

    def _arrive(self) -> None:
        memory = self._memory
        pieces, self._unplaced = self._unplaced, []
        if self.task.stop:
            self._branch.fence(memory.call(find_choice, pieces[0].depth))
            self._floor = self._branch.fence_depth()
            self._activate(Held(pieces[0], Node(0, memory[R.DEPTH], self._branch.length, 0, ())))
            if self.task.caution & M.HANDED_OVER:
                self._journal.note_handover()
            self._begin_stride(memory[R.PT], self._stride.step if self._stride else 0)
            return
        self._branch.fence(memory[R.B])
        for piece in pieces:
            choice = self._branch.choice_at(piece.depth)
            if choice is None or not self._branch.has(choice, piece.first):
                self._return_unbegun([piece])
            else:
                self._held.append(Held(piece, self._branch.node(choice)))
        self._begin_next()

    def _begin_next(self) -> None:
        if self.active is not None and self._memory[PIECE]:
            self._branch.widen(self.active.node)
        self.active, self._memory[NEXT_LINK] = None, 0
        self._forget_cut_pieces()
        if self._held:
            held = self._held.pop()
            self.source = 0 if held.piece.end else self._memory[held.node.choice + L.CHOICE_FENCED_RETRY]
            self._floor = self._branch.take(held.node, held.piece.first, held.piece.end)
            self._activate(held)
            self._begin_stride(self._memory[held.node.choice + L.CHOICE_PT], 0)

    def _activate(self, held: Held) -> None:
        memory, self.active = self._memory, held
        memory[SHARED_RECORDS] = min(memory[SHARED_RECORDS], held.node.length)
        memory[SHARED_DEPTH] = held.node.depth
        self._journal.begin(self._state.atoms)
        self._announced, self._is_assigned = self._is_assigned, False
        self.ages.forget()
        if memory[WANT_PATHS]:
            memory.call(forget_logged_paths)

    @property
    def _stride(self) -> M.Stride | None:
        return self.active.piece.stride if self.active else None

    def _begin_stride(self, record: int, ahead: int) -> None:
        """Its first link lies so many calls `ahead` of where the piece begins."""
        if self.active is not None and (stride := self._stride):
            memory = self._memory
            memory[NEXT_LINK], memory[LINK_RECORD] = self.active.node.depth + ahead, record
            memory[LINK_STEP], memory[LINK_CLAUSE], memory[LAST_LINK] = stride[:3]

    def _forget_cut_pieces(self) -> None:
        """A cut here may itself be pruned from the left, so the driver decides what becomes of these."""
        if self._held:
            depth = self._branch.fence_depth()
            while self._held and self._held[-1].node.depth > depth:
                self._return_unbegun([self._held.pop().piece])

    def _return_unbegun(self, pieces: list[M.Piece]) -> None:
        for piece in pieces:
            self._journal.report_unbegun(piece.segment, M.RETURNED)

    def _finish(self, ending: int, position: Prefix | None = None, race: int = 0) -> None:
        assert self.active is not None
        successor = self._stride.successor if self._stride else 0
        self._journal.report(self.active.piece.segment, ending, position, race, successor)
        self._begin_next()

    def _drop_active(self, ending: int = M.RETURNED) -> None:
        if self.active is not None:
            self._journal.report_dropped(self.active.piece.segment, ending)
        self._begin_next()

    def abandon(self) -> None:
        self._return_unbegun([*self._unplaced, *(held.piece for held in self._held)])
        self._unplaced, self._held = [], []
        self._drop_active()

    def abort(self, dead: Container[int]) -> None:
        if self.tracing:
            if all(piece.segment in dead for piece in self._unplaced):
                self.abandon()
            return
        self._return_unbegun([held.piece for held in self._held if held.piece.segment in dead])
        self._held = [held for held in self._held if held.piece.segment not in dead]
        if self.active is not None and self.active.piece.segment in dead:
            self._drop_active()

    def _private_bag(self, kinds: int = L.BAG) -> Node | None:
        bags = self._branch.oldest_private(kinds, 1)
        return self._branch.node(bags[0]) if bags else None

    def _collect_logs(self) -> None:
        bag = self._private_bag() if self._memory[BAG_TOP] != self._memory[A.BAGS] else None
        self._journal.collect_logs(bag.depth if bag else None)

    def _collect(self) -> None:
        self._journal.collect_output()
        self._collect_logs()

    def _note_cut(self) -> None:
        depth = self._branch.fence_depth()
        if depth < self._floor:
            self._floor = depth
            self._journal.events.append([M.CUT, depth])
            if self._memory[PIECE] and self.active is not None and depth < self.active.node.depth:
                self._memory[PIECE] = 0
            self._forget_cut_pieces()

    def _publish_bags(self, kinds: int = L.BAG) -> int:
        """Leave the closing of every open bag to the driver. Returns how many there were."""
        count = 0
        while (bag := self._private_bag(kinds)) is not None:
            choices = [choice for choice in self._branch.oldest_private() if choice <= bag.choice]
            self._expose([self._branch.node(choice) for choice in choices])
            count += 1
        return count

    def _end_slice(self) -> None:
        self._collect()
        self._note_cut()
        bag = self._private_bag()
        if bag is not None and bag.depth == self._open_bag:
            self._hidden += WORTH_COPYING
            if self._watched:  # no progress inside it could be reported
                self._publish_bags()
        self._open_bag = bag.depth if bag else None
        if self._journal.is_pressing or self._is_awaited or self._watched:
            self._watched = max(self._watched - 1, 0)
            self._report_progress()

    def _report_progress(self) -> None:
        """The position must be one from which the driver could go on: not inside a bag that it lacks."""
        assert self.active is not None
        if self._journal.has_output:
            self._publish_bags()
        self._collect()
        bag = self._private_bag()
        position = self._branch.prefix_of(bag) if bag else self._branch.prefix(self._memory[R.DEPTH] + 1)
        piece, caution = self.active.piece, M.HANDED_OVER if self._memory[HANDED_OVER] else 0
        rest = M.Rest(self._branch.fence_depth(), self._next_of_piece(), piece.end, caution)
        self._journal.report(piece.segment, M.MORE, position, rest=rest)
        self._announced = True

    def _next_of_piece(self) -> int | None:
        """The active piece's next alternative, if it has one behind a fence."""
        if self.active is None or not self._memory[PIECE]:
            return None
        end, every = self.active.piece.end, self._branch.node(self.active.node.choice).alternatives
        return every[0] if every and end and every[0] < end else None

    def _expose(self, nodes: list[Node]) -> None:
        """Make segments of the rest of the active piece, and of these private choice points."""
        assert self.active is not None
        self._note_cut()
        memory, fresh = self._memory, []
        if memory[PIECE]:
            if (first := self._next_of_piece()) is not None:
                fresh.append(self._divider.hold(self.active.node, first, self.active.piece.end))
            memory[PIECE] = 0
            self._branch.widen(self.active.node)
        if nodes:
            self._mover.labels.prune()
            fresh += self._divider.fence(nodes, self._stride)
            self._floor = memory[SHARED_DEPTH] = nodes[-1].depth
        if fresh:
            gifts = [self._divider.gift(held, bool(held.node.kind & L.BAG)) for held in fresh]
            self._journal.events.append([M.GIFTS, self._branch.prefix_of(fresh[-1].node), gifts])
            self._held += [held for held in fresh if not held.node.kind & L.BAG]

    @property
    def is_at_call(self) -> bool:
        return self.active is not None and self._memory[R.TARGET] != L.BACKTRACK

    @property
    def is_on_chain(self) -> bool:
        """The oldest work that it could give away is all the rest of a long chain."""
        nodes = [] if self.has_spare or self._memory[PIECE] else self._divider.private_nodes(1)
        if not nodes or not self.ages.chain_at(nodes[-1], math.inf):
            return False
        return (
            not self._journal.is_terse
            or self._memory.call(links_above, nodes[-1].choice, _SURE_CHAIN) >= _SURE_CHAIN
        )

    def shed(self, least: int) -> None:
        """Park all but the work that is nearest, and too small for a task of at least so many inferences."""
        assert self.active is not None
        rest = []
        if self._memory[PIECE]:
            node = self._branch.node(self.active.node.choice)
            left = Held(self.active.piece._replace(first=[*node.alternatives[:1], 0][0]), node).alternatives
            rest.append(replace(node, alternatives=left if node.alternatives else ()))
        if aged := self.ages.worth_parking(least, rest):
            self._expose([each.node for each in aged[len(rest) :]])
        if self._park_held({each.node.depth: each for each in aged}, 2 * least):
            self._report_progress()
        self.ages.note()

    def _park_held(self, aged: dict[int, Aged], usual: int) -> bool:
        """True if the active segment has some to report."""
        gifts = {*self._journal.gifts}
        offers = []
        for held in self._held:
            if held.node.shareable:
                offer = self.ages.offer(held, aged.get(held.node.depth) or Aged(held.node, usual)).pack()
                if held.piece.segment in gifts:
                    offers.append(offer)
                else:
                    self._journal.report_unbegun(held.piece.segment, M.MORE, [M.PARKED, [offer]])
        self._held = [held for held in self._held if not held.node.shareable]
        if offers:
            self._journal.events.append([M.PARKED, offers])
        return bool(gifts)

    def park(self, usual: int) -> None:
        """Hand everything back, to be taken up from this very call."""
        assert self.active is not None
        self._publish_bags(L.BAG | L.CATCH)  # the next holder will not know what has happened inside them
        self._expose(self._divider.private_nodes())
        self._park_held({}, usual)
        self._collect()
        rest = M.Piece(self.active.piece.segment, self._branch.fence_depth(), 0, None)
        self._journal.events.append([M.PARKED, [M.Offer(rest, (), usual).pack()]])
        self._return_unbegun([held.piece for held in self._held])
        self._held = []
        self._finish(M.MORE, self._branch.prefix(self._memory[R.DEPTH] + 1))

    def split(self, strategy: Strategy, labels: bytes) -> M.Task | None:
        """Only between slices, when the machine is about to call."""
        if not self.is_at_call:
            return None
        for private in (False, True):
            lacking = (
                None if strategy.sees is None else strategy.sees - sum(h.node.shareable for h in self._held)
            )
            if lacking is None or lacking > 0:
                self._expose(self._divider.private_nodes(lacking) if private else [])
        shareable = [held for held in self._held if held.node.shareable][: strategy.sees]
        runs = strategy.choose([held.alternatives for held in shareable]) if shareable else []
        given = [held for each, its in zip(shareable, runs, strict=False) for held in self._carve(each, its)]
        if self._journal.events and not self._journal.is_terse:
            self._report_progress()
        return self._task_for(given, labels) if given else None

    def _carve(self, held: Held, runs: list[range]) -> list[Held]:
        parts = self._divider.carve(held, runs)
        if len(parts) > 1:
            gifts = [self._divider.gift(part) for part, _ in parts]
            if not self._journal.replace_gift(held.piece.segment, gifts):
                event = [M.GIFTS, self._branch.prefix_of(held.node), gifts]
                self._journal.report_unbegun(held.piece.segment, M.DONE, event)
        place = self._held.index(held)
        self._held[place : place + 1] = [part for part, goes in parts if not goes]
        return [part for part, goes in parts if goes]

    def _task_for(self, given: list[Held], labels: bytes) -> M.Task:
        pieces, deepest = [held.piece for held in given], given[-1].node
        position = self._branch.prefix_of(deepest)
        replay = deepest.depth - self._state.depth + self._hidden
        with self._branch.widened([self.active.node] if self.active and self._memory[PIECE] else []):
            return self._mover.task_for(self.task.frozen, position, pieces, replay, labels)
