"""The code of one clause: head, guards, neck and goals.

Variables live in registers. Before a call, those that are needed after it go to the environment, which
is allocated at the first such call; they are loaded again where they are next used.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence

from fcp_orpar.compiler.assembler import Assembly, Place
from fcp_orpar.compiler.forms import (
    Clause,
    Goal,
    Site,
    Symbols,
    is_compound,
    variables_in,
)
from fcp_orpar.compiler.inlined import NUMBER_TESTS, OPERATIONS, ORDER_TESTS, TYPE_TESTS
from fcp_orpar.compiler.terms import TermWriter
from fcp_orpar.compiler.usual import Case, usual_cases
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import NIL, known_atom
from fcp_orpar.machine.frames import TEST_SHIFT
from fcp_orpar.machine.instructions import arithmetic, choice, control, data, meters, tests
from fcp_orpar.machine.primitives.definition import PRIMITIVE_NUMBERS
from fcp_orpar.terms import Term, Value, Var

_DEEPEST_EXPRESSION = 50


class ClauseWriter(TermWriter):
    def __init__(self, code: Assembly, clause: Clause, symbols: Symbols, first_temporary: int) -> None:
        every = variables_in(clause.args)
        self.last_use: dict[Var, int] = {}
        for position, goal in enumerate(clause.goals):
            every += (used := variables_in(goal.args))
            self.last_use.update(dict.fromkeys(used, position))
        super().__init__(code, symbols, Counter(every), first_temporary)
        self.clause = clause
        self.frame: int | None = None  # the word that is to hold the environment's size
        self.site = 0  # of the inline goal that is being written

    def write(
        self, neck: Callable[[bool], None], fail: int | Place = L.FAIL, undo_and_fail: int | Place = L.FAIL
    ) -> None:
        """`neck` is told whether the clause commits there. Failures before it go to the given places."""
        clause = self.clause
        self.on_failure = (fail, undo_and_fail)
        self.protected = 0 if fail == L.FAIL else len(clause.args)
        for variable, instruction in ((clause.level, control.get_level), (clause.depth, control.get_depth)):
            if variable in self.counts:
                self.code.emit(instruction, self.introduce(variable))
                self.bound[self.registers[variable]] = self.registers[variable]
        self.head(clause.args)
        guards = clause.guards
        for guard in guards:
            self.inline(guard)
        neck(clause.commits)
        self.on_failure, self.protected = (L.FAIL, L.FAIL), 0
        self.goals(len(guards) + clause.commits)

    def head(self, args: Sequence[Value]) -> None:
        """Plain variables first: they cost nothing, and then need no register of their own."""
        later = []
        for register, arg in enumerate(args):
            if self.is_new(arg):
                self.registers[arg] = register
            else:
                later.append((register, arg))
        for register, arg in later[:-2]:
            self.unify(register, arg)
        if (
            len(later) > 1
            and not self.clause.goals
            and all(self.is_wide_and_open(arg) for _, arg in later[-2:])
        ):
            self.either_way(*later[-2:])
            return
        for register, arg in later[-2:]:
            self.unify(register, arg)
        if self.symbols.shares_constants:
            self.matched = [(arg, register) for register, arg in later if is_compound(arg)]

    def either_way(self, first: tuple[int, Value], second: tuple[int, Value]) -> None:
        """A fact that relates two wide terms, such as a move, takes apart the one that is given."""
        backwards, done = Place(), Place()
        self.code.emit(data.if_variable, self.dereferenced(first[0]), backwards)
        known = self.registers, self.cells, self.bound, self.dirty
        for order, after in (((first, second), backwards), ((second, first), done)):
            self.registers, self.cells, self.bound = known[0].copy(), known[1].copy(), known[2].copy()
            self.dirty = known[3]
            for register, arg in order:
                self.unify(register, arg)
            self.code.emit(control.goto, done)
            self.code.place(after)

    def goals(self, start: int) -> None:
        goals = self.clause.goals
        for position in range(start, len(goals)):
            goal = goals[position]
            if goal.label is None:
                self.inline(goal)
                continue
            sources = [self.value(arg) for arg in goal.args]
            if position == len(goals) - 1:
                self.last_call(goal, sources)
                return
            self.call(goal, sources, position)
        self.leave([])
        self.code.emit(control.proceed)

    def begin(self, goal: Goal, continuation: int = 0) -> int | None:
        """Note where the goal is. Returns its meter, if it has one, which is now running."""
        clause = self.clause
        site = Site(
            goal, clause.number, clause.procedure, continuation, self.frame is not None, clause.origin
        )
        self.site, code = self.code.note(site), self.code
        meter = None if code.meters is None else code.meters.of_site(site)
        if meter is not None and goal.name != "$cut":
            code.emit(meters.switch_meter, meter, 1)
        return meter

    def last_call(self, goal: Goal, sources: list[int]) -> None:
        assert goal.label is not None
        self.leave(sources)
        self.begin(goal)
        self.code.emit(control.execute, goal.label, len(sources))

    def call_and_return(self, goal: Goal, sources: list[int], live: list[int]) -> None:
        assert goal.label is not None
        self.pass_arguments(sources)
        self.begin(goal, continuation := self.symbols.new_label())
        self.code.emit(control.call, goal.label, len(sources), continuation)
        self.code.enter(continuation, live=live)
        self.code.meter(self.clause.procedure)

    def leave(self, sources: list[int]) -> None:
        if self.frame is not None:
            if self.built:
                self.code.emit(control.check_heap)
            self.code.emit(control.deallocate)
            size = 16 + 8 * len(self.slots)
            self.code.patch(self.frame, size)
            self.code.growth = max(self.code.growth, size)
        self.pass_arguments(sources)

    def call(self, goal: Goal, sources: list[int], position: int) -> None:
        if self.frame is None:
            self.code.emit(control.allocate, 0)
            self.frame = self.code.last_word
        for variable in {**self.registers, **self.cells}:
            if self.last_use.get(variable, 0) > position and variable not in self.slots:
                slot = L.FIRST_SLOT - 8 * len(self.slots)
                self.code.emit(data.store_slot, slot, self.value(variable))
                self.slots[variable] = slot
        live = [slot for each, slot in self.slots.items() if self.last_use[each] > position]
        self.results.update(arg for arg in goal.args if type(arg) is Var)
        self.call_and_return(goal, sources, live)
        self.forget_registers()

    def pass_arguments(self, sources: list[int]) -> None:
        saved: dict[int, int] = {}
        for target, source in enumerate(sources):
            if source < target and sources[source] != source and source not in saved:
                saved[source] = self.temporary()
                self.code.emit(data.move, saved[source], source)
        for target, source in enumerate(sources):
            if source != target:
                self.code.emit(data.move, target, saved.get(source, source))

    def operand(self, term: Value) -> int:
        return self.dereferenced(self.value(term))

    def inline(self, goal: Goal) -> None:
        name, args, _ = goal
        emit = self.code.emit
        if name == "fail":
            emit(control.goto, self.fail)
        elif name == "=":
            self.equate(*args)
        elif name == "is":
            self.begin(goal)
            self.evaluate_into(*args)
        elif name == "$cut":
            self.cut(goal)
        elif name == "$choice":
            emit(control.get_level, level := self.temporary())
            self.unify(level, args[0])
        elif name in TYPE_TESTS:
            self.test_type(name, args[0])
        elif name in NUMBER_TESTS:
            self.begin(goal)
            self.site |= known_atom(name) << TEST_SHIFT
            emit(
                arithmetic.test_numbers, *map(self.expression, args), NUMBER_TESTS[name], self.site, self.fail
            )
        elif name in ORDER_TESTS:
            emit(tests.test_order, *map(self.operand, args), ORDER_TESTS[name], self.fail)
        elif name in ("==", "\\=="):
            emit(tests.test_identical, *map(self.operand, args), int(name == "=="), self.fail)
        elif name == "\\=":
            emit(tests.test_different, *map(self.operand, args), self.fail)
        elif name == "$compare":
            emit(tests.get_order, order := self.temporary(), *map(self.operand, args[1:]))
            self.bound[order] = order
            self.unify(order, args[0])
        elif cases := usual_cases(goal, self.is_new):
            self.by_cases(goal, cases)
        else:
            self.primitive(goal)

    def primitive(self, goal: Goal) -> None:
        registers = [self.value(arg) for arg in goal.args]
        if goal.name.endswith("setarg"):
            self.load_cells()
        number = PRIMITIVE_NUMBERS[goal.name, len(registers)]
        if goal.name.startswith("$throw"):
            self.code.emit(control.expose_frame)
        meter = self.begin(goal)
        self.code.emit(control.primitive, number, *registers, *[0] * (4 - len(registers)), self.site)
        if meter is not None:
            self.code.meter(self.clause.procedure)

    def cut(self, goal: Goal) -> None:
        level = self.operand(goal.args[0])
        if self.code.meters is not None and (meter := self.begin(goal)) is not None:
            self.code.emit(meters.meter_cut, meter, level)
        self.code.emit(control.cut, level)

    def by_cases(self, goal: Goal, cases: list[Case]) -> None:
        """Each case leaves the goal to the next, and the last to its primitive. They share registers."""
        for variable in variables_in(goal.args):
            if not self.is_new(variable):
                self.value(variable)
        known, bound, done = self.registers, self.bound, Place()
        for case in cases:
            self.registers, self.bound, unusual = known.copy(), bound.copy(), Place()
            for variable in case.unbound:
                self.code.emit(tests.test_kind, self.operand(variable), TYPE_TESTS["var"], unusual)
            given = [self.operand(arg) for arg in case.inputs]
            found = [self.temporary() for _ in case.results]
            self.code.emit(case.instruction, *found, *given, unusual)
            self.grow(case.growth)
            for register, result in zip(found, case.results, strict=True):
                if self.is_new(result):
                    self.code.emit(data.move, self.introduce(result), register)
                else:
                    self.unify(register, result, 1)
            self.code.emit(control.goto, done)
            self.code.place(unusual)
        self.registers, self.bound = known, bound.copy()
        self.primitive(goal)
        self.bound = bound
        self.code.place(done)

    def test_type(self, name: str, term: Value) -> None:
        register = self.operand(term)
        self.code.emit(tests.test_kind, register, TYPE_TESTS[name], self.fail)
        if name in ("atom", "callable"):  # `[]` is a constant but not an atom
            self.code.emit(choice.if_equal, register, NIL, self.fail)
        if name != "var":
            self.bound[self.value(term) if type(term) is Var else register] = register

    def equate(self, left: Value, right: Value) -> None:
        if self.is_new(left) or type(left) is not Var:
            left, right = right, left
        self.unify(self.value(left), right)

    def evaluate_into(self, result: Value, expression: Value) -> None:
        register = self.expression(expression)
        if not self.is_operation(expression):
            self.code.emit(arithmetic.evaluate, value := self.temporary(), register, self.site)
            register = self.number_in(value)
        self.unify(register, result)

    def is_operation(self, term: Value) -> bool:
        return type(term) is Term and (term.name, len(term.args)) in OPERATIONS

    def expression(self, term: Value, depth: int = 0) -> int:
        """A register with the value of an operation, or with any other term, to be evaluated later."""
        if depth > _DEEPEST_EXPRESSION or not self.is_operation(term):
            return self.operand(term)
        operands = [self.expression(arg, depth + 1) for arg in term.args]
        result = self.temporary()
        name = self.symbols.functor(term.name, len(term.args))
        self.code.emit(arithmetic.operate, name, result, operands[0], operands[-1], self.site)
        return self.number_in(result)

    def number_in(self, register: int) -> int:
        self.built += 40  # what the slow path may take
        self.code.growth = max(self.code.growth, self.built)
        self.bound[register] = register
        return register
