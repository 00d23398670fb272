"""Finding a goal's predicate from within a module, at run time.

A module's predicate has a record of its own, under a symbol. The record of the plain name has links, which
say where each module finds that name. A module with no link finds what `user` does. Descriptions and links
lie in the code area and never change: `engine/database/publishing.py` writes new ones.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine.cells import (
    ATOM,
    INT,
    NIL,
    STRUCT,
    functor,
    functor_arity,
    functor_name,
    known_atom,
    tag,
)
from fcp_orpar.machine.heap.unification import unify
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.state import allocate, deref, has_room, holds, out_of_memory
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.words import PROGRAM

USER = PROGRAM.word()  # that atom
CALL_IN = PROGRAM.word()  # the functor '$call_in'/2

ABOUT_KINDS = 0  # the kinds of its arguments as a term, or 0 if it does not care who calls it
ABOUT_HOME = 8  # the module, for a symbol
ABOUT_NAME = 16  # and the name there
ABOUT_LINKS = 24

LINK_MODULE = 0
LINK_TARGET = 8  # a record, or 0 for a link that has been withdrawn
LINK_IS_OWN = 16  # the module defines or imports the predicate, and does not merely inherit it
LINK_NEXT = 24

_COLON = functor(known_atom(":"), 2)
_MOST_QUALIFIERS = 100  # a cyclic term is left to the library


@inline
def _about(m: Memory, predicate: int, field: int) -> int:
    about = m[predicate + S.PREDICATE_ABOUT]
    return 0 if about == 0 else m[about + field]


@inline
def is_qualified(m: Memory, term: int) -> bool:
    return tag(term) == STRUCT and m[term - STRUCT] == _COLON


@kernel
def _innermost(m: Memory, term: int) -> int:
    """The last `Module:Rest` of a chain whose modules are atoms, or 0."""
    found = 0
    for _ in range(0, _MOST_QUALIFIERS, 1):
        if not is_qualified(m, term) or tag(deref(m, m[term - STRUCT + 8])) != ATOM:
            return found
        found = term
        term = deref(m, m[term - STRUCT + 16])
    return found


@inline
def _qualifier(m: Memory, term: int) -> int:
    return _innermost(m, term) if is_qualified(m, term) else 0


@inline
def _module_of(m: Memory, qualifier: int, default: int) -> int:
    return default if qualifier == 0 else deref(m, m[qualifier - STRUCT + 8])


@inline
def _plain(m: Memory, qualifier: int, term: int) -> int:
    return term if qualifier == 0 else deref(m, m[qualifier - STRUCT + 16])


@inline
def unqualified(m: Memory, term: int) -> int:
    return _plain(m, _qualifier(m, term), term)


@inline
def _record(m: Memory, goal: int, extra: int) -> int:
    if tag(goal) == STRUCT:
        name = m[goal - STRUCT]
        return S.find_predicate(m, functor(functor_name(name), functor_arity(name) + extra))
    return S.find_predicate(m, functor(goal, extra)) if tag(goal) == ATOM and goal != NIL else 0


@kernel
def _link(m: Memory, predicate: int, module: int) -> int:
    link = _about(m, predicate, ABOUT_LINKS)
    while link != 0 and m[link + LINK_MODULE] != module:
        link = m[link + LINK_NEXT]
    return 0 if link == 0 or m[link + LINK_TARGET] == 0 else link


@inline
def _target(m: Memory, predicate: int, module: int, only_own: bool) -> int:
    """What the name with this record means in a module, or 0."""
    if predicate == 0 or (module == m[USER] and m[predicate + S.PREDICATE_ABOUT] == 0):
        return predicate
    link = _link(m, predicate, module)
    if link != 0:
        return m[link + LINK_TARGET] if m[link + LINK_IS_OWN] != 0 or not only_own else 0
    if only_own and module != m[USER]:
        return 0
    link = _link(m, predicate, m[USER])
    return predicate if link == 0 else m[link + LINK_TARGET]


@inline
def predicate_for(m: Memory, term: int, only_own: bool) -> int:
    """The record for a head that may be qualified, or 0."""
    qualifier = _qualifier(m, term)
    plain = _record(m, _plain(m, qualifier, term), 0)
    return _target(m, plain, _module_of(m, qualifier, m[USER]), only_own)


@kernel
def _renamed(m: Memory, goal: int, predicate: int) -> int:
    """The goal under the predicate's name, or 0 if there is no room."""
    name = functor_name(m[predicate + S.PREDICATE_FUNCTOR])
    if tag(goal) == ATOM:
        return name
    if functor_name(m[goal - STRUCT]) == name:
        return goal
    arity = functor_arity(m[goal - STRUCT])
    if not has_room(m, 8 + 8 * arity):
        return 0
    copy = allocate(m, 8 + 8 * arity)
    m[copy] = functor(name, arity)
    for offset in range(8, 8 + 8 * arity, 8):
        m[copy + offset] = m[goal - STRUCT + offset]
    return copy + STRUCT


