"""The parts of a complete Prolog: every built-in, and the library that is compiled against them."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from functools import cache, partial
from importlib import import_module

from fcp_orpar import builtins
from fcp_orpar.builtins.registry import BUILTINS
from fcp_orpar.engine.boot import Library, boot
from fcp_orpar.engine.core import Core
from fcp_orpar.engine.hosted import Builtin, Effect, Result
from fcp_orpar.native import cache as disk
from fcp_orpar.parser import keeping
from fcp_orpar.terms.keys import Key

_SOURCES = ("terms", "parser", "machine", "compiler", "engine", "builtins", "library", "loader", "tracer")
_starting = threading.Lock()

keeping.remember = lambda build: disk.remember(f"grammar-{disk.source_digest('parser')}", build)


def version() -> str:
    """Machines can exchange states only if this is the same for them."""
    return disk.source_digest(*_SOURCES)


def import_builtins() -> None:
    """Have every family declare its built-ins."""
    import pkgutil

    from fcp_orpar.loader import predicates  # noqa: F401

    for family in pkgutil.iter_modules(builtins.__path__, f"{builtins.__name__}."):
        import_module(family.name)


def _import_and_call(family: str, key: Key, *arguments: object) -> Result:
    import_module(family)
    if getattr(BUILTINS[key].function, "func", None) is _import_and_call:  # it is declared elsewhere
        import_builtins()
    return BUILTINS[key].function(*arguments)


@cache
def hosted_builtins() -> Sequence[Builtin]:
    """In the order of their numbers in the code."""
    image, effects = library(), Effect.__members__
    for name, modes, effect, family in image.builtins:
        if (key := (name, len(modes))) not in BUILTINS:
            BUILTINS.setdefault(
                key, Builtin(name, modes, effects[effect], partial(_import_and_call, family, key))
            )
    return [BUILTINS[name, len(modes)] for name, modes, _, _ in image.builtins]


def _build() -> bytes:
    from fcp_orpar.library.compiling import compile_library

    import_builtins()
    hosted = [BUILTINS[key] for key in sorted(BUILTINS)]
    index = [(each.name, each.modes, each.effect.name, each.function.__module__) for each in hosted]
    image = compile_library(hosted)
    image.builtins = index
    return image.pack()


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
