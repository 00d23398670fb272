"""Choosing clauses: indexing, shallow backtracking and choice points.

A call keeps the clauses that it may still try as a bit set. Indexing narrows the set. A clause's head
and leading tests run before any choice point exists, and failing there only undoes the trail. At the
neck a choice point is pushed if the set is not empty. Backtracking pops it and sets `again`; the frame
is then still in place, and the next neck links it back.
"""

from __future__ import annotations

from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import INT, LIST, STRUCT, tag
from fcp_orpar.machine.instructions.definition import Bytes, Place, Reg, instruction, transfer
from fcp_orpar.machine.kernel import Memory, Registers, count_ones, inline, likely, trailing_zeros
from fcp_orpar.machine.state import undo


@instruction
def get_key(m: Memory, r: Registers, key: Reg, term: Reg) -> int:
    cell = r.x[term]
    r.x[key] = m[cell - STRUCT] if tag(cell) == STRUCT else cell
    return L.NEXT


@instruction
def case_list(m: Memory, r: Registers, term: Reg, clauses: Reg, keep: int, then: Place) -> int:
    if tag(r.x[term]) != LIST:
        return L.NEXT
    r.x[clauses] &= keep
    return then


@instruction
def case_key(m: Memory, r: Registers, key: Reg, value: int, clauses: Reg, keep: int, then: Place) -> int:
    if r.x[key] != value:
        return L.NEXT
    r.x[clauses] &= keep
    return then


@instruction
def case_table(m: Memory, r: Registers, key: Reg, clauses: Reg, table: int, mask: int, others: int) -> int:
    """All the cases at once, with no branch: the table has a key and its clauses at that key's low bits."""
    cell = r.x[key]
    entry = table + 2 * (cell & mask)
    difference = m[entry] ^ cell
    differs = -count_ones(difference) >> 63
    r.x[clauses] &= others | m[entry + 8] & ~differs
    return L.NEXT


@transfer
def case_other(m: Memory, r: Registers, clauses: Reg, keep: int, then: Place) -> int:
    r.x[clauses] &= keep
    return then


@instruction
def case_order(
    m: Memory, r: Registers, left: Reg, right: Reg, clauses: Reg, less: int, equal: int, greater: int
) -> int:
    a = r.x[left]
    b = r.x[right]
    if likely(tag(a) == INT and tag(b) == INT):
        r.x[clauses] &= less if a < b else (equal if a == b else greater)
    return L.NEXT


@instruction
def take_row(m: Memory, r: Registers, number: Reg, clauses: Reg, otherwise: Place) -> int:
    remaining = r.x[clauses]
    if remaining & ~L.FOREIGN == 0:
        return otherwise
    r.x[number] = trailing_zeros(remaining)
    r.x[clauses] = remaining & (remaining - 1)
    return L.NEXT


@instruction
def first_clause(m: Memory, r: Registers, number: Reg, clauses: Reg) -> int:
    r.x[number] = trailing_zeros(r.x[clauses])
    return L.NEXT


@instruction
def if_equal(m: Memory, r: Registers, register: Reg, value: int, then: Place) -> int:
    return then if r.x[register] == value else L.NEXT


@instruction
def if_below(m: Memory, r: Registers, register: Reg, value: int, then: Place) -> int:
    return then if r.x[register] < value else L.NEXT


@instruction
def enter_clause(m: Memory, r: Registers, clauses: Reg, bit: int, otherwise: Place) -> int:
    if r.x[clauses] & bit == 0:
        return otherwise
    r.x[clauses] &= ~bit
    return L.NEXT


@instruction
def mark(m: Memory, r: Registers, heap: Reg, trail: Reg) -> int:
    r.x[heap] = r.h
    r.x[trail] = r.tr
    return L.NEXT


@instruction
def undo_to_mark(m: Memory, r: Registers, heap: Reg, trail: Reg) -> int:
    undo(m, r.tr, r.x[trail])
    r.tr = r.x[trail]
    r.h = r.x[heap]
    return L.NEXT


@instruction
def note_clause(m: Memory, r: Registers, again: Reg, number: Reg) -> int:
    """Complete the path record that `retry` began."""
    if r.x[again] != 0:
        m[m[R.PT] - 8] = r.x[number]
    return L.NEXT


@instruction
def save_argument(m: Memory, r: Registers, number: Reg) -> int:
    m[r.b + L.CHOICE_SIZE + 8 * number] = r.x[number]
    return L.NEXT


@inline
def fill_choice(m: Memory, r: Registers, choice: int, retry: int, heap: int, trail: int) -> None:
    top = max(r.e, m[r.b + L.CHOICE_E_TOP])
    continuation = m[R.CP]
    depth = m[R.DEPTH] - r.fuel
    path = m[R.PT]
    m[choice + L.CHOICE_PREVIOUS] = r.b
    m[choice + L.CHOICE_RETRY] = retry
    m[choice + L.CHOICE_H] = heap
    m[choice + L.CHOICE_TR] = trail
    m[choice + L.CHOICE_E] = r.e
    m[choice + L.CHOICE_CP] = continuation
    m[choice + L.CHOICE_E_TOP] = top
    m[choice + L.CHOICE_DEPTH] = depth
    m[choice + L.CHOICE_PT] = path


@instruction
def write_choice(m: Memory, r: Registers, size: Bytes, retry: int, heap: Reg, trail: Reg) -> int:
    fill_choice(m, r, r.b + size, retry, r.x[heap], r.x[trail])
    return L.NEXT


@instruction
def link_choice(m: Memory, r: Registers, size: Bytes, clauses: Reg) -> int:
    r.b += size
    m[r.b + L.CHOICE_NEXT] = r.x[clauses]
    return L.NEXT


@inline
def restore(m: Memory, r: Registers) -> None:
    choice = r.b
    trail = m[choice + L.CHOICE_TR]
    undo(m, r.tr, trail)
    r.tr = trail
    r.h = m[choice + L.CHOICE_H]
    r.e = m[choice + L.CHOICE_E]
    m[R.CP] = m[choice + L.CHOICE_CP]
    m[R.DEPTH] = m[choice + L.CHOICE_DEPTH] + r.fuel


@inline
def record_alternative(m: Memory, choice: int, number: int) -> None:
    record = m[choice + L.CHOICE_PT]
    m[R.PT] = record + L.RECORD
    m[record] = m[choice + L.CHOICE_DEPTH]
    m[record + 8] = number


@instruction
def retry(m: Memory, r: Registers, size: Bytes, clauses: Reg) -> int:
    restore(m, r)
    r.x[clauses] = m[r.b + L.CHOICE_NEXT]
    record_alternative(m, r.b, trailing_zeros(r.x[clauses]))
    r.b -= size
    return L.NEXT


@instruction
def load_argument(m: Memory, r: Registers, number: Reg) -> int:
    r.x[number] = m[r.b + L.CHOICE_SIZE + 8 * number]
    return L.NEXT
