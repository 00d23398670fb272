"""A program's engine as bytes: its machine, and what Python knows about the clauses there.

Nothing is loaded again, so no directive runs twice and no source file need exist.
"""

from __future__ import annotations

import io
import pickle
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

from fcp_orpar.engine.snapshot import Snapshot, restore_snapshot, take_snapshot
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.native.cache import source_digest

# Attributes of the engine: those that a copy has anew, though the others refer to them; and those others.
_OWN = ("memory", "atoms", "heap", "hot", "tables", "output")
_CARRIED = ("database", "loader", "operators", "flags", "settings_version", "coroutining_names", "_races")


class Packed(NamedTuple):
    digest: str  # of this package, as machine state means nothing to another release
    limit: int
    content: bytes


def _own_parts(engine: Prolog) -> dict[str, object]:
    return {"": engine} | {name: getattr(engine, name) for name in _OWN}


class _Pickler(pickle.Pickler):
    def __init__(self, file: io.BytesIO, engine: Prolog) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self._names = {id(part): name for name, part in _own_parts(engine).items()}

    def persistent_id(self, part: object) -> str | None:
        return self._names.get(id(part))


class _Unpickler(pickle.Unpickler):
    def __init__(self, file: io.BytesIO, engine: Prolog) -> None:
        super().__init__(file)
        self._parts = _own_parts(engine)

    def persistent_load(self, name: str) -> object:
        return self._parts[name]


def pack(engine: Prolog) -> Packed:
    file, snapshot = io.BytesIO(), take_snapshot(engine)
    pickle.dump(snapshot, file, pickle.HIGHEST_PROTOCOL)
    _Pickler(file, engine).dump({name: getattr(engine, name) for name in _CARRIED})
    return Packed(source_digest(""), engine.memory.limit, zlib.compress(file.getbuffer(), 1))


def unpack(packed: Packed) -> Prolog:
    if packed.digest != source_digest(""):
        raise pickle.UnpicklingError(
            "another version of fcp-orpar pickled this Program: load it from its sources"
        )
    engine, file = Prolog(packed.limit), io.BytesIO(zlib.decompress(packed.content))
    snapshot: Snapshot = pickle.load(file)
    restore_snapshot(engine, snapshot)
    vars(engine).update(_Unpickler(file, engine).load())
    return engine


def portable(function: Callable[..., Any]) -> object:
    """What unpickles as the function. A lambda or a local function goes by value."""
    try:
        pickle.dumps(function)
    except (pickle.PicklingError, AttributeError):
        from fcp_orpar.backends.cluster.shipping import Shipped

        return Shipped(function, function)
    return function
