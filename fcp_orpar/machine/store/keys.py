"""The keys by which tables are indexed: of one argument's root, or of all that a call has bound.

A call's shape is its bound arguments, and which of the first nodes inside them are variables, counted depth
first. Its deep key is a hash of the other nodes. A clause has a deep key for that shape unless it has a
variable in one of them.

`may_unify` looks at every node that a key does. So an index only spares looking at clauses, and whether a
call leaves a choice point does not depend on which indexes there are.
"""

from __future__ import annotations

from fcp_orpar.machine.cells import (
    ATOM,
    BOX,
    HEADER,
    INT,
    LIST,
    NIL,
    REF,
    STRUCT,
    arguments_of,
    functor_arity,
    header_bytes,
    is_compound,
    tag,
)
from fcp_orpar.machine.heap.visits import mixed, scatter
from fcp_orpar.machine.kernel import Memory, inline, kernel, likely, rare, trailing_zeros
from fcp_orpar.machine.state import deref
from fcp_orpar.machine.words import QUERY

KEY = QUERY.word()  # a deep key in the making
KEY_NODES = QUERY.word()
KEY_SKIPS = QUERY.word()


_MOST_NODES = 256  # of each argument, which also bounds the recursion here
_SKIPPABLE = 62


@rare
def _box_key(m: Memory, box: int) -> int:
    key = 0
    for address in range(box, box + header_bytes(m[box]), 8):
        key = scatter(key ^ m[address] ^ m[address] >> 32)
    return key << 3 | HEADER


@inline
def is_constant(cell: int) -> bool:
    return tag(cell) == INT or tag(cell) == ATOM


@inline
def key_of(m: Memory, cell: int, base: int) -> int:
    """What two terms must share to unify, or 0 for a variable. `base` is 0 unless in an image."""
    if is_constant(cell):
        return cell
    if tag(cell) == STRUCT:
        return m[base + cell - STRUCT]
    if tag(cell) == BOX:
        return _box_key(m, base + cell - BOX)
    return tag(cell)


@inline
def _argument_bytes(m: Memory, compound: int, base: int) -> int:
    return 16 if tag(compound) == LIST else 8 * functor_arity(m[base + compound - STRUCT])


@inline
def _add_root(m: Memory, cell: int, base: int) -> int:
    """Returns the cell, or NIL if it is skipped. A variable that is not skipped spoils the key."""
    bit = 1 << m[KEY_NODES] if m[KEY_NODES] < _SKIPPABLE else 0
    m[KEY_NODES] += 1
    if base == 0:
        cell = deref(m, cell)
        m[KEY_SKIPS] |= bit if tag(cell) == REF else 0
    if m[KEY_SKIPS] & bit != 0:
        return NIL
    m[KEY] = mixed(m[KEY], key_of(m, cell, base))
    return cell


@kernel
def _add_parts(m: Memory, cell: int, base: int, left: int) -> int:
    """Returns how many nodes may still be read, or -1 if the key is spoilt."""
    address = base + arguments_of(cell)
    end = address + _argument_bytes(m, cell, base)
    while address < end and left > 0:
        left -= 1
        cell = _add_root(m, m[address], base)
        address += 8
        if tag(cell) == REF:
            return -1
        if is_compound(cell) and address < end:
            left = _add_parts(m, cell, base, left)
        elif is_compound(cell):
            address = base + arguments_of(cell)
            end = address + _argument_bytes(m, cell, base)
    return left


@inline
def _add_to_key(m: Memory, cell: int, base: int) -> bool:
    cell = _add_root(m, cell, base)
    return _add_parts(m, cell, base, _MOST_NODES - 1) >= 0 if is_compound(cell) else tag(cell) != REF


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
        _add_to_key(m, m[cell - LIST] if tag(cell) == LIST else cell, 0)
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
        if not _add_to_key(m, m[arguments + 8 * trailing_zeros(bound)], base):
            return 0
        bound &= bound - 1
    return m[KEY] >> 8 | 1


@inline
def _roots_differ(m: Memory, wanted: int, stored: int, image: int) -> bool:
    """Neither is a variable."""
    if is_constant(stored):
        return wanted != stored
    if tag(wanted) != tag(stored):
        return True
    if tag(stored) == STRUCT:
        return m[wanted - STRUCT] != m[image + stored - STRUCT]
    return tag(stored) == BOX and _box_key(m, wanted - BOX) != _box_key(m, image + stored - BOX)


@kernel
def _compare_parts(m: Memory, wanted: int, stored: int, image: int, left: int) -> int:
    """Of two compounds with one functor. Returns how many nodes may still be read, or -1 if they differ."""
    ours = arguments_of(wanted)
    theirs = image + arguments_of(stored)
    end = ours + _argument_bytes(m, wanted, 0)
    while ours < end and left > 0:
        left -= 1
        wanted = deref(m, m[ours])
        stored = m[theirs]
        ours += 8
        theirs += 8
        if tag(wanted) == REF or tag(stored) == REF:
            continue
        if _roots_differ(m, wanted, stored, image):
            return -1
        if is_compound(stored) and ours < end:
            left = _compare_parts(m, wanted, stored, image, left)
        elif is_compound(stored):
            ours = arguments_of(wanted)
            theirs = image + arguments_of(stored)
            end = ours + _argument_bytes(m, wanted, 0)
    return left


@inline
def may_unify(m: Memory, wanted: int, stored: int, image: int) -> bool:
    """`wanted` is not a variable."""
    if likely(is_constant(stored)):
        return wanted == stored
    if tag(stored) != tag(wanted):
        return tag(stored) == REF
    if tag(stored) == BOX:
        return _box_key(m, wanted - BOX) == _box_key(m, image + stored - BOX)
    if tag(stored) == STRUCT and m[wanted - STRUCT] != m[image + stored - STRUCT]:
        return False
    return _compare_parts(m, wanted, stored, image, _MOST_NODES - 1) >= 0
