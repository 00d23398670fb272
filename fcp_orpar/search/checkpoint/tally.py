"""Which of a query's answers have been given, in this run or an earlier one.

They are the first so many in the sequential order and, in an unordered search, some that came ahead of their
turn. Those are known by a hash of their paths, until their turn comes.
"""

from __future__ import annotations

from collections.abc import Iterator
from hashlib import blake2b

from fcp_orpar.tracer.answers import Answer, Early, Logged

HASH_BYTES = 16


class Tally:
    def __init__(self, given: int, early: bytes, takes_early: bool) -> None:
        self._early = dict.fromkeys(early[at : at + HASH_BYTES] for at in range(0, len(early), HASH_BYTES))
        self._takes_early = takes_early
        self._passed = given - len(self._early)  # in their turn, by earlier runs
        self._latest: Answer | Logged | None = None  # what the reader was last handed
        self._handed = 0
        self.seen = 0  # in their turn
        self.skipped = 0  # at the front of the latest batch

    @property
    def has_caught_up(self) -> bool:
        return self.seen >= self._passed

    def note_delivered(self, count: int) -> None:
        """The reader wants another, and has had so many of this run's. It has given back the others."""
        self.seen, self._handed, self._latest = self.seen - self._handed + count, count, None

    def unseen(self, answer: Answer | Logged) -> Answer | Logged | None:
        """The part that has not been given."""
        count = len(answer) if isinstance(answer, Logged) else 1
        if isinstance(answer, Early):
            if not (self._takes_early and self.has_caught_up) or (key := _key(answer)) in self._early:
                return None
            self._early[key] = None
        else:
            self.skipped = min(max(self._passed - self.seen, 0), count)
            self.seen += count
            if self._early and isinstance(answer, Answer) and (key := _key(answer)) in self._early:
                del self._early[key]
                return None
            if self.skipped == count:
                return None
            count -= self.skipped
        self._latest = answer.after(self.skipped) if isinstance(answer, Logged) else answer
        self._handed += count
        return self._latest

    def early(self, delivered: int) -> bytes:
        keys = b"".join(self._early)
        return keys[:-HASH_BYTES] if isinstance(self._latest, Early) and delivered < self._handed else keys

    def unread(self, delivered: int) -> Iterator[Answer]:
        """Those that were handed over in their turn, and that the reader has not had."""
        latest, count = self._latest, self._handed - delivered
        if isinstance(latest, Logged):
            yield from (
                Answer(latest.image(n), latest.path(n)) for n in range(len(latest) - count, len(latest))
            )
        elif count and latest is not None and not isinstance(latest, Early):
            yield latest


def _key(answer: Answer) -> bytes:
    return blake2b(answer.path.records(), digest_size=HASH_BYTES).digest() if answer.path else b""
