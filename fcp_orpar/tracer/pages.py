"""Sending only the pages of the stacks that differ from those of the last frozen state."""

from __future__ import annotations

from typing import TypeAlias

from fcp_orpar.tracer.checks import UnsoundState

Runs: TypeAlias = list[bytes | int]  # new bytes, and counts of bytes that are as they were

_PAGE = 4096


def changed_pages(old: bytes, new: bytes) -> Runs:
    runs: Runs = []
    start = 0  # of what no run covers yet
    for page in range(0, min(len(old), len(new)) - _PAGE + 1, _PAGE):
        if old[page : page + _PAGE] == new[page : page + _PAGE]:
            if start < page:
                runs.append(new[start:page])
            if runs and isinstance(runs[-1], int):
                runs[-1] += _PAGE
            else:
                runs.append(_PAGE)
            start = page + _PAGE
    return [*runs, new[start:]]


def with_pages(old: bytes, runs: Runs) -> bytes:
    parts: list[bytes | memoryview] = []
    start = 0
    for run in runs:
        if isinstance(run, int) and not 0 < run <= len(old) - start:
            raise UnsoundState("pages")
        parts.append(memoryview(old)[start : start + run] if isinstance(run, int) else run)
        start += len(parts[-1])
    return b"".join(parts)
