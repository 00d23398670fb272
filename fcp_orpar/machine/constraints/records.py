"""The records of variables and propagators, and the queues that they wait in.

Both are structures, and the offsets here count from the tagged cell. A variable's record is the value of its
`clpfd` attribute. Propagators refer to records, not to variables; an integer gets a record of three fields.
Fields that say "at rest" are changed without the trail, and are put back before a primitive returns.
"""

from __future__ import annotations

from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import LIST, NIL, REF, STRUCT, functor, known_atom, small, tag
from fcp_orpar.machine.constraints import kinds as K
from fcp_orpar.machine.constraints.bounds import INF, SUP, ZERO
from fcp_orpar.machine.heap.copying import is_attributed
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.primitives.attributes import set_attributes
from fcp_orpar.machine.state import allocate, assign, cons, deref

FIRST = 8 - STRUCT  # the first argument of any structure
NEXT = FIRST + 24  # in its queue, for both kinds of record; `[]` at rest

MIN = FIRST
MAX = FIRST + 8
HOLES = FIRST + 16  # see `domains`
EVENTS = FIRST + 32  # a bit for each that has happened; none at rest
INTEREST = FIRST + 40  # a bit for each event that a propagator waits for
VARIABLE = FIRST + 48
STRAIN = FIRST + 56  # how often a bound of an infinite domain has moved; 0 at rest
WAITING = FIRST + 64  # a list of propagators for each event
WAITING_END = WAITING + 40

KIND = FIRST
WIDTH = FIRST + 8  # the bytes that its variables take
SHOWN = FIRST + 16  # what the library makes its residual goal from, or `[]`
VARIABLES = FIRST + 32  # their records, and after those the data of its kind

NAME = known_atom("clpfd")
ATTRIBUTE = functor(known_atom("att"), 3)


@inline
def new_structure(m: Memory, arity: int) -> int:
    address = allocate(m, 8 + 8 * arity)
    m[address] = functor(NAME, arity)
    return address + STRUCT


@inline
def head(m: Memory, pair: int) -> int:
    return deref(m, m[pair - LIST])


@inline
def tail(m: Memory, pair: int) -> int:
    return deref(m, m[pair - LIST + 8])


@inline
def data_of(m: Memory, propagator: int) -> int:
    """The address of the data, which is also the end of the variables."""
    return propagator + VARIABLES + (m[propagator + WIDTH] >> 3)


@inline
def retire(m: Memory, propagator: int) -> bool:
    """It holds whatever values its variables take."""
    assign(m, propagator + KIND, small(K.RETIRED))
    return True


@inline
def attributes_of(m: Memory, variable: int) -> int:
    return deref(m, m[variable + 16]) if is_attributed(m, variable, m[R.H]) else NIL


@inline
def find_record(m: Memory, variable: int) -> int:
    """0 if it has none."""
    attributes = attributes_of(m, variable)
    while tag(attributes) == STRUCT:
        if deref(m, m[attributes + FIRST]) == NAME:
            return deref(m, m[attributes + FIRST + 8])
        attributes = deref(m, m[attributes + FIRST + 16])
    return 0


@kernel
def attach(m: Memory, variable: int, record: int) -> None:
    """Make it the last attribute of a variable that has no record."""
    added = allocate(m, 32) + STRUCT
    m[added - STRUCT] = ATTRIBUTE
    m[added + FIRST] = NAME
    m[added + FIRST + 8] = record
    m[added + FIRST + 16] = NIL
    last = attributes_of(m, variable)
    if last == NIL:
        set_attributes(m, variable, added)
        return
    while deref(m, m[last + FIRST + 16]) != NIL:
        last = deref(m, m[last + FIRST + 16])
    assign(m, last + FIRST + 16, added)


@kernel
def record_of(m: Memory, term: int) -> int:
    """Of an integer or a variable, which gets one if it has none."""
    term = deref(m, term)
    if tag(term) != REF:
        record = new_structure(m, 3)
        m[record + MIN] = term
        m[record + MAX] = term
        m[record + HOLES] = NIL
        return record
    record = find_record(m, term)
    if record == 0:
        record = new_structure(m, WAITING_END - FIRST >> 3)
        for field in range(HOLES, WAITING_END, 8):
            m[record + field] = NIL
        m[record + MIN] = INF
        m[record + MAX] = SUP
        m[record + EVENTS] = ZERO
        m[record + INTEREST] = ZERO
        m[record + STRAIN] = ZERO
        attach(m, term, record)
        m[record + VARIABLE] = deref(m, term)
    return record


@kernel
def subscribe(m: Memory, record: int, event: int, propagator: int) -> None:
    waiting = record + WAITING + 8 * event
    assign(m, waiting, cons(m, propagator, m[waiting]))
    if m[record + INTEREST] & 8 << event == 0:
        assign(m, record + INTEREST, m[record + INTEREST] | 8 << event)


@inline
def is_empty(m: Memory, queue: int) -> bool:
    return m[queue] == 0


@inline
def enqueue(m: Memory, queue: int, record: int) -> None:
    if m[record + NEXT] == NIL:
        m[record + NEXT] = ZERO
        if m[queue] == 0:
            m[queue] = record
        else:
            m[m[queue + 8] + NEXT] = record
        m[queue + 8] = record


@inline
def dequeue(m: Memory, queue: int) -> int:
    record = m[queue]
    m[queue] = 0 if m[record + NEXT] == ZERO else m[record + NEXT]
    m[record + NEXT] = NIL
    return record
