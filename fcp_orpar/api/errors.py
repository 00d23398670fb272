"""Errors that are neither Prolog's nor a back end's."""

from __future__ import annotations

import os


class CheckpointError(ValueError):
    """A checkpoint cannot be used. The file is left as it was."""

    def __init__(self, file: str | os.PathLike[str], problem: str) -> None:
        super().__init__(file, problem)

    def __str__(self) -> str:
        file, problem = self.args
        return f"the checkpoint {file} {problem}: to start afresh, delete it or name another file"
