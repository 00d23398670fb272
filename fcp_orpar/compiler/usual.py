"""The cases of arg/3, functor/3 and =../2 that an instruction can take without calling the primitive."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fcp_orpar.compiler.forms import Goal, is_compound, is_list_cell, parts
from fcp_orpar.machine.instructions.parts import MOST_PARTS, get_argument, get_functor, get_parts, put_parts
from fcp_orpar.terms import Value, Var

_FINDERS = {("$arg", 3): (get_argument, 2), ("functor", 3): (get_functor, 1)}  # with the count of inputs


class Case(NamedTuple):
    instruction: Callable[..., int]
    inputs: Sequence[Value]
    results: Sequence[Value]
    unbound: Sequence[Var] = ()  # it is only for calls in which these are
    growth: int = 0  # of the heap, in bytes


def usual_cases(goal: Goal, is_new: Callable[[Value], bool]) -> list[Case]:
    args = goal.args
    if goal.name == "=.." and type(args[0]) is Var and is_list_cell(args[1]):
        return _of_univ(args[0], *parts(args[1])[1], is_new=is_new)
    if (goal.name, len(args)) in _FINDERS and not any(map(is_compound, args)):
        instruction, inputs = _FINDERS[goal.name, len(args)]
        return [Case(instruction, args[:inputs], args[inputs:])]
    return []


def _of_univ(term: Var, name: Value, arguments: Value, *, is_new: Callable[[Value], bool]) -> list[Case]:
    """A list that ends in anything else than `[]` or a variable is an error, which a mismatch would hide."""
    tail, cases = arguments, []
    while type(tail) is not list and is_list_cell(tail):
        tail = tail.args[1]
    if is_compound(name) or type(tail) not in (list, Var):
        return []
    if not is_new(term):
        unbound = [tail] if type(tail) is Var and not is_new(tail) else []
        cases.append(Case(get_parts, [term], [name, arguments], unbound, 16 * MOST_PARTS))
    if not is_new(name) and not is_new(tail):
        cases.append(
            Case(put_parts, [name, arguments], [term], [] if is_new(term) else [term], 16 * MOST_PARTS)
        )
    return cases
