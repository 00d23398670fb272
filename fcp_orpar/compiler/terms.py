"""The code that builds terms and matches them, within one stretch of a clause between calls."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container
from itertools import count
from math import inf

from fcp_orpar.compiler.assembler import Assembly, Place
from fcp_orpar.compiler.forms import Symbols, is_compound, is_list_cell, parts
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import LIST, NIL, STRUCT
from fcp_orpar.machine.instructions import control, data
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import representation_error

_LARGEST_WRITTEN = 12  # a ground term of more cells is copied from an image, if it cannot be shared
_DEEPEST_MATCHED = 4  # a deeper part of a pattern is built and then unified
_WIDEST_MATCHED = 10  # and so is a wider one
_WALKED = range(4, 49)  # a list of so many elements is matched along its spine


def _ground_parts(term: Value) -> dict[int, float]:
    """The sizes of the ground compounds in a term, by id."""
    compounds = [(term, _children(term))]
    for _, children in compounds:
        for each in children:
            if type(each) is Term:
                compounds.append((each, each.args))
            elif type(each) is list and each:
                compounds.append((each, each))
    sizes: dict[int, float] = {}
    ground = {}
    for compound, children in reversed(compounds):
        size: float = len(children) + (len(children) if compound is children else 1)
        for each in children:
            if type(each) is Var:
                size = inf
                break
            size += sizes.get(id(each), 0)
        sizes[id(compound)] = size
        if size < inf:
            ground[id(compound)] = size
    return ground


def _is_same(left: Value, right: Value) -> bool:
    if type(left) is not type(right) or (type(left) is Term and left.name != right.name):
        return False
    return Term("", left) == Term("", right)


def _spine(term: Value) -> tuple[list[Value], Value]:
    """The first elements of a list, and what follows them."""
    elements: list[Value] = []
    while is_list_cell(term) and len(elements) < _WALKED.stop:
        element, term = parts(term)[1]
        elements.append(element)
    return elements, term


def _children(compound: Value) -> Value:
    return compound.args if type(compound) is Term else compound


class TermWriter:
    def __init__(self, code: Assembly, symbols: Symbols, counts: Counter[Var], first_temporary: int) -> None:
        self.code = code
        self.symbols = symbols
        self.counts = counts
        self.first_temporary = self._next = first_temporary
        self.registers: dict[Var, int] = {}
        self.slots: dict[Var, int] = {}  # variables that are in the environment
        self.cells: dict[Var, tuple[int, int]] = {}  # those still in a structure: its register, and where
        self.bound: dict[int, int] = {}  # a register -> one that holds its value, known not to be a variable
        self.matched: list[tuple[Value, int]] = []  # arguments of the head, which need not be built again
        self.results: set[Var] = set()  # those that an earlier call is likely to have bound
        self.protected = 0  # registers below this hold arguments that another clause may need
        self.on_failure: tuple[int | Place, int | Place] = (L.FAIL, L.FAIL)
        self.dirty = False  # something may have been bound or built since the call
        self.built = 0
        self._assigned: dict[Var, int] = {}

    @property
    def fail(self) -> int | Place:
        return self.on_failure[self.dirty]

    def forget_registers(self) -> None:
        self.registers, self.cells, self.bound, self._assigned = {}, {}, {}, {}
        self.matched = []
        self._next = self.first_temporary
        self.built = 0

    def temporary(self) -> int:
        if self._next == L.MAX_REGISTERS:
            raise representation_error("clause_size")
        self._next += 1
        return self._next - 1

    def is_new(self, term: Value) -> bool:
        return type(term) is Var and not (term in self.registers or term in self.slots or term in self.cells)

    def introduce(self, variable: Var) -> int:
        """Both ways of matching a compound must leave a new variable in the same register."""
        if variable not in self._assigned:
            self._assigned[variable] = self.temporary()
        self.registers[variable] = self._assigned[variable]
        return self._assigned[variable]

    def value(self, term: Value) -> int:
        """A register that holds the term."""
        if type(term) is Var and not self.is_new(term):
            if term in self.cells and term not in self.registers:
                self.code.emit(data.load_cell, self.introduce(term), *self.cells[term])
            elif term not in self.registers:
                self.code.emit(data.load_slot, self.introduce(term), self.slots[term])
            return self.bound.get(self.registers[term], self.registers[term])
        if type(term) is Var:
            register = self.introduce(term)
            self.code.emit(data.put_pointer, register, 0)
            self.code.emit(data.set_pointer, 0, 0)
            self._claim(8)
            return register
        for pattern, register in self.matched:
            if _is_same(pattern, term):
                return register
        register = self.temporary()
        self.bound[register] = register
        ground = _ground_parts(term) if is_compound(term) else {}
        cell = self._constant(term, ground)
        if cell is not None:
            self.code.emit(data.put_constant, register, cell)
        else:
            self._build(term, register, ground)
        return register

    def load_cells(self) -> None:
        for variable in self.cells:
            self.value(variable)

    def _constant(self, term: Value, ground: Container[int]) -> int | None:
        if is_compound(term) and not (self.symbols.shares_constants and id(term) in ground):
            return None
        return self.symbols.immediate(term) or self.symbols.constant(term)

    def dereferenced(self, register: int) -> int:
        if register in self.bound:
            return self.bound[register]
        if register < self.protected and self.dirty:
            copy = self.temporary()
            self.code.emit(data.move, copy, register)
            register = copy
        self.code.emit(data.dereference, register)
        return register

    def _claim(self, size: int) -> None:
        self.code.emit(data.claim, size)
        self.grow(size)

    def grow(self, size: int) -> None:
        self.dirty = True
        self.built += size
        self.code.growth = max(self.code.growth, self.built)

    def _put_image(self, term: Value, register: int) -> None:
        address, size = self.symbols.image(term)
        self.code.emit(data.put_image, register, address, size)
        self.grow(size)

    def _build(self, term: Value, register: int, ground: dict[int, float]) -> None:
        """Lay the term out breadth first above the heap top, and claim it all at once."""
        images = {key for key, size in ground.items() if size > _LARGEST_WRITTEN}
        if id(term) in images:
            self._put_image(term, register)
            return
        cells: list[tuple[int, Value]] = []
        fixed: list[tuple[int, int, bool]] = []  # an offset, its word, and whether that is a pointer
        pointer, size = self._lay_out(term, 0, cells, fixed)
        simple = []
        for offset, part in cells:
            if type(part) is Var:
                simple.append((offset, part))
            elif (cell := self._constant(part, ground)) is not None:
                fixed.append((offset, cell, False))
            elif id(part) in images:
                simple.append((offset, Var()))
                self._put_image(part, self.introduce(simple[-1][1]))
            else:
                inner, size = self._lay_out(part, size, cells, fixed)
                fixed.append((offset, inner, True))
        for offset, word, is_pointer in fixed:
            self.code.emit(data.set_pointer if is_pointer else data.set_constant, offset, word)
        for offset, variable in sorted(simple, key=lambda pair: pair[0]):
            self._set_variable(offset, variable)
        self.code.emit(data.put_pointer, register, pointer)
        self._claim(size)

    def _lay_out(
        self, term: Value, at: int, cells: list[tuple[int, Value]], fixed: list[tuple[int, int, bool]]
    ) -> tuple[int, int]:
        """Place one compound. Returns the pointer to it and the offset after it."""
        if type(term) is list:
            end = at + 16 * len(term)
            cells += zip(range(at, end, 16), term, strict=True)
            fixed += [(tail, tail + 8 + LIST, True) for tail in range(at + 8, end - 8, 16)]
            fixed.append((end - 8, NIL, False))
            return at + LIST, end
        if is_list_cell(term):
            cells += [(at, term.args[0]), (at + 8, term.args[1])]
            return at + LIST, at + 16
        fixed.append((at, self.symbols.functor(term.name, len(term.args)), False))
        cells += [(at + 8 + 8 * number, arg) for number, arg in enumerate(term.args)]
        return at + STRUCT, at + 8 + 8 * len(term.args)

    def _set_variable(self, offset: int, variable: Var) -> None:
        if not self.is_new(variable):
            register = self.value(variable)
            if variable in self.results:  # or all who read the new term would have to follow the reference
                register = self.dereferenced(register)
            self.code.emit(data.set_value, offset, register)
            return
        self.code.emit(data.set_pointer, offset, offset)
        if self.counts[variable] > 1:
            self.code.emit(data.put_pointer, self.introduce(variable), offset)

    def unify(self, register: int, pattern: Value, depth: int = 0) -> None:
        if self.is_new(pattern):
            self.registers[pattern] = register
            return
        cell = self.symbols.immediate(pattern)
        if cell is not None:
            self.code.emit(data.get_constant, self.dereferenced(register), cell, self.fail)
        elif depth == 0 and self.is_wide_and_open(pattern):
            self._open(self.dereferenced(register), pattern)
        elif is_compound(pattern) and depth < _DEEPEST_MATCHED and self._is_small(pattern):
            is_long = is_list_cell(pattern) and len(_spine(pattern)[0]) in _WALKED
            match = self._walk if is_long else self._match
            match(self.dereferenced(register), pattern, depth)
        else:
            other = self.dereferenced(self.value(pattern))
            subject = self.dereferenced(register)
            if self.protected and depth > 0 and type(pattern) is Var and not self.dirty:
                self.code.emit(data.if_clash, subject, other, self.fail)
            self.dirty = True  # it can fail half way
            self.code.emit(data.get_value, subject, other, self.fail)
        self.dirty = True

    def _is_small(self, pattern: Value) -> bool:
        if type(pattern) is Term and len(pattern.args) > _WIDEST_MATCHED:
            return False
        if not self.symbols.shares_constants or Var in map(type, _children(pattern)):
            return True
        return _ground_parts(pattern).get(id(pattern), 0) <= _WIDEST_MATCHED

    def is_wide_and_open(self, pattern: Value) -> bool:
        if type(pattern) is not Term or len(pattern.args) <= _WIDEST_MATCHED:
            return False
        return 2 * sum(map(self.is_new, pattern.args)) > len(pattern.args)

    def _open(self, register: int, pattern: Term) -> None:
        """Match a wide structure in one stream, and leave its new variables in it until they are used."""
        code, name = self.code, self.symbols.functor(pattern.name, len(pattern.args))
        structure, build, read = self.temporary(), Place(), Place()
        code.emit(data.move, structure, register)
        code.emit(data.if_variable, register, build)
        code.emit(data.match_functor, register, name, self.fail)
        code.emit(control.goto, read)
        code.place(build)
        code.emit(data.put_fresh, structure, name)
        code.emit(data.bind, register, structure)
        self.grow(8 + 8 * len(pattern.args))
        code.place(read)
        for offset, arg in zip(count(8 - STRUCT, 8), pattern.args):
            if self.is_new(arg):
                self.cells[arg] = (structure, offset)
            else:
                code.emit(data.load_cell, part := self.temporary(), structure, offset)
                self.unify(part, arg, 1)

    def _match_part(self, compound: int, offset: int, pattern: Value, depth: int) -> None:
        if not self.is_new(pattern):
            self.code.emit(data.load_cell, part := self.temporary(), compound, offset)
            self.unify(part, pattern, depth)
        elif self.counts[pattern] > 1:
            self.code.emit(data.load_cell, self.introduce(pattern), compound, offset)

    def _walk(self, register: int, pattern: Value, depth: int) -> None:
        """Take a list apart. If it ends in a variable, the whole pattern is built and unified after all."""
        code, cell, (elements, tail) = self.code, register, _spine(pattern)
        build, done, rest = Place(), Place(), self.temporary()
        registers, bound = self.registers.copy(), self.bound.copy()
        for number, element in enumerate(elements):
            if number:
                code.emit(data.load_cell, rest, cell, 8 - LIST)
                code.emit(data.dereference, cell := rest)
            code.emit(data.if_variable, cell, build)
            code.emit(data.match_list, cell, self.fail)
            self._match_part(cell, -LIST, element, depth + 1)
        self._match_part(cell, 8 - LIST, tail, depth + 1)
        code.emit(control.goto, done)
        code.place(build)
        self.registers, self.bound = registers, bound.copy()
        code.emit(data.get_value, self.dereferenced(self.value(pattern)), register, self.fail)
        self.bound = bound
        code.place(done)

    def _match(self, register: int, pattern: Value, depth: int) -> None:
        """One stream of code takes a compound apart; another builds it for a variable."""
        code = self.code
        build, done = Place(), Place()
        registers, bound = self.registers.copy(), self.bound.copy()
        name, args = parts(pattern)
        code.emit(data.if_variable, register, build)
        if is_list_cell(pattern):
            first = -LIST
            code.emit(data.match_list, register, self.fail)
        else:
            first = 8 - STRUCT
            code.emit(data.match_functor, register, self.symbols.functor(name, len(args)), self.fail)
        for number, arg in enumerate(args):
            self._match_part(register, first + 8 * number, arg, depth + 1)
        code.emit(control.goto, done)
        code.place(build)
        self.registers, self.bound = registers, bound.copy()
        code.emit(data.bind, register, self.value(pattern))
        self.bound = bound
        code.place(done)
