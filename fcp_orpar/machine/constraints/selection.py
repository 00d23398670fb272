"""Choosing the variable and the value that labeling branches on."""

from __future__ import annotations

from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import LIST, NIL, REF, tag
from fcp_orpar.machine.constraints import records as V
from fcp_orpar.machine.constraints.bounds import (
    SUP,
    TWO,
    before,
    ceiling_quotient,
    equal,
    floor_quotient,
    less,
    negated,
    plus,
    sign,
)
from fcp_orpar.machine.constraints.domains import size_of
from fcp_orpar.machine.constraints.records import MAX, MIN, head, tail
from fcp_orpar.machine.heap.unification import unify
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.state import INSTANTIATION, cons, fault, holds

# A strategy is one of each of these, added up.
LEFTMOST, SMALLEST_DOMAIN, MOST_CONSTRAINED, LOWEST, HIGHEST = range(5)
LEAST_VALUE, GREATEST_VALUE, MIDDLE_VALUE = range(0, 24, 8)


@kernel
def degree(m: Memory, x: int) -> int:
    """As in SWI-Prolog, it includes the constraints that have since come to hold."""
    count = 0
    for field in range(V.WAITING, V.WAITING_END, 8):
        waiting = m[x + field]
        while waiting != NIL:
            count += 1 if m[m[waiting - LIST] + V.SHOWN] != NIL else 0
            waiting = m[waiting - LIST + 8]
    return count


@inline
def _score(m: Memory, x: int, rule: int) -> int:
    if rule <= MOST_CONSTRAINED:
        return size_of(m, x)
    return m[x + MIN] if rule == LOWEST else negated(m, m[x + MAX])


@inline
def _best(m: Memory, variables: int, rule: int) -> int:
    """The part of the list that starts with the first of the best."""
    best = variables
    best_score = SUP
    best_degree = -1
    steps = 0
    while tag(variables) == LIST:
        x = V.find_record(m, head(m, variables)) if tag(head(m, variables)) == REF else 0
        if x != 0:
            score = _score(m, x, rule)
            if less(m, score, best_score):
                best = variables
                best_score = score
                best_degree = -1
                if rule == SMALLEST_DOMAIN and score == TWO:
                    break
            elif rule == MOST_CONSTRAINED and equal(m, score, best_score):
                if best_degree < 0:
                    best_degree = degree(m, V.find_record(m, head(m, best)))
                if degree(m, x) > best_degree:
                    best = variables
                    best_degree = degree(m, x)
        variables = tail(m, variables)
        steps += 1
    m[R.FUEL] -= steps >> 2
    return best


@kernel
def _middle(m: Memory, x: int) -> int:
    """The last value of the lower half."""
    total = plus(m, m[x + MIN], m[x + MAX])
    middle = floor_quotient(m, total, TWO) if sign(m, total) >= 0 else ceiling_quotient(m, total, TWO)
    return before(m, middle) if equal(m, middle, m[x + MAX]) else middle


@inline
def select(m: Memory, strategy: int, variables: int, remaining: int, choice: int) -> int:
    """`remaining` starts at the first variable that is unbound.

    `choice` is `[]` if there is none, and else `[Value|List]`, where the list starts at the chosen variable.
    """
    while tag(variables) == LIST and tag(head(m, variables)) != REF:
        variables = tail(m, variables)
    if tag(variables) != LIST:
        return holds(unify(m, remaining, NIL) and unify(m, choice, NIL))
    best = variables if strategy & 7 == LEFTMOST else _best(m, variables, strategy & 7)
    x = V.find_record(m, head(m, best))
    if x == 0:
        return fault(m, INSTANTIATION, 0, 0)
    if strategy >= MIDDLE_VALUE:
        value = _middle(m, x)
    else:
        value = m[x + MAX] if strategy >= GREATEST_VALUE else m[x + MIN]
    return holds(unify(m, remaining, variables) and unify(m, choice, cons(m, value, best)))
