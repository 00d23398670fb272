"""Where paths meet: after the branches of an instruction or a clause, and at the head of a loop.

A loop's head is compiled once for each set of *premises*: what is known there of the continuation, the choice
points, the environments and the arguments. So a scan under `\\+` knows where it returns and where it fails
to.
"""

from __future__ import annotations

from collections.abc import Container, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Any, TypeAlias

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.native.regions.function import Area, Block, Held, State, Sum, Value
from fcp_orpar.native.regions.stores import Abandoned, Stores
from fcp_orpar.native.regions.values import ANY_TAG

# A premise is keyed by an X register, by a register and a tag that it has not, or by an address. Addresses
# and values are relative to a *base*: a register's name, or the address where an environment was first found.
Premises: TypeAlias = dict[Any, Any]
_BASES = ("b", "e", "h", "tr")
CONTINUATION = ("", R.CP)
CONTEXT = (CONTINUATION, ("b", L.CHOICE_RETRY), ("e", L.ENVIRONMENT_CP))


def committed(run: Stores, states: Iterable[State]) -> list[State]:
    """Less those that this ends."""
    done = []
    for run.state in states:
        with suppress(Abandoned):
            run.commit()
            run.state.checkpoint = None
            done.append(run.state)
    return done


def _can_stay_pending(run: Stores, states: list[State]) -> bool:
    """A new cell, a frame or the top of a stack must not come to have two names."""
    first = run.state = states[0]
    for other in states[1:]:
        if other.checkpoint is not first.checkpoint or other.fresh != first.fresh:
            return False
        if other.pending.keys() != first.pending.keys() or other.registers["h"] != first.registers["h"]:
            return False
        pairs: list[tuple[dict[Any, Value], dict[Any, Value]]]
        pairs = [(first.registers, other.registers), (first.pending, other.pending)]
        for mine, theirs in pairs:
            for key, value in mine.items() - theirs.items():
                if _is_tracked(run, value) or _is_tracked(run, theirs.get(key, 0)):
                    return False
    return True


def _is_tracked(run: Stores, value: Value) -> bool:
    return isinstance(value, tuple) and (run.is_new(value) or run.function.area(value) is not Area.HEAP)


def _common(tables: list[dict[Any, Any]]) -> dict[Any, Any]:
    first, *others = tables
    for other in others:
        first = {key: value for key, value in first.items() if other.get(key) == value}
    return first


def join(run: Stores, states: list[State]) -> State | None:
    if len(states) > 1 and not _can_stay_pending(run, states):
        states = committed(run, states)
    if len(states) < 2:
        return states[0] if states else None
    function, first = run.function, states[0]
    joined = first.copy()
    joined.block = function.block()
    joined.facts, joined.known = _common([s.facts for s in states]), _common([s.known for s in states])
    joined.tags = {name: reduce(or_, (s.tags.get(name, ANY_TAG) for s in states)) for name in first.tags}
    joined.owes_fuel, joined.weight = any(s.owes_fuel for s in states), sum(s.weight for s in states)
    phis: dict[tuple[Value, ...], str] = {}

    def joint(values: tuple[Value, ...]) -> Value:
        if len(set(values)) == 1:
            return values[0]
        name = phis.setdefault(values, function.name())
        joined.tags[name] = 0
        for run.state, value in zip(states, values, strict=True):
            joined.tags[name] |= run.tags_of(value)
        areas = {function.areas.get(value[0]) for value in values if isinstance(value, tuple)} - {None}
        if len(areas) == 1:
            function.areas[name] = areas.pop() or Area.HEAP
        return name, 0

    joined.registers = {
        key: joint(tuple(s.registers[key] for s in states))
        for key in first.registers
        if all(key in s.registers for s in states)
    }
    joined.pending = {at: joint(tuple(s.pending[at] for s in states)) for at in first.pending}
    if joined.registers["h"] != first.registers["h"]:
        joined.fresh = joined.pointer("h")
    for number, state in enumerate(states):
        function.flow(state.block, joined.block, {name: values[number] for values, name in phis.items()})
    return joined


