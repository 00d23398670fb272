"""Finding cycles in terms, and unifying without making any."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import REF, arguments_of, functor_arity, functor_of, is_compound, tag
from fcp_orpar.machine.heap.unification import unify
from fcp_orpar.machine.heap.visits import forget_visits, visit
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.primitives.definition import primitive
from fcp_orpar.machine.state import TOIL, deref, holds, undo_to

_SMALL_TREE = 4096  # compounds
_SHALLOW = 100
_UNSURE = -1  # the term is too large or too deep for a quick walk
_MET = -2


@kernel
def _walk_tree(m: Memory, term: int, root: int, left: int, levels: int) -> int:
    """Walk below a compound, with no table. Returns how many more may be read, or _MET on meeting `root`."""
    while left >= 0:
        left = left - 1 if levels > 0 else _UNSURE
        end = arguments_of(term) + 8 * functor_arity(functor_of(m, term))
        m[TOIL] += end - arguments_of(term) >> 3
        part = 0
        for address in range(arguments_of(term), end, 8):
            if left >= 0 and is_compound(part):
                left = _walk_tree(m, part, root, left, levels - 1)
            part = deref(m, m[address])
            if part == root:
                return _MET
        if not is_compound(part):
            break
        term = part
    return left


@kernel
def _has_no_cycle(m: Memory, term: int) -> bool:
    """A depth-first walk that notes each compound as open (1) and then as finished (2)."""
    forget_visits(m)
    top = m[A.WORK]
    while True:
        term = deref(m, term)
        if is_compound(term):
            state = visit(m, term, 0)
            if m[state] == 1:
                return False
            if m[state] == 0:
                m[state] = 1
                m[top] = term
                m[top + 8] = functor_arity(functor_of(m, term))
                top += 16
        while top != m[A.WORK] and m[top - 8] == 0:
            top -= 16
            m[visit(m, m[top], 0)] = 2
        if top == m[A.WORK]:
            return True
        m[top - 8] -= 1
        term = m[arguments_of(m[top - 16]) + 8 * m[top - 8]]


@inline
def _is_acyclic(m: Memory, term: int) -> bool:
    term = deref(m, term)
    left = _walk_tree(m, term, term, _SMALL_TREE, _SHALLOW) if is_compound(term) else 0
    return left >= 0 or (left == _UNSURE and _has_no_cycle(m, term))


@primitive("acyclic_term")
def acyclic_term(m: Memory, term: int) -> int:
    return holds(_is_acyclic(m, term))


@kernel
def _unify_trees(m: Memory, a: int, b: int, left: int, levels: int) -> int:
    """As `_walk_tree`. _MET says that they differ, or that a variable occurs in its own value."""
    a = deref(m, a)
    b = deref(m, b)
    if not (is_compound(a) and is_compound(b)):
        if tag(a) == REF and is_compound(b):
            left = _walk_tree(m, b, a, left, levels)
        elif tag(b) == REF and is_compound(a):
            left = _walk_tree(m, a, b, left, levels)
        return left if left < 0 or unify(m, a, b) else _MET
    if functor_of(m, a) != functor_of(m, b):
        return _MET
    left = left - 1 if levels > 0 else _UNSURE
    for offset in range(0, 0 if a == b else 8 * functor_arity(functor_of(m, a)), 8):
        if left >= 0:
            left = _unify_trees(m, m[arguments_of(a) + offset], m[arguments_of(b) + offset], left, levels - 1)
    return left


@primitive("unify_with_occurs_check")
def unify_with_occurs_check(m: Memory, a: int, b: int) -> int:
    """Terms that were cyclic before are simply unified."""
    mark = m[R.TR]
    left = _unify_trees(m, a, b, _SMALL_TREE, _SHALLOW)
    if left != _UNSURE:
        return holds(left >= 0)
    undo_to(m, mark)
    was_acyclic = _is_acyclic(m, a) and _is_acyclic(m, b)
    return holds(unify(m, a, b) and (not was_acyclic or _is_acyclic(m, a)))
