"""The terms by which kernels tell `library/tabling.pl` what to do next."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import NIL, STRUCT, functor, functor_arity, known_atom, small, tag
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.state import allocate, bind, deref, out_of_memory
from fcp_orpar.machine.tabling.flat import TOO_LARGE

ANSWERS = functor(known_atom("answers"), 3)
EVALUATE = functor(known_atom("evaluate"), 3)
CLAUSES = functor(known_atom("clauses"), 3)
FEED = functor(known_atom("feed"), 2)
WAIT = functor(known_atom("wait"), 3)
MERGE = functor(known_atom("merge"), 3)
_REFUSE = functor(known_atom("refuse"), 2)
_TEMPLATE = known_atom("t")

INSIDE_FINDALL = -4  # a reason to refuse, besides those of `flat`


@inline
def argument(m: Memory, term: int, number: int) -> int:
    """The first is number 0."""
    return deref(m, m[term - STRUCT + 8 + 8 * number])


@inline
def arity_of(m: Memory, term: int) -> int:
    return functor_arity(m[term - STRUCT]) if tag(term) == STRUCT else 0


@inline
def new_term(m: Memory, name: int) -> int:
    """Its arguments are left to fill in."""
    address = allocate(m, 8 + 8 * functor_arity(name))
    m[address] = name
    return address + STRUCT


@inline
def new_template(m: Memory, count: int) -> int:
    """A template holds the variables of a call, and an answer is their values."""
    return NIL if count == 0 else new_term(m, functor(_TEMPLATE, count))


@inline
def cell_of(term: int, number: int) -> int:
    return term - STRUCT + 8 + 8 * number


@inline
def give(m: Memory, step: int, value: int) -> int:
    bind(m, deref(m, step), value)
    return L.NEXT


@inline
def give_term(m: Memory, step: int, name: int, first: int, second: int, third: int) -> int:
    term = new_term(m, name)
    m[cell_of(term, 0)] = first
    m[cell_of(term, 1)] = second
    if functor_arity(name) > 2:
        m[cell_of(term, 2)] = third
    return give(m, step, term)


@kernel
def refuse(m: Memory, step: int, why: int, culprit: int) -> int:
    return out_of_memory(m) if why == TOO_LARGE else give_term(m, step, _REFUSE, small(why), culprit, 0)
