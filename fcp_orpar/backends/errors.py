"""The errors that a back end raises."""


class BackendError(RuntimeError):
    """A cluster cannot be reached, or a worker has failed. The message is meant for the user."""


def summary(error: BaseException) -> str:
    """One line. Of Ray's long messages it keeps the end of a remote traceback, or else the start."""
    lines = [line.strip() for line in str(error).splitlines() if line.strip()] or [type(error).__name__]
    return lines[-1] if any(line.startswith('File "') for line in lines) else lines[0]
