"""Why a checkpoint cannot be used."""

from __future__ import annotations

import os

_AFRESH = "to start afresh, delete it or name another file"


class CheckpointError(ValueError):
    """A checkpoint cannot be used. The file is left as it was."""

    def __init__(self, file: str | os.PathLike[str], problem: str, advice: str = _AFRESH) -> None:
        super().__init__(file, problem, advice)

    def __str__(self) -> str:
        file, problem, advice = self.args
        return f"the checkpoint {file} {problem}: {advice}"
