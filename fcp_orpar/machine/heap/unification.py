"""Unification and the standard order, for terms of any depth, cyclic ones included."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import (
    ATOM,
    BIG,
    BOX,
    FLOAT,
    INT,
    LIST,
    NIL,
    REF,
    STRING,
    STRUCT,
    arguments_of,
    functor_arity,
    functor_name,
    functor_of,
    header_bytes,
    is_compound,
    kind_of,
    tag,
)
from fcp_orpar.machine.heap.visits import PATIENCE, seen_before
from fcp_orpar.machine.kernel import Memory, inline, kernel, light, likely, read_half, unlikely
from fcp_orpar.machine.numbers.values import order_numbers, sign_of_difference
from fcp_orpar.machine.state import TOIL, bind, deref, is_weary

SHALLOW = 64  # last arguments that `unify_parts` follows; a quarter as many in any other argument
_WIDEST = 64  # bytes of arguments: those of a wider term are left to the general loop
_TOO_DEEP = 2

# The place of each kind of term in the standard order, a hex digit each.
_NUMBER_RANK = 1
_RANKS = (
    (1 << 4 * INT | 1 << 4 * FLOAT | 1 << 4 * BIG) * _NUMBER_RANK
    | 2 << 4 * STRING
    | 3 << 4 * ATOM
    | 4 << 4 * STRUCT
    | 4 << 4 * LIST
)


@kernel
def same_box(m: Memory, a: int, b: int) -> bool:
    for offset in range(0, header_bytes(m[a - BOX]), 8):
        if m[a - BOX + offset] != m[b - BOX + offset]:
            return False
    return True


@inline
def _push_arguments(m: Memory, top: int, left: int, right: int, count: int) -> int:
    if count == 0:
        return top
    m[top] = left
    m[top + 8] = right
    m[top + 16] = count
    return top + 24


@kernel
def unify(m: Memory, a: int, b: int) -> bool:
    a = deref(m, a)
    b = deref(m, b)
    top = m[R.TR]
    if a != b:
        top = _unify_different(m, a, b, top, SHALLOW)
    m[R.TR] = top & -8
    return top & 1 == 0


@inline
def _unify_different(m: Memory, a: int, b: int, top: int, levels: int) -> int:
    if tag(a) == REF and (tag(b) != REF or b < a):
        m[a] = b
        m[top] = a
    elif tag(b) == REF:
        m[b] = a
        m[top] = b
    elif tag(a) == INT or tag(a) == ATOM:
        return top + 1
    else:
        return unify_parts(m, a, b, top, levels)
    return top + 8


@inline
def _value_at(m: Memory, address: int) -> int:
    """One branch serves for both a value and a variable that lives here, as the two come in no order."""
    cell = m[address]
    return cell if likely(tag(cell) | (1 if cell == address else 0) != 0) else deref(m, cell)


@inline
def _bind_either(m: Memory, a: int, b: int, top: int) -> int:
    """They are the same, or one is a variable. To need no branch, the first writes above the trail."""
    variable = max(a if tag(a) == REF else 0, b if tag(b) == REF else 0)
    m[top if a == b else variable] = a ^ b ^ variable
    m[top] = variable
    return top if a == b else top + 8


@light
def unify_parts(m: Memory, a: int, b: int, top: int, levels: int) -> int:
    """Unify a compound or a box with another term that is not a variable.

    Returns the new top of the trail, plus one on failure. Most terms are shallow, and recursion is
    quickest for those; what lies beyond `levels` is left to the general loop.
    """
    while tag(a) == tag(b):
        if tag(a) == BOX or levels == 0:
            return _unify_deep(m, a, b, top)
        left = a - LIST
        last = left + 8
        if tag(a) == STRUCT:
            if m[a - STRUCT] != m[b - STRUCT]:
                break
            left = a - STRUCT + 8
            last = a - STRUCT + 8 * functor_arity(m[a - STRUCT])
            if last < left:
                return top
        distance = b - a
        for address in range(left, last, 8):
            a = _value_at(m, address)
            b = _value_at(m, address + distance)
            if min(min(tag(a), tag(b)), 0 if a == b else 1) == REF:
                top = _bind_either(m, a, b, top)
            elif tag(a) == INT or tag(a) == ATOM:
                return top + 1
            else:
                top = unify_parts(m, a, b, top, levels >> 2 if last - left <= _WIDEST else 0)
                if top & 1 != 0:
                    return top
        a = _value_at(m, last)
        b = _value_at(m, last + distance)
        levels -= 1
        if a == b:
            return top
        if not is_compound(a) or tag(b) == REF:
            return _unify_different(m, a, b, top, 0)
    return top + 1


@light
def _unify_deep(m: Memory, a: int, b: int, top: int) -> int:
    m[R.TR] = top
    unified = _unify_all(m, a, b)
    return m[R.TR] if unified else m[R.TR] + 1


@inline
def _unify_all(m: Memory, a: int, b: int) -> bool:
    top = m[A.WORK]
    steps = 1 if is_weary(m) else PATIENCE  # `unify_parts` may come here from each branch of a cyclic term
    left = 0
    right = 0
    count = 0
    while True:
        a = deref(m, a)
        b = deref(m, b)
        if a == b:
            pass
        elif tag(a) == REF and (tag(b) != REF or b < a):
            bind(m, a, b)
        elif tag(b) == REF:
            bind(m, b, a)
        elif tag(a) != tag(b):
            return False
        elif is_compound(a):
            name = functor_of(m, a)
            if name != functor_of(m, b):
                return False
            steps -= 1
            m[TOIL] += functor_arity(name)
            if not (unlikely(steps <= 0) and seen_before(m, steps, a, b)):
                top = _push_arguments(m, top, left, right, count)
                left = arguments_of(a)
                right = arguments_of(b)
                count = functor_arity(name)
        elif tag(a) != BOX or not same_box(m, a, b):
            return False
        if count == 0:
            if top == m[A.WORK]:
                return True
            top -= 24
            left = m[top]
            right = m[top + 8]
            count = m[top + 16]
        a = m[left]
        b = m[right]
        left += 8
        right += 8
        count -= 1


@inline
def character(m: Memory, text: int, index: int) -> int:
    """A code point of the text whose box starts at `text`."""
    return read_half(m, text + 16 + 4 * index)


@inline
def atom_text(m: Memory, atom: int) -> int:
    return m[L.ATOMS + atom - ATOM]


@inline
def _order_texts(m: Memory, a: int, b: int) -> int:
    common = min(m[a + 8], m[b + 8])
    index = 0
    while index + 2 < common and m[a + 16 + 4 * index] == m[b + 16 + 4 * index]:
        index += 2
    while index < common:
        if character(m, a, index) != character(m, b, index):
            return sign_of_difference(character(m, a, index), character(m, b, index))
        index += 1
    return sign_of_difference(m[a + 8], m[b + 8])


@inline
def order_atoms(m: Memory, a: int, b: int) -> int:
    if a == NIL or b == NIL:
        return -1 if a == NIL else 1
    return _order_texts(m, atom_text(m, a), atom_text(m, b))


@inline
def _order_roots(m: Memory, a: int, b: int) -> int:
    """The order of two different cells, not counting their arguments."""
    if tag(a) == tag(b) and (tag(a) == INT or tag(a) == REF):
        return sign_of_difference(a, b)
    rank = _RANKS >> 4 * kind_of(m, a) & 15
    other = _RANKS >> 4 * kind_of(m, b) & 15
    if rank != other:
        return sign_of_difference(rank, other)
    if rank == _NUMBER_RANK:
        return order_numbers(m, a, b)
    if tag(a) == BOX:
        return _order_texts(m, a - BOX, b - BOX)
    if tag(a) == ATOM:
        return order_atoms(m, a, b)
    a = functor_of(m, a)
    b = functor_of(m, b)
    if functor_arity(a) != functor_arity(b):
        return sign_of_difference(functor_arity(a), functor_arity(b))
    return 0 if a == b else order_atoms(m, functor_name(a), functor_name(b))


@kernel
def order(m: Memory, a: int, b: int) -> int:
    """-1, 0 or 1, by the standard order of terms."""
    return order_values(m, deref(m, a), deref(m, b))


@inline
def order_values(m: Memory, a: int, b: int) -> int:
    """Of two dereferenced terms."""
    result = _order_near(m, a, b, SHALLOW)
    return _order_all(m, a, b) if unlikely(result == _TOO_DEEP) else result


@inline
def _order_near(m: Memory, a: int, b: int, levels: int) -> int:
    if a == b or (tag(a) == INT and tag(b) == INT):
        return sign_of_difference(a, b)
    return order_atoms(m, a, b) if tag(a) == ATOM and tag(b) == ATOM else _order_shallow(m, a, b, levels)


@kernel
def _order_shallow(m: Memory, a: int, b: int, levels: int) -> int:
    """It recurses as `unify_parts` does, but gives up altogether beyond `levels`."""
    while tag(a) == tag(b) and is_compound(a) and functor_of(m, a) == functor_of(m, b):
        distance = b - a
        first = arguments_of(a)
        last = first + 8 * functor_arity(functor_of(m, a)) - 8
        if levels == 0 or last < first or last - first > _WIDEST:
            return _TOO_DEEP
        for address in range(first, last, 8):
            result = _order_near(m, deref(m, m[address]), deref(m, m[address + distance]), levels >> 2)
            if result != 0:
                return result
        a = deref(m, m[last])
        b = deref(m, m[last + distance])
        levels -= 1
        if a == b or not is_compound(a):
            break
    return 0 if a == b else _order_roots(m, a, b)


@light
def _order_all(m: Memory, a: int, b: int) -> int:
    top = m[A.WORK]
    steps = PATIENCE
    left = 0
    right = 0
    count = 0
    while True:
        a = deref(m, a)
        b = deref(m, b)
        if a != b:
            result = _order_roots(m, a, b)
            if result != 0:
                return result
            if is_compound(a):
                steps -= 1
                if not (unlikely(steps <= 0) and seen_before(m, steps, a, b)):
                    top = _push_arguments(m, top, left, right, count)
                    left = arguments_of(a)
                    right = arguments_of(b)
                    count = functor_arity(functor_of(m, a))
                    m[TOIL] += count
        if count == 0:
            if top == m[A.WORK]:
                return 0
            top -= 24
            left = m[top]
            right = m[top + 8]
            count = m[top + 16]
        a = m[left]
        b = m[right]
        left += 8
        right += 8
        count -= 1
