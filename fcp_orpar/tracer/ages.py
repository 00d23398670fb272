"""Which open alternatives are big enough to be worth a message, by how long their siblings have taken.

The path is noted from time to time. The choice points above the place where it has since changed are *old*:
each has been in one alternative all that while, so its others are likely to cost as much. At that place, the
alternatives that were finished give a rate. What lies below is young, and stays with its machine.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.paths.fences import PIECE
from fcp_orpar.machine.paths.strides import links_above
from fcp_orpar.machine.run import INFERENCES
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.branch import Branch, Node
from fcp_orpar.tracer.holdings import Held

LONG_CHAIN = 12  # links, after which more are expected
_FEW_LINKS = 3
_MOST_NOTED = 512  # records
_LINK_COST = 10  # of tracing one, in inferences


class Aged(NamedTuple):
    node: Node
    cost: int  # of each alternative, or of each step of a chain
    chain: Sequence[int] = ()


class Ages:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._branch = Branch(memory)
        self._noted = 0
        self._depth: int | None = None
        self._first = 0
        self._records: list[int] = []

    @property
    def elapsed(self) -> int | None:
        """The inferences since the path was noted, if it has been."""
        return None if self._depth is None else self._memory[INFERENCES] - self._noted

    def forget(self) -> None:
        self._depth = None

    def note(self) -> None:
        """The machine must be about to call. Only the part that backtracking can change is kept."""
        memory = self._memory
        oldest = [memory[PIECE]] if memory[PIECE] else self._branch.oldest_private(most=1)
        top = memory[oldest[0] + L.CHOICE_PT] if oldest else memory[R.PT]
        self._first = (top - memory[A.PATH]) // L.RECORD
        self._noted, self._depth, self._records = memory[INFERENCES], memory[R.DEPTH], self._path()

    def _path(self) -> list[int]:
        start = (self._memory[A.PATH] >> 3) + 2 * self._first
        records = self._memory.words[start : min(self._memory[R.PT] >> 3, start + 2 * _MOST_NOTED)].tolist()
        records[::2] = map(abs, records[::2])
        return records

    def _fork(self) -> tuple[int, int, int]:
        """The depth where the path has changed, the records above it, and the alternatives passed there."""
        assert self._depth is not None
        then, now, index = self._records, self._path(), 0
        while index < min(len(then), len(now)) and then[index : index + 2] == now[index : index + 2]:
            index += 2
        if index >= len(now) or now[index] > self._depth:
            return min(self._depth, self._memory[R.DEPTH]) + 1, self._first + index // 2, 0
        earlier = then[index + 1] if then[index : index + 1] == now[index : index + 1] else 0
        return now[index], self._first + index // 2, max(now[index + 1] - earlier, 1)

    def _weigh(self, nodes: Iterable[Node], least: int) -> Iterator[Aged]:
        """The leading nodes, of some given oldest first, as long as each holds at least so much work."""
        elapsed = self.elapsed or 1
        depth, above, passed = self._fork()
        for node in nodes:
            links = node.length - above
            if node.depth < depth:
                yield Aged(node, elapsed, self.chain_at(node, elapsed))
            elif node.depth == depth and passed:
                every = self._branch.candidates(node)
                cost = max(elapsed // (passed if isinstance(every, range) else min(passed, 2)), 1)
                if cost * len(every) < least:
                    return
                yield Aged(node, cost)
            else:
                if passed and links > 0 and self._memory.call(links_above, node.choice, links) == links:
                    chain = self.chain_at(node, elapsed // links)
                    if chain or links <= _FEW_LINKS:
                        yield Aged(node, max(elapsed // links, 1), chain)
                return

    def chain_at(self, node: Node, cost: float) -> Sequence[int]:
        """The step and the clause, if the node is on a chain whose steps cost more than tracing them does."""
        memory = self._memory
        if not node.kind & L.CLAUSES or not node.shareable:
            return ()
        if memory.call(links_above, node.choice, LONG_CHAIN) < LONG_CHAIN:
            return ()
        record = memory[node.choice + L.CHOICE_PT] - L.RECORD
        step, clause = node.depth - abs(memory[record]), memory[record + 8]
        return (step, clause) if clause == node.alternatives[-1] and cost >= _LINK_COST + 2 * step else ()

    def offer(self, held: Held, aged: Aged) -> M.Offer:
        piece, every = held.piece, held.alternatives
        source = self._memory[held.node.choice + L.CHOICE_FENCED_RETRY]
        if held.node.kind & L.TABLE and not isinstance(few := self._branch.candidates(held.node), range):
            every = [piece.first, *(each for each in few if each > piece.first and each in every)]
        return M.Offer(piece, every, aged.cost, aged.chain if piece.end is None else (), source)

    def worth_parking(self, least: int, first: Sequence[Node] = ()) -> list[Aged]:
        """Of these nodes and then the private ones, up to the last that can be shared."""
        aged = list(self._weigh(itertools.chain(first, self._branch.private_nodes()), least))
        while aged and not aged[-1].node.shareable:
            aged.pop()
        return aged
