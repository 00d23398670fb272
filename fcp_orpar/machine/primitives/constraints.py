"""The ways into `machine.constraints`, which is a unit of its own, and the words that it uses.

Each primitive whose last argument is `rest` propagates to a fixpoint. It gives `[]`, or else what
`'$fd_settle'/1` has still to do: go on after a pause, or run the goals of other attributes.
"""

from __future__ import annotations

from fcp_orpar.machine.cells import NIL
from fcp_orpar.machine.kernel import Memory
from fcp_orpar.machine.primitives.definition import primitive
from fcp_orpar.machine.units import declare_unit, in_unit
from fcp_orpar.machine.words import QUERY

UNIT = declare_unit("fcp_orpar.machine.constraints.operations")

# None of these outlasts a primitive. A queue is two words, its first and its last.
CHANGED, _, CHEAP, _, COSTLY, _ = (QUERY.word() for _ in range(6))
STEPS = QUERY.word()  # a measure of the propagation so far, the same on every machine
STRAINED = QUERY.word()  # a list of the unbounded variables whose bounds have moved
MUST_WAKE = QUERY.word()  # a variable has been bound whose hooks have yet to run
TROUBLE = QUERY.word()  # a fault has been recorded
RUNS = QUERY.word()  # scratch space for lists of runs
ARRAYS = QUERY.word()  # scratch space for a global constraint

POST, RESTRICT, NARROW, TAKE, UNIFIED, RESUME, SELECT, ASK = range(8)


@primitive("$fd_add")
def post(m: Memory, kind: int, variables: int, data: int, rest: int) -> int:
    return in_unit(m, UNIT, POST, kind, variables, data, rest)


@primitive("$fd_restrict")
def restrict(m: Memory, variable: int, runs: int, rest: int) -> int:
    return in_unit(m, UNIT, RESTRICT, variable, runs, 0, rest)


@primitive("$fd_narrow")
def narrow(m: Memory, variable: int, relation: int, value: int, rest: int) -> int:
    return in_unit(m, UNIT, NARROW, variable, relation, value, rest)


@primitive("$fd_take")
def take(m: Memory, choice: int, relation: int, rest: int) -> int:
    return in_unit(m, UNIT, TAKE, choice, relation, 0, rest)


@primitive("$fd_unified")
def unified(m: Memory, record: int, other: int, rest: int) -> int:
    return in_unit(m, UNIT, UNIFIED, record, other, 0, rest)


@primitive("$fd_resume")
def resume(m: Memory, pending: int, rest: int) -> int:
    return in_unit(m, UNIT, RESUME, pending, NIL, 0, rest)


@primitive("$fd_select")
def select(m: Memory, strategy: int, variables: int, remaining: int, choice: int) -> int:
    return in_unit(m, UNIT, SELECT, strategy, variables, remaining, choice)


@primitive("$fd_ask")
def ask(m: Memory, variable: int, question: int, answer: int) -> int:
    return in_unit(m, UNIT, ASK, variable, question, answer, 0)
