"""The code of a clause whose calls of woken goals and arithmetic constraints are made only if they must be.

Such a call is a detour: it saves the live variables, and afterwards puts each back in the register that it
came from, so the code that follows is the same either way. `waking` says where they go.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from fcp_orpar.compiler.assembler import Assembly, Place
from fcp_orpar.compiler.bodies import ClauseWriter
from fcp_orpar.compiler.constraints import COMPARISONS, UNBOUND_OR_INTEGER, as_arithmetic
from fcp_orpar.compiler.forms import ASSUME, Clause, Goal, Symbols, occurrences
from fcp_orpar.compiler.inlined import TYPE_TESTS
from fcp_orpar.compiler.waking import QUIET, WAKE_IF_NEEDED
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.instructions import control, data, system, tests
from fcp_orpar.terms import Value, Var


class DetourWriter(ClauseWriter):
    def __init__(self, code: Assembly, clause: Clause, symbols: Symbols, first_temporary: int) -> None:
        super().__init__(code, clause, symbols, first_temporary)
        self.otherwise = Place()  # where a guard's assumption goes if it is wrong

    def inline(self, goal: Goal) -> None:
        if goal.name == ASSUME:
            self._test(Goal(goal.args[0], goal.args[1:]), self.otherwise)
        elif goal.name == WAKE_IF_NEEDED:
            self._fork(goal, L.RETURN, lambda slow, join: self.code.emit(system.if_quiet, join))
        elif goal.name in COMPARISONS:
            label = self.symbols.label_of(goal.name, 2)
            assert label is not None
            self._fork(goal, label, lambda slow, join: self._calculate(goal, slow, join))
        else:
            super().inline(goal)

    def _test(self, test: Goal, otherwise: Place) -> None:
        if test.name == QUIET:
            self.code.emit(system.if_quiet, onward := Place())
            self.code.emit(control.goto, otherwise)
            self.code.place(onward)
        elif test.name == UNBOUND_OR_INTEGER:
            kinds = TYPE_TESTS["var"] | TYPE_TESTS["integer"]
            self.code.emit(tests.test_kind, self.operand(test.args[0]), kinds, otherwise)
        else:
            usual, self.on_failure = self.on_failure, (otherwise, otherwise)
            super().inline(test)
            self.on_failure = usual

    def _calculate(self, constraint: Goal, slow: Place, join: Place) -> None:
        arithmetic = as_arithmetic(constraint, {*self.registers, *self.slots})
        assert arithmetic is not None
        for test in arithmetic.tests:
            self._test(test, slow)
        result, expression = arithmetic.goal.args
        if self.is_new(result):
            self.begin(constraint)
            self.evaluate_into(value := Var(), expression)
            self.code.emit(data.move, self.introduce(result), self.registers[value])
        else:
            super().inline(arithmetic.goal)
        self.code.emit(control.goto, join)

    def _fork(self, goal: Goal, label: int, quick_way: Callable[[Place, Place], None]) -> None:
        position = next(number for number, each in enumerate(self.clause.goals) if each is goal)
        self.load_cells()
        registers = {
            variable: self.bound.get(register, register)
            for variable, register in self.registers.items()
            if self.last_use.get(variable, -1) >= position
        }
        bound = {register: register for register in registers.values() if register in self.bound}
        slow, join = Place(), Place()

        def start(place: Place | None, known: dict[Var, int]) -> None:
            if place is not None:
                self.code.place(place)
            self.registers, self.cells, self.matched = dict(known), {}, []
            self.bound = {register: register for register in known.values() if register in bound}

        start(None, registers)
        fresh = [variable for variable in occurrences(goal.args) if self.is_new(variable)]
        quick_way(slow, join)
        start(slow, registers)
        sources = [self.value(arg) for arg in goal.args]
        registers |= {variable: self.registers[variable] for variable in fresh}
        live = {each: register for each, register in registers.items() if self.last_use[each] > position}
        if position == len(self.clause.goals) - 1:
            self.last_call(goal._replace(label=label), sources)
        else:
            self._detour(goal._replace(label=label), sources, position, live)
        start(join, live)

    def _detour(self, goal: Goal, sources: list[int], position: int, live: dict[Var, int]) -> None:
        """Its slots are its own, since the quick way does not fill them."""
        emit, kept = self.code.emit, sorted(set(live.values()))
        earlier: dict[Value, int] = {} if self.frame is None else self.slots
        slots: Sequence[int] = [L.FIRST_SLOT - 8 * (len(earlier) + number) for number in range(len(kept))]
        in_use = [slot for each, slot in earlier.items() if self.last_use[each] > position]
        if self.frame is None:
            emit(control.allocate, size := 16 + 8 * len(slots))
            self.code.growth = max(self.code.growth, size)
        for slot, register in zip(slots, kept, strict=True):
            emit(data.store_slot, slot, register)
            earlier[unnamed := Var()] = slot
            self.last_use[unnamed] = position
        self.call_and_return(goal, sources, [*in_use, *slots])
        for slot, register in zip(slots, kept, strict=True):
            emit(data.load_slot, register, slot)
        if self.frame is None:
            emit(control.deallocate)
