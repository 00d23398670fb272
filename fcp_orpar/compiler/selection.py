"""The code that chooses among a procedure's clauses. `machine.instructions.choice` has the scheme.

call:   count the call; narrow the set of clauses by the indexed arguments
clause: skip it if it is not in the set; head and guards; neck; body
retry:  pop the choice point, and go on with the clauses left in it
steer:  for a tracer, push the choice point without trying any clause
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from fcp_orpar.compiler.assembler import Assembly, Place
from fcp_orpar.compiler.detours import DetourWriter
from fcp_orpar.compiler.forms import Clause, Procedure, Symbols, is_compound, variables_in
from fcp_orpar.compiler.indexing import Index, choose_indexes
from fcp_orpar.compiler.orderings import Ordering, Site, choose_ordering
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import LIST, STRUCT, small
from fcp_orpar.machine.instructions import choice, control, data, system
from fcp_orpar.terms import CONS

_LONGEST_CHAIN = 4  # with more clauses, a switch finds the next
_MOST_CASES = 14  # LLVM makes a jump table of these, but the interpreter tries them in turn


class _Selector:
    def __init__(self, code: Assembly, procedure: Procedure, symbols: Symbols) -> None:
        self.code = code
        self.procedure = procedure
        self.symbols = symbols
        self.count = len(procedure.clauses)
        self.size = L.CHOICE_SIZE + 8 * procedure.arity
        calls = (len(goal.args) for clause in procedure.clauses for goal in clause.goals if goal.label)
        self.arguments = max(procedure.arity, *calls, 0)
        self.clauses, self.again, self.heap, self.trail, self.key = range(self.arguments, self.arguments + 5)
        self.starts = [Place() for _ in range(self.count + 1)]
        self.heads = [Place() for _ in range(self.count)]
        self.switch = Place()
        self.retry_label = 0
        self.ordering = choose_ordering(procedure)
        self.is_table = self.count > _LONGEST_CHAIN and all(map(self.is_row, procedure.clauses))

    def is_row(self, clause: Clause) -> bool:
        constant = self.symbols.shares_constants or not any(map(is_compound, clause.args))
        return constant and not clause.goals and not variables_in(clause.args)

    def emit(self) -> None:
        code, procedure = self.code, self.procedure
        if self.count < 2:
            code.enter(procedure.label, 0, procedure.arity)
            code.emit(control.tick, procedure.label, procedure.arity)
            code.meter(procedure.label, is_call=True)
            if not self.count:
                code.emit(control.backtrack)
            for clause in procedure.clauses:
                DetourWriter(code, clause, self.symbols, self.arguments).write(lambda commits: None)
            return
        self.retry_label, steer_label = self.symbols.new_label(), self.symbols.new_label()
        used = {
            *variables_in(arg for clause in procedure.clauses for goal in clause.goals for arg in goal.args)
        }
        cuts = any(clause.level in used or clause.depth in used for clause in procedure.clauses)
        kind = L.CLAUSES | procedure.kind | L.CUTS * cuts
        indexes = choose_indexes(procedure, self.symbols)
        code.enter(procedure.label, kind, procedure.arity, steer=steer_label)
        code.emit(control.tick, procedure.label, procedure.arity)
        code.meter(procedure.label, is_call=True)
        self.begin(indexes, self.next_from(0), shortcuts=not self.is_table)
        if self.is_table:
            self.emit_rows()
        else:
            self.emit_switch()
            for number in range(self.count):
                self.emit_clause(number)
        self.emit_exhausted()
        code.enter(self.retry_label, kind)
        code.meter(procedure.label)
        self.emit_retry()
        code.enter(steer_label, interpreted=True)
        self.emit_steer(indexes)

    def next_from(self, number: int) -> Place:
        return self.switch if self.count - number > _LONGEST_CHAIN else self.starts[number]

    def begin(self, indexes: list[Index], done: Place, shortcuts: bool) -> None:
        code = self.code
        code.emit(data.put_constant, self.clauses, (1 << self.count) - 1)
        code.emit(data.put_constant, self.again, 0)
        code.emit(choice.mark, self.heap, self.trail)
        for index in indexes:
            after = Place()
            case = partial(self.case, shortcuts, index is indexes[0], after)
            term = self.emit_site(Site(index.argument, (CONS, 2) if index.inside else None), self.key, after)
            code.emit(data.if_variable, term, after)
            if index.lists is not None:
                code.emit(choice.case_list, term, self.clauses, *case(index.lists))
            key = self.key if index.has_functors else term
            if index.has_functors:
                code.emit(choice.get_key, key, term)
            is_looked_up = self.is_table and self.emit_lookup(key, index)
            for values in () if is_looked_up else self.narrow(key, list(index.keys)):
                for value in values:
                    code.emit(choice.case_key, key, value, self.clauses, *case(index.keys[value]))
                code.emit(choice.case_other, self.clauses, *case(index.others))
            code.place(after)
        if self.ordering is not None:
            self.emit_ordering(self.ordering, done)
        code.emit(control.goto, done)

    def emit_lookup(self, key: int, index: Index) -> bool:
        """If the keys differ in their low bits, as small numbers and atoms that were read together do."""
        count = len(index.keys)
        for size in (2 << count.bit_length() << more for more in range(4) if count > _LONGEST_CHAIN):
            slots = {value >> 3 & size - 1: (value, keep) for value, keep in index.keys.items()}
            if len(slots) == count:
                table = self.symbols.column(
                    [word for slot in range(size) for word in slots.get(slot, (0, 0))]
                )
                self.code.emit(choice.case_table, key, self.clauses, table, 8 * (size - 1), index.others)
                return True
        return False

    def narrow(self, register: int, values: list[int]) -> Iterator[list[int]]:
        """Emit a binary search that leaves a few values. The code for each few must not run on."""
        if len(values) <= _MOST_CASES:
            yield values
            return
        values, lower = sorted(values), Place()
        half = len(values) // 2
        self.code.emit(choice.if_below, register, values[half], lower)
        yield from self.narrow(register, values[half:])
        self.code.place(lower)
        yield from self.narrow(register, values[:half])

    def case(self, shortcuts: bool, is_first: bool, otherwise: Place, keep: int) -> tuple[int, Place]:
        """What an index keeps, and where it goes on: straight to a clause if it leaves only that one."""
        if not shortcuts or keep & (keep - 1):
            return keep, otherwise
        number = keep.bit_length() - 1
        return (0, self.heads[number]) if is_first and keep else (keep, self.starts[number])

    def emit_ordering(self, ordering: Ordering, otherwise: Place) -> None:
        left = self.emit_site(ordering.left, self.key, otherwise)
        right = self.emit_site(ordering.right, self.key + 1, otherwise)
        self.code.emit(choice.case_order, left, right, self.clauses, *ordering.keep.values())

    def emit_site(self, site: Site | int, spare: int, otherwise: Place) -> int:
        code = self.code
        if not isinstance(site, Site):
            code.emit(data.put_constant, spare, small(site))
            return spare
        code.emit(data.dereference, site.argument)
        if site.functor is None:
            return site.argument
        if site.functor == (CONS, 2):
            code.emit(data.match_list, site.argument, otherwise)
            code.emit(data.load_cell, spare, site.argument, 8 * site.inner - LIST)
        else:
            code.emit(data.match_functor, site.argument, self.symbols.functor(*site.functor), otherwise)
            code.emit(data.load_cell, spare, site.argument, 8 * site.inner + 8 - STRUCT)
        code.emit(data.dereference, spare)
        return spare

    def emit_rows(self) -> None:
        """Ground facts stay data, and one loop tries them."""
        code, symbols, undo = self.code, self.symbols, Place()
        term, constant = self.key + 1, self.key + 2
        for place in (self.switch, *self.starts[:-1]):
            code.place(place)
        code.emit(choice.take_row, self.key, self.clauses, self.starts[-1])
        for argument, column in enumerate(
            zip(*(clause.args for clause in self.procedure.clauses), strict=True)
        ):
            immediates = [symbols.immediate(each) for each in column]
            cells = [cell or symbols.constant(each) for cell, each in zip(immediates, column, strict=True)]
            code.emit(data.load_from_row, constant, self.key, symbols.column(cells))
            code.emit(data.move, term, argument)
            code.emit(data.dereference, term)
            code.emit(data.get_immediate if all(immediates) else data.get_value, term, constant, undo)
        self.emit_neck(None, False)
        code.emit(control.proceed)
        code.place(undo)
        code.emit(choice.undo_to_mark, self.heap, self.trail)
        code.emit(control.goto, self.switch)

    def emit_switch(self) -> None:
        if self.count > _LONGEST_CHAIN:
            self.code.place(self.switch)
            self.code.emit(choice.first_clause, self.key, self.clauses)
            for numbers in self.narrow(self.key, list(range(self.count))):
                for number in numbers:
                    self.code.emit(choice.if_equal, self.key, number, self.starts[number])
                self.code.emit(control.goto, self.starts[-1])

    def emit_clause(self, number: int) -> None:
        code = self.code
        following = self.next_from(number + 1)
        code.place(self.starts[number])
        code.emit(choice.enter_clause, self.clauses, 1 << number, following)
        code.place(self.heads[number])
        clause = self.procedure.clauses[number]
        writer = DetourWriter(code, clause, self.symbols, self.key + 1)
        if number == self.count - 1:
            writer.write(lambda commits: self.emit_neck(number, True))
            return
        undo = Place()
        writer.write(partial(self.emit_neck, number), following, undo)
        if clause.general is not None:
            code.place(writer.otherwise)
            code.emit(choice.undo_to_mark, self.heap, self.trail)
            writer = DetourWriter(code, clause.general, self.symbols, self.key + 1)
            writer.write(partial(self.emit_neck, number), following, undo)
        code.place(undo)
        code.emit(choice.undo_to_mark, self.heap, self.trail)
        code.emit(control.goto, following)

    def emit_neck(self, number: int | None, commits: bool) -> None:
        """With no number, it is in the key register."""
        code = self.code
        if number:
            code.emit(data.put_constant, self.key, number)
        if number != 0:
            code.emit(choice.note_clause, self.again, self.key)
        if commits:
            return
        link, body = Place(), Place()
        code.emit(choice.if_equal, self.clauses, 0, body)
        if number != 0:
            code.emit(choice.if_equal, self.again, 1, link)
        self.emit_frame()
        code.place(link)
        code.emit(choice.link_choice, self.size, self.clauses)
        code.place(body)

    def emit_frame(self) -> None:
        for argument in range(self.procedure.arity):
            self.code.emit(choice.save_argument, argument)
        self.code.emit(choice.write_choice, self.size, self.retry_label, self.heap, self.trail)

    def emit_exhausted(self) -> None:
        """If only foreign clauses are left, the choice point stays, to stand for them."""
        self.code.place(self.starts[-1])
        self.code.emit(choice.if_equal, self.again, 0, L.FAIL)
        self.code.emit(choice.if_equal, self.clauses, 0, L.FAIL)
        self.code.emit(choice.link_choice, self.size, self.clauses)
        self.code.emit(control.backtrack)

    def emit_retry(self) -> None:
        code = self.code
        code.emit(choice.retry, self.size, self.clauses)
        for argument in range(self.procedure.arity):
            code.emit(choice.load_argument, argument)
        code.emit(data.put_constant, self.again, 1)
        code.emit(choice.mark, self.heap, self.trail)
        code.emit(control.goto, self.next_from(1))

    def emit_steer(self, indexes: list[Index]) -> None:
        push = Place()
        self.begin(indexes, push, shortcuts=False)
        self.code.place(push)
        self.emit_frame()
        self.code.emit(choice.link_choice, self.size, self.clauses)
        self.code.emit(system.stop_for, L.STEERED, 0)


def emit_procedure(code: Assembly, procedure: Procedure, symbols: Symbols) -> None:
    code.growth = max(code.growth, 8 * procedure.arity)
    _Selector(code, procedure, symbols).emit()
