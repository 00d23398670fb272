"""Terms between Python and the machine's heap."""

from __future__ import annotations

import struct
from array import array
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from fcp_orpar.engine.atoms import Atoms, text_box
from fcp_orpar.engine.cycles import read_cyclic
from fcp_orpar.engine.memory import Memory
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import cells as C
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import ATOM, BOX, INT, LIST, NIL, REF, SMALL_MAX, SMALL_MIN, STRUCT
from fcp_orpar.machine.primitives.cycles import acyclic_term
from fcp_orpar.terms import CONS, String, Term, Value, Var, make_list
from fcp_orpar.terms.errors import PrologError, representation_error, resource_error
from fcp_orpar.terms.walk import count_variables

Variables: TypeAlias = dict[int, Var]  # by address
_H = R.H >> 3
_FLOAT_BOX = struct.Struct("qd")
_UNCHECKED_COMPOUNDS = 20_000  # a larger term might be cyclic, or a huge tree of few shared parts


def box_of(term: Value) -> bytes:
    if isinstance(term, float):
        return _FLOAT_BOX.pack(C.FLOAT_HEADER, term)
    if isinstance(term, String):
        return text_box(term)
    if isinstance(term, int):
        words = (term if term >= 0 else ~term).bit_length() // 64 + 1
        return struct.pack("q", C.header(C.BIG, words)) + term.to_bytes(8 * words, "little", signed=True)
    raise TypeError(f"{term!r} is not a Prolog term: use str, int, float, list, Term or Var")


