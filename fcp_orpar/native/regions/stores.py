"""Symbolic memory. Stores are put off until something could see them, and many are dead by then.

So a choice point that is soon cut or retried, the frame of an inlined call, and a binding that is soon undone
cost nothing. And since memory is as it was at the last *commit*, all the tests after one share a single way
out: the interpreter starts again from that checkpoint.

What is put off is a word of state, a part of a stack, a new heap cell, or the binding of an old variable.
Memory cannot point to the new cells, so no unknown pointer does. It still shows that variable as unbound,
which is a true reference to it; only a load through a reference has to ask whether it is that one.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import REF
from fcp_orpar.machine.store.cursor import MOVING
from fcp_orpar.native.ir import AREA, EXPECTED, REGISTER
from fcp_orpar.native.regions.function import Area, Checkpoint, Held, Sum, Value
from fcp_orpar.native.regions.values import Algebra, Condition

_STACKS = {"b": Area.CHOICES, "e": Area.ENVIRONMENTS, "tr": Area.TRAIL}
_ONE_BASE = (Area.CHOICES, Area.TRAIL, Area.PATH)  # two names here may be for the same place
_FRAME_WORDS = {("", R.CP), ("", R.PT), ("", R.B)}
_MOST_BINDINGS = 3


class Abandoned(Exception):
    """This path has been left to the interpreter."""


class Stores(Algebra):
    restart: tuple[int, int, Held, int] | None = (
        None  # of the current instruction, while it has stored nothing
    )

    def leave_path(self, is_miss: bool) -> None:
        self.emit(f"br label %{self.exit_block(is_miss)}")

    def exit_block(self, is_miss: bool) -> str:
        assert self.state.checkpoint is not None
        return self.function.hand_back(self.state.checkpoint, is_miss).name

    def guard(self, condition: Condition, wanted: bool, is_miss: bool) -> None:
        truth, onward = self.truth(condition), self.block()
        blocks = (onward.name, self.exit_block(is_miss))[:: 1 if wanted else -1]
        self.emit(f"br i1 {truth}, label %{blocks[0]}, label %{blocks[1]}, {EXPECTED[wanted]}")
        self.state.block = onward
        self.assume(condition, wanted)

    def set_register(self, key: str | int, value: Value) -> None:
        state = self.state
        if key in _STACKS:
            assert isinstance(value, tuple) and isinstance(key, str)
            self.function.areas[value[0]] = _STACKS[key]
        elif key == "h":
            assert isinstance(value, tuple)
            self.limit_tags(value, 1)
            if value[0] != state.fresh[0]:  # by backtracking, or after a kernel
                state.pending = {at: cell for at, cell in state.pending.items() if not self.is_new(at)}
            if value[0] != state.fresh[0] or value[1] < state.fresh[1]:
                state.fresh = value
        state.registers[key] = value

    def is_new(self, value: Value) -> bool:
        fresh = self.state.fresh
        return isinstance(value, tuple) and value[0] == fresh[0] and value[1] >= fresh[1]

    def apply(self, operation: str, a: Value, b: Value) -> Value:
        if isinstance(a, tuple) and isinstance(b, tuple) and (self.is_new(a) or self.is_new(b)):
            self.commit()  # the result may point among the new cells, under another name
        return super().apply(operation, a, b)

    def bindings(self) -> list[Sum]:
        area = self.function.area
        return [at for at in self.state.pending if area(at) is Area.HEAP and not self.is_new(at)]

    def _pointer(self, address: Sum) -> str:
        base = self.pure(f"getelementptr i8, ptr %m, i64 {address[0]}") if address[0] else "%m"
        pointer = self.compute(f"getelementptr i8, ptr {base}, i64 {address[1]}") if address[1] else base
        return f"{pointer}, {REGISTER if self.function.area(address) is Area.WORDS else AREA}"

    def _settle(self, address: Sum, area: Area) -> None:
        area_of = self.function.area
        if area in _ONE_BASE and any(
            at[0] != address[0] and area_of(at) is area for at in self.state.pending
        ):
            self.commit()

    def peek(self, address: Sum) -> Value | None:
        state = self.state
        value = state.pending.get(address, state.facts.get(address))
        return None if value is None else self.resolved(value)

    def load(self, address: Sum) -> Value:
        state, area = self.state, self.function.area(address)
        if address in state.pending:
            return self.resolved(state.pending[address])
        self._settle(address, area)
        others = self._may_be_bound(address) if area is Area.HEAP else []
        if len(others) > _MOST_BINDINGS or any(self.is_new(state.pending[at]) for at in others):
            self.commit()
            others = []
        if address not in state.facts:
            state.facts[address] = (loaded := self.compute(f"load i64, ptr {self._pointer(address)}"), 0)
            if address == ("", R.PT):
                self.function.areas[loaded] = Area.PATH
        value = self.resolved(state.facts[address])
        for at in others:
            same = self.pure(f"icmp eq i64 {self.operand(address)}, {self.operand(at)}")
            bound = self.operand(state.pending[at])
            value = (self.pure(f"select i1 {same}, i64 {bound}, i64 {self.operand(value)}"), 0)
        return value

    def _may_be_bound(self, address: Sum) -> list[Sum]:
        """The bindings that a load from here would have to see."""
        known = self.state.facts.get(address)
        if not address[0] or not self.tags_of((address[0], 0)) & 1 << REF:
            return []
        if known is not None and not self.tags_of(known) & 1 << REF:
            return []
        return [at for at in self.bindings() if at[0] != address[0] and self.compare("eq", at, address)]

    def store(self, address: Sum, value: Value, is_binding: bool) -> None:
        state, area = self.state, self.function.area(address)
        self._settle(address, area)
        self.restart = None
        if address == ("", R.PT) and isinstance(value, tuple):
            self.function.areas[value[0]] = Area.PATH
        was_pending = state.pending.pop(address, None) is not None
        if area is Area.HEAP and not is_binding and not self.is_new(address):
            if not (was_pending and value == address):  # else a binding is undone before it was made
                self.commit()
                self._write(address, value)
                state.checkpoint = None
                self._forget_aliases(address, bound_too=True)
        elif area is not Area.WORDS or state.facts.get(address) != value:
            state.pending[address] = value

    def _write(self, address: Sum, value: Value) -> None:
        self.emit(f"store i64 {self.operand(value)}, ptr {self._pointer(address)}")
        self.state.facts[address] = value

    def _forget_aliases(self, address: Sum, bound_too: bool) -> None:
        state, area_of = self.state, self.function.area
        base, area = address[0], area_of(address)
        state.facts = {
            at: value
            for at, value in state.facts.items()
            if at[0] == base or area_of(at) is not area or not (bound_too or self.tags_of(value) & 1 << REF)
        }

    def commit(self) -> None:
        state = self.state
        if state.owes_fuel:
            state.owes_fuel = False
            overdrawn = self.compare("slt", state.registers["fuel"], 0)
            if overdrawn is True:
                self.leave_path(is_miss=False)
                raise Abandoned
            if overdrawn is not False:
                self.guard(overdrawn, False, is_miss=False)
        if state.pending:
            seen = set()
            for address, value in state.pending.items():
                area = self.function.area(address)
                if area is Area.HEAP and not self.is_new(address):
                    self._forget_aliases(address, bound_too=False)
                elif area in _ONE_BASE and area not in seen:
                    seen.add(area)
                    self._forget_aliases(address, bound_too=True)
                self._write(address, value)
            state.pending = {}
            state.checkpoint = Checkpoint(*self.restart) if self.restart else None
        state.fresh = state.pointer("h")

    def before_kernel(self, keeps_frames: bool) -> None:
        """It may change anything, but for the choice points and environments if it keeps those."""
        state, area = self.state, self.function.area
        self.restart = None
        self.commit()
        state.checkpoint = None
        state.facts = {
            at: value
            for at, value in state.facts.items()
            if keeps_frames and (at in _FRAME_WORDS or area(at) in (Area.CHOICES, Area.ENVIRONMENTS))
        }

    def forget_cursor(self) -> None:
        """For a kernel that walks a table, whose choice point is the newest."""
        state, (base, newest) = self.state, self.state.pointer("b")
        state.facts = {
            at: value
            for at, value in state.facts.items()
            if self.function.area(at) is not Area.CHOICES or (at[0] == base and at[1] - newest not in MOVING)
        }

    def drop_dead(self) -> None:
        """At a label, all that lies above the top of a stack."""
        state, area = self.state, self.function.area
        (choices, newest), path = state.pointer("b"), self.peek(("", R.PT))
        tops = dict([state.pointer("tr"), (choices, newest + L.CHOICE_SIZE)])
        tops[state.fresh[0]] = state.pointer("h")[1]
        if isinstance(path, tuple):
            tops[path[0]] = path[1]
        state.pending = {
            at: value for at, value in state.pending.items() if at[1] < tops.get(at[0], at[1] + 1)
        }
        state.facts = {at: value for at, value in state.facts.items() if at[1] < tops.get(at[0], at[1] + 1)}
        frames = self.live_frames()
        state.pending = {
            at: value
            for at, value in state.pending.items()
            if area(at) is not Area.ENVIRONMENTS or at[1] < frames.get(at[0], at[1])
        }

    def live_frames(self) -> dict[str, int]:
        """The environments that are known to be reachable: for each base, the highest."""
        state, area = self.state, self.function.area
        links = [
            (at, value)
            for at, value in (state.facts | state.pending).items()
            if isinstance(value, tuple) and area(value) is Area.ENVIRONMENTS
        ]
        frames, grew = dict([state.pointer("e")]), True
        while grew:
            grew = False
            for at, (base, top) in links:
                is_live = area(at) is Area.CHOICES or at[1] < frames.get(at[0], at[1])
                if is_live and top > frames.get(base, top - 1):
                    frames[base], grew = top, True
        return frames

    def drop_undone(self) -> None:
        """Before backtracking. A choice point that is in memory is older than all that is not."""
        state, area = self.state, self.function.area
        base, newest = state.pointer("b")
        if state.checkpoint is None or (base, newest + L.CHOICE_TR) in state.pending:
            return
        trail = [at for at in state.pending if area(at) is Area.TRAIL and at[0] == state.pointer("tr")[0]]
        state.registers["tr"] = min([state.pointer("tr"), *trail])
        state.registers["h"] = state.fresh
        state.registers["e"] = state.checkpoint.registers["e"]
        kept = (Area.WORDS, Area.CHOICES, Area.PATH)
        state.pending = {
            at: value for at, value in state.pending.items() if area(at) in kept and at != ("", R.CP)
        }
