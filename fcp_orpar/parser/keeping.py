"""Where the parser keeps its tables between runs. Building them takes as long as a whole start."""

from __future__ import annotations

from collections.abc import Callable

# Takes a way to build the content. The loader replaces it with one that uses the cache.
remember: Callable[[Callable[[], bytes]], bytes] = lambda build: build()  # noqa: E731
