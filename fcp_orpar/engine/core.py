"""A machine that can run: its memory, and Python's side of the exits that native code takes.

The driver's engine and every explorer are each a core. An explorer's is speculative: it keeps its output
to itself, and stops rather than change any state.
"""

from __future__ import annotations

import weakref
from collections.abc import Callable, Sequence
from random import Random
from typing import ClassVar

from fcp_orpar.engine import evaluation
from fcp_orpar.engine.atoms import Atoms
from fcp_orpar.engine.calls import Callee, callee_at
from fcp_orpar.engine.faults import formal_error, in_context
from fcp_orpar.engine.flags import default_flags
from fcp_orpar.engine.heap import Heap, Variables
from fcp_orpar.engine.hosted import Builtin, Effect, NeedsDriver, Result
from fcp_orpar.engine.hot import HotCode
from fcp_orpar.engine.memory import Memory
from fcp_orpar.engine.plain import plain_value
from fcp_orpar.engine.printing import Printing
from fcp_orpar.engine.standby import Standby
from fcp_orpar.engine.streams import Recorder, Streams
from fcp_orpar.engine.streams.output import Discard
from fcp_orpar.engine.sweeping import Sweeper
from fcp_orpar.engine.tables import Tables
from fcp_orpar.engine.windows import Windows
from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine import standby as S
from fcp_orpar.machine import state, tabled
from fcp_orpar.machine.cells import REF, functor_arity, functor_name
from fcp_orpar.machine.frames import FAULT_GOAL, FAULT_SITE, FROM_PYTHON, RAISED_AT, THROW_LABEL
from fcp_orpar.machine.heap.collector import COLLECTIONS
from fcp_orpar.machine.heap.copying import relocate
from fcp_orpar.machine.heap.unification import unify
from fcp_orpar.machine.heap.weighing import LONGEST_STEP, STEP_START, is_overlong, weigh, weigh_arguments
from fcp_orpar.machine.numbers.arithmetic import ASK_AGAIN, HOST_ARGUMENT, HOST_RESULT
from fcp_orpar.machine.paths.probes import PROBE
from fcp_orpar.machine.paths.speculation import CHANGES, SPECULATIVE, TRACING
from fcp_orpar.machine.paths.steering import PATH_ALERT
from fcp_orpar.machine.primitives.bags import BAG_ALERT, BAG_FLOOR, BAG_TOP
from fcp_orpar.machine.primitives.definition import PRIMITIVE_NUMBERS
from fcp_orpar.machine.primitives.shortcut import DECLINED
from fcp_orpar.machine.profile import HOT_TOP, RETURNING
from fcp_orpar.machine.run import INFERENCES, run, run_briefly
from fcp_orpar.machine.state import (
    ATTENTION,
    BUDGET,
    DETAIL,
    FAULT_CULPRIT,
    FAULT_KIND,
    FAULT_NAME,
    FAULT_PRIMITIVE,
    TOIL,
    deref,
    environment_top,
)
from fcp_orpar.machine.text.channels import RUN_COUNT
from fcp_orpar.machine.text.interning import ATOMS_DUE, TEXT_TOP
from fcp_orpar.machine.text.texts import WRITTEN
from fcp_orpar.machine.units import WANTED_UNIT
from fcp_orpar.machine.words import QUERY
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import PrologError, indicator, resource_error
from fcp_orpar.terms.keys import Key
from fcp_orpar.terms.operators import Operators
from fcp_orpar.terms.writer import format_term

ABANDONED = 100  # a reason to stop, beside the machine's: only the driver could do what has just been begun
_PRIMITIVE_NAMES = list(PRIMITIVE_NUMBERS)
# Indexes of the words that each trip to Python uses.
_TR, _TARGET, _BUDGET, _TOIL, _DETAIL = (each >> 3 for each in (R.TR, R.TARGET, BUDGET, TOIL, DETAIL))
_WRITTEN, _HAS_NOTES, _TEXT_TOP, _ATOMS_DUE = (
    each >> 3 for each in (WRITTEN, S.HAS_NOTES, TEXT_TOP, ATOMS_DUE)
)
_SPECULATIVE, _COLLECTIONS = SPECULATIVE >> 3, COLLECTIONS >> 3
_TOIL_A_CALL = 16


