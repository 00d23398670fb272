"""Load in resolutions, from static costs (Vargas and others, section IV).

    resolvent (ACRPL)    the pending resolvents of all the clauses that a call has yet to return to
    choice point (CPE)   its alternatives, plus the resolvent of its call
    worker (RCT)         the sum of its choice points

PLoSys updates these at each call and each choice. Here they are read off the stacks when they are wanted.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fcp_orpar.engine.memory import Memory
from fcp_orpar.granularity.compiled import LabelCosts
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.paths.fences import PIECE, PIECE_END
from fcp_orpar.machine.state import is_fenced
from fcp_orpar.tracer.branch import Branch, Node
from fcp_orpar.tracer.holdings import Held
from fcp_orpar.tracer.splitting import Given, Open, Strategy

_MOST_FRAMES = 64  # that are read for one choice point, besides those read for older ones
_SMALL = 8  # a choice point is small if the mean costs more than so many of it
_GREATEST_LOAD = 1 << 60  # static costs can be exponential in the program's size, and messages hold 64 bits


class Granularity:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._branch = Branch(memory)
        self._costs = LabelCosts(memory)

    def load(self, held: Sequence[Held]) -> int:
        return min(sum(self.choice_points(held)), _GREATEST_LOAD)

    def guide(self, strategy: Strategy, held: Sequence[Held]) -> Strategy:
        """The giver keeps the oldest choice points for as long as they are small."""
        costs = self.choice_points(held)
        total = sum(costs)
        small = next((place for place, cost in enumerate(costs) if _SMALL * cost * len(costs) >= total), 0)

        def choose(nodes: Open) -> Given:
            kept = min(small, len(nodes) - 1)
            return [*([] for _ in range(kept)), *strategy.choose(nodes[kept:])]

        return Strategy(choose, None if strategy.sees is None else strategy.sees + small)

    def choice_points(self, held: Sequence[Held]) -> list[int]:
        """The cost of each that could be shared, the oldest first. None is free."""
        known: dict[int, int] = {}
        return [
            max(self._alternatives(node, alternatives) + self._resolvent(node.choice, known), 1)
            for node, alternatives in self._open(held)
            if node.shareable and alternatives
        ]

    def _open(self, held: Sequence[Held]) -> Iterator[tuple[Node, Sequence[int]]]:
        """The pieces not begun, the rest of the active one, and the private choice points."""
        memory = self._memory
        for each in held:
            yield each.node, each.alternatives
        if memory[PIECE]:
            node = self._branch.node(memory[PIECE])
            left = node.alternatives
            yield node, range(left.start, memory[PIECE_END]) if isinstance(left, range) else left
        for choice in self._branch.oldest_private():
            node = self._branch.node(choice)
            yield node, node.alternatives

    def _alternatives(self, node: Node, alternatives: Sequence[int]) -> int:
        """A number of a range or a row of a table counts as a fact."""
        if not node.kind & L.CLAUSES:
            return len(alternatives)
        field = L.CHOICE_FENCED_RETRY if is_fenced(self._memory.view, node.choice) else L.CHOICE_RETRY
        clauses = self._costs.clauses(self._memory[node.choice + field])
        return sum(clauses[number] for number in alternatives)

    def _resolvent(self, choice: int, known: dict[int, int]) -> int:
        """`known` has, for some environments, the cost of what follows their clause."""
        memory, pending = self._memory, self._costs.pending
        frames: list[int] = []
        frame, root = memory[choice + L.CHOICE_E], memory[A.ENVIRONMENTS]
        while frame != root and frame not in known and len(frames) < _MOST_FRAMES:
            frames.append(frame)
            frame = memory[frame + L.ENVIRONMENT_PREVIOUS]
        total = known.get(frame, 0)
        for frame in reversed(frames):
            total = known[frame] = total + pending(memory[frame + L.ENVIRONMENT_CP])
        return total + pending(memory[choice + L.CHOICE_CP])
