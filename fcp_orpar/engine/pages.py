"""Bytes that all the machines of a process start with, which share their pages until one writes to them."""

from __future__ import annotations

import ctypes
import mmap
import os
import sys

from fcp_orpar.engine.memory import Memory

_MAP_FIXED = 0x10


class SharedPages:
    def __init__(self, content: bytes) -> None:
        self._content = content
        self._size = len(content) // mmap.PAGESIZE * mmap.PAGESIZE
        self._file: int | None = None

    def put(self, memory: Memory, start: int) -> None:
        """`start` is on a page boundary."""
        mapped = self._size if self._map(memory, start) else 0
        memory.write(start + mapped, memoryview(self._content)[mapped:])

    def _map(self, memory: Memory, start: int) -> bool:
        if sys.platform != "linux" or not self._size:
            return False
        if self._file is None:
            try:
                file = os.memfd_create("fcp-orpar-library")
                with open(file, "wb", closefd=False) as stream:
                    stream.write(self._content)
            except OSError:
                return False
            self._file = file
        address = ctypes.c_void_p(ctypes.addressof(ctypes.c_char.from_buffer(memory.bytes, start)))
        function = ctypes.CDLL(None).mmap
        function.restype = ctypes.c_void_p
        access, flags = mmap.PROT_READ | mmap.PROT_WRITE, mmap.MAP_PRIVATE | _MAP_FIXED
        mapped = function(address, ctypes.c_size_t(self._size), access, flags, self._file, ctypes.c_long(0))
        return bool(mapped == address.value)