class _Muted(Recorder):
    """For a tracer, whose output has been written before."""

    def output(self, designator: Value = None) -> Discard:
        return Discard()


class Core:
    # While a profile is being taken, it runs each slice of every machine in this process.
    watcher: ClassVar[Callable[[Core, int], int] | None] = None

    def __init__(self, limit: int, builtins: Sequence[Builtin], checked: bool = False) -> None:
        """The built-ins are in the order of their numbers in the code."""
        this = weakref.ref(self)  # so that a machine is unmapped as soon as it is dropped
        self.memory = Memory(limit, lambda: Core._evaluate_for_machine(this()), checked)
        self.atoms = Atoms(self.memory)
        self.heap = Heap(self.memory, self.atoms)
        self.standby = Standby(self.memory, self.heap, builtins)
        self.hot = HotCode(self.memory)
        self.tables = Tables(self.memory)
        self.operators = Operators()
        self.flags = default_flags()
        self.output: Streams = Recorder()
        self._printing = Printing(self.memory, self.atoms)
        self._windows = Windows(self.memory, self.atoms)
        self._run_count = self.memory[A.CHANNELS] + RUN_COUNT >> 3
        self.sweeper = Sweeper(self.memory, self.atoms)
        self._muted = _Muted()
        self._builtins = builtins
        self._preparations = 0
        self.reset()

    def reset(self) -> None:
        """Forget all that belongs to this machine alone."""
        self.before_output: Callable[[], None] | None = None
        self.traces_aloud = self.is_muted = False
        self.functions: dict[int, Callable[[list[Value], int], Result]] = {}  # the program's, in Python
        self._host_error: BaseException | None = None
        self.thrower: Callee | None = None  # where `throw` was last used, unless that was an inline goal
        self.cause: PrologError | None = None  # the last error that a Python function's exception became
        memory = self.memory
        memory.write(QUERY.start, bytes(QUERY.size))
        memory[HOT_TOP], memory[A.MEMORY_LIMIT] = L.HOT, memory.limit
        memory[BAG_TOP] = memory[BAG_FLOOR] = memory[A.BAGS]
        memory[BAG_ALERT] = memory[A.BAGS_END]
        memory[PATH_ALERT] = memory[A.PATH] + 2 * L.MAX_PATH * L.RECORD

    @property
    def streams(self) -> Streams:
        is_muted = self.is_muted or (self.memory[TRACING] and not self.traces_aloud)
        return self._muted if is_muted else self.output

    @property
    def random(self) -> Random:
        raise NeedsDriver

    def once(self, goal: Value) -> Value | None:
        raise NeedsDriver

    def compile_rules(self, key: Key) -> None:
        raise NeedsDriver

    @property
    def defers_effects(self) -> bool:
        """Whether `machine.extras` may stand in for the built-ins that only the driver runs."""
        return False

    @property
    def interrupt_label(self) -> int:
        raise NeedsDriver

    def adopt_watch(self, guard: int, goal: Value) -> None:
        raise NeedsDriver

    def spend(self, toil: int) -> None:
        """Announce work that cannot be interrupted. `machine.heap.weighing` has the unit and the limit."""
        memory = self.memory
        if memory[SPECULATIVE]:
            memory[TOIL] += min(toil, 2 * LONGEST_STEP)
            if is_overlong(memory.view, LONGEST_STEP):
                raise NeedsDriver

    def usage(self) -> dict[str, int]:
        memory = self.memory
        return {
            "inferences": memory[INFERENCES],
            "collections": memory[COLLECTIONS],
            "heap": memory[R.H] - memory[A.HEAP],
            "local": environment_top(memory.view) - memory[A.ENVIRONMENTS] + memory[R.B] - memory[A.CHOICES],
            "trail": memory[R.TR] - memory[A.TRAIL],
        }

    def advance(self, budget: int) -> int:
        """Run for up to `budget` calls, and return the first reason to stop that is not routine."""
        return self.run_slice(budget) if Core.watcher is None else Core.watcher(self, budget)

    def run_slice(self, budget: int) -> int:
        memory = self.memory
        words = memory.words
        if self.tables.hidden:
            self.tables.reveal()
        words[BUDGET >> 3] = budget
        words[PROBE >> 3] = 0  # only an abandoned branch leaves one behind
        needed_python = is_prepared = False
        while True:
            if not is_prepared or words[_TEXT_TOP] > words[_ATOMS_DUE]:
                self._prepare()
            # Threads that each need Python every few calls would spend their time waking one another.
            reason = memory.call(run_briefly if needed_python else run)
            words[RETURNING >> 3] = 0
            needed_python = reason != L.SUSPENDED
            is_prepared = not (words[_WRITTEN] or words[self._run_count] or words[_HAS_NOTES])
            if not is_prepared:
                self._take_output()
            if reason == L.HOST:
                builtin, preparations = self._builtins[words[_DETAIL]], self._preparations
                reason = self._call_builtin(builtin)
                if not builtin.is_quiet or preparations != self._preparations:
                    is_prepared = False
                # About what it costs, so that slices stay short.
                words[_BUDGET] -= 500 + words[_TOIL] // _TOIL_A_CALL
                words[_TOIL] = 0
                if not reason:
                    continue
            elif reason == L.FAULT:
                reason = self._raise_fault()
            elif reason == L.UNDEFINED:
                reason = self._call_undefined(memory[DETAIL])
            elif reason == L.UNCOMPILED:
                name, reason = memory[DETAIL], 0
                self.compile_rules((self.atoms.by_number[functor_name(name) >> 3], functor_arity(name)))
            elif reason == L.SUSPENDED:
                self.hot.update()
                routine = memory[BUDGET] > 0 and memory[R.PT] <= memory[PATH_ALERT]
                reason = 0 if routine and not memory[ATTENTION] else reason
            if reason:
                self.hot.update()
                if words[tabled.VERSION >> 3]:
                    self.tables.after_slice(reason)
                return reason
            is_prepared = False

    def _prepare(self) -> None:
        """Tell the kernels of all that Python may have changed."""
        self._preparations += 1
        self.tend_atoms()
        self._printing.prepare(self.operators, self.flags, self.output, self.traces_aloud)
        self._windows.check(self.output)
        if self.memory.words[S.EXTRAS >> 3]:
            self.memory[S.FLAGS_KNOWN] = 0
            self.memory[S.INTERRUPT_LABEL] = self.interrupt_label if self.defers_effects else 0

    def _take_output(self) -> None:
        """And adopt the effects that kernels have deferred."""
        memory = self.memory
        if not memory[S.HAS_NOTES]:
            self._printing.drain(self.is_muted)
            return
        memory[S.HAS_NOTES] = 0
        captured = self.standby.take_captures()
        self._printing.drain(self.is_muted)
        for text in captured:
            self.output.begin_capture()
            self.output.current_output.write(text)
        for guard, image in self.standby.take_watches():
            self.adopt_watch(guard, self.decode(image))
        if memory[S.THROWER]:
            builtin = self._builtins[memory[S.THROWER_NUMBER]]
            self.thrower, memory[S.THROWER] = Callee(memory[S.THROWER], (builtin.name, len(builtin.modes))), 0

    def tend_atoms(self) -> None:
        """Collect them if it is time. Python must hold no cell that the machine does not."""
        words = self.memory.words
        if words[_TEXT_TOP] > words[_ATOMS_DUE] and self.sweeper.collect():
            self._printing.forget_atoms()
            self._windows.forget_designators()

    def callee(self, key: Key | None = None) -> Callee | None:
        """The call that the machine has stopped at. Explorers make no backtraces."""
        return None if self.memory[SPECULATIVE] else callee_at(self.memory, self.heap, key)

    def throw(self, ball: Value, variables: Variables | None = None, callee: Callee | None = None) -> None:
        """Make the machine go on by throwing, from that call or else from the inline goal that stopped it."""
        memory = self.memory
        memory[RAISED_AT] = (callee is None and memory[FAULT_SITE]) or FROM_PYTHON
        self.thrower = callee
        try:
            memory[L.X] = self.heap.put(ball, variables)
        except PrologError:
            memory[A.HEAP_END] += 4096  # the slack has room for a small ball
            memory[L.X] = self.heap.put(Term("error", Term("resource_error", "memory"), Var()))
            memory[A.HEAP_END] -= 4096
        memory[R.TARGET] = memory[THROW_LABEL]

    def read_image(self, image: int, size: int) -> Value:
        memory = self.memory
        top = memory[R.H]
        if top + size > memory[A.HEAP_END]:
            raise resource_error("memory")
        memory.call(relocate, image, size, top, top)
        return self.heap.get_any(memory[top], {})

    def decode(self, image: bytes) -> Value:
        if (value := plain_value(image, self.atoms.by_number)) is not None:
            return value
        top = self.memory[R.H]
        if top + len(image) > self.memory[A.HEAP_END]:
            raise resource_error("memory")
        self.memory.write(top, image)
        return self.read_image(top, len(image))

    def release_memory(self) -> None:
        """Give back the pages of a search that ran away. Its state is lost."""
        self.memory.release(self.memory[A.HEAP], self.memory[A.SCRATCH_END])

    def after_effect(self, effect: Effect, builtin: str = "") -> None:
        """Called when a built-in that only the driver runs has run."""

    def _may_write(self) -> bool:
        words = self.memory.words
        if words[tabled.RUNNING >> 3]:  # the table is stateful
            if words[_SPECULATIVE]:
                return False
            words[CHANGES >> 3] += 1
        if self.before_output is not None and not words[TRACING >> 3]:
            self.before_output()
        return True

    def _call_builtin(self, builtin: Builtin) -> int:
        words = self.memory.words
        if words[_SPECULATIVE] if builtin.is_ordered else builtin.is_output and not self._may_write():
            return L.EFFECT
        if builtin.has_standby:
            self.standby.count_call()
        variables: Variables = {}
        collections = words[_COLLECTIONS]
        try:
            try:
                if words[_SPECULATIVE]:
                    words[STEP_START >> 3] = words[_TOIL]
                    self.spend(self.memory.call(weigh_arguments, builtin.inputs))
                result = self._result_of(builtin, variables)
            except (MemoryError, RecursionError):
                raise resource_error("memory") from None
            finally:
                if words[_COLLECTIONS] != collections:  # it ran a goal, and the variables have moved
                    variables.clear()
                if builtin.is_ordered:
                    self.after_effect(builtin.effect, builtin.name)
            if type(result) is tuple:
                if builtin.parses:
                    self.heap.put_variables(result[0], variables)
                result = self._unify_results(builtin.outputs, result, variables)
            words[_TARGET] = L.RETURN if result else L.BACKTRACK
        except NeedsDriver:
            return L.EFFECT
        except PrologError as error:
            if error.__cause__ is not None:
                self.cause = error
            callee = self.callee((builtin.name, len(builtin.modes)))
            callee = callee and callee._replace(inside=error.backtrace)
            self.throw(in_context(error.term, builtin.name, len(builtin.modes)), variables, callee)
        return 0

    def _result_of(self, builtin: Builtin, variables: Variables) -> Result:
        if builtin.parses:
            if deref(self.memory.view, self.memory[builtin.text_register]) & 7 != REF:
                self._windows.count_parse()
        elif builtin.reading is not None:
            outcome = self._windows.serve(builtin.reading, self.output)
            if outcome != DECLINED:
                return outcome == L.NEXT
        words, get = self.memory.words, self.heap.get_any if builtin.writes_terms else self.heap.get
        return builtin.function(self, *[get(words[index], variables) for index in builtin.given])

    def _call_undefined(self, name: int) -> int:
        key = (self.atoms.by_number[functor_name(name) >> 3], functor_arity(name))
        culprit = indicator(*key)
        self.memory[R.TARGET] = L.BACKTRACK
        if self.flags["unknown"] == "error":
            self.throw(
                Term("error", Term("existence_error", "procedure", culprit), culprit), None, self.callee(key)
            )
        elif self.flags["unknown"] == "warning":
            self.streams.output("user_error").write(f"warning: unknown procedure {format_term(culprit)}\n")
        return 0

    def _unify_results(self, outputs: list[int], results: tuple[Value, ...], variables: Variables) -> bool:
        memory, words = self.memory, self.memory.words
        if len(results) > 1:
            first = self.heap.put(Term("results", *results), variables) + 7 >> 3
            return all(memory.call(unify, words[index], words[first + n]) for n, index in enumerate(outputs))
        cell, value = words[outputs[0]], self.heap.put(results[0], variables)
        if cell & 7 != REF or words[cell >> 3] != cell or value & 7 == REF:
            return bool(memory.call(unify, cell, value))
        top = words[_TR]
        words[top >> 3], words[_TR], words[cell >> 3] = cell, top + 8, value
        return True

    def _evaluate_for_machine(self: Core | None) -> None:
        assert self is not None
        memory = self.memory
        try:
            if memory[WANTED_UNIT]:
                memory.load_unit(memory[WANTED_UNIT])
                memory[WANTED_UNIT] = 0
                return
            if memory[SPECULATIVE]:
                self.spend(memory.call(weigh, memory[HOST_ARGUMENT], False))
            expression = self.heap.get(memory[HOST_ARGUMENT], {})
            if self.standby.count_evaluation(expression):
                memory[HOST_RESULT] = ASK_AGAIN
                return
            random, spend = (None, self.spend) if memory[SPECULATIVE] else (self.random, None)
            memory[HOST_RESULT] = self.heap.put(evaluation.evaluate(expression, random, spend))
        except MemoryError:
            self._host_error = resource_error("memory")
        except BaseException as error:  # it cannot pass through machine code; `_raise_fault` takes it up
            self._host_error = error

    def _raise_fault(self) -> int:
        memory = self.memory
        kind = memory[FAULT_KIND]
        if kind == state.IN_HOST:
            # With no error recorded, a signal arrived before the callback could catch it.
            error, self._host_error = self._host_error or KeyboardInterrupt(), None
            if isinstance(error, NeedsDriver):
                return ABANDONED
            if not isinstance(error, PrologError):
                raise error
            self.throw(in_context(error.term, self.atoms.by_number[memory[FAULT_GOAL] >> 3], 2))
        elif kind == state.OVERLONG:
            return ABANDONED
        elif kind == state.MEMORY:
            return L.EXHAUSTED
        else:
            self.standby.count(S.EXTRAS)
            variables: Variables = {}
            try:
                cells = (memory[FAULT_NAME], memory[FAULT_CULPRIT])
                name, culprit = (self.heap.get_any(cell, variables) if cell else None for cell in cells)
                ball = Term("error", formal_error(kind, name, culprit), Var())
            except PrologError as cyclic:
                ball = cyclic.term
            number = memory[FAULT_PRIMITIVE]
            self.throw(ball if number < 0 else in_context(ball, *_PRIMITIVE_NAMES[number]), variables)
        return 0
