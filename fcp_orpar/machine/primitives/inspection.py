"""Taking terms apart and putting them together."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import (
    ATOM,
    CONS_FUNCTOR,
    INT,
    LIST,
    MAX_TERM_ARITY,
    NIL,
    REF,
    STRUCT,
    arguments_of,
    functor,
    functor_arity,
    functor_name,
    functor_of,
    is_compound,
    known_atom,
    small,
    tag,
)
from fcp_orpar.machine.heap.copying import copy_term
from fcp_orpar.machine.heap.unification import order, unify
from fcp_orpar.machine.heap.visits import PATIENCE, seen_before
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.state import (
    DETAIL,
    DOMAIN,
    TOIL,
    allocate,
    bind,
    charge,
    cons,
    deref,
    fault,
    has_room,
    holds,
    out_of_memory,
    undo_to,
    wrong_type,
)

ATOM_TYPE, ATOMIC_TYPE, COMPOUND_TYPE, INTEGER_TYPE, LIST_TYPE, NOT_NEGATIVE, NON_EMPTY = map(
    known_atom, ("atom", "atomic", "compound", "integer", "list", "not_less_than_zero", "non_empty_list")
)
_LESS = known_atom("<")  # "=" and ">" are the next two characters


@kernel
def skip_list(m: Memory, term: int) -> int:
    """The tail after the list cells, whose number goes to DETAIL. A cyclic list's tail is a list cell."""
    term = deref(m, term)
    length = 0
    tortoise = term
    while tag(term) == LIST:
        term = deref(m, m[term - LIST + 8])
        length += 1
        if term == tortoise:
            break
        if length & (length - 1) == 0:
            tortoise = term
    m[DETAIL] = length
    m[TOIL] += length
    return term


@inline
def not_a_list(m: Memory, term: int, tail: int) -> int:
    return wrong_type(m, LIST_TYPE, tail if tag(tail) == REF else deref(m, term))


@kernel
def _new_compound(m: Memory, name: int, arity: int) -> int:
    """A term with fresh arguments, or 0."""
    if arity > MAX_TERM_ARITY or not has_room(m, 8 + 8 * arity):
        return 0
    if functor(name, arity) == CONS_FUNCTOR:
        term = allocate(m, 16) + LIST
    else:
        term = allocate(m, 8 + 8 * arity) + STRUCT
        m[term - STRUCT] = functor(name, arity)
    for address in range(arguments_of(term), m[R.H], 8):
        m[address] = address
    return term


@primitive("$skip_list")
def skip_list_3(m: Memory, length: int, term: int, tail: int) -> int:
    rest = skip_list(m, term)
    charge(m, m[DETAIL])
    return holds(unify(m, length, small(m[DETAIL])) and unify(m, tail, rest))


@primitive("is_list")
def is_list(m: Memory, term: int) -> int:
    return holds(skip_list(m, term) == NIL)


@primitive("functor")
def functor_3(m: Memory, term: int, name: int, arity: int) -> int:
    term = deref(m, term)
    if is_compound(term):
        found = functor_of(m, term)
        return holds(unify(m, name, functor_name(found)) and unify(m, arity, small(functor_arity(found))))
    if tag(term) != REF:
        return holds(unify(m, name, term) and unify(m, arity, small(0)))
    name = deref(m, name)
    arity = deref(m, arity)
    if tag(name) == REF or is_compound(name):
        return wrong_type(m, ATOMIC_TYPE, name)
    if tag(arity) != INT:
        return wrong_type(m, INTEGER_TYPE, arity)
    if arity < 0:
        return fault(m, DOMAIN, NOT_NEGATIVE, arity)
    return unifies(m, term, name) if arity == small(0) else make_compound(m, term, name, arity)


@primitive("$make_compound")
def make_compound(m: Memory, term: int, name: int, arity: int) -> int:
    name = deref(m, name)
    if tag(name) != ATOM:
        return wrong_type(m, ATOM_TYPE, name)
    compound = _new_compound(m, name, deref(m, arity) >> 3)
    return out_of_memory(m) if compound == 0 else unifies(m, term, compound)


@primitive("$arg")
def arg(m: Memory, number: int, term: int, argument: int) -> int:
    number = deref(m, number)
    term = deref(m, term)
    if not is_compound(term):
        return wrong_type(m, COMPOUND_TYPE, term)
    if tag(number) != INT:
        return wrong_type(m, INTEGER_TYPE, number)
    if number < small(1) or number > small(functor_arity(functor_of(m, term))):
        return L.FAIL
    return unifies(m, argument, m[arguments_of(term) + number - small(1)])


