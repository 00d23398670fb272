"""The parts of a complete Prolog: every built-in, and the library that is compiled against them."""

from __future__ import annotations

import threading
from functools import cache

import msgpack

from fcp_orpar.builtins.registry import BUILTINS
from fcp_orpar.engine.boot import Library, boot
from fcp_orpar.engine.core import Core
from fcp_orpar.engine.hosted import Builtin
from fcp_orpar.loader import predicates  # noqa: F401
from fcp_orpar.native import cache as disk
from fcp_orpar.parser import keeping

_SOURCES = ("terms", "parser", "machine", "compiler", "engine", "builtins", "library", "loader", "tracer")
_starting = threading.Lock()

keeping.remember = lambda name, build: disk.remember(f"grammar-{disk.source_digest('parser')}-{name}", build)


def version() -> str:
    """Machines can exchange states only if this is the same for them."""
    return disk.source_digest(*_SOURCES)


def hosted_builtins() -> list[Builtin]:
    """In the order of their numbers in the code."""
    return [BUILTINS[key] for key in sorted(BUILTINS)]


def _build() -> bytes:
    from fcp_orpar.library.compiling import compile_library

    return compile_library(hosted_builtins()).pack()


@cache
def _library() -> Library:
    return Library(*msgpack.unpackb(disk.fetch("library", version(), _build)))


def library() -> Library:
    with _starting:
        return _library()


def new_core(limit: int) -> Core:
    """A machine that holds only the library, for an explorer."""
    core = Core(limit, hosted_builtins())
    boot(core, library())
    return core
