"""The settings of a scheduler, which every member of a team is given."""

from __future__ import annotations

from typing import NamedTuple

SCHEDULER_NAMES = ("tree", "central", "steal", "broker")  # `schedulers` has their parts
DEFAULT_SCHEDULER = "steal"
VICTIMS = ("oldest", "random", "busiest")
DEFAULT_BUFFER = 0


class Policy(NamedTuple):
    buffer: int = DEFAULT_BUFFER  # prefixes that a worker splits off ahead of need
    threshold: int = 0  # for `steal` and `broker`: a worker shares only if its load is greater
    victim: str = VICTIMS[0]  # for `steal`
    seed: int = 0
    remote: bool = False  # members are processes, which may be lost
