"""Joining texts and taking them apart."""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import (
    INT,
    LIST,
    NIL,
    REF,
    STRUCT,
    functor,
    functor_arity,
    known_atom,
    small,
    tag,
)
from fcp_orpar.machine.heap.unification import character
from fcp_orpar.machine.heap.weighing import LONGEST_STEP, is_overlong
from fcp_orpar.machine.kernel import Memory, inline, light
from fcp_orpar.machine.primitives.shortcut import DECLINED, gives, shortcut
from fcp_orpar.machine.state import TOIL, allocate, cons, deref, holds
from fcp_orpar.machine.text import texts as T

_FEW_SOUGHT = 64
_ONE = functor(known_atom("one"), 4)
_PLACES = functor(known_atom("places"), 3)
_SLICES = functor(known_atom("slices"), 2)


@shortcut({("$atom_concat", 3): T.AS_ATOM, ("$string_concat", 3): T.AS_STRING})
def concat(m: Memory, kind: int, left: int, right: int, whole: int) -> int:
    if tag(whole) == REF:
        T.put_term_text(m, left, T.ATOMIC)
        T.put_term_text(m, right, T.ATOMIC)
        return gives(m, whole, T.make_of_draft(m, kind))
    text = T.text_of(m, whole, T.ATOMIC)
    part = T.text_of(m, right if tag(left) == REF else left, T.ATOMIC)
    other = left if tag(left) == REF else right
    rest = text if tag(other) == REF else T.text_of(m, other, T.ATOMIC)
    if text == 0 or part == 0 or rest == 0:
        return DECLINED
    size = T.length(m, text) - T.length(m, part)
    if not T.occurs_at(m, part, text, size if tag(left) == REF else 0):
        return L.FAIL
    if tag(other) != REF:
        return holds(T.length(m, rest) == size and T.occurs_at(m, rest, text, T.length(m, part)))
    return gives(m, other, T.make(m, kind, text, 0 if tag(left) == REF else T.length(m, part), size))


@shortcut({("$whole_text", 4): 0})
def whole_text(m: Memory, variant: int, whole: int, kind: int, same: int, size: int) -> int:
    text = T.text_of(m, whole, T.NAMES)
    if text == 0 or tag(kind) == REF:
        return DECLINED
    return gives(m, size, small(T.length(m, text))) if gives(m, same, whole) == L.NEXT else L.FAIL


@shortcut({("$cut_text", 5): 0})
def cut_text(m: Memory, variant: int, kind: int, whole: int, place: int, left: int, right: int) -> int:
    text = T.text_of(m, whole, T.NAMES)
    if text == 0 or tag(place) != INT or place < 0 or place >> 3 > T.length(m, text):
        return DECLINED
    first = T.make(m, kind, text, 0, place >> 3)
    second = T.make(m, kind, text, place >> 3, T.length(m, text) - (place >> 3))
    if first == 0 or second == 0:
        return DECLINED
    return gives(m, right, second) if gives(m, left, first) == L.NEXT else L.FAIL


@shortcut({("$slice_text", 5): 0})
def slice_text(m: Memory, variant: int, kind: int, whole: int, before: int, size: int, part: int) -> int:
    text = T.text_of(m, whole, T.NAMES)
    if text == 0 or tag(before) != INT or tag(size) != INT or before | size < 0:
        return DECLINED
    if (before >> 3) + (size >> 3) > T.length(m, text):
        return DECLINED
    return gives(m, part, T.make(m, kind, text, before >> 3, size >> 3))


@light
def _gives_plan(m: Memory, plan: int, name: int, a: int, b: int, c: int, d: int) -> int:
    term = allocate(m, 40)
    m[term] = name
    m[term + 8] = a
    m[term + 16] = b
    m[term + 24] = c
    m[term + 32] = d
    m[R.H] = term + 8 + 8 * functor_arity(name)
    return DECLINED if d == 0 else gives(m, plan, term + STRUCT)


@inline
def _extent(cell: int) -> int:
    """-1 if it is unknown, and -2 if it is wrong."""
    return -1 if tag(cell) == REF else cell >> 3 if tag(cell) == INT and cell >= 0 else -2


@inline
def _is_too_long(m: Memory, text: int, sought: int) -> bool:
    """To be searched for so many characters at each place."""
    return T.length(m, text) > (m[T.ROOM] if sought <= _FEW_SOUGHT else T.CAPACITY)


@inline
def _plan_places(m: Memory, text: int, part: int, start: int, rest: int, plan: int) -> int:
    last = T.length(m, text) - T.length(m, part)
    first = 0
    if start >= 0 or rest >= 0:
        last = start if start >= 0 else last - rest
        first = last
    if last > first and _is_too_long(m, text, T.length(m, part)):
        return DECLINED
    places = NIL
    for place in range(last, first - 1, -1):
        if is_overlong(m, LONGEST_STEP):
            return DECLINED
        if T.occurs_at(m, part, text, place):
            places = cons(m, small(place), places)
    return _gives_plan(m, plan, _PLACES, places, small(T.length(m, part)), small(T.length(m, text)), NIL)


