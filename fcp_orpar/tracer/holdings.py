"""The segments that an explorer holds on its branch, and dividing them with other workers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, pairwise

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.paths.cutting import may_be_cut
from fcp_orpar.machine.paths.strides import NEXT_LINK
from fcp_orpar.machine.state import choice_kind
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer.branch import Branch, Node


@dataclass(frozen=True)
class Held:
    """A piece that has not been begun, with its choice point."""

    piece: M.Piece
    node: Node

    @property
    def alternatives(self) -> Sequence[int]:
        first, end, every = self.piece.first, self.piece.end, self.node.alternatives
        if isinstance(every, range):
            return range(first, every.stop if end is None else end)
        return [each for each in every if each >= first and (end is None or each < end)]


class Divider:
    """Makes segments, for the driver or for an explorer."""

    def __init__(self, memory: Memory, owner: int, unordered: bool) -> None:
        self._memory = memory
        self._branch = Branch(memory)
        self._owner = owner
        self._unordered = unordered
        self._numbers = count()

    def new_segment(self) -> int:
        return M.segment_number(self._owner, next(self._numbers))

    def hold(self, node: Node, first: int, end: int | None, stride: M.Stride | None = None) -> Held:
        return Held(
            M.Piece(self.new_segment(), node.depth, first, end, None if end is not None else stride), node
        )

    def private_nodes(self, shareable: int | None = None) -> list[Node]:
        """The oldest unfenced choice points, up to the last of at most so many that can be shared."""
        nodes: list[Node] = []
        found = wanted = 0
        for node in self._branch.private_nodes():
            nodes.append(node)
            if node.shareable:
                found, wanted = found + 1, len(nodes)
                if found == shareable:
                    break
        return nodes[:wanted]

    def oldest_source(self) -> int:
        """The retry label of the oldest private choice point, other than a findall's or a catch's."""
        for choice in self._branch.oldest_private(most=8):
            if not choice_kind(self._memory.view, choice) & (L.BAG | L.CATCH):
                return self._memory[choice + L.CHOICE_RETRY]
        return 0

    def fence(self, nodes: list[Node], stride: M.Stride | None = None) -> list[Held]:
        """Fence the oldest private choice points, and make a segment of what each has left.

        The end of the machine's stride goes with the chain's choice point.
        """
        self._branch.fence(nodes[-1].choice)
        link, self._memory[NEXT_LINK] = self._memory[NEXT_LINK], 0
        return [
            self.hold(node, node.alternatives[0], None, stride if node.depth == link else None)
            for node in nodes
            if node.holds_work
        ]

    def carve(self, held: Held, given: list[range]) -> list[tuple[Held, bool]]:
        """Cut a piece where the given runs begin and end. Each part, rightmost first, and whether it goes."""
        alternatives = held.alternatives
        cuts = sorted({0, len(alternatives), *(edge for run in given for edge in (run.start, run.stop))})
        if len(cuts) == 2:
            return [(held, bool(given))]
        starts = {run.start for run in given}
        parts = [
            (
                self.hold(
                    held.node,
                    alternatives[a],
                    alternatives[b] if b < len(alternatives) else held.piece.end,
                    held.piece.stride,
                ),
                a in starts,
            )
            for a, b in pairwise(cuts)
        ]
        return parts[::-1]

    def gift(self, held: Held, for_driver: bool = False) -> M.Gift:
        node, piece = held.node, held.piece
        may_cut = node.kind & (L.CUTS | L.TABLE)
        certain = self._unordered and not may_cut and not self._memory.call(may_be_cut, node.choice, True)
        return M.Gift(piece.segment, node.depth, piece.first, node.length, for_driver, certain, piece.end)
