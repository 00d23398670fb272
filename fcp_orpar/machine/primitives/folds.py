"""Bags that are reduced as they fill, for aggregate_all/3.

Their items are marked, and are of three sorts: a count, a member of a set, or a row. A row has three
arguments for each aggregate: a rule, a number, and what goes with that number.

A machine that has seen all of a bag's solutions so far keeps one count or one row. An explorer in a shared
bag has not, so it merges only what gives the same result whatever came before, and the driver absorbs the
rest in order. None of this makes a call, because a path must not depend on how the work was shared.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import (
    BOX,
    INT,
    NIL,
    STRUCT,
    functor,
    functor_arity,
    functor_name,
    known_atom,
    small,
    tag,
)
from fcp_orpar.machine.heap.copying import copy_words, melt_image
from fcp_orpar.machine.kernel import Memory, add_overflows, inline, kernel
from fcp_orpar.machine.numbers.arithmetic import ADD, MAX, MIN, calculate
from fcp_orpar.machine.numbers.bigs import words_in
from fcp_orpar.machine.numbers.values import UNORDERED, compare_numbers, float_value, is_float
from fcp_orpar.machine.paths.fences import SHARED_DEPTH
from fcp_orpar.machine.paths.speculation import (
    CHANGES,
    EVERYTHING,
    RERUN,
    SPECULATIVE,
    TRACING,
    WRITES,
    rejoin_trace,
)
from fcp_orpar.machine.primitives.bags import (
    BAG_TOP,
    ITEM_BAG,
    TRAILER,
    add_marked,
    content_below,
    image_in,
    pop_item,
    push_copy,
    top_bag,
)
from fcp_orpar.machine.primitives.definition import primitive, unifies
from fcp_orpar.machine.primitives.sets import MEMBER, credit_left, note_member
from fcp_orpar.machine.state import (
    TYPE,
    allocate,
    choice_kind,
    depth,
    deref,
    fault,
    has_room,
    leave,
    out_of_memory,
)
from fcp_orpar.machine.words import SEARCH

# These have a bit for each group of call sites, and explorers learn them only from a frozen state.
INEXACT = SEARCH.word()  # a sum has had a float, whose rounding depends on the order of the terms
VAST = SEARCH.word()  # a sum has had a term so large that adding another might overflow
SITES = 60

# The rules. The last two keep the first of the best, with its witness.
COUNT, SUM, LARGEST, SMALLEST, ABOVE, BELOW = RULES = ("#", "+", "max", "min", ">", "<")
_COUNT, _SUM, _LARGEST, _SMALLEST, _ABOVE, _BELOW = map(known_atom, RULES)
_VALUE = 8
_WITNESS = 16
_COLUMN = 24

_PARTIAL = functor(known_atom("+"), 0)  # the mark of a count or a row
_NUMBER = known_atom("number")
_VAST_WORDS = 14
_VAST_FLOAT = 2.0 ** (64 * _VAST_WORDS)  # far less than the step between the largest floats


@inline
def _end_of(m: Memory, row: int) -> int:
    """The offset after the last column. The first is at 8."""
    return 8 + 8 * functor_arity(m[row])


@inline
def _top_image(m: Memory) -> int:
    return image_in(m, content_below(m, m[BAG_TOP]))


@inline
def _kept_place(m: Memory, image: int, column: int) -> int:
    return image + m[image] - STRUCT + column + _VALUE


@inline
def _kept_value(m: Memory, image: int, column: int) -> int:
    """It can be read where it lies, but no term may point to it."""
    cell = m[_kept_place(m, image, column)]
    return cell if tag(cell) == INT else cell + image


@inline
def _is_repeated(m: Memory, bag: int) -> bool:
    """A tracer that runs a catch again meets solutions of the bags around it, which have had them."""
    return m[TRACING] != 0 and (m[RERUN] == 0 or bag < m[RERUN])


@inline
def _is_exploring(m: Memory) -> bool:
    """Then it leaves to the driver any error that depends on a bag, which no tracer could repeat."""
    return m[SPECULATIVE] != 0 and m[TRACING] == 0


@kernel
def _rewrite(m: Memory, column: int, value: int, witness: int) -> int:
    bag = top_bag(m)
    image = _top_image(m)
    row = melt_image(m, image, m[BAG_TOP] - TRAILER - image)
    if row == 0:
        return out_of_memory(m)
    m[row - STRUCT + column + _VALUE] = value
    m[row - STRUCT + column + _WITNESS] = witness
    pop_item(m)
    return add_marked(m, bag, _PARTIAL, row)


@inline
def _combined(m: Memory, rule: int, kept: int, value: int) -> int:
    """The number to keep, or 0 after a fault."""
    are_small = tag(kept) == INT and tag(value) == INT
    if rule == _SUM or rule == _COUNT:
        fits = are_small and not add_overflows(kept, value - INT)
        return kept + (value - INT) if fits else calculate(m, ADD, kept, value)
    if are_small:
        return max(kept, value) if rule == _LARGEST or rule == _ABOVE else min(kept, value)
    if rule == _LARGEST or rule == _SMALLEST:
        return calculate(m, MAX if rule == _LARGEST else MIN, kept, value)
    return value if compare_numbers(m, value, kept) == (1 if rule == _ABOVE else -1) else kept


@inline
def _merge(m: Memory, row: int) -> int:
    """Into the top item."""
    end = _end_of(m, row)
    for column in range(8, end, _COLUMN):
        image = _top_image(m)
        kept = _kept_value(m, image, column)
        value = _combined(m, deref(m, m[row + column]), kept, deref(m, m[row + column + _VALUE]))
        if value == 0:
            return L.EXIT
        if value == kept:
            continue
        witness = m[row + column + _WITNESS]
        if witness == NIL and tag(value) == INT and tag(kept) == INT:
            m[_kept_place(m, image, column)] = value
        elif witness == NIL and end == 8 + _COLUMN and is_float(m, value) and is_float(m, kept):
            m[kept - BOX + 8] = m[value - BOX + 8]  # with one column, nothing else can share the box
        elif _rewrite(m, column, value, witness) != L.NEXT:
            return L.EXIT
    return L.NEXT


@inline
def _merges_early(m: Memory, row: int, is_exact: bool) -> bool:
    """Not with a NaN or a tie of an integer and a float: what those give depends on what came before."""
    image = _top_image(m)
    for column in range(8, _end_of(m, row), _COLUMN):
        rule = deref(m, m[row + column])
        kept = _kept_value(m, image, column)
        value = deref(m, m[row + column + _VALUE])
        if rule == _SUM:
            if not is_exact:
                return False
        elif tag(kept) != INT or tag(value) != INT:
            order = compare_numbers(m, kept, value)
            if order == UNORDERED or (order == 0 and is_float(m, kept) != is_float(m, value)):
                return False
    return True


@inline
def _is_vast(m: Memory, number: int) -> bool:
    if is_float(m, number):
        return float_value(m, number) > _VAST_FLOAT or float_value(m, number) < -_VAST_FLOAT
    return words_in(m, number) > _VAST_WORDS


@inline
def _note_terms(m: Memory, row: int, site: int) -> bool:
    """False if the sums of this row have something that the driver must be the first to know of."""
    inexact = m[INEXACT]
    vast = m[VAST]
    for column in range(8, _end_of(m, row), _COLUMN):
        value = deref(m, m[row + column + _VALUE])
        if tag(value) != INT and deref(m, m[row + column]) == _SUM:
            inexact |= site if is_float(m, value) else 0
            vast |= site if _is_vast(m, value) else 0
    if inexact != m[INEXACT] or vast != m[VAST]:
        if m[SPECULATIVE] != 0:
            return False
        m[INEXACT] = inexact
        m[VAST] = vast
        m[CHANGES] += 1
        m[WRITES] |= EVERYTHING
    return True


@kernel
def _add_row(m: Memory, bag: int, site: int, row: int) -> int:
    if _is_repeated(m, bag):
        return L.NEXT
    if not _note_terms(m, row, site) or (m[INEXACT] & m[VAST] & site != 0 and _is_exploring(m)):
        return leave(m, L.YIELD)
    has_seen_all = not _is_exploring(m) or bag > m[SHARED_DEPTH]
    if top_bag(m) == bag and (has_seen_all or _merges_early(m, row, m[INEXACT] & site == 0)):
        return _merge(m, row)
    return add_marked(m, bag, _PARTIAL, row + STRUCT)


@inline
def _folds_small(m: Memory, site: int, row: int) -> bool:
    """The common case, of one column of small integers with no witness. False if this is another."""
    value = m[row + 8 + _VALUE]
    if _end_of(m, row) != 8 + _COLUMN or tag(value) != INT or m[row + 8 + _WITNESS] != NIL:
        return False
    place = _kept_place(m, _top_image(m), 8)
    rule = m[row + 8]
    if tag(m[place]) != INT or m[INEXACT] & site != 0:
        return False
    if rule == _SUM and not add_overflows(m[place], value - INT):
        m[place] += value - INT
    elif rule == _LARGEST or rule == _SMALLEST:
        m[place] = max(m[place], value) if rule == _LARGEST else min(m[place], value)
    else:
        return False
    return True


@primitive("$fold_row")
def fold_row(m: Memory, bag: int, site: int, row: int) -> int:
    """Must come first in a predicate of one clause, so that the driver can repeat the whole call."""
    bag = deref(m, bag) >> 3
    site = 1 << (deref(m, site) >> 3)
    row = deref(m, row) - STRUCT
    return L.NEXT if top_bag(m) == bag and _folds_small(m, site, row) else _add_row(m, bag, site, row)


@primitive("$fold_one")
def fold_one(m: Memory, bag: int) -> int:
    bag = deref(m, bag) >> 3
    if top_bag(m) != bag:
        return add_marked(m, bag, _PARTIAL, small(1))
    m[m[BAG_TOP] - TRAILER - 8] += 8
    return L.NEXT


@primitive("$refuse_first_score")
def refuse_first_score(m: Memory, score: int) -> int:
    """SWI-Prolog takes an expression as a score, except as the first. Placed like `$fold_row`."""
    choice = m[R.B]
    while choice_kind(m, choice) & L.BAG == 0:
        choice = m[choice + L.CHOICE_PREVIOUS]
    bag = m[choice + L.CHOICE_DEPTH]
    if top_bag(m) == bag or _is_repeated(m, bag):
        return L.NEXT
    return leave(m, L.YIELD) if _is_exploring(m) else fault(m, TYPE, _NUMBER, deref(m, score))


@primitive("$fold_close")
def fold_close(m: Memory, if_empty: int, result: int) -> int:
    rejoin_trace(m)
    if top_bag(m) != depth(m):
        return unifies(m, result, if_empty)
    image = _top_image(m)
    term = melt_image(m, image, m[BAG_TOP] - TRAILER - image)
    pop_item(m)
    return out_of_memory(m) if term == 0 else unifies(m, result, term)


@inline
def _absorb_item(m: Memory, content: int, end: int) -> int:
    bag = m[end + ITEM_BAG]
    size = end - TRAILER - content
    if m[content] == _PARTIAL and top_bag(m) == bag:
        if tag(m[content + 8]) == INT:
            m[m[BAG_TOP] - TRAILER - 8] += m[content + 8] - INT
            return L.NEXT
        row = melt_image(m, content + 8, size - 8)
        return out_of_memory(m) if row == 0 else _merge(m, row - STRUCT)
    is_member = image_in(m, content) != content and functor_name(m[content]) == MEMBER
    credit = credit_left(m, bag) if is_member else 0
    if push_copy(m, content, size, bag) != L.NEXT:
        return L.EXIT
    if is_member:
        note_member(m, credit)
    return L.NEXT


@kernel
def absorb(m: Memory, end: int) -> bool:
    """Add an explorer's items, which have been written from BAG_TOP to `end`. False if there is no room."""
    start = m[BAG_TOP]
    scan = end
    while scan > start and image_in(m, content_below(m, scan)) == content_below(m, scan):
        scan = content_below(m, scan)
    if scan == start:
        m[BAG_TOP] = end
        return True
    if not has_room(m, 2 * (end - start)):
        return False
    items = allocate(m, end - start)
    copy_words(m, start, end - start, items)
    # Items can only be told apart from the top down, so their ends are stacked up first.
    ends = m[R.H]
    scan = ends
    while scan > items:
        m[allocate(m, 8)] = scan
        scan = content_below(m, scan)
    free = m[R.H]
    outcome = L.NEXT
    for entry in range(free - 8, ends - 8, -8):
        if outcome == L.NEXT:
            outcome = _absorb_item(m, content_below(m, m[entry]), m[entry])
            m[R.H] = free
    m[R.H] = items
    return outcome == L.NEXT
