"""The options of a search as keywords, for type checkers. None stands for the default."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, TypedDict

if TYPE_CHECKING:
    from fcp_orpar.backends.faults import Faults


class ProgramKeywords(TypedDict, total=False):
    """`Program` names `memory_limit` itself."""

    workers: int | None
    backend: str | None
    address: str | None
    limit: int | None
    unordered: bool | None
    timeout: float | None
    scheduler: str | None
    split: str | None
    transfer: str | None
    load: str | None
    victim: str | None
    threshold: int | None
    buffer: int | None
    grain: int | None
    lookahead: int | None
    progress: bool | None
    stats: str | os.PathLike[str] | None
    checkpoint: str | os.PathLike[str] | None


class Keywords(ProgramKeywords, total=False):
    memory_limit: int | str | None


class SimulationKeywords(Keywords, total=False):
    faults: Faults | None
    speed: float | None
    latency_ms: float | None
    message_cost_ms: float | None
    report_cost_ms: float | None
    jitter_ms: float | None
    node_size: int | None
    seed: int | None
    slice_cost_ms: float | None
    task_cost_ms: float | None
    split_cost_ms: float | None
    freeze_cost_ms: float | None
    megabyte_cost_ms: float | None
