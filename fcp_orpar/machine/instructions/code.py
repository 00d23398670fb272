"""A predicate's clause table as it lies in memory, read back for the native tier and for listing.

A unit is a header, which is the size of its code, the number of its labels and those labels, and then
the instructions: each an opcode and its operands, a word apiece.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.instructions import Instruction
from fcp_orpar.machine.instructions.runs import instruction_of
from fcp_orpar.machine.words import PROGRAM
from fcp_orpar.terms.hashes import blake2b

CODE_TOP = PROGRAM.word()
LABEL_TOP = PROGRAM.word()


class Decoded(NamedTuple):
    instruction: Instruction
    operands: list[int]

    def operands_of(self, kind: str) -> list[int]:
        return [
            value
            for each, value in zip(self.instruction.operands, self.operands, strict=True)
            if each == kind
        ]


@dataclass(eq=False, repr=False)
class Unit:
    code: bytes
    entries: dict[int, tuple[int, int]]  # label -> its offset in the code, and its arity

    @classmethod
    def read(cls, words: memoryview, header: int) -> Unit:
        size, count = words[header >> 3], words[(header >> 3) + 1]
        start = header + 16 + 8 * count
        entries = {}
        for label in words[(header >> 3) + 2 : start >> 3]:
            record = (L.LABELS >> 3) + label
            entries[label] = (words[record + (L.LABEL_PC >> 3)] - start, words[record + (L.LABEL_ARITY >> 3)])
        return cls(words[start >> 3 : start + size >> 3].tobytes(), entries)

    @cached_property
    def key(self) -> str:
        return blake2b(repr(self.entries).encode() + self.code, digest_size=12).hexdigest()

    def decode(self) -> dict[int, Decoded]:
        words = memoryview(self.code).cast("q")
        decoded = {}
        offset = 0
        while offset < len(self.code):
            instruction = instruction_of(words[offset >> 3])
            decoded[offset] = Decoded(
                instruction, words[(offset >> 3) + 1 : offset + instruction.size >> 3].tolist()
            )
            offset += instruction.size
        return decoded

    def listing(self) -> str:
        labels = {offset: f"label {label}:\n" for label, (offset, _) in self.entries.items()}
        return "\n".join(
            f"{labels.get(offset, '')}{offset:8} {each.instruction.function.__name__} "
            + ", ".join(map(str, each.operands))
            for offset, each in self.decode().items()
        )
