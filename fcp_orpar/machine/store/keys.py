"""The keys by which tables are indexed: of one argument's root, or of all that a call has bound.

A call's shape is its bound arguments, and which of the first nodes inside them are variables, counted depth
first. Its deep key is a hash of the other nodes. A clause has a deep key for that shape unless it has a
variable in one of them.

`may_unify` looks at every node that a key does. So an index only spares looking at clauses, and whether a
call leaves a choice point does not depend on which indexes there are.
"""

from __future__ import annotations

from fcp_orpar.machine.cells import (
    BOX,
    HEADER,
    LIST,
    REF,
    STRUCT,
    arguments_of,
    functor_arity,
    header_bytes,
    is_compound,
    tag,
)
from fcp_orpar.machine.heap.visits import mixed, scatter
from fcp_orpar.machine.kernel import Memory, inline, kernel, light, trailing_zeros
from fcp_orpar.machine.state import deref
from fcp_orpar.machine.words import QUERY

KEY = QUERY.word()  # a deep key in the making
KEY_NODES = QUERY.word()
KEY_SKIPS = QUERY.word()


_MOST_NODES = 256  # of each argument, which also bounds the recursion here
_SKIPPABLE = 62


@kernel
def _box_key(m: Memory, box: int) -> int:
    key = 0
    for address in range(box, box + header_bytes(m[box]), 8):
        key = scatter(key ^ m[address] ^ m[address] >> 32)
    return key << 3 | HEADER


@inline
def key_of(m: Memory, cell: int, base: int) -> int:
    """What two terms must share to unify, or 0 for a variable. `base` is 0 unless in an image."""
    if tag(cell) == REF:
        return 0
    if tag(cell) == STRUCT:
        return m[base + cell - STRUCT]
    if tag(cell) == BOX:
        return _box_key(m, base + cell - BOX)
    return LIST if tag(cell) == LIST else cell


@inline
def _argument_bytes(key: int) -> int:
    return 16 if key == LIST else 8 * functor_arity(key)


@light
def _add_to_key(m: Memory, cell: int, base: int, left: int) -> int:
    """Returns how many nodes may still be read, or -1 at a variable that spoils the key."""
    bit = 1 << m[KEY_NODES] if m[KEY_NODES] < _SKIPPABLE else 0
    m[KEY_NODES] += 1
    left -= 1
    if base == 0:
        cell = deref(m, cell)
        m[KEY_SKIPS] |= bit if tag(cell) == REF else 0
    if m[KEY_SKIPS] & bit != 0:
        return left
    if tag(cell) == REF:
        return -1
    key = key_of(m, cell, base)
    m[KEY] = mixed(m[KEY], key)
    for offset in range(0, _argument_bytes(key) if is_compound(cell) else 0, 8):
        if left <= 0:
            break
        left = _add_to_key(m, m[base + arguments_of(cell) + offset], base, left)
    return left


@kernel
def skips_of_tails(m: Memory, arguments: int, bound: int) -> int:
    """The skips of a goal's shape if its lists were known only by their first elements; 0 if it has none."""
    m[KEY_NODES] = 0
    m[KEY_SKIPS] = 0
    has_list = False
    while bound != 0 and m[KEY_NODES] < _SKIPPABLE:
        cell = deref(m, m[arguments + 8 * trailing_zeros(bound)])
        bound &= bound - 1
        m[KEY_NODES] += 1 if tag(cell) == LIST else 0
        _add_to_key(m, m[cell - LIST] if tag(cell) == LIST else cell, 0, _MOST_NODES)
        if tag(cell) == LIST and m[KEY_NODES] < _SKIPPABLE:
            m[KEY_SKIPS] |= 1 << m[KEY_NODES]
            m[KEY_NODES] += 1
            has_list = True
    return m[KEY_SKIPS] if has_list else 0


@kernel
def deep_key(m: Memory, arguments: int, base: int, bound: int, skips: int) -> int:
    """0 if there is none. A goal's own variables are added to the skips, in KEY_SKIPS."""
    m[KEY] = 1
    m[KEY_NODES] = 0
    m[KEY_SKIPS] = skips
    while bound != 0:
        if _add_to_key(m, m[arguments + 8 * trailing_zeros(bound)], base, _MOST_NODES) < 0:
            return 0
        bound &= bound - 1
    return m[KEY] >> 8 | 1


@light
def _compare_parts(m: Memory, wanted: int, stored: int, image: int, left: int) -> int:
    """Of two compounds with one functor. Returns how many nodes may still be read, or -1 if they differ."""
    for offset in range(0, _argument_bytes(key_of(m, stored, image)), 8):
        if left <= 0:
            break
        left -= 1
        a = deref(m, m[arguments_of(wanted) + offset])
        b = m[image + arguments_of(stored) + offset]
        if tag(a) != REF and tag(b) != REF:
            if key_of(m, a, 0) != key_of(m, b, image):
                return -1
            if is_compound(a):
                left = _compare_parts(m, a, b, image, left)
    return left


@inline
def may_unify(m: Memory, wanted: int, stored: int, image: int) -> bool:
    """Neither is a variable."""
    if key_of(m, stored, image) != key_of(m, wanted, 0):
        return False
    return not is_compound(stored) or _compare_parts(m, wanted, stored, image, _MOST_NODES - 1) >= 0
