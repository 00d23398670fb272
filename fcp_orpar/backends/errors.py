"""The errors that a back end raises."""

from collections.abc import Sequence


class BackendError(RuntimeError):
    """A cluster cannot be reached, or a worker has failed. The message is meant for the user."""


class WorkersLost(BackendError):
    """Processes of a team have died. The team is of no more use, but a new one may be."""

    def __init__(self, reason: str, explorers: Sequence[int] = ()) -> None:
        super().__init__(reason)
        self.explorers = explorers


def summary(error: BaseException) -> str:
    """One line. Of Ray's long messages it keeps the end of a remote traceback, or else the start."""
    lines = [line.strip() for line in str(error).splitlines() if line.strip()] or [type(error).__name__]
    return lines[-1] if any(line.startswith('File "') for line in lines) else lines[0]