@inline
def _pair(m: Memory, name: int, first: int, second: int) -> int:
    pair = allocate(m, 24)
    m[pair] = name
    m[pair + 8] = first
    m[pair + 16] = second
    return pair + STRUCT


@inline
def _give_head(m: Memory, term: int, predicate: int, head: int, home: int) -> int:
    goal = unqualified(m, term)
    module = 0
    if predicate != 0 and m[predicate + S.PREDICATE_ABOUT] != 0:
        goal = _renamed(m, goal, predicate)
        module = _about(m, predicate, ABOUT_HOME)
        if goal == 0:
            return out_of_memory(m)
    return holds(unify(m, head, goal) and unify(m, home, m[USER] if module == 0 else module))


@primitive("$symbol")
def symbol(m: Memory, term: int, head: int, home: int) -> int:
    """The head under the symbol of the predicate that it calls, and that predicate's module."""
    term = deref(m, term)
    return _give_head(m, term, predicate_for(m, term, False), head, home)


@primitive("$own_table")
def own_table(m: Memory, term: int, head: int, home: int, table: int) -> int:
    """Likewise for a dynamic predicate that the module defines or imports."""
    term = deref(m, term)
    predicate = predicate_for(m, term, True)
    if predicate == 0 or m[predicate + S.PREDICATE_FLAGS] & S.DYNAMIC == 0:
        return L.FAIL
    return _give_head(m, term, predicate, head, home) if unify(m, table, predicate + INT) else L.FAIL


@primitive("$about")
def about(m: Memory, head: int, name: int, kinds: int) -> int:
    """The name that the source gives to a symbol, and the kinds of its arguments or []."""
    predicate = _record(m, deref(m, head), 0)
    if predicate == 0:
        return L.FAIL
    written = _about(m, predicate, ABOUT_NAME)
    found = _about(m, predicate, ABOUT_KINDS)
    if not unify(m, name, functor_name(m[predicate + S.PREDICATE_FUNCTOR]) if written == 0 else written):
        return L.FAIL
    return unifies(m, kinds, NIL if found == 0 else found)


@inline
def _needs_library(m: Memory, plain: int, predicate: int, module: int) -> bool:
    """It is unknown, or takes goals, or is inherited and either is dynamic or hides the library's."""
    if predicate == 0 or m[predicate + S.PREDICATE_LABEL] == 0 or _about(m, predicate, ABOUT_KINDS) != 0:
        return True
    flags = m[predicate + S.PREDICATE_FLAGS]
    hides = flags & S.DEFINED != 0 and m[plain + S.PREDICATE_FLAGS] & S.IN_LIBRARY != 0
    return (hides or flags & S.DYNAMIC != 0) and _target(m, plain, module, True) == 0


@primitive("$closure")
def closure(m: Memory, outer: int, term: int, extra: int, result: int) -> int:
    """What call/N, with `extra` more arguments, must be given to call a closure in a module."""
    term = deref(m, term)
    qualifier = _qualifier(m, term)
    module = _module_of(m, qualifier, deref(m, outer))
    goal = _plain(m, qualifier, term)
    if module == m[USER] and not is_qualified(m, goal):
        return unifies(m, result, goal)
    plain = _record(m, goal, deref(m, extra) >> 3) if tag(module) == ATOM else 0
    predicate = _target(m, plain, module, False)
    if is_qualified(m, goal) or _needs_library(m, plain, predicate, module):
        return unifies(m, result, _pair(m, m[CALL_IN], module, goal))
    goal = _renamed(m, goal, predicate)
    return out_of_memory(m) if goal == 0 else unifies(m, result, goal)


@primitive("$qualified")
def qualified(m: Memory, module: int, term: int, result: int) -> int:
    """An argument as a meta-predicate gets it: under exactly one module."""
    term = deref(m, term)
    if not is_qualified(m, term):
        return unifies(m, result, _pair(m, _COLON, deref(m, module), term))
    qualifier = _innermost(m, term)
    return unifies(m, result, term if qualifier == 0 else qualifier)
