"""What the queues need of an explorer, and what the driver needs of a team of them.

Tasks, notices and reports are msgpack bytes that the queues carry without looking inside.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol


class Joined(NamedTuple):
    worker: int


class Lost(NamedTuple):
    place: int  # a worker, or a host of queues if it is negative
    reason: str


class Explorer(Protocol):
    """A state machine without I/O that searches tasks a slice at a time."""

    @property
    def idle(self) -> bool:
        """It has no task and wants one."""

    @property
    def is_asking(self) -> bool:
        """Its last report asked the driver for a task, so it wants none from the queues until it hears."""

    @property
    def paced(self) -> bool:
        """The driver deals out its work, so its reports must not be held up."""

    @property
    def runnable(self) -> bool:
        """`step` would make progress. It can be neither idle nor runnable, until a notice comes."""

    def accept(self, task: bytes) -> None:
        """Take a task. One that arrives when the explorer is not idle waits its turn inside it."""

    def step(self, now: float) -> None:
        """Search for one slice: a few milliseconds, mostly without the GIL."""

    def split(self, labels: bytes = b"") -> bytes | None:
        """Give part of the work to the explorer with these labels. None if it has none to spare."""

    def note_taker(self, task: bytes, taker: int) -> None:
        """A task of its making, or one that it was given, has gone to a worker that could be lost."""

    def labels(self) -> bytes:
        """What an idle explorer holds that a task for it need not repeat."""

    def load(self) -> int:
        """How much work it could give away. It is asked after every slice."""

    def notify(self, notice: bytes, now: float) -> None:
        """Hear from the driver: a frozen state, an abort, or leave to go on."""

    def reports(self) -> list[bytes]:
        """What the driver has yet to be told. Any of the calls above may add to it."""

    def interrupt(self) -> None:
        """End the running slice early. The only call that may come from another thread."""

    def statistics(self) -> dict[str, float]:
        """Counters, among them `inferences`, `retraced` and `busy_seconds`."""


class Team(Protocol):
    """The explorers and queues of one query, as the driver sees them."""

    summarise: Callable[[], bytes]  # gives one notice that stands for all that were sent to all

    @property
    def size(self) -> int: ...

    @property
    def quiescent(self) -> bool:
        """Every explorer is idle, no task is buffered or in flight, and `poll` has returned all reports."""

    def changes(self) -> list[Joined | Lost]:
        """Since it was last asked; the first workers join too. Nothing more comes from one that is lost."""

    def submit(self, task: bytes, worker: int | None = None) -> None:
        """Put a task in the queue, or in the local queue of one worker."""

    def notify(self, notice: bytes, worker: int | None = None) -> None:
        """Tell one explorer or, through the queues, all. Notices to all arrive in the order sent."""

    def poll(self, timeout: float) -> list[bytes]:
        """Reports, each explorer's in its order. Waits up to `timeout` seconds for the first."""

    def statistics(self) -> dict[str, object]:
        """`messages`, `tasks`, `task_bytes`, `refused`, `workers` and `departed`, as of their last slices."""

    def close(self) -> dict[str, object]:
        """Stop, and return the final statistics. Closing again returns them again."""
