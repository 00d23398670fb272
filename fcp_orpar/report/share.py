"""How much of the search tree lies to the left of a path.

The driver's oldest choice points say how many ways the tree branches near its root. Read as digits in those
radices, the alternatives that the path takes there are a fraction. Subtrees are taken to be alike.
"""

from __future__ import annotations

from collections.abc import Sequence

from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import INT, LIST, tag
from fcp_orpar.machine.state import choice_arguments, deref
from fcp_orpar.machine.store import cursor
from fcp_orpar.machine.store import records as store
from fcp_orpar.tracer.branch import Branch, Node
from fcp_orpar.tracer.paths import Position

_MOST_CHOICES = 5000
_LEVELS = 8
_LONGEST_LIST = 10_000
_LONGEST_STEP = 2  # calls from one element of a list to the next


def share_left_of(memory: Memory, front: Position | None) -> float:
    """`front` is a position to the right of the machine, or None for the machine's own."""
    branch = Branch(memory)
    own = branch.path()
    path = own if front is None else branch.whole_path(front)
    share, weight = 0.0, 1.0
    for node in _oldest_nodes(memory, branch):
        above = 2 * node.length
        if path[:above] != own[:above]:
            break
        taken, ways = _digit(memory, node, path)
        weight /= max(ways, taken + 1)
        share += taken * weight
        if taken != _digit(memory, node, own)[0]:
            break
    return share


def _oldest_nodes(memory: Memory, branch: Branch) -> list[Node]:
    choices = [memory[R.B]]
    while memory[choices[-1] + L.CHOICE_DEPTH] > 0:
        if len(choices) == _MOST_CHOICES:
            return []
        choices.append(memory[choices[-1] + L.CHOICE_PREVIOUS])
    nodes = map(branch.node, choices[-2 : -2 - _LEVELS : -1])
    return [node for node in nodes if node.alternatives and not node.kind & (L.BAG | L.CATCH)]


def _digit(memory: Memory, node: Node, path: Sequence[int]) -> tuple[int, int]:
    """How many of a node's ways the path has left behind, and how many there are."""
    at = 2 * node.length
    taken = path[at + 1] if at < len(path) and path[at] == node.depth else 0
    if node.kind & L.TABLE:
        return max(taken, 0), memory[memory[node.choice + cursor.PREDICATE] - INT + store.PREDICATE_HIGHEST]
    ahead = _longest_list(memory, node.choice) if node.kind & L.CLAUSES and not taken > 1 else 0
    if not ahead or len(node.alternatives) > 1:
        return taken, node.alternatives[-1] + 1
    # As in member/2: two clauses, of which the second moves along a list. That is one choice among many.
    # The library's predicates hold the list's tail, apart from its current element.
    depths = path[::2]
    behind = _run(depths[: node.length][::-1], node.depth)
    return behind + (1 + _run(depths[node.length + 1 :], node.depth) if taken else 0), behind + 1 + ahead


def _run(depths: Sequence[int], start: int) -> int:
    for count, depth in enumerate(depths):
        if abs(depth - start) > _LONGEST_STEP:
            return count
        start = depth
    return len(depths)


def _longest_list(memory: Memory, choice: int) -> int:
    longest = 0
    for argument in range(choice_arguments(memory.view, choice), choice, 8):
        cell, length = deref(memory.view, memory[argument]), 0
        while tag(cell) == LIST and length < _LONGEST_LIST:
            cell, length = deref(memory.view, memory[cell - LIST + 8]), length + 1
        longest = max(longest, length)
    return longest
