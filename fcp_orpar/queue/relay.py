"""A node of the tree over the workers: notices go down through it, and reports go up.

The driver could not take a message from each of a thousand workers after every slice. So a relay that
has just sent reports on holds the next ones for a moment, and sends them as one message.
"""

from __future__ import annotations

from collections.abc import Sequence

from fcp_orpar.queue.messages import DRIVER, Alarm, Envelope, Message, Notice, Reports, notices_first

HOLD_SECONDS = 0.01


class Relay:
    def __init__(self, address: int, parent: int | None, children: Sequence[int]) -> None:
        self._address = address
        self._parent = parent
        self._children = children
        self._held: list[Reports] = []
        self._holding = False

    def receive(self, messages: Sequence[Message], now: float) -> list[Envelope]:
        out: list[Envelope] = []
        for message in notices_first(messages):
            match message:
                case Notice():
                    out += [(child, message) for child in self._children]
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

    def _pass_up(self) -> list[Envelope]:
        held, self._held = self._held, []
        alarm: list[Envelope] = [] if self._holding else [(self._address, Alarm(HOLD_SECONDS))]
        self._holding = True
        merged = Reports(
            [report for each in held for report in each.reports],
            [handover for each in held for handover in each.handovers],
            any(each.urgent for each in held),
        )
        above = DRIVER if self._parent is None else self._parent
        return [(above, merged), *alarm]
