"""Making LLVM's objects callable on x86-64 Linux, without LLVM.

Importing llvmlite takes longer than all the rest of a start, and code that is cached needs only this much of
it: copy an ELF object's sections into memory, and fill in the addresses that its relocations ask for. Other
systems use `llvm.Loader`.
"""

from __future__ import annotations

import ctypes
import mmap
import os
import struct
import sys
import threading
from collections.abc import Collection
from contextlib import suppress
from functools import cache

import llvmlite

from fcp_orpar.native import elf

_REACH = 1 << 31
_ARENA = 16 << 20  # objects lie together, so that they can call one another without the stubs
_FEATURES = (b"vendor_id", b"cpu family", b"model", b"flags")


def target() -> str | None:
    """All that machine code depends on besides its source; None where this module does not serve."""
    if sys.platform == "linux" and os.uname().machine == "x86_64":
        with suppress(OSError), open("/proc/cpuinfo", "rb") as file:
            found = []
            for line in iter(file.readline, b""):
                name = line.partition(b":")[0].strip()
                found += [line] * (name in _FEATURES)
                if name == _FEATURES[-1]:
                    return f"{llvmlite.__version__} {found}"
    return None


@cache
def preload_llvm() -> None:
    """Importing llvmlite would hold the GIL for this, the longest part. If it fails, the import says why."""
    with suppress(AttributeError):
        library = os.path.join(os.path.dirname(llvmlite.__file__), "binding", "libllvmlite.so")
        ctypes.CDLL(None).dlopen(os.fsencode(library), os.RTLD_NOW)


class _Object:
    """The sections that are to be loaded, laid out from 0 with room for the stubs after them."""

    def __init__(self, code: bytes) -> None:
        sections = elf.sections(code)
        self.image = bytearray()
        self.starts: dict[int, int] = {}
        self.relocations: dict[int, bytes] = {}  # by the section that they change
        for number, (kind, flags, content, link, info, alignment) in enumerate(sections):
            if flags & elf.ALLOCATED:
                self._align(alignment or 1)
                self.starts[number] = len(self.image)
                self.image += content
            elif kind == elf.RELOCATIONS:
                self.relocations[info] = content
            elif kind == elf.SYMBOL_TABLE:
                self.symbols = list(elf.SYMBOL.iter_unpack(content))
                self._names = sections[link][2].decode("latin-1")
        self._align(elf.STUB)
        self.size = len(self.image) + elf.STUB * len(self.symbols)

    def _align(self, alignment: int) -> None:
        self.image += bytes(-len(self.image) % alignment)

    def name_at(self, offset: int) -> str:
        return self._names[offset : self._names.index("\0", offset)]

    def relocate(self, base: int, addresses: list[int]) -> None:
        image, put_near, put_far = self.image, struct.Struct("<i").pack_into, struct.Struct("<Q").pack_into
        stubs: dict[int, int] = {}
        for section in self.relocations.keys() & self.starts.keys():
            start = self.starts[section]
            for offset, kind, symbol, addend in elf.RELOCATION.iter_unpack(self.relocations[section]):
                place = start + offset
                distance = addresses[symbol] + addend - base - place
                if kind == elf.RELATIVE or (kind == elf.CALL and -_REACH <= distance < _REACH):
                    put_near(image, place, distance)
                elif kind == elf.ABSOLUTE:
                    put_far(image, place, addresses[symbol] + addend)
                elif kind == elf.CALL or kind in elf.THROUGH_SLOT:
                    if symbol not in stubs:
                        stubs[symbol] = len(image)
                        image += elf.stub(addresses[symbol])
                    put_near(
                        image, place, stubs[symbol] + elf.STUB_SLOT * (kind != elf.CALL) + addend - place
                    )
                else:
                    raise NotImplementedError(f"an ELF relocation of kind {kind}")


class Loader:
    """Objects in this process. Later ones may call the first one's functions; none is ever unloaded."""

    def __init__(self) -> None:
        self._process = ctypes.PyDLL(None, use_errno=True)
        self._first: dict[str, int] = {}
        self._arenas: list[mmap.mmap] = []
        self._free = self._end = 0
        self._allocating = threading.Lock()
        # Other threads may still be running this code while Python shuts down.
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(self))

    def load(self, name: str, code: bytes, symbols: Collection[str]) -> dict[str, int]:
        module = _Object(code)
        base, addresses, defined = self._allocate(module.size), [], {}
        for offset, kind, section, value, _ in module.symbols:
            address = base + module.starts.get(section, 0) + value
            if kind >> 4 != elf.LOCAL and section:
                defined[module.name_at(offset)] = address
            elif kind >> 4 != elf.LOCAL:
                address = self._find(module.name_at(offset))
            addresses.append(address)
        module.relocate(base, addresses)
        ctypes.memmove(base, bytes(module.image), len(module.image))
        pages = ctypes.c_void_p(base), ctypes.c_size_t(module.size)
        if self._process.mprotect(*pages, mmap.PROT_READ | mmap.PROT_EXEC):
            reason = os.strerror(ctypes.get_errno())
            raise OSError(f"this system does not let the machine code of {name} run: {reason}")
        self._first = self._first or defined
        return {symbol: defined[symbol] for symbol in symbols}

    def _find(self, symbol: str) -> int:
        return self._first.get(symbol) or ctypes.cast(self._process[symbol], ctypes.c_void_p).value or 0

    def _allocate(self, size: int) -> int:
        size += -size % mmap.PAGESIZE
        with self._allocating:
            if self._free + size > self._end:
                self._arenas.append(arena := mmap.mmap(-1, max(size, _ARENA), mmap.MAP_PRIVATE))
                self._free = ctypes.addressof(ctypes.c_char.from_buffer(arena))
                self._end = self._free + len(arena)
            self._free += size
            return self._free - size
