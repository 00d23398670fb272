"""The text of a program, as far as its statistics quote it."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import Any

from fcp_orpar.loader.prolog import Prolog

LONGEST_SOURCE = 20_000
_MOST_SOURCES = 10


def about(engine: Prolog, texts: dict[str, str], goal: str) -> dict[str, Any]:
    sources = {}
    for name in engine.loader.loaded[:_MOST_SOURCES]:
        if name in texts:
            sources[name] = texts[name]
        elif os.path.isfile(name):
            with suppress(OSError), open(name, encoding="utf-8", errors="replace") as file:
                sources[os.path.basename(name)] = file.read(LONGEST_SOURCE)
    return {"goal": goal, "sources": sources}
