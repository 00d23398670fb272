"""Damaged positions and frozen states are turned away before the machine runs on them."""

import struct

import pytest

from fcp_orpar.engine.query import Query
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.terms import Term, Var
from fcp_orpar.tracer import messages as M
from fcp_orpar.tracer import spares
from fcp_orpar.tracer.branch import Branch
from fcp_orpar.tracer.checks import UnsoundState
from fcp_orpar.tracer.frozen import Freezer, Melter
from fcp_orpar.tracer.paths import Position

LIMIT = 1 << 22


def at_first_answer(goal):
    engine = Prolog(LIMIT)
    query = Query(engine, engine.compile_query([], goal, []), [])
    while query.advance() != L.SOLVED:
        pass
    branch = Branch(engine.memory)
    return engine, branch, branch.node(engine.memory[R.B]).depth


@pytest.mark.parametrize(
    ("goal", "last", "beyond"),
    [(Term("between", 1, 5, Var()), 4, 5), (Term(";", "true", "true"), 1, L.MAX_CLAUSES)],
)
def test_an_alternative_must_be_in_the_range_of_its_choice_point(goal, last, beyond):
    _, branch, depth = at_first_answer(goal)
    outcomes = [branch.aim(Position(0, [depth, each], 0).pack()) for each in (-1, beyond, last)]
    assert outcomes == [L.ASTRAY, L.ASTRAY, L.ARRIVED]


@pytest.mark.parametrize(
    "position",
    [
        b"",
        struct.pack("qqqq", 1 << 40, 0, 9, -1),
        struct.pack("qqqqq", 40, 0, 9, -1, 1),
        Position(1 << 40, [9, 1], 0).pack(),
        Position(-1, [9, 1], 0).pack(),
        Position(0, [-5, 1], 0).pack(),
        Position(0, [90, 1, 80, 1], 0).pack(),
    ],
)
def test_a_malformed_position_goes_nowhere(position):
    assert at_first_answer(Term("between", 1, 5, Var()))[1].aim(position) == L.ASTRAY


def with_register(stacks, register, value):
    registers = bytearray(stacks[0])
    struct.pack_into("q", registers, register - R.H, value)
    return [bytes(registers), *stacks[1:]]


DAMAGE = {
    "a part is missing": lambda state: setattr(state, "stacks", state.stacks[:-1]),
    "too many globals": lambda state: state.stacks.__setitem__(2, bytes(2 << 20)),
    "a wild heap top": lambda state: setattr(state, "stacks", with_register(state.stacks, R.H, 1 << 50)),
    "a wild label": lambda state: setattr(state, "stacks", with_register(state.stacks, R.TARGET, 1 << 30)),
    "a short store": lambda state: setattr(
        state, "store", state.store._replace(whole=state.store.whole[:-8])
    ),
    "extra code": lambda state: state.program.__setitem__(1, state.program[1] + bytes(8)),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_state_is_not_melted(damage):
    engine, branch, _ = at_first_answer(Term("between", 1, 5, Var()))
    melter = Melter(spares.borrow(branch, LIMIT))
    melter.receive(*M.unpack(Freezer(engine).freeze(0)[2])[1:])
    DAMAGE[damage](melter.states[1])
    with pytest.raises(UnsoundState):
        melter.melt(melter.states[1])
