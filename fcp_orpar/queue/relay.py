"""A node of the tree over the workers: notices go down through it, and reports go up.

The driver could not take a message from each of a thousand workers after every slice. So a relay that
has just sent reports on holds the next ones for a moment, and sends them as one message.
"""

from __future__ import annotations

from collections.abc import Sequence

from fcp_orpar.queue.messages import (
    DRIVER,
    Alarm,
    Branch,
    CatchUp,
    Envelope,
    Message,
    Notice,
    Reports,
    Rewire,
    Wiring,
    notices_first,
)

HOLD_SECONDS = 0.01


class Relay:
    def __init__(self, address: int) -> None:
        self._address = address
        self._wiring = Wiring(DRIVER)
        self._version = 0
        self._held: list[Reports] = []
        self._holding = False

    @property
    def _children(self) -> list[int]:
        return [*self._wiring.queues, *self._wiring.workers]

    def receive(self, messages: Sequence[Message], now: float) -> list[Envelope]:
        out: list[Envelope] = []
        for message in notices_first(messages):
            match message:
                case Notice():
                    out += [(child, message) for child in self._children]
                case Rewire():
                    out += self._rewire(message) if message.version > self._version else []
                case Reports():
                    self._held.append(message)
                case Alarm():
                    self._holding = False
                case _:
                    out += self._on_request(message, now)
        is_due = not self._holding or any(each.urgent for each in self._held)
        return out + self._pass_up() if self._held and is_due else out

    def _on_request(self, message: Message, now: float) -> list[Envelope]:
        raise TypeError(f"a relay cannot serve {message}")

    def _forget(self, workers: Sequence[int]) -> None:
        """They are gone."""

    def _rewire(self, change: Rewire) -> list[Envelope]:
        """Each child is sent only its own branch."""
        self._version = change.version
        self._forget(CatchUp(*change.catch_up).gone if change.catch_up else change.gone or ())
        own = Branch(*change.branch) if change.branch else Branch(self._address, None, False, ())
        if own.wiring is not None:
            self._wiring = Wiring(*own.wiring)
        below = {each[0]: Branch(*each) for each in own.below}
        out: list[Envelope] = []
        for child in below if change.gone is None else self._children:
            branch = below.get(child)
            catch_up = change.catch_up if branch and branch.is_behind else None
            out.append((child, change._replace(branch=branch, catch_up=catch_up)))
        return out

    def _pass_up(self) -> list[Envelope]:
        held, self._held = self._held, []
        alarm: list[Envelope] = [] if self._holding else [(self._address, Alarm(HOLD_SECONDS))]
        self._holding = True
        parcels = [parcel for each in held for parcel in each.parcels]
        return [(self._wiring.above, Reports(parcels, any(each.urgent for each in held))), *alarm]
