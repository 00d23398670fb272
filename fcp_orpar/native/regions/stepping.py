"""Running one instruction on a symbolic state, down each path through it that a sample has seen.

A test that came out only one way becomes a guard. At one that came out both ways the run goes on with one
outcome, and afterwards the instruction is run again in silence as far as that test, to go on with the other.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from fcp_orpar.native.ir import EXPECTED
from fcp_orpar.native.regions import words
from fcp_orpar.native.regions.function import Block, Function, State
from fcp_orpar.native.regions.kernels import runnable
from fcp_orpar.native.regions.stores import Abandoned
from fcp_orpar.native.regions.words import Run, Test, Undecided
from fcp_orpar.native.signatures import Kernel


class Seen(NamedTuple):
    """How an instruction's tests have come out."""

    bits: dict[str, int]
    held: int
    failed: int


UNSEEN = Seen({}, 0, 0)
_MOST_PATHS = 64


class _Fork(NamedTuple):
    decisions: list[bool]
    names: list[str]  # of the values that were made on the way there
    block: Block


class Stepper(Run):
    def __init__(self, function: Function) -> None:
        super().__init__(function)
        self._m, self._r = words.Memory(self), words.Registers(self)
        self._seen = UNSEEN
        self._forks: list[_Fork] = []
        self._decisions: list[bool] = []
        self._names: list[str] = []
        self._replaying: _Fork | None = None
        self._trying = False

    @property
    def _is_silent(self) -> bool:
        return self._trying or self._replaying is not None

    def name(self) -> str:
        if self._trying:
            return self.function.name()
        name = self._replaying.names[len(self._names)] if self._replaying else self.function.name()
        self._names.append(name)
        return name

    def block(self) -> Block:
        return self.state.block if self._is_silent else self.function.block()

    def emit(self, line: str) -> None:
        if not self._trying and self._replaying is None:
            self.state.block.lines.append(line)

    def exit_block(self, is_miss: bool) -> str:
        return "" if self._is_silent else super().exit_block(is_miss)

    def is_foregone(self, work: Callable[[], Any]) -> bool:
        """Whether all the tests that it makes are decided already."""
        saved = self.state, self.restart, self._trying
        self.state, self._trying = self.state.copy(), True
        try:
            work()
        except (Undecided, Abandoned):
            return False
        finally:
            self.state, self.restart, self._trying = saved
        return True

    def decide(self, test: Test, site: str, is_rare: bool) -> bool:
        condition, negated = test.condition, test.negated
        holds = self.outcome(condition)
        if holds is not None:
            return holds != negated
        if self._trying:
            raise Undecided
        bit = self._seen.bits.get(site, 0)
        held, failed = (self._seen.held & bit != 0, self._seen.failed & bit != 0) if bit else (True, True)
        if is_rare:
            held, failed = False, True
        if self.state.checkpoint is None or (held and failed):
            return self._fork(test, None if held == failed else held != negated)
        if not held and not failed:
            self.leave_path(is_miss=True)
            raise Abandoned
        self.guard(condition, held != negated, is_miss=not is_rare)
        return held

    def _fork(self, test: Test, expected: bool | None) -> bool:
        truth, replaying = self.truth(test.condition), self._replaying
        if replaying is not None:
            holds = replaying.decisions[len(self._decisions)]
            if len(self._decisions) + 1 == len(replaying.decisions):
                self.state.block, self._replaying = replaying.block, None
        else:
            holds, yes, no = True, self.block(), self.block()
            hint = "" if expected is None else f", {EXPECTED[expected]}"
            self.emit(f"br i1 {truth}, label %{yes.name}, label %{no.name}{hint}")
            self._forks.append(_Fork([*self._decisions, False], self._names.copy(), no))
            self.state.block = yes
        self._decisions.append(holds)
        self.assume(test.condition, holds)
        return holds != test.negated

    def step(
        self, state: State, function: Kernel, operands: Sequence[int], seen: Seen
    ) -> list[tuple[int, State]]:
        """Each outcome, with the state after it. Raises Undecided if it cannot be compiled."""
        outcomes, run, restart = [], runnable(function), self.restart
        self._seen, self._forks, self._replaying = seen, [], None
        while True:
            self.state, self.restart, self.is_binding = state.copy(), restart, False
            self._decisions, self._names = [], []
            with suppress(Abandoned):
                outcomes.append((run(self._m, self._r, *operands).__index__(), self.state))
            if not self._forks:
                self.restart = None
                return outcomes
            if len(outcomes) > _MOST_PATHS:
                raise Undecided
            self._replaying = self._forks.pop()
