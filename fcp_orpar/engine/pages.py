"""Bytes that all the machines of a process start with, which share their pages until one writes to them."""

from __future__ import annotations

import mmap
import os

from fcp_orpar.engine import libc
from fcp_orpar.engine.memory import Memory


class SharedPages:
    def __init__(self, content: bytes | memoryview) -> None:
        self._content = content
        self._size = len(content) // mmap.PAGESIZE * mmap.PAGESIZE
        self._tail = bytes(content[self._size :])  # the content may be a file's, which is best read only once
        self._file: int | None = None

    def put(self, memory: Memory, start: int) -> None:
        """`start` is on a page boundary. Where pages cannot be shared, each machine gets a copy."""
        if self._map(memory, start):
            memory.write(start + self._size, self._tail)
        else:
            memory.write(start, self._content)

    def _map(self, memory: Memory, start: int) -> bool:
        if not self._size:
            return False
        try:
            if self._file is None:
                self._file = self._store()
            libc.replace_pages(libc.address_of(memory.bytes) + start, self._size, self._file)
        except OSError:
            return False
        return True

    def _store(self) -> int:
        with open(libc.file_in_memory("fcp-orpar-library"), "wb") as stream:
            stream.write(self._content)
            stream.flush()
            return os.dup(stream.fileno())
