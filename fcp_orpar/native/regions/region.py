"""How far a region reaches: through the clauses that ran, into calls, and on to known returns and retries.

The code from a label to the next jump is a *stretch*. Its instructions are taken in the order of their
addresses, so that paths which part in it meet again. A jump to a known label starts another stretch, goes to
the head of a loop, or leaves the region through the label's entry in the dispatch table.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container
from dataclasses import dataclass
from typing import Any, NamedTuple

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.instructions import Instruction, choice, control, data, system
from fcp_orpar.machine.instructions.code import Decoded
from fcp_orpar.native import convention as C
from fcp_orpar.native.regions import joining
from fcp_orpar.native.regions.function import Area, Checkpoint, Function, Held, State, live_part
from fcp_orpar.native.regions.joining import CONTEXT, CONTINUATION, Head, committed, join
from fcp_orpar.native.regions.listing import Listing, ListingOf, operand_names
from fcp_orpar.native.regions.options import Optimisation
from fcp_orpar.native.regions.stepping import UNSEEN, Seen, Stepper
from fcp_orpar.native.regions.words import Undecided

_BUDGET, _HASTY_BUDGET = 300, 70
_LARGEST_INLINED = 160  # instructions of a procedure that have run
_LEAST_WEIGHT = 0.02
_MOST_COPIES = 2  # of an instruction in one stretch, for different sets of clauses or choice points
_MOST_PENDING = 56  # stores; more would not stay in registers
_MOST_ROWS_UNROLLED = 3
_LOOP_HEADS = (choice.first_clause, choice.take_row)
_SELECTING = {choice.case_key, choice.case_list, choice.case_other, choice.enter_clause, choice.first_clause}
_SELECTING |= {choice.if_equal, choice.if_below, control.goto}


@dataclass
class Source:
    """What a region is made from."""

    listing_of: ListingOf
    test_bits: list[dict[str, int]]
    optimisations: Optimisation
    give_way: Callable[[], None]  # to be called often: the search may be waiting for the GIL
    is_hasty: bool  # much else is waiting to be compiled

    @property
    def budget(self) -> int:
        """The instructions after which a region takes in no more labels."""
        return _HASTY_BUDGET if self.is_hasty else _BUDGET


class Made(NamedTuple):
    function: Function
    needs: dict[int, str]  # the labels that it has taken in, and the keys of their code
    size: int


class _Unsupported(Exception):
    def __init__(self, instruction: Instruction) -> None:
        self.instruction = instruction


class _Builder:
    def __init__(self, root: int, source: Source, interpreted: Container[Any]) -> None:
        self._source, self._interpreted = source, interpreted
        self._function = Function(root, source.is_hasty)
        self._run = Stepper(self._function)
        self._needs: dict[int, str] = {}
        self._size = 0
        self._arrivals: defaultdict[tuple[Any, ...], list[State]] = defaultdict(list)
        self._departures: defaultdict[Any, list[State]] = defaultdict(list)
        self._heads: defaultdict[Any, list[Head]] = defaultdict(list)
        self._born: dict[int, int] = {}  # when each continuation or retry was last pushed

    def _enabled(self, optimisation: Optimisation) -> bool:
        return optimisation in self._source.optimisations

    def _listing(self, label: int) -> Listing:
        listing = self._source.listing_of(label)
        assert listing is not None
        return listing

    def build(self) -> Made:
        function, root = self._function, self._function.root
        block = function.block()
        registers: Held = {name: (f"%in.{name}", 0) for name in ("h", "tr", "e", "b", "fuel")}
        for number in range(self._listing(root).unit.entries[root][1]):
            place = f"load i64, ptr {function.fixed(block, L.X + 8 * number)}" if number >= C.PASSED else ""
            registers[number] = (function.compute(block, place) if place else f"%in.x{number}", 0)
        function.areas |= {"%in.b": Area.CHOICES, "%in.e": Area.ENVIRONMENTS, "%in.tr": Area.TRAIL}
        self._run.state = State(block, registers, ("%in.h", 0))
        if (state := self._at_head(root, self._run.state, (), may_leave=False)) is not None:
            self._stretch(root, state)
        while self._arrivals:
            key = max(self._arrivals, key=lambda each: self._born.get(each[0], self._size))
            if (state := join(self._run, self._arrivals.pop(key))) is not None:
                self._arrive(key[0], state)
        for states in self._departures.values():
            self._depart(states)
        return Made(function, self._needs, self._size)

    def _jump(self, state: State, arity: int, kind: str) -> None:
        run = self._run
        run.state = state
        target = run.resolved(state.registers["target"])
        state.registers = live_part(state.registers, (1 << arity) - 1)
        run.drop_dead()
        if isinstance(target, int) and self._source.listing_of(target) is not None:
            del state.registers["target"]
            loop = next((each for each in reversed(state.route) if isinstance(each, Head)), None)
            key = (target, state.registers["b"], state.registers["e"], run.peek(CONTINUATION), loop)
            self._arrivals[key[:2] + key[4:] if kind == "fail" else key].append(state)
        else:
            self._leave(state, target if isinstance(target, int) else kind)

    def _leave(self, state: State, way: int | str) -> None:
        if isinstance(way, int):
            state.registers["target"] = way
        for each in committed(self._run, [state]):
            self._function.store_arguments(each.block, each.registers)
            each.registers = live_part(each.registers, (1 << C.PASSED) - 1)
            each.facts, each.known, each.tags = {}, {}, {}
            self._departures[way, len(each.registers)].append(each)

    def _depart(self, states: list[State]) -> None:
        run = self._run
        if (state := join(run, states)) is not None:
            run.state = state
            entry = run.operand(run.apply("add", state.registers["target"], L.DISPATCH))
            code = run.compute(f"load ptr, ptr {run.compute(f'getelementptr i8, ptr %m, i64 {entry}')}")
            self._function.pass_control(state.block, code, state.registers)

    def _is_worth_taking(self, label: int, state: State) -> bool:
        listing = self._listing(label)
        size = len(listing.sampled(label)) if listing.unit.entries[label][0] in listing.profile else 0
        if not self._enabled(Optimisation.INLINING) or not size or state.weight < _LEAST_WEIGHT:
            return False
        if label in self._born:
            return self._size < self._source.budget
        return size <= _LARGEST_INLINED and self._size + size < self._source.budget

    def _is_recursive(self, label: int) -> bool:
        """Of a predicate's own label: it calls itself, perhaps from one of its control constructs."""
        listing = self._listing(label)
        return label == next(iter(listing.unit.entries)) and any(
            label in listing.code[offset].operands_of("Label") for offset in listing.profile
        )

    def _arrive(self, label: int, state: State) -> None:
        run, listing = self._run, self._listing(label)
        run.state = state
        base, newest = state.pointer("b")
        visit = (label, run.peek(CONTINUATION), run.peek((base, newest + L.CHOICE_RETRY)))
        is_call = listing.code[listing.unit.entries[label][0]].instruction.function is control.tick
        left = run.peek((base, newest + L.CHOICE_NEXT)) if visit[2] == label else 0
        has_many_left = not isinstance(left, int) or left.bit_count() > 2
        is_worth_taking = self._is_worth_taking(label, state)
        is_loop = self._is_recursive(label) or has_many_left or visit in state.route
        state.route += (visit,)
        if is_loop or (label in self._heads and not is_worth_taking):
            steady = listing.steady_arguments(label) if is_call else ()
            started = self._at_head(label, state, steady, may_leave=True, may_open=is_worth_taking)
            if started is not None:
                self._stretch(label, started)
        elif is_worth_taking:
            self._stretch(label, state)
        else:
            self._leave(state, label)

    def _at_head(
        self, place: Any, state: State, steady: Container[int], may_leave: bool, may_open: bool = True
    ) -> State | None:
        """Jump to a head that admits this state. If that has to be a new one, returns the state there."""
        run, heads = self._run, self._heads[place]
        if not committed(run, [state]):
            return None
        with_contexts = self._enabled(Optimisation.CONTEXTS)
        known, bases = joining.describe(run, steady if with_contexts else (), with_contexts)
        if known.get(("b", L.CHOICE_RETRY)) == place:
            known.pop(("b", L.CHOICE_NEXT), None)
        alike = [head for head in heads if all(head.premises.get(key) == known.get(key) for key in CONTEXT)]
        enclosing = [head for head in heads if head in state.route]
        premises = known
        for head in enclosing[-1:] or alike[-1:]:
            premises = joining.shared_premises(head.premises, known)
            may_open &= not enclosing or CONTINUATION in premises or not may_leave
        fitting = [head for head in (enclosing + alike if may_open else heads) if head.admits(known)]
        if fitting:
            max(fitting, key=lambda head: len(head.premises)).enter(run, bases)
            return None
        if not may_open:
            self._leave(state, place)
            return None
        head, started = joining.open_head(run, place, premises)
        heads.append(head)
        head.enter(run, bases)
        return started

    def _stretch(self, label: int, first: State) -> None:
        listing = self._listing(label)
        self._needs[label] = listing.unit.key
        start = listing.unit.entries[label][0]
        selector = listing.procedure_at(start).selector
        waiting: defaultdict[int, list[State]] = defaultdict(list, {start: [first]})
        splits: set[int] = set()  # instructions that follow a dereference, and so mostly test its tag
        while waiting:
            self._source.give_way()
            here = min(waiting)
            decoded = listing.code[here]
            tested = listing.code[here - 16].operands[0] if here in splits else None
            for joined in self._joined(waiting.pop(here), listing.live[here], decoded, selector, tested):
                state = self._loop_in_stretch((label, here), joined, decoded, selector)
                for there, after in self._step(listing, label, here, state) if state else ():
                    waiting[there].append(after)
            if decoded.instruction.function is data.dereference:
                splits.add(here + 16)

    def _joined(
        self, states: list[State], live: int, decoded: Decoded, selector: int | None, tested: int | None
    ) -> list[State]:
        """Paths stay apart for a while if joining them would lose what the next instructions need to know."""
        if len(states) == 1:
            return states
        run, groups = self._run, defaultdict(list)
        for run.state in states:
            registers = run.state.registers = live_part(run.state.registers, live)
            clauses = run.resolved(registers[selector]) if selector in registers else None
            is_variable = tested in registers and run.tags_of(registers[tested]) == 1
            groups[clauses if isinstance(clauses, int) else None, registers["b"], is_variable].append(
                run.state
            )
        is_cheap = decoded.instruction.function in _SELECTING and self._size < 4 * self._source.budget
        stay_apart = is_cheap or len({key[:2] for key in groups}) <= (
            1 if self._source.is_hasty else _MOST_COPIES
        )
        return [
            state for group in (groups.values() if stay_apart else [states]) if (state := join(run, group))
        ]

    def _loop_in_stretch(
        self, place: tuple[int, int], state: State, decoded: Decoded, selector: int | None
    ) -> State | None:
        function = decoded.instruction.function
        if function not in _LOOP_HEADS or selector is None:
            return state
        self._run.state = state
        clauses = self._run.resolved(state.registers[selector])
        if isinstance(clauses, int) and (
            function is choice.first_clause or clauses.bit_count() <= _MOST_ROWS_UNROLLED
        ):
            return state
        state.registers = live_part(state.registers, self._listing(place[0]).live[place[1]])
        steady = {key for key in state.registers if isinstance(key, int)} - {selector}
        return self._at_head(place, state, steady, may_leave=False)

    def _step(self, listing: Listing, label: int, here: int, state: State) -> list[tuple[int, State]]:
        """Returns the paths that stay in the stretch, each with its next instruction."""
        run, (instruction, operands) = self._run, listing.code[here]
        restart = (label, here - listing.unit.entries[label][0], state.registers, listing.live[here])
        is_pruned = self._enabled(Optimisation.PRUNING)
        is_interpreted = instruction.function in self._interpreted
        most_pending = _MOST_PENDING if self._enabled(Optimisation.LAZINESS) else 0
        if state.checkpoint is None or is_interpreted or len(state.pending) > most_pending:
            if not committed(run, [state]):
                return []
            state.checkpoint = Checkpoint(*restart)
        if is_interpreted or (is_pruned and here not in listing.profile):
            run.state = state
            run.leave_path(is_miss=not is_interpreted)
            return []
        self._size += instruction.function not in _SELECTING
        for name, operand in zip(operand_names(instruction), operands, strict=True):
            if name in ("continuation", "retry"):
                self._born[operand] = self._size - 1
        seen = (
            Seen(self._source.test_bits[instruction.opcode], *listing.profile[here][:2])
            if is_pruned
            else UNSEEN
        )
        run.restart = restart
        try:
            outcomes = run.step(state, instruction.function, operands, seen)
        except Undecided:
            raise _Unsupported(instruction) from None
        self._share_weight(outcomes, listing.runs(here + instruction.size) / max(listing.runs(here), 1))
        staying = []
        for outcome, after in outcomes:
            if outcome == L.FAIL or instruction.function is control.backtrack:
                self._fail(after)
            elif outcome == L.JUMP:
                self._jump(after, max(listing.code[here].operands_of("Arity"), default=0), "return")
            else:
                staying.append((here + (outcome or instruction.size), after))
        return staying

    @staticmethod
    def _share_weight(outcomes: list[tuple[int, State]], share_of_next: float) -> None:
        onward = sum(outcome == L.NEXT for outcome, _ in outcomes)
        others = len(outcomes) - onward
        share = min(share_of_next, 0.95) if onward and others else float(onward > 0)
        for outcome, state in outcomes:
            state.weight *= share / onward if outcome == L.NEXT else (1 - share) / others

    def _fail(self, state: State) -> None:
        self._run.state = state
        self._run.drop_undone()
        for _, after in self._run.step(state, control.backtrack, (), UNSEEN):
            self._jump(after, 0, "fail")


def compile_region(root: int, source: Source) -> Made:
    interpreted = set(system.ONLY_INTERPRETED)
    while True:
        try:
            return _Builder(root, source, interpreted).build()
        except _Unsupported as unsupported:
            interpreted.add(unsupported.instruction.function)
