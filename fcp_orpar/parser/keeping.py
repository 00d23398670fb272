"""Where the parser keeps its tables between runs. Building them is a tenth of a start."""

from __future__ import annotations

from collections.abc import Callable

# Takes a name and a way to build the content. The engine replaces it with one that uses the cache.
remember: Callable[[str, Callable[[], bytes]], bytes] = lambda name, build: build()  # noqa: E731
