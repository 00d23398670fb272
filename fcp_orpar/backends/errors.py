"""The one error that a back end raises."""


class BackendError(RuntimeError):
    """A cluster cannot be reached, or a worker has failed. The message is meant for the user."""
