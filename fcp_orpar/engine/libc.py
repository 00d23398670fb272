"""The C library's calls on pages, which some or all builds of Python do not wrap."""

from __future__ import annotations

import ctypes
import mmap
import os
import sys
from ctypes import c_char_p, c_int, c_long, c_size_t, c_void_p
from functools import cache
from typing import Any

_MAP_FIXED = 0x10
_MFD_CLOEXEC = 1
_MOVE_AND_LEAVE_EMPTY = 7  # MREMAP_MAYMOVE | MREMAP_FIXED | MREMAP_DONTUNMAP


def _no_reserve() -> int:
    """Python names MAP_NORESERVE only from 3.13 on."""
    if sys.platform != "linux":
        return 0
    return getattr(mmap, "MAP_NORESERVE", 0x40 if os.uname().machine.startswith("ppc") else 0x4000)


ZERO_PAGES = mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS | _no_reserve()


def function_address(name: str) -> int:
    return ctypes.cast(getattr(ctypes.CDLL(None), name), c_void_p).value or 0


@cache
def _function(name: str, result: Any, *parameters: Any) -> Any:
    function = getattr(ctypes.CDLL(None), name, None)
    if function is None:
        raise OSError(f"the C library has no {name}")
    function.restype, function.argtypes = result, parameters
    return function


def address_of(mapping: mmap.mmap) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(mapping))


def file_in_memory(name: str) -> int:
    """A Python built for an old C library lacks `os.memfd_create`, even when it runs on a new one."""
    file: int = _function("memfd_create", c_int, c_char_p, c_int)(name.encode(), _MFD_CLOEXEC)
    if file < 0:
        raise OSError("no file could be made in memory")
    return file


def replace_pages(address: int, size: int, file: int | None = None) -> None:
    """With a private copy of the file's pages, or else with zeros."""
    function = _function("mmap", c_void_p, c_void_p, c_size_t, c_int, c_int, c_int, c_long)
    flags, source = (ZERO_PAGES, -1) if file is None else (mmap.MAP_PRIVATE, file)
    if function(address, size, mmap.PROT_READ | mmap.PROT_WRITE, flags | _MAP_FIXED, source, 0) != address:
        raise OSError("the pages could not be replaced")


def move_pages(source: int, size: int, target: int) -> None:
    """Leaves zeros behind. Only Linux can, from 5.7 on: NetBSD's `mremap` takes other arguments."""
    if sys.platform != "linux":
        raise OSError("there is no mremap")
    function = _function("mremap", c_void_p, c_void_p, c_size_t, c_size_t, c_int, c_void_p)
    if function(source, size, size, _MOVE_AND_LEAVE_EMPTY, target) != target:
        raise OSError("the pages could not be moved")