@primitive("=..")
def univ(m: Memory, term: int, parts: int) -> int:
    term = deref(m, term)
    tail = skip_list(m, parts)
    arity = m[DETAIL] - 1
    if tail != NIL and (tag(term) == REF or tag(tail) != REF):
        return not_a_list(m, parts, tail)
    if tag(term) != REF:
        return _take_apart(m, term, parts)
    if arity < 0:
        return fault(m, DOMAIN, NON_EMPTY, NIL)
    parts = deref(m, parts)
    name = deref(m, m[parts - LIST])
    if arity == 0:
        if tag(name) == REF or is_compound(name):
            return wrong_type(m, ATOMIC_TYPE, name)
        return unifies(m, term, name)
    if tag(name) != ATOM:
        return wrong_type(m, ATOM_TYPE, name)
    compound = _new_compound(m, name, arity)
    if compound == 0:
        return out_of_memory(m)
    for address in range(arguments_of(compound), m[R.H], 8):
        parts = deref(m, m[parts - LIST + 8])
        m[address] = m[parts - LIST]
    return unifies(m, term, compound)


@inline
def _take_apart(m: Memory, term: int, parts: int) -> int:
    if not is_compound(term):
        return unifies(m, parts, cons(m, term, NIL))
    name = functor_of(m, term)
    if not has_room(m, 16 * functor_arity(name)):
        return out_of_memory(m)
    found = NIL
    for number in range(functor_arity(name) - 1, -1, -1):
        found = cons(m, m[arguments_of(term) + 8 * number], found)
    return unifies(m, parts, cons(m, functor_name(name), found))


@primitive("copy_term")
def copy_term_2(m: Memory, term: int, copy: int) -> int:
    made = copy_term(m, term, True)
    return out_of_memory(m) if made == 0 else unifies(m, copy, made)


@primitive("copy_term_nat")
def copy_term_nat(m: Memory, term: int, copy: int) -> int:
    made = copy_term(m, term, False)
    return out_of_memory(m) if made == 0 else unifies(m, copy, made)


@primitive("$compare")
def compare(m: Memory, outcome: int, a: int, b: int) -> int:
    return unifies(m, outcome, _LESS + 8 * (order(m, a, b) + 1))


@primitive("same_term")
def same_term(m: Memory, a: int, b: int) -> int:
    a = deref(m, a)
    return holds(a == deref(m, b) or (not is_compound(a) and order(m, a, b) == 0))


@kernel
def _bind_variables(m: Memory, term: int, most: int, steps: int) -> None:
    """Bind the first `most` variables, from left to right, so that the trail lists them."""
    top = m[A.WORK]
    position = 0
    end = 0
    while most > 0:
        term = deref(m, term)
        if tag(term) == REF:
            bind(m, term, NIL)
            most -= 1
        elif is_compound(term):
            steps -= 1
            if steps > 0 or not seen_before(m, steps, term, 0):
                if position != end:
                    m[top] = position
                    m[top + 8] = end
                    top += 16
                position = arguments_of(term)
                end = position + 8 * functor_arity(functor_of(m, term))
                m[TOIL] += (end - position) >> 3
        if position == end:
            if top == m[A.WORK]:
                return
            top -= 16
            position = m[top]
            end = m[top + 8]
        term = m[position]
        position += 8


@primitive("ground")
def ground(m: Memory, term: int) -> int:
    mark = m[R.TR]
    _bind_variables(m, term, 1, PATIENCE)
    found = m[R.TR] != mark
    undo_to(m, mark)
    return holds(not found)


@kernel
def _list_variables(m: Memory, term: int, variables: int, patience: int) -> int:
    mark = m[R.TR]
    _bind_variables(m, term, m[A.HEAP_END], patience)
    end = m[R.TR]
    undo_to(m, mark)
    if not has_room(m, 2 * (end - mark)):
        return out_of_memory(m)
    found = NIL
    for entry in range(end - 8, mark - 8, -8):
        found = cons(m, m[entry], found)
    return unifies(m, variables, found)


@primitive("term_variables")
def term_variables(m: Memory, term: int, variables: int) -> int:
    return _list_variables(m, term, variables, PATIENCE)


@primitive("$graph_variables")
def graph_variables(m: Memory, term: int, variables: int) -> int:
    """For a term that is likely to be cyclic, as attributes are."""
    return _list_variables(m, term, variables, 100)
