"""The code that chooses among a procedure's clauses. `machine.instructions.choice` has the scheme.

call:   count the call; narrow the set of clauses by the indexed arguments
clause: skip it if it is not in the set; head and guards; neck; body
retry:  pop the choice point, and go on with the clauses left in it
steer:  for a tracer, push the choice point without trying any clause
"""

from __future__ import annotations

from functools import partial

from fcp_orpar.compiler.assembler import Assembly, Place
from fcp_orpar.compiler.bodies import ClauseWriter
from fcp_orpar.compiler.forms import Procedure, Symbols, occurrences
from fcp_orpar.compiler.indexing import Index, choose_indexes
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.instructions import choice, control, data, system

_LONGEST_CHAIN = 4  # with more clauses, a switch finds the next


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
        self.switch = Place()
        self.retry_label = 0

    def emit(self) -> None:
        code, procedure = self.code, self.procedure
        if self.count < 2:
            code.enter(procedure.label, 0, procedure.arity)
            code.emit(control.tick, procedure.label, procedure.arity)
            if not self.count:
                code.emit(control.backtrack)
            for clause in procedure.clauses:
                ClauseWriter(code, clause, self.symbols, self.arguments).write(lambda commits: None)
            return
        self.retry_label, steer_label = self.symbols.new_label(), self.symbols.new_label()
        used = occurrences(arg for clause in procedure.clauses for goal in clause.goals for arg in goal.args)
        cuts = any(clause.level in used or clause.depth in used for clause in procedure.clauses)
        kind = L.CLAUSES | procedure.kind | L.CUTS * cuts
        indexes = choose_indexes(procedure, self.symbols)
        code.enter(procedure.label, kind, procedure.arity, steer=steer_label)
        code.emit(control.tick, procedure.label, procedure.arity)
        self.begin(indexes, self.next_from(0), shortcuts=True)
        self.emit_switch()
        for number in range(self.count):
            self.emit_clause(number)
        self.emit_exhausted()
        code.enter(self.retry_label, kind)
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

            def then(keep: int, after: Place = after) -> Place:
                decided = shortcuts and keep & (keep - 1) == 0
                return self.starts[keep.bit_length() - 1] if decided else after

            code.emit(data.dereference, index.argument)
            code.emit(data.if_variable, index.argument, after)
            if index.lists is not None:
                code.emit(choice.case_list, index.argument, self.clauses, index.lists, then(index.lists))
            key = self.key if index.has_functors else index.argument
            if index.has_functors:
                code.emit(choice.get_key, key, index.argument)
            for value, keep in index.keys.items():
                code.emit(choice.case_key, key, value, self.clauses, keep, then(keep))
            code.emit(choice.case_other, self.clauses, index.others, then(index.others))
            code.place(after)
        code.emit(control.goto, done)

    def emit_switch(self) -> None:
        if self.count > _LONGEST_CHAIN:
            self.code.place(self.switch)
            self.code.emit(choice.first_clause, self.key, self.clauses)
            for number in range(self.count):
                self.code.emit(choice.if_equal, self.key, number, self.starts[number])
            self.code.emit(control.goto, self.starts[-1])

    def emit_clause(self, number: int) -> None:
        code = self.code
        following = self.next_from(number + 1)
        code.place(self.starts[number])
        code.emit(choice.enter_clause, self.clauses, 1 << number, following)
        writer = ClauseWriter(code, self.procedure.clauses[number], self.symbols, self.key + 1)
        if number == self.count - 1:
            writer.write(lambda commits: self.emit_neck(number, True))
            return
        undo = Place()
        writer.write(partial(self.emit_neck, number), following, undo)
        code.place(undo)
        code.emit(choice.undo_to_mark, self.heap, self.trail)
        code.emit(control.goto, following)

    def emit_neck(self, number: int, commits: bool) -> None:
        code = self.code
        if number > 0:
            code.emit(choice.note_clause, self.again, number)
        if commits:
            return
        link, body = Place(), Place()
        code.emit(choice.if_equal, self.clauses, 0, body)
        if number > 0:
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
