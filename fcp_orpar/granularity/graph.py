"""Call graphs."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def reachable(edges: Mapping[Node, Collection[Node]], roots: Iterable[Node]) -> set[Node]:
    seen = set(roots)
    pending = list(seen)
    while pending:
        new = [node for node in edges.get(pending.pop(), ()) if node not in seen]
        seen.update(new)
        pending += new
    return seen


def reverse(edges: Mapping[Node, Collection[Node]]) -> dict[Node, list[Node]]:
    callers: dict[Node, list[Node]] = {node: [] for node in edges}
    for node, targets in edges.items():
        for target in targets:
            callers.setdefault(target, []).append(node)
    return callers


def components(edges: Mapping[Node, Collection[Node]]) -> list[list[Node]]:
    """The strongly connected components, each after those that it calls (Kosaraju's algorithm)."""
    callers = reverse(edges)
    finished: list[Node] = []
    seen: set[Node] = set()
    pending = [(node, False) for node in edges]
    while pending:
        node, leaving = pending.pop()
        if leaving:
            finished.append(node)
        elif node not in seen:
            seen.add(node)
            pending += [(node, True), *((caller, False) for caller in callers[node])]
    found = []
    for root in reversed(finished):
        if root in seen:
            seen.remove(root)
            members = [root]
            for member in members:
                new = [node for node in dict.fromkeys(edges[member]) if node in seen]
                seen.difference_update(new)
                members += new
            found.append(members)
    return found
