"""Conditional compilation: `:- if`, `elif`, `else` and `endif`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from fcp_orpar.loader.errors import Place, refusal
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.keys import key_of

_KEYS = {("if", 1), ("elif", 1), ("else", 0), ("endif", 0)}


@dataclass(eq=False, repr=False)
class _Block:
    place: Place
    settled: bool  # no later branch can be taken
    active: bool = False


class Conditions:
    def __init__(self, holds: Callable[[Value], bool]) -> None:
        self._holds = holds
        self._blocks: list[_Block] = []
        self.skipping = False

    def handles(self, directive: Value, place: Place) -> bool:
        if type(directive) not in (str, Term) or key_of(directive) not in _KEYS:
            return False
        name = key_of(directive)[0]
        if name == "if":
            self._blocks.append(_Block(place, settled=self.skipping))
        if not self._blocks:
            raise refusal(Term("syntax_error", "no_if"), f":- {name} has no :- if before it", place)
        block = self._blocks[-1]
        if name == "endif":
            self._blocks.pop()
        else:
            block.active = not block.settled and (name == "else" or self._holds(directive.args[0]))
            block.settled |= block.active
        self.skipping = bool(self._blocks) and not self._blocks[-1].active
        return True

    def finish(self) -> None:
        if self._blocks:
            raise refusal(Term("syntax_error", "no_endif"), ":- if has no :- endif", self._blocks[-1].place)
