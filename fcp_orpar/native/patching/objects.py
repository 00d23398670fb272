"""The templates' code and holes, read from the ELF object that LLVM makes of them."""

from __future__ import annotations

from typing import NamedTuple

from fcp_orpar.native import elf
from fcp_orpar.native.patching import forms as F
from fcp_orpar.native.patching.forms import Hole, Part, Templates
from fcp_orpar.native.patching.templates import PLACES, PREFIX

_FORMS = {elf.ABSOLUTE: F.WIDE, elf.RELATIVE: F.RELATIVE, elf.CALL: F.RELATIVE}
_FORMS |= dict.fromkeys(elf.NARROW, F.ABSOLUTE)
_PLACES = dict(zip(PLACES, (F.NEXT, F.PLACE, F.FAIL), strict=True))
_JUMP, _LOAD_ADDRESS, _LOAD_IMMEDIATE = 0xE9, 0x8D, 0xC7
_COLD = ".cold"


class _Symbol(NamedTuple):
    name: str
    section: int
    start: int
    size: int


class _Object:
    def __init__(self, file: bytes) -> None:
        self._contents: list[bytes] = []
        self._relocations: dict[int, list[tuple[int, ...]]] = {}  # by the section that they change
        for kind, _, content, link, info, _ in elf.sections(file):
            self._contents.append(content)
            if kind == elf.RELOCATIONS:
                self._relocations[info] = list(elf.RELOCATION.iter_unpack(content))
            elif kind == elf.SYMBOL_TABLE:
                table, strings = content, link
        names = self._contents[strings]
        self.symbols = [
            _Symbol(names[name : names.index(0, name)].decode(), *rest)
            for name, _, *rest in elf.SYMBOL.iter_unpack(table)
        ]
        self._constants: dict[int, int] = {}  # where each section of them starts
        self.constants = b""
        self.called: list[str] = []

    def part(self, own: _Symbol | None, parts: dict[int, _Symbol | None]) -> Part:
        if own is None:
            return Part(b"", ())
        holes = []
        for at, kind, symbol, addend in self._relocations.get(own.section, ()):
            if own.start <= at < own.start + own.size:
                content, offset = self._content(self.symbols[symbol], parts)
                holes.append(Hole(at - own.start, _FORMS[kind], content, addend + offset))
        code = bytearray(self._contents[own.section][own.start : own.start + own.size])
        holes = [_as_immediate(code, each) for each in sorted(holes)]
        return Part(bytes(code), tuple(holes))

    def _content(self, symbol: _Symbol, parts: dict[int, _Symbol | None]) -> tuple[int, int]:
        """What the hole is for, and how far from that. Constants lie below the shared address."""
        for content, part in parts.items():
            if part is not None and part.section == symbol.section:
                return content, symbol.start - part.start
        if symbol.section:
            if symbol.section not in self._constants:
                data = self._contents[symbol.section]
                self.constants = data + bytes(-len(data) % 64) + self.constants
                self._constants[symbol.section] = -len(self.constants)
            return F.SHARED, self._constants[symbol.section] + symbol.start
        if symbol.name in _PLACES:
            return _PLACES[symbol.name], 0
        if symbol.name.startswith(("narrow.", "wide.")):
            return int(symbol.name.partition(".")[2]), 0
        if symbol.name not in self.called:
            self.called.append(symbol.name)
        return F.SHARED, elf.STUB * self.called.index(symbol.name)


def _as_immediate(code: bytearray, hole: Hole) -> Hole:
    """LLVM sometimes loads an operand as if it were an address nearby. That `lea` becomes a `mov`."""
    if hole.form != F.RELATIVE or hole.content < 0:
        return hole
    prefix, opcode, operands = code[hole.offset - 3 : hole.offset]
    assert (prefix & 0xFB, opcode, operands & 0xC7) == (0x48, _LOAD_ADDRESS, 5)
    code[hole.offset - 3 : hole.offset] = 0x48 | prefix >> 2 & 1, _LOAD_IMMEDIATE, 0xC0 | operands >> 3
    return hole._replace(form=F.ABSOLUTE, addend=hole.addend + 4)


def _running_on(part: Part) -> Part:
    """Without a last jump to the next instruction, which is placed right behind."""
    code, holes = part
    if not holes or (holes[-1].offset, holes[-1].form, code[-5]) != (len(code) - 4, F.RELATIVE, _JUMP):
        return part
    return Part(code[:-5], holes[:-1]) if holes[-1].content == F.NEXT else part


def read_templates(file: bytes) -> Templates:
    found = _Object(file)
    functions = {each.name: each for each in found.symbols if each.name.startswith(PREFIX)}
    templates = {}
    for name, hot in functions.items():
        if not name.endswith(_COLD):
            cold = functions.get(name + _COLD)
            parts = {F.HOT: hot, F.COLD: cold}
            templates[name.removeprefix(PREFIX)] = (
                _running_on(found.part(hot, parts)),
                found.part(cold, parts),
            )
    return Templates(templates, found.called, found.constants)
