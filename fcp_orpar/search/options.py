"""The options of a search. The command line and `Program.solve` both take them from here."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from typing import Any

from fcp_orpar.backends import BACKENDS
from fcp_orpar.engine.memory import SMALLEST_LIMIT
from fcp_orpar.queue.policy import DEFAULT_BUFFER, DEFAULT_SCHEDULER, SCHEDULER_NAMES, VICTIMS, Policy
from fcp_orpar.tracer.choices import DEFAULT_LOOKAHEAD, TRANSFERS
from fcp_orpar.tracer.loads import DEFAULT_LOAD, LOADS
from fcp_orpar.tracer.splitting import DEFAULT_SPLIT, SPLITS

CHOICES = {
    "backend": BACKENDS,
    "scheduler": SCHEDULER_NAMES,
    "split": tuple(SPLITS),
    "transfer": TRANSFERS,
    "load": tuple(LOADS),
    "victim": VICTIMS,
}
LEAST = {"workers": 1, "limit": 0, "buffer": 0, "threshold": 0, "grain": 0, "lookahead": 1}
_ELSEWHERE = {"count": "use Program.count", "format": "a solution is a dict of Python values"}
_LARGEST_LIMIT = 1 << 40
_BASIC_BUFFER = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class Options:
    workers: int | None = None
    backend: str = "auto"
    address: str | None = None
    limit: int | None = None
    unordered: bool = False
    timeout: float | None = None
    scheduler: str = DEFAULT_SCHEDULER
    split: str = DEFAULT_SPLIT
    transfer: str = "auto"
    load: str = DEFAULT_LOAD
    victim: str = VICTIMS[0]
    threshold: int = 0
    buffer: int | None = None
    grain: int | None = None
    lookahead: int = DEFAULT_LOOKAHEAD
    progress: bool = True
    memory_limit: int | str | None = None
    stats: str | os.PathLike[str] | None = None
    checkpoint: str | os.PathLike[str] | None = None

    @classmethod
    def of(cls, keywords: dict[str, Any]) -> Options:
        known = cls.__dataclass_fields__
        if unknown := keywords.keys() - known:
            name = min(unknown)
            advice = _ELSEWHERE.get(name, f"choose from {', '.join(known)}")
            if name[0].isupper():
                advice = f"inputs go in a dict after the goal, as in solve(goal, {{{name!r}: ...}})"
            raise TypeError(f"unknown option {name!r}: {advice}")
        return cls(**{name: value for name, value in keywords.items() if value is not None})

    @property
    def policy(self) -> Policy:
        """In Shapiro's basic algorithm an explorer keeps no alternative, so all go to its local queue."""
        usual = _BASIC_BUFFER if self.grain == 0 else DEFAULT_BUFFER
        return Policy(usual if self.buffer is None else self.buffer, self.threshold, self.victim)

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                raise ValueError(f"unknown {name} {getattr(self, name)!r}: choose from {', '.join(choices)}")
        for name, least in LEAST.items():
            value = getattr(self, name)
            if value is not None and (type(value) is not int or value < least):
                raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
        if type(self.progress) is not bool:
            raise ValueError(f"progress must be True or False, not {self.progress!r}")
        if self.memory_limit is not None:
            parse_size(self.memory_limit)
        if self.stats is not None and not os.access(os.path.dirname(self.stats) or ".", os.W_OK):
            raise ValueError(f"cannot write statistics to {self.stats}: its folder is missing or read-only")
        if self.timeout is not None and not (isinstance(self.timeout, int | float) and self.timeout > 0):
            raise ValueError(f"timeout must be a positive number of seconds, not {self.timeout!r}")
        if self.checkpoint is not None and not isinstance(self.checkpoint, str | os.PathLike):
            raise ValueError(f"checkpoint must be the name of a file, not {self.checkpoint!r}")
        if self.address is not None and self.backend == "local":
            raise ValueError("an address names a Ray cluster, so it does not go with the local back end")


def parse_size(size: int | str) -> int:
    """Bytes, from a number or from text such as `512M`."""
    match = re.fullmatch(r"(\d+(?:\.\d+)?)\s*([KMGT]?)(?:I?B)?", str(size).strip().upper())
    if match is None:
        raise ValueError(f"{size!r} is not a size: write it like 512M or 2G")
    value = int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " "))
    if not SMALLEST_LIMIT <= value <= _LARGEST_LIMIT:
        raise ValueError(f"the memory limit must be between 1M and 1T, not {size}")
    return value
