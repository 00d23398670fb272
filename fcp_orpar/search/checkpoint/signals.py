"""Keeping Ctrl-C, SIGTERM and a time limit from falling between an act and the record of it."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import Any

_STOPS = (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)
_BRIEF_SECONDS = 0.25


class _Gate(threading.local):
    """Handlers run on the main thread, so only its gate is ever looked at."""

    is_shut = False
    is_ajar = False  # a signal waits, but only briefly
    waiting: Callable[[], object] | None = None
    reminder: threading.Timer | None = None

    def set(self, shut: bool) -> bool:
        """Returns how it was. Opening it lets a waiting signal in."""
        was, self.is_shut = self.is_shut, shut
        if not shut and self.waiting is not None and (not self.is_ajar or self.reminder is None):
            self.take_waiting()()
        return was

    def take_waiting(self) -> Callable[[], object]:
        if self.reminder is not None:
            self.reminder.cancel()
        waiting, self.waiting, self.reminder = self.waiting, None, None
        return waiting or bool


gate = _Gate()


@contextmanager
def held() -> Iterator[None]:
    """A signal that `guarding` covers waits until the end. A second one does not, as a write may block."""
    was = gate.set(True)
    try:
        yield
    finally:
        gate.set(was)


@contextmanager
def held_briefly() -> Iterator[None]:
    """For what is better finished, but may run the user's program, and so take any time."""
    was, gate.is_ajar = gate.is_ajar, True
    try:
        yield
    finally:
        gate.is_ajar = was
        gate.set(gate.is_shut)


def _terminate(number: int, frame: FrameType | None) -> None:
    raise SystemExit(128 + number)


def _gated(handler: Callable[[int, FrameType | None], Any]) -> Callable[[int, FrameType | None], None]:
    def handle(number: int, frame: FrameType | None) -> None:
        if gate.waiting is None and (gate.is_shut or gate.is_ajar):
            gate.waiting = lambda: handler(number, frame)
            if gate.is_ajar:
                gate.reminder = threading.Timer(
                    _BRIEF_SECONDS, signal.pthread_kill, [threading.get_ident(), number]
                )
                gate.reminder.daemon = True
                gate.reminder.start()
        elif gate.is_shut and gate.reminder is not None:
            gate.reminder.cancel()
            gate.reminder = None  # it goes in as soon as the gate is no longer shut
        else:
            gate.take_waiting()
            handler(number, frame)

    return handle


@contextmanager
def guarding() -> Iterator[None]:
    """Put the gate before the handlers, and let SIGTERM unwind the stack. Only the main thread can."""
    replaced = []
    with suppress(ValueError):
        for number in _STOPS:
            before = signal.getsignal(number)
            handler = _terminate if number == signal.SIGTERM and before == signal.SIG_DFL else before
            if callable(handler):
                signal.signal(number, ours := _gated(handler))
                replaced.append((number, before, ours))
    try:
        yield
    finally:
        with suppress(ValueError):
            for number, before, ours in replaced:
                if signal.getsignal(number) is ours:
                    signal.signal(number, before)
