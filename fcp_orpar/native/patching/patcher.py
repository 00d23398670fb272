"""Copying templates into executable memory, and filling their holes. All machines share the copies."""

from __future__ import annotations

import ctypes
import mmap
import os
import struct
import sys
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import msgpack

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.instructions import Instruction, control
from fcp_orpar.machine.instructions.code import Unit
from fcp_orpar.machine.instructions.runs import instruction_of
from fcp_orpar.native import elf, host
from fcp_orpar.native.convention import PASSED
from fcp_orpar.native.patching import forms as F
from fcp_orpar.native.runtime import runtime

_ARENA = 4 << 20
_MOST_BYTES = 256 << 20  # no copy is ever freed, so after these the interpreter has to do
_NARROW = 1 << 30  # leaves room for what a template adds to an operand
_WRITE = {F.ABSOLUTE: struct.Struct("<i").pack_into, F.WIDE: struct.Struct("<q").pack_into}
_MOST_REMEMBERED = 1 << 15


class _Copy(NamedTuple):
    """A template with its operands filled in."""

    hot: bytes
    cold: bytes
    links: list[tuple[int, int, int, int]]  # the holes that are left: a part, an offset, a content, an addend


class _Arena:
    """Memory that starts with the constants and the jumps, so that 32 bits reach them."""

    def __init__(self, constants: bytes, symbols: Sequence[str], room: int) -> None:
        jumps = b"".join(elf.stub(runtime().address_of(each)) for each in symbols)
        self.shared, self.top = len(constants), len(constants) + len(jumps)
        access = mmap.PROT_READ | mmap.PROT_WRITE | mmap.PROT_EXEC
        self.memory = mmap.mmap(-1, max(_ARENA, self.top + room), mmap.MAP_PRIVATE, access)
        self.memory[: self.top] = constants + jumps
        self.address = ctypes.addressof(ctypes.c_char.from_buffer(self.memory))
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(self))  # threads may run it while Python shuts down


class _Patcher:
    def __init__(self, packed: bytes) -> None:
        self._parts, self._symbols, self._constants = msgpack.unpackb(packed, use_list=False)
        self._copies: dict[bytes, _Copy] = {}  # by an instruction's words, less its place
        self._arena: _Arena | None = None
        self._room = _MOST_BYTES
        self._failing = self._copy(F.name_of(control.backtrack.__name__, None, False), [])
        self.made: dict[str, dict[int, int]] = {}  # by the key of a unit

    def _copy(self, name: str, operands: Sequence[int]) -> _Copy:
        codes, links = [], []
        for part, (template, holes) in zip((F.HOT, F.COLD), self._parts[name], strict=True):
            codes.append(code := bytearray(template))
            for offset, form, content, addend in holes:
                if form == F.RELATIVE:
                    links.append((part, offset, content, addend - offset))
                else:
                    _WRITE[form](code, offset, operands[content] + addend)
        return _Copy(bytes(codes[0]), bytes(codes[1]), links)

    def _copy_of(self, instruction: Instruction, words: bytes) -> _Copy:
        operands, fixed = memoryview(words).cast("q")[1:].tolist(), None
        for position, kind in enumerate(instruction.operands):
            if kind == "Reg":
                operands[position] *= 8
            elif kind == "Choice":
                fixed = operands[position]
        is_wide = max(map(abs, operands), default=0) >= _NARROW
        own = instruction.function.__name__
        names = (F.name_of(own, choice, width) for choice in (fixed, None) for width in (is_wide, True))
        copy = self._copies[words] = self._copy(next(filter(self._parts.__contains__, names)), operands)
        return copy

    def _place_for(self, size: int) -> _Arena | None:
        self._room -= size
        if self._room < 0:
            return None
        if self._arena is None or self._arena.top + size > len(self._arena.memory):
            try:
                self._arena = _Arena(self._constants, self._symbols, size)
            except OSError:  # the system forbids memory that is both written and run
                self._room = 0
                return None
        return self._arena

    def patch(self, unit: Unit) -> dict[int, int]:
        if len(self._copies) > _MOST_REMEMBERED:
            self._copies.clear()
        labels = {offset: (label, arity) for label, (offset, arity) in unit.entries.items()}
        source, words = unit.code, memoryview(unit.code).cast("q")
        copies: list[tuple[_Copy, int]] = []  # each with the offset of the instruction at its place
        starts: dict[int, int] = {}  # where the copy of each instruction is, by its offset
        entries: dict[int, int] = {}
        offset = hot = 0
        while offset < len(source):
            if offset in labels:
                label, arity = labels[offset]
                copy, entries[label] = self._copy(F.name_of(F.ENTRY, min(arity, PASSED), False), [label]), hot
                copies.append((copy, L.FAIL))
                hot += len(copy.hot)
            instruction = instruction_of(words[offset >> 3])
            end = offset + instruction.size
            distance = words[(end >> 3) - 1] if instruction.has_place else L.FAIL
            own = source[offset : end - 8 * instruction.has_place]
            copy = self._copies.get(own) or self._copy_of(instruction, own)
            copies.append((copy, L.FAIL if distance == L.FAIL else offset + distance))
            starts[offset], offset, hot = hot, end, hot + len(copy.hot)
        starts[L.FAIL] = hot
        copies.append((self._failing, L.FAIL))
        code = bytearray().join([each.hot for each, _ in copies] + [each.cold for each, _ in copies])
        if (arena := self._place_for(len(code))) is None:
            return {}
        _link(code, copies, starts, arena.shared - arena.top)
        start, arena.top = arena.top, arena.top + len(code)
        arena.memory[start : arena.top] = code
        return {label: arena.address + start + offset for label, offset in entries.items()}


def _link(code: bytearray, copies: list[tuple[_Copy, int]], starts: dict[int, int], shared: int) -> None:
    """Addresses count from the start of the code. The last copy backtracks, and the cold parts follow it."""
    failing, write = starts[L.FAIL], _WRITE[F.ABSOLUTE]
    hot, cold = 0, failing + len(copies[-1][0].hot)
    for (own_hot, own_cold, links), place in copies:
        following = hot + len(own_hot)
        if links:
            addresses = (shared, cold, hot, failing, starts[place], following)  # in the order of `forms`
            for part, offset, content, addend in links:
                write(code, addresses[part] + offset, addresses[content] + addend - addresses[part])
        hot, cold = following, cold + len(own_cold)


_patcher = cache(_Patcher)
_patching = host.lock_outside_forks()


def patched(unit: Unit) -> dict[int, int]:
    """The address of each label's code. There are none if this system cannot have patched code."""
    if not runtime().templates:
        return {}
    with _patching:
        patcher = _patcher(runtime().templates)
        if unit.key not in patcher.made:
            patcher.made[unit.key] = patcher.patch(unit)
            if os.environ.get("FCP_ORPAR_PRINT"):
                print(f"; patched\n{unit.listing()}", file=sys.stderr)
        return patcher.made[unit.key]