def describe(run: Stores, steady: Container[int], with_frames: bool) -> tuple[Premises, dict[Any, Sum]]:
    """What is known of a committed state, and the value of each base. Only `steady` X registers count."""
    state, area = run.state, run.function.area
    bases: dict[Any, Sum] = {register: state.pointer(register) for register in _BASES}
    named = {name: (base, offset) for base, (name, offset) in bases.items()}
    premises: Premises = {}
    for key, held in state.registers.items():
        if isinstance(key, int) and key in steady:
            value = run.resolved(held)
            premises |= {(key, "not", tag): True for tag in range(8) if not run.tags_of(value) >> tag & 1}
            if isinstance(value, int):
                premises[key] = value
            elif value[0] in named:
                premises[key] = (named[value[0]][0], value[1] - named[value[0]][1])
    if not with_frames:
        return premises, bases
    if isinstance(continuation := run.peek(CONTINUATION), int):
        premises[CONTINUATION] = continuation
    frames: list[Any] = ["e", "b"]
    for base in frames:
        name, origin = bases[base]
        top = L.CHOICE_SIZE if base == "b" else 0
        for at in sorted((at for at in state.facts if at[0] == name and at[1] - origin < top), reverse=True):
            place, value = (base, at[1] - origin), run.resolved(state.facts[at])
            if isinstance(value, int):
                premises[place] = value
            elif area(value) is Area.ENVIRONMENTS or value[0] == bases["b"][0]:
                if value[0] not in named:
                    named[value[0]], bases[place] = (place, value[1]), value
                    frames.append(place)
                premises[place] = (named[value[0]][0], value[1] - named[value[0]][1])
    return premises, bases


def shared_premises(old: Premises, new: Premises) -> Premises:
    """A base is defined before the premises that speak of it."""
    shared: Premises = {}
    bases = {"", *_BASES}
    for key, value in old.items():
        is_address = isinstance(key, tuple) and len(key) == 2
        if new.get(key) != value or (is_address and key[0] not in bases):
            continue
        if value == (key, 0):
            bases.add(key)
        if not isinstance(value, tuple) or value[0] in bases:
            shared[key] = value
    return shared


@dataclass(eq=False)
class Head:
    """A loop's head."""

    place: Any
    premises: Premises
    block: Block
    phis: dict[Any, str]  # by register or base

    def admits(self, premises: Premises) -> bool:
        return self.premises.items() <= premises.items()

    def enter(self, run: Stores, bases: dict[Any, Sum]) -> None:
        values = bases | run.state.registers
        run.function.flow(
            run.state.block, self.block, {phi: values.get(k, 0) for k, phi in self.phis.items()}
        )


def open_head(run: Stores, place: Any, premises: Premises) -> tuple[Head, State]:
    """A head for states like the current one, and the state that starts there."""
    function, old = run.function, run.state
    links = [key for key, value in premises.items() if value == (key, 0)]
    phis = {key: function.name() for key in [*old.registers, *links] if key not in premises or key in links}
    head = Head(place, premises, function.block(), phis)

    def value_of(premise: Any) -> Value:
        return premise if isinstance(premise, int) else (phis[premise[0]], premise[1])

    registers: Held = {
        key: value_of(premises[key]) if key in premises else (phis[key], 0) for key in old.registers
    }
    state = State(head.block, registers, (phis["h"], 0), weight=old.weight, route=(*old.route, head))
    function.areas |= {phis[key]: Area.ENVIRONMENTS for key in ("e", *links)}
    function.areas |= {phis["b"]: Area.CHOICES, phis["tr"]: Area.TRAIL}
    state.tags[phis["h"]] = 1
    for key, premise in premises.items():
        if isinstance(key, tuple) and len(key) == 2:
            state.facts[phis.get(key[0], ""), key[1]] = value_of(premise)
        elif isinstance(key, tuple) and key[0] in phis:
            state.tags[phis[key[0]]] = state.tags.get(phis[key[0]], ANY_TAG) & ~(1 << key[2])
    return head, state