@shortcut({("$sub_atom_plan", 6): T.AS_ATOM, ("$sub_string_plan", 6): T.AS_STRING})
def plan_sub_text(
    m: Memory, kind: int, whole: int, before: int, size: int, after: int, sub: int, plan: int
) -> int:
    text = T.text_of(m, whole, T.NAMES)
    start = _extent(before)
    count = _extent(size)
    rest = _extent(after)
    if text == 0 or min(start, min(count, rest)) < -1:
        return DECLINED
    if tag(sub) != REF:
        part = T.text_of(m, sub, T.ATOMIC)
        return DECLINED if part == 0 else _plan_places(m, text, part, start, rest, plan)
    unknown = -(min(start, 0) + min(count, 0) + min(rest, 0))
    if unknown > 1:
        return _gives_plan(m, plan, _SLICES, whole, small(T.length(m, text)), NIL, NIL)
    missing = T.length(m, text) - (start + count + rest + unknown)
    if missing < 0 or (missing > 0 and unknown == 0):
        return L.FAIL
    start = missing if start < 0 else start
    count = missing if count < 0 else count
    rest = missing if rest < 0 else rest
    part = T.make(m, kind, text, start, count)
    return _gives_plan(m, plan, _ONE, small(start), small(count), small(rest), part)


@light
def _join(m: Memory, parts: int, separator: int) -> bool:
    """Draft the parts with a text, or 0, between them. False if it stopped at a variable."""
    for _ in range(0, m[T.ROOM], 1):
        if tag(parts) != LIST:
            break
        part = deref(m, m[parts - LIST])
        if tag(part) == REF:
            return False
        T.put_term_text(m, part, T.ATOMIC)
        parts = deref(m, m[parts - LIST + 8])
        if parts != NIL and separator != 0:
            T.put_text(m, separator)
    if parts != NIL:
        T.spoil(m)
    return tag(parts) != REF


@shortcut({("atomic_list_concat", 2): T.AS_ATOM, ("atomics_to_string", 2): T.AS_STRING})
def join(m: Memory, kind: int, parts: int, whole: int) -> int:
    return gives(m, whole, T.make_of_draft(m, kind)) if _join(m, parts, 0) else DECLINED


@inline
def _append(m: Memory, last: int, item: int) -> int:
    """Add to a list that is being built, given its last cell, and return the new one."""
    pair = cons(m, item, NIL)
    m[last - LIST + 8] = pair
    return pair


@shortcut({("atomic_list_concat", 3): 0})
def join_or_split(m: Memory, variant: int, parts: int, between: int, whole: int) -> int:
    separator = T.text_of(m, between, T.ATOMIC)
    if separator == 0:
        return DECLINED
    if _join(m, parts, separator):
        return gives(m, whole, T.make_of_draft(m, T.AS_ATOM))
    text = T.text_of(m, whole, T.ATOMIC)
    if text == 0 or T.length(m, separator) == 0 or _is_too_long(m, text, T.length(m, separator)):
        return DECLINED
    head = cons(m, NIL, NIL)
    last = head
    start = 0
    while start <= T.length(m, text):
        end = start
        while end < T.length(m, text) and not T.occurs_at(m, separator, text, end):
            if is_overlong(m, LONGEST_STEP):
                return DECLINED
            end += 1
        field = T.make(m, T.AS_ATOM, text, start, end - start)
        if field == 0:
            return DECLINED
        last = _append(m, last, field)
        start = end + T.length(m, separator)
    return gives(m, parts, m[head - LIST + 8])


@inline
def _is_among(m: Memory, text: int, place: int, members: int) -> bool:
    index = 0
    while index < T.length(m, members) and character(m, members, index) != character(m, text, place):
        index += 1
    return index < T.length(m, members)


@light
def _after_padding(m: Memory, text: int, start: int, end: int, pad: int) -> int:
    while start < end and _is_among(m, text, start, pad):
        start += 1
    return start


@light
def _before_padding(m: Memory, text: int, start: int, end: int, pad: int) -> int:
    while start < end and _is_among(m, text, end - 1, pad):
        end -= 1
    return end


@shortcut({("split_string", 4): 0})
def split_string(m: Memory, variant: int, string: int, separators: int, padding: int, fields: int) -> int:
    text = T.text_of(m, string, T.NAMES | T.LISTS)
    stops = T.text_of(m, separators, T.NAMES)
    pad = T.text_of(m, padding, T.NAMES)
    if text == 0 or stops == 0 or pad == 0 or _is_too_long(m, text, T.length(m, stops) + T.length(m, pad)):
        return DECLINED
    m[TOIL] += T.length(m, text) * (T.length(m, stops) + T.length(m, pad))
    if is_overlong(m, LONGEST_STEP):
        return DECLINED
    start = _after_padding(m, text, 0, T.length(m, text), pad)
    limit = _before_padding(m, text, start, T.length(m, text), pad)
    head = cons(m, NIL, NIL)
    last = head
    while True:
        end = start
        while end < limit and not _is_among(m, text, end, stops):
            end += 1
        start = _after_padding(m, text, start, end, pad)
        size = _before_padding(m, text, start, end, pad) - start
        last = _append(m, last, T.make(m, T.AS_STRING, text, start, size))
        if end == limit:
            return gives(m, fields, m[head - LIST + 8])
        start = max(_after_padding(m, text, end, limit, pad), end + 1)