class Heap:
    def __init__(self, memory: Memory, atoms: Atoms) -> None:
        self._memory = memory
        self._words = memory.words
        self._atoms = atoms

    def immediate(self, term: Value) -> int | None:
        kind = type(term)
        if kind is str:
            return self._atoms.cell(term)
        if kind is int:
            return term << 3 | INT if SMALL_MIN <= term <= SMALL_MAX else None
        return NIL if kind is list and not term else None

    def functor(self, name: str, arity: int) -> int:
        return arity << 35 | self._atoms.cell(name) | C.FUNCTOR

    def put(self, term: Value, variables: Variables | None = None) -> int:
        """Build a term on the heap. Its variables are fresh, except those in `variables`."""
        cell = self.immediate(term)
        if cell is None and (type(term) is float or type(term) is String):
            start, box = self._words[_H], box_of(term)
            if start + len(box) > self._memory[A.HEAP_END]:
                raise resource_error("memory")
            self._words[_H], cell = self._memory.write(start, box), start + BOX
        elif cell is None:
            start = self._words[_H]
            known = {variable: address for address, variable in variables.items()} if variables else {}
            content = self.encode(term, start, known)
            if start + 8 * len(content) > self._memory[A.HEAP_END]:
                raise resource_error("memory")
            self._words[start >> 3 : (start >> 3) + len(content)] = content
            self._words[_H] = start + 8 * len(content)
            cell = content[0]
        return cell

    def put_variables(self, term: Value, variables: Variables) -> None:
        """Make its fresh variables and add them to `variables`.

        They age from left to right, as those of `machine.reading` do, so that their standard order is the
        same on a worker that has not loaded it.
        """
        known = set(variables.values())
        for variable in count_variables(term):
            if variable not in known:
                variables[self.put(variable)] = variable

    def encode(self, term: Value, base: int, known: dict[Var, int]) -> array[int]:
        """The words of a term placed at `base`; the first is its cell."""
        words: list[Value] = [term]
        pending = [0]
        atom = self._atoms.cell
        while pending:
            slot = pending.pop()
            term = words[slot]
            kind = type(term)
            size = len(words)
            if kind is str:
                words[slot] = atom(term)
            elif kind is int and SMALL_MIN <= term <= SMALL_MAX:
                words[slot] = term << 3 | INT
            elif kind is Var:
                words[slot] = known.setdefault(term, base + 8 * slot)
            elif kind is Term:
                is_cell = term.name == CONS and len(term.args) == 2
                words[slot] = base + 8 * size + (LIST if is_cell else STRUCT)
                if not is_cell:
                    words.append(self.functor(term.name, len(term.args)))
                words += term.args
                pending += range(len(words) - 1, len(words) - 1 - len(term.args), -1)
            elif kind is list and term:
                first = words[slot] = base + 8 * size + LIST
                words += term * 2
                words[size::2] = term
                words[size + 1 :: 2] = [*range(first + 16, first + 16 * len(term), 16), NIL]
                pending += range(len(words) - 2, size - 1, -2)
            elif kind is list:
                words[slot] = NIL
            else:
                words[slot] = base + 8 * size + BOX
                words += array("q", box_of(term))
        return array("q", words)

    def get(self, cell: int, variables: Variables) -> Value:
        """The Python form of a term. Variables that are not in `variables` are added to it."""
        words = self._words
        while cell & 7 == REF and words[cell >> 3] != cell:
            cell = words[cell >> 3]
        tag = cell & 7
        if tag == INT:
            return cell >> 3
        if tag == ATOM:
            return self._atoms.by_number[cell >> 3] if cell != NIL else []
        if tag == BOX:
            return self._unbox(cell - BOX)
        if tag == REF:
            return variables.get(cell) or variables.setdefault(
                cell, Var(f"_G{cell - self._memory[A.HEAP] >> 3}")
            )
        return self._get_compound(cell, variables)

    def get_any(self, cell: int, variables: Variables) -> Value:
        """As `get`, but a cyclic term comes in the finite form of `terms.cycles`."""
        try:
            return self.get(cell, variables)
        except PrologError:
            return read_cyclic(
                self._memory, self._atoms.by_number, cell, lambda leaf: self.get(leaf, variables)
            )

    def key_at(self, cell: int) -> tuple[str, int]:
        names = self._atoms.by_number
        if cell & 7 == STRUCT:
            functor = self._words[cell >> 3]
            return names[C.functor_name(functor) >> 3], C.functor_arity(functor)
        return (CONS, 2) if cell & 7 == LIST else (names[cell >> 3], 0)

    def glimpse(self, roots: Sequence[int], most: int, variables: Variables) -> list[Value]:
        """These terms, with about `most` parts in all, the outermost, and `...` for the others."""
        words, cells, compounds = self._words, list(roots), []
        values: list[Value] = []
        for index, each in enumerate(cells):
            while each & 7 == REF and words[each >> 3] != each:
                each = words[each >> 3]
            if each & 7 not in (STRUCT, LIST):
                values.append(self.get(each, variables))
                continue
            values.append("...")
            if len(cells) < most:
                name, arity = self.key_at(each)
                first = (each >> 3) + (each & 7 == STRUCT)
                compounds.append((index, name, len(cells), arity))
                cells += words[first : first + arity].tolist()
        for index, name, first, arity in reversed(compounds):
            args = values[first : first + arity]
            values[index] = make_list(args[:1], args[1]) if (name, arity) == (CONS, 2) else Term(name, *args)
        return values[: len(roots)]

    def _unbox(self, address: int) -> Value:
        head = self._memory[address]
        if head == C.FLOAT_HEADER:
            return _FLOAT_BOX.unpack_from(self._memory.bytes, address)[1]
        if C.header_kind(head) == C.BIG:
            return int.from_bytes(
                self._memory.read(address + 8, address + C.header_bytes(head)), "little", signed=True
            )
        content = self._memory.read(address + 16, address + 16 + 4 * self._memory[address + 8])
        return String(content.decode("utf-32-le", "surrogatepass"))

    def _get_compound(self, root: int, variables: Variables) -> Value:
        """Depth first. A frame is a compound, the values of its parts so far, and its other parts."""
        words, names = self._words, self._atoms.by_number
        budget = _UNCHECKED_COMPOUNDS
        finished: dict[int, Value] | None = None
        frames: list[tuple[int, list[Value], Iterator[int]]] = []
        values: list[Value] = []
        compound, remaining = 0, iter([root])
        while True:
            for cell in remaining:
                while cell & 7 == REF and words[cell >> 3] != cell:
                    cell = words[cell >> 3]
                tag = cell & 7
                if tag == INT:
                    values.append(cell >> 3)
                elif tag == ATOM:
                    values.append(names[cell >> 3] if cell != NIL else [])
                elif tag != STRUCT and tag != LIST:
                    values.append(self.get(cell, variables))
                elif finished is not None and cell in finished:
                    values.append(finished[cell])
                else:
                    frames.append((compound, values, remaining))
                    compound, values = cell, []
                    parts = self._parts(cell, budget if finished is None else -1)
                    budget -= len(parts)
                    if budget <= 0 and finished is None:
                        self._refuse_cycle(root)
                        finished, parts = {}, self._parts(cell, -1)
                    remaining = iter(parts)
                    break
            else:
                if not frames:
                    return values[0]
                if compound & 7 == STRUCT:
                    value: Value = Term(names[words[compound >> 3] >> 3 & 0xFFFFFFFF], *values)
                else:
                    tail = values.pop()
                    value = values if type(tail) is list else make_list(values, tail)
                if finished is not None:
                    finished[compound] = value
                compound, values, remaining = frames.pop()
                values.append(value)

    def _parts(self, compound: int, most: int) -> list[int]:
        """A structure's arguments, or up to `most` elements of a list and then its tail."""
        words = self._words
        index = compound >> 3
        if compound & 7 == STRUCT:
            return words[index + 1 : index + 1 + (words[index] >> 35)].tolist()
        parts = []
        while compound & 7 == LIST and most:
            parts.append(words[compound >> 3])
            compound = words[(compound >> 3) + 1]
            while compound & 7 == REF and words[compound >> 3] != compound:
                compound = words[compound >> 3]
            most -= 1
        parts.append(compound)
        return parts

    def _refuse_cycle(self, cell: int) -> None:
        if self._memory.call(acyclic_term, cell) != L.NEXT:
            raise representation_error("acyclic_term")
