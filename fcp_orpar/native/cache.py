"""A folder of things that can be rebuilt: machine code and the compiled library.

Entries are named by a hash of all that they depend on, and begin with a checksum. The folder is private
to the user because its content is executed. Any trouble with it only costs a rebuild.
"""

from __future__ import annotations

import mmap
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from hashlib import blake2b, sha256
from pathlib import Path

MAX_BYTES = 512 << 20
_CHECKSUM = 16
_PACKAGE = Path(__file__).parent.parent


def digest(*parts: bytes) -> str:
    return blake2b(b"\0".join(parts), digest_size=16).hexdigest()


@cache
def _folder_digest(path: str, deep: bool = True) -> bytes:
    parts = []
    for entry in sorted(os.scandir(path), key=lambda entry: entry.name):
        if entry.name.endswith((".py", ".pl", ".lark")):
            with open(entry.path, "rb", buffering=0) as file:
                parts.append(file.read())
        elif deep and entry.is_dir() and entry.name != "__pycache__":
            parts.append(_folder_digest(entry.path))
    return sha256(b"\0".join(parts)).digest()


@cache
def source_digest(*folders: str) -> str:
    """Changes whenever a source file in these folders of the package does. `a/*` is `a` less its folders."""
    paths = [os.path.join(_PACKAGE, folder) for folder in folders]
    return digest(*(_folder_digest(path.removesuffix("/*"), not path.endswith("/*")) for path in paths))


def folder() -> Path | None:
    """`$FCP_ORPAR_CACHE` or the user's cache folder; None if it cannot be made or is not ours alone."""
    chosen = os.environ.get("FCP_ORPAR_CACHE")
    if not chosen:
        import platformdirs

        chosen = platformdirs.user_cache_dir("fcp-orpar")
    path = Path(chosen)
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = path.stat()
    except OSError:
        return None
    return path if status.st_uid == os.getuid() and not status.st_mode & 0o022 else None


def _checksum(name: str, content: bytes | memoryview) -> bytes:
    hashed = sha256(name.encode())
    hashed.update(content)
    return hashed.digest()[:_CHECKSUM]


def read(name: str) -> bytes | None:
    directory = folder()
    if directory is None:
        return None
    try:
        with open(directory / name, "rb", buffering=0) as file:
            checksum, content = file.read(_CHECKSUM), file.read()
    except OSError:
        return None
    return content if checksum == _checksum(name, content) else None


def view(name: str) -> memoryview | None:
    """As `read`, for a large entry: it is mapped, as filling new pages would take longer than checking it."""
    directory = folder()
    if directory is None:
        return None
    try:
        with open(directory / name, "rb", buffering=0) as file:
            whole = memoryview(mmap.mmap(file.fileno(), 0, mmap.MAP_PRIVATE, mmap.PROT_READ))
    except (OSError, ValueError):  # the second for an empty file
        return None
    content = whole[_CHECKSUM:]
    return content if whole[:_CHECKSUM] == _checksum(name, content) else None


def write(name: str, content: bytes) -> None:
    write_all({name: content})


def write_all(entries: dict[str, bytes]) -> None:
    directory = folder()
    if directory is None:
        return
    with suppress(OSError):
        for name, content in entries.items():
            draft = directory / f"{name}.{os.getpid()}.{threading.get_ident()}.draft"
            try:
                draft.write_bytes(_checksum(name, content) + content)
                draft.replace(directory / name)
            finally:
                draft.unlink(missing_ok=True)
        _trim(directory)


def _trim(directory: Path) -> None:
    """Drop the entries that were used longest ago. Other files in the folder are not ours to drop."""
    entries = sorted(
        (status.st_atime, status.st_size, entry.path)
        for entry in os.scandir(directory)
        if entry.name.startswith(("runtime-", "library-", "predicate-", "regions-", "facts-", "grammar-"))
        and (status := entry.stat())
    )
    excess = sum(size for _, size, _ in entries) - MAX_BYTES
    for _, size, path in entries:
        if excess <= 0:
            return
        os.unlink(path)
        excess -= size


@contextmanager
def _building(kind: str) -> Iterator[None]:
    """Let one process build while others that start with it wait. Without locks, each builds its own."""
    directory = folder()
    try:
        lock = (directory / f"{kind}.lock").open("w") if directory else None
    except OSError:
        lock = None
    if lock is None:
        yield
        return
    with lock:
        with suppress(ImportError, OSError):
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def fetch(kind: str, key: str, build: Callable[[], bytes]) -> bytes:
    """An entry that takes seconds to build."""
    name = f"{kind}-{key}"
    content = read(name)
    if content is None:
        with _building(kind):
            content = read(name)
            if content is None:
                if sys.stderr is not None:
                    what = kind.replace("-", " ")
                    note = f"fcp-orpar: compiling the {what}, which takes a few seconds on the first run only"
                    print(note, file=sys.stderr, flush=True)
                content = build()
                write(name, content)
    return content


def remember(name: str, build: Callable[[], bytes]) -> bytes:
    """An entry that is quick to build, but not quick enough for every start."""
    content = read(name)
    if content is None:
        content = build()
        write(name, content)
    return content
