"""A task in progress on one machine: tracing its prefix, then exploring its segments from left to right."""

from __future__ import annotations

from collections.abc import Container, Sequence

from fcp_orpar.engine.core import Core
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.paths.fences import PIECE, SHARED_DEPTH
from fcp_orpar.machine.paths.handover import hand_over
from fcp_orpar.machine.paths.speculation import TRACING
from fcp_orpar.machine.paths.steering import PATH_ALERT, SHARED_RECORDS, forget_logged_paths
from fcp_orpar.machine.primitives.bags import BAG_TOP, WANT_PATHS
from fcp_orpar.machine.state import BUDGET, DETAIL
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.branch import Branch, Node
from fcp_orpar.tracer.holdings import Divider, Held
from fcp_orpar.tracer.journal import Journal
from fcp_orpar.tracer.paths import Position
from fcp_orpar.tracer.splitting import Strategy
from fcp_orpar.tracer.transfers import WORTH_COPYING, Mover


class Work:
    def __init__(self, core: Core, journal: Journal, divider: Divider, mover: Mover, task: M.Task) -> None:
        self._core, self._journal, self._divider, self._mover = core, journal, divider, mover
        self._memory = memory = core.memory
        self._branch = Branch(memory)
        self.task = task
        self._state = mover.state_of(task)
        self._unplaced = [M.Piece(*piece) for piece in task.pieces]  # until the tracer arrives
        self._held: list[Held] = []  # the leftmost last
        self.active: Held | None = None
        self._floor = 0  # the depth of the newest fence, unless a cut has removed it
        self._hidden = 0  # inferences that a tracer would repeat inside finished findalls
        self._open_bag: int | None = None
        self._announced = False  # the driver knows who has the active segment
        goal = mover.set_out(task)
        journal.begin(self._state.atoms)
        memory[SHARED_RECORDS] = task.shared
        memory[PATH_ALERT] = memory[A.PATH] + (task.shared + L.MAX_PATH) * L.RECORD
        memory[PIECE] = memory[TRACING] = 0
        if goal is None:
            self._hidden = WORTH_COPYING
        self._on(L.ARRIVED if goal is None else self._branch.aim(goal.pack()))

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
            self._publish_bags()
            self._collect()
            self._memory.call(hand_over)
        elif reason in (L.FENCED, L.FAILED):
            self._collect()
            self._note_cut()
            self._finish(M.DONE)
            self._mover.at_fence = self.finished
        elif reason == L.RACE and self._memory[DETAIL] & L.RACE_SIBLINGS:
            self._collect()
            self._note_cut()
            self._finish(M.DONE, self._branch.position(self._memory[R.DEPTH]), self._memory[DETAIL])
        elif reason in (L.YIELD, L.RACE, L.SUSPENDED):
            # The driver takes the rest of the segment from this call, and the bags with it.
            self._journal.collect_output()
            self._journal.collect_logs(None)
            position = self._branch.position(self._memory[R.DEPTH] + (reason == L.SUSPENDED))
            self._finish(M.RETURNED, position, self._memory[DETAIL] if reason == L.RACE else 0)
        else:
            if reason == L.EXHAUSTED:
                self._core.release_memory()
                self._memory[PIECE] = 0
                self._held, held = [], self._held
                self._return_unbegun([each.piece for each in held])
            self._drop_active()

    def _arrive(self) -> None:
        self._branch.fence(self._memory[R.B])
        pieces, self._unplaced = self._unplaced, []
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
        self.active = None
        self._forget_cut_pieces()
        if self._held:
            memory = self._memory
            self.active = held = self._held.pop()
            self._floor = self._branch.take(held.node, held.piece.first, held.piece.end)
            memory[SHARED_RECORDS] = min(memory[SHARED_RECORDS], held.node.length)
            memory[SHARED_DEPTH] = held.node.depth
            self._journal.begin(self._state.atoms)
            self._announced = False
            if memory[WANT_PATHS]:
                memory.call(forget_logged_paths)

    def _forget_cut_pieces(self) -> None:
        """A cut here may itself be pruned from the left, so the driver decides what becomes of these."""
        if self._held:
            depth = self._branch.fence_depth()
            while self._held and self._held[-1].node.depth > depth:
                self._return_unbegun([self._held.pop().piece])

    def _return_unbegun(self, pieces: list[M.Piece]) -> None:
        for piece in pieces:
            self._journal.report_unbegun(piece.segment, M.RETURNED)

    def _finish(self, ending: int, position: bytes | None = None, race: int = 0) -> None:
        assert self.active is not None
        self._journal.report(self.active.piece.segment, ending, position, race)
        self._begin_next()

    def _drop_active(self) -> None:
        """Whatever has happened since the last report is for the driver to repeat."""
        if self.active is not None:
            self._return_unbegun([self.active.piece])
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

    def _private_bag(self) -> Node | None:
        bags = self._branch.oldest_private(L.BAG, 1)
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

    def _publish_bags(self) -> None:
        """Leave the closing of every open bag to the driver."""
        while (bag := self._private_bag()) is not None:
            choices = [choice for choice in self._branch.oldest_private() if choice <= bag.choice]
            self._expose([self._branch.node(choice) for choice in choices])

    def _end_slice(self) -> None:
        self._collect()
        self._note_cut()
        bag = self._private_bag()
        if bag is not None and bag.depth == self._open_bag:
            self._hidden += WORTH_COPYING
        self._open_bag = bag.depth if bag else None
        if self._journal.is_pressing or not self._announced:
            self._report_progress()

    def _report_progress(self) -> None:
        """The position must be one from which the driver could go on: not inside a bag that it lacks."""
        assert self.active is not None
        if self._journal.has_output:
            self._publish_bags()
        self._collect()
        bag = self._private_bag()
        position = self._branch.position_of(bag) if bag else self._branch.position(self._memory[R.DEPTH] + 1)
        self._journal.report(self.active.piece.segment, M.MORE, position)
        self._announced = True

    def _expose(self, nodes: list[Node]) -> None:
        """Make segments of the rest of the active piece, and of these private choice points."""
        assert self.active is not None
        self._note_cut()
        memory, fresh = self._memory, []
        if memory[PIECE]:
            memory[PIECE] = 0
            end = self.active.piece.end
            rest = [
                each
                for each in self._branch.node(self.active.node.choice).alternatives[:1]
                if end and each < end
            ]
            fresh += [self._divider.hold(self.active.node, first, end) for first in rest]
            self._branch.widen(self.active.node)
        if nodes:
            self._mover.labels.prune()
            fresh += self._divider.fence(nodes)
            self._floor = memory[SHARED_DEPTH] = nodes[-1].depth
        if fresh:
            gifts = [self._divider.gift(held, bool(held.node.kind & L.BAG)) for held in fresh]
            self._journal.events.append([M.GIFTS, self._branch.position_of(fresh[-1].node), gifts])
            self._held += [held for held in fresh if not held.node.kind & L.BAG]

    def split(self, strategy: Strategy, labels: bytes) -> M.Task | None:
        """Only between slices, when the machine is about to call."""
        if self.active is None or self._memory[R.TARGET] == L.BACKTRACK:
            return None
        for private in (False, True):
            lacking = (
                None if strategy.sees is None else strategy.sees - sum(h.node.shareable for h in self._held)
            )
            if lacking is None or lacking > 0:
                self._expose(self._divider.private_nodes(lacking) if private else [])
        if self._journal.events:
            self._report_progress()
        shareable = [held for held in self._held if held.node.shareable][: strategy.sees]
        runs = strategy.choose([held.alternatives for held in shareable]) if shareable else []
        given = [held for each, its in zip(shareable, runs, strict=False) for held in self._carve(each, its)]
        return self._task_for(given, labels) if given else None

    def _carve(self, held: Held, runs: list[range]) -> list[Held]:
        parts = self._divider.carve(held, runs)
        if len(parts) > 1:
            gifts = [self._divider.gift(part) for part, _ in parts]
            event = [M.GIFTS, self._branch.position_of(held.node), gifts]
            self._journal.report_unbegun(held.piece.segment, M.DONE, event)
        place = self._held.index(held)
        self._held[place : place + 1] = [part for part, goes in parts if not goes]
        return [part for part, goes in parts if goes]

    def _task_for(self, given: list[Held], labels: bytes) -> M.Task:
        pieces, deepest = [held.piece for held in given], given[-1].node
        position = Position.unpack(self._branch.position_of(deepest))
        replay = deepest.depth - self._state.depth + self._hidden
        with self._branch.widened([self.active.node] if self.active and self._memory[PIECE] else []):
            return self._mover.task_for(self.task.frozen, position, pieces, replay, labels)
