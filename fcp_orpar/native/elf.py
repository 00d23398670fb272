"""The parts of an ELF object for x86-64, as LLVM writes one."""

from __future__ import annotations

import struct

SYMBOL_TABLE, RELOCATIONS = 2, 4  # kinds of section
ALLOCATED = 2  # a section's flag
LOCAL = 0  # a symbol's binding

# Kinds of relocation.
ABSOLUTE, RELATIVE, CALL = 1, 2, 4
NARROW = (10, 11)  # absolute, in 32 bits
THROUGH_SLOT = (9, 41, 42)

SYMBOL = struct.Struct("<IBxHQQ")  # name, binding and type, section, value, size
RELOCATION = struct.Struct("<QIIq")  # offset, kind, symbol, addend
_SECTION = struct.Struct("<4xIQ8xQQIIQ8x")

STUB = 16
STUB_SLOT = 8


def sections(file: bytes) -> list[tuple[int, int, bytes, int, int, int]]:
    """Each one's kind, flags, content, link, info and alignment."""
    table, count = struct.unpack_from("<Q12xH", file, 40)
    headers = _SECTION.iter_unpack(file[table : table + count * _SECTION.size])
    return [
        (kind, flags, file[offset : offset + size], link, info, alignment)
        for kind, flags, offset, size, link, info, alignment in headers
    ]


def stub(address: int) -> bytes:
    """For what 32 bits do not reach: a jump through the slot that follows it, which holds the address."""
    return b"\xff\x25\x02\x00\x00\x00\xcc\xcc" + address.to_bytes(8, "little")
