"""The parts of a complete Prolog: every built-in, and the library that is compiled against them."""

from __future__ import annotations

import threading
from dataclasses import replace
from functools import cache, partial

from fcp_orpar.builtins.registry import BUILTINS
from fcp_orpar.engine.boot import Library, boot
from fcp_orpar.engine.core import Core
from fcp_orpar.engine.hosted import Builtin, Effect, Result
from fcp_orpar.loader import predicates  # noqa: F401
from fcp_orpar.native import cache as disk
from fcp_orpar.parser import keeping
from fcp_orpar.terms.keys import Key

_SOURCES = ("terms", "parser", "machine", "compiler", "engine", "builtins", "library", "loader", "tracer")
_starting = threading.Lock()

keeping.remember = lambda name, build: disk.remember(f"grammar-{disk.source_digest('parser')}-{name}", build)


def version() -> str:
    """Machines can exchange states only if this is the same for them."""
    return disk.source_digest(*_SOURCES)


def import_seldom_used() -> None:
    """These families are no part of a start, as the library's image knows what they declare."""
    from fcp_orpar.builtins import (  # noqa: F401
        backtraces,
        csv,
        debugger,
        digests,
        folders,
        json,
        patterns,
        processes,
        terminal,
        uris,
    )


def _import_and_call(key: Key, *arguments: object) -> Result:
    import_seldom_used()
    return BUILTINS[key].function(*arguments)


def hosted_builtins() -> list[Builtin]:
    """In the order of their numbers in the code."""
    image = library()
    for name, modes, effect in image.builtins:
        if (key := (name, len(modes))) not in BUILTINS:
            BUILTINS.setdefault(key, Builtin(name, modes, Effect[effect], partial(_import_and_call, key)))
    return [BUILTINS[name, len(modes)] for name, modes, _ in image.builtins]


def _build() -> bytes:
    from fcp_orpar.library.compiling import compile_library

    import_seldom_used()
    builtins = [BUILTINS[key] for key in sorted(BUILTINS)]
    signatures = [(each.name, each.modes, each.effect.name) for each in builtins]
    return replace(compile_library(builtins), builtins=signatures).pack()


@cache
def _library() -> Library:
    return Library.unpack(
        disk.view(f"library-{version()}") or memoryview(disk.fetch("library", version(), _build))
    )


def library() -> Library:
    with _starting:
        return _library()


def new_core(limit: int) -> Core:
    """A machine that holds only the library, for an explorer."""
    core = Core(limit, hosted_builtins())
    boot(core, library())
    return core
