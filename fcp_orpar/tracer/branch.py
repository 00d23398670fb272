"""The choice points of a machine's current branch, as work that can be divided."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import takewhile

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import INT
from fcp_orpar.machine.paths import fences, prefixes, steering
from fcp_orpar.machine.paths.fences import PIECE, PIECE_END
from fcp_orpar.machine.paths.steering import SHARED_RECORDS
from fcp_orpar.machine.state import choice_kind, unfence
from fcp_orpar.machine.store import cursor
from fcp_orpar.machine.store import records as store
from fcp_orpar.machine.store.tables import list_candidates
from fcp_orpar.tracer.checks import fits_prefix_area
from fcp_orpar.tracer.paths import Position, Prefix

MOST_AT_ONCE = 64  # choice points that one split looks at
_FEW = 64
_ANY = L.CLAUSES | L.RANGE | L.TABLE


@dataclass(frozen=True)
class Node:
    choice: int  # its address
    depth: int
    length: int  # of the path above it
    kind: int
    alternatives: Sequence[int]  # those not yet taken; for a table, some may turn out not to match

    @property
    def shareable(self) -> bool:
        return bool(self.alternatives) and not self.kind & (L.BAG | L.CATCH | L.SEQUENTIAL)

    @property
    def holds_work(self) -> bool:
        """Backtracking into a catch only fails."""
        return bool(self.alternatives) and not self.kind & L.CATCH


class Branch:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory

    @property
    def length(self) -> int:
        """Of the path."""
        return (self._memory[R.PT] - self._memory[A.PATH]) // L.RECORD

    def node(self, choice: int) -> Node:
        memory = self._memory
        kind, following = choice_kind(memory.view, choice), memory[choice + L.CHOICE_NEXT]
        alternatives: Sequence[int]
        if kind & L.CLAUSES:
            alternatives = [
                bit for bit in range(min(following.bit_length(), L.MAX_CLAUSES)) if following >> bit & 1
            ]
        elif kind & L.RANGE:
            alternatives = range(following, (memory[choice - 16] >> 3) - (memory[choice - 24] >> 3) + 1)
        else:
            predicate = memory[choice + cursor.PREDICATE] - INT
            alternatives = range(following, memory[predicate + store.PREDICATE_HIGHEST])
            kind |= L.SEQUENTIAL if memory[predicate + store.PREDICATE_FLAGS] & store.UNSHARED else 0
        length = (memory[choice + L.CHOICE_PT] - memory[A.PATH]) // L.RECORD
        return Node(choice, memory[choice + L.CHOICE_DEPTH], length, kind, alternatives)

    def choice_at(self, depth: int) -> int | None:
        choice = self._memory.call(steering.find_choice, depth)
        return choice if self._memory[choice + L.CHOICE_DEPTH] == depth else None

    def oldest_private(self, kinds: int = _ANY, most: int = MOST_AT_ONCE) -> list[int]:
        """Choice points that are not fenced, the oldest first. `most` is a power of two."""
        memory = self._memory
        count = memory.call(fences.oldest_private, kinds, most)
        ring = memory[A.SCRATCH]
        return [memory[ring + 8 * (index % most)] for index in range(count - 1, max(count - most, 0) - 1, -1)]

    def private_nodes(self) -> Iterator[Node]:
        """The oldest unfenced choice points that may be fenced."""
        return takewhile(lambda node: not node.kind & L.WHOLE, map(self.node, self.oldest_private()))

    def fence(self, choice: int) -> None:
        """Fence this choice point and all older ones."""
        self._memory.call(fences.fence_from, choice)

    def fence_depth(self) -> int:
        return self._memory[self._memory.call(fences.newest_fence) + L.CHOICE_DEPTH]

    def prefix(self, stop: int, path_top: int | None = None) -> Prefix:
        """Just before the call at depth `stop` on this branch."""
        memory = self._memory
        top = path_top or memory[R.PT]
        shared = min(memory[SHARED_RECORDS], (top - memory[A.PATH]) // L.RECORD)
        end = memory.call(prefixes.compress_path, memory[A.PATH] + shared * L.RECORD, top)
        return Prefix(shared, memory.words[memory[A.SCRATCH] >> 3 : end >> 3].tolist(), stop)

    def prefix_of(self, node: Node) -> Prefix:
        """Just before the node's call."""
        return self.prefix(node.depth, self._memory[node.choice + L.CHOICE_PT])

    def load(self, prefix: Prefix) -> bool:
        """Put a position in the PREFIX area, if it is well formed."""
        memory = self._memory
        if 8 * len(prefix.words) > 2 * L.HANDOVER_LOG:
            return False
        end = memory.write(memory[A.SCRATCH], array("q", prefix.words).tobytes())
        return bool(memory.call(prefixes.expand_prefix, end, prefix.shared, prefix.stop))

    def follow(self, prefix: Prefix) -> int:
        """As `aim`."""
        memory = self._memory
        return memory.call(steering.aim, memory[A.PREFIX]) if self.load(prefix) else L.ASTRAY

    def aim(self, position: bytes) -> int:
        """Begin to trace. Returns ARRIVED, ASTRAY, or 0 if the machine has to run."""
        memory = self._memory
        if not fits_prefix_area(memory, position):
            return L.ASTRAY
        memory.write(memory[A.PREFIX], position)
        return memory.call(steering.aim, memory[A.PREFIX])

    def candidates(self, node: Node) -> Sequence[int]:
        """Its alternatives, less those of a table that its index rules out, if that leaves few."""
        memory = self._memory
        if not node.kind & L.TABLE or (count := memory.call(list_candidates, node.choice, _FEW)) == _FEW:
            return node.alternatives
        return sorted(memory.words[memory[A.SCRATCH] >> 3 :][:count])

    def has(self, choice: int, alternative: int) -> bool:
        return bool(self._memory.call(steering.may_skip_to, choice, alternative))

    def take(self, node: Node, first: int, end: int | None) -> int:
        """Backtrack into some alternatives of a fenced node. Returns the depth of the newest fence left."""
        memory, choice = self._memory, node.choice
        if node.kind & L.CLAUSES:
            own = sum(1 << each for each in node.alternatives if end is None or each < end)
            memory[choice + L.CHOICE_NEXT] = own | (0 if end is None else L.FOREIGN)
        memory.call(steering.skip_to, choice, first)
        memory[PIECE], memory[PIECE_END] = (0, 0) if end is None else (choice, end)
        if end is not None:
            return node.depth
        unfence(memory.view, choice)
        return memory[memory[choice + L.CHOICE_PREVIOUS] + L.CHOICE_DEPTH]

    def widen(self, node: Node) -> None:
        """Give a fenced node back the clauses that `take` left out, as a later task may name them."""
        if node.kind & L.CLAUSES and self.fence_depth() >= node.depth:
            self._memory[node.choice + L.CHOICE_NEXT] = sum(1 << each for each in node.alternatives)

    @contextmanager
    def widened(self, nodes: list[Node]) -> Iterator[None]:
        """For a while, undo what `take` did to the clause sets of these nodes."""
        memory = self._memory
        sets = {node.choice + L.CHOICE_NEXT: node.alternatives for node in nodes if node.kind & L.CLAUSES}
        narrowed = {address: memory[address] for address in sets}
        for address, clauses in sets.items():
            memory[address] = sum(1 << each for each in clauses)
        yield
        for address, clause_set in narrowed.items():
            memory[address] = clause_set

    def enclosing(self) -> set[int]:
        """The depths of the open findalls and catches."""
        memory = self._memory
        return set(memory.words[memory[A.SCRATCH] >> 3 : memory.call(steering.list_enclosing) >> 3])

    def path(self) -> list[int]:
        return self.whole_path(Position(self.length, (), 0))

    def whole_path(self, position: Position) -> list[int]:
        """The records of a position, with those that it shares with this machine."""
        start = self._memory[A.PATH] >> 3
        shared = self._memory.words[start : start + 2 * position.shared].tolist()
        shared[::2] = map(abs, shared[::2])
        return [*shared, *position.records]
