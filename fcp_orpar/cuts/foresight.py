"""Acting on cuts before their turn.

A segment's cut prunes only if the search gets that far, and a cut to its left may see to it that it does not.
But once everything between a cut and the work that it would prune is finished, the outcome there is known,
however far from the front. Without that, a game search would try every move of each position that it
searches ahead. This only aborts, which is always safe.
"""

from __future__ import annotations

from collections.abc import Iterator

from fcp_orpar.cuts.segments import Segment


def overtaken(segment: Segment) -> Iterator[Segment]:
    """After a report of this segment: those that are now sure to be cut."""
    ancestor: Segment | None = segment
    while ancestor is not None and not ancestor.dead:
        yield from _settle(ancestor)
        parent = ancestor.parent
        is_next = parent is not None and parent.is_done and parent.unsettled[-1:] == [ancestor]
        has_news = is_next and parent is not None and (ancestor.is_settled or ancestor.cut < parent.cut)
        ancestor = parent if has_news else None


def _settle(segment: Segment) -> Iterator[Segment]:
    """Apply the cuts of its gifts to one another, from the nearest on."""
    gifts = segment.unsettled
    while segment.is_done and gifts and not gifts[-1].is_guess:
        nearest = gifts.pop()
        if not nearest.dead:
            segment.cut = min(segment.cut, nearest.cut)
            while gifts and gifts[-1].depth > nearest.cut:
                yield gifts.pop()
            if not nearest.is_settled:
                gifts.append(nearest)
                return
