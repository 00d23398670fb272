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
from pathlib import Path

import msgpack

from fcp_orpar.terms.hashes import blake2b

MAX_BYTES = 512 << 20
_CHECKSUM = 16
_PACKAGE = os.path.dirname(os.path.dirname(__file__))
_KINDS = (
    "runtime-",
    "library-",
    "predicate-",
    "regions-",
    "facts-",
    "grammar-",
    "sources-",
    "checked-",
    "bytecode-",
)
_untrimmed: dict[Path, int] = {}  # bytes written since this process last listed the folder, which is slow


def digest(*parts: bytes) -> str:
    return blake2b(b"\0".join(parts), digest_size=16).hexdigest()


def _stamp(status: os.stat_result) -> tuple[int, ...]:
    """It is another once the file has been written to."""
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _sources(name: str = "") -> Iterator[tuple[str, dict[str, tuple[int, ...]]]]:
    """Each folder of the package, with the stamps of its source files."""
    files = {}
    handle = os.open(os.path.join(_PACKAGE, name), os.O_RDONLY)  # or each file's whole path is looked up
    try:
        for entry in list(os.scandir(handle)):
            if entry.name.endswith((".py", ".pl", ".lark")):
                files[entry.name] = _stamp(entry.stat())
            elif entry.name != "__pycache__" and entry.is_dir():
                yield from _sources(f"{name}{entry.name}/")
    finally:
        os.close(handle)
    if files:
        yield name, files


@cache
def _sources_at_start() -> dict[str, dict[str, tuple[int, ...]]]:
    return dict(_sources())


def have_sources_changed() -> bool:
    return dict(_sources()) != _sources_at_start()


@cache
def source_stamps() -> bytes:
    """Stands for this copy of the package, as it now is."""
    return digest(msgpack.packb([_PACKAGE, _sources_at_start()], unicode_errors="surrogateescape")).encode()


@cache
def _folder_digests() -> dict[str, str]:
    """Of the files' content, so that copies of the package agree. They are read only if a stamp is new."""
    folders = _sources_at_start()

    def read_all() -> bytes:
        found = {
            name: digest(*(Path(_PACKAGE, name, file).read_bytes() for file in sorted(folders[name])))
            for name in sorted(folders)
        }
        return bytes(msgpack.packb(found))

    return dict(msgpack.unpackb(remember(f"sources-{source_stamps().decode()}", read_all)))


@cache
def source_digest(*folders: str) -> str:
    """Changes whenever a source file in these folders of the package does. `a/*` is `a` less its folders."""
    trees = tuple(f"{folder}/".lstrip("/") for folder in folders)
    found = [
        own for name, own in _folder_digests().items() if name.startswith(trees) or f"{name}*" in folders
    ]
    return digest(*map(str.encode, found))


def _usual_folder() -> str:
    if sys.platform == "linux":  # as below, without an import that takes several milliseconds
        caches = os.environ.get("XDG_CACHE_HOME", "").strip() or os.path.expanduser("~/.cache")
        return os.path.join(caches, "fcp-orpar")

    import platformdirs

    return platformdirs.user_cache_dir("fcp-orpar")


_path = cache(Path)  # a warm start asks for the folder hundreds of times


def folder() -> Path | None:
    """`$FCP_ORPAR_CACHE` or the user's cache folder; None if it cannot be made or is not ours alone."""
    path = _path(os.environ.get("FCP_ORPAR_CACHE") or _usual_folder())
    try:
        if not os.path.isdir(path):
            path.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = path.stat()
    except OSError:
        return None
    return path if status.st_uid == os.getuid() and not status.st_mode & 0o022 else None


def is_writable() -> bool:
    return (directory := folder()) is not None and os.access(directory, os.W_OK)


def _checksum(name: str, content: bytes | memoryview) -> bytes:
    hashed = blake2b(name.encode(), digest_size=_CHECKSUM)
    hashed.update(content)
    return hashed.digest()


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
    """As `read`, for a large entry: it is mapped, and checked only if it has been written to since."""
    directory = folder()
    if directory is None:
        return None
    try:
        with open(directory / name, "rb", buffering=0) as file:
            whole = memoryview(mmap.mmap(file.fileno(), 0, mmap.MAP_PRIVATE, mmap.PROT_READ))
            receipt = f"checked-{digest(repr((name, _stamp(os.fstat(file.fileno())))).encode())}"
            if read(receipt) is None:
                if whole[:_CHECKSUM] != _checksum(name, whole[_CHECKSUM:]):
                    return None
                with suppress(OSError):
                    os.fsync(file.fileno())  # or a crash could keep the receipt and lose the content
                    write(receipt, b"")
    except (OSError, ValueError):  # the second for an empty file
        return None
    return whole[_CHECKSUM:]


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
                (directory / name).unlink(missing_ok=True)  # ext4 flushes a file that replaces another
                draft.replace(directory / name)
            finally:
                draft.unlink(missing_ok=True)
        _untrimmed[directory] = _untrimmed.get(directory, MAX_BYTES) + sum(map(len, entries.values()))
        if _untrimmed[directory] > MAX_BYTES // 32:
            _untrimmed[directory] = 0
            _trim(directory)


def _trim(directory: Path) -> None:
    """Drop the entries that were used longest ago. Other files in the folder are not ours to drop."""
    entries = sorted(
        (status.st_atime, status.st_size, entry.path)
        for entry in os.scandir(directory)
        if entry.name.startswith(_KINDS) and (status := entry.stat())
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
