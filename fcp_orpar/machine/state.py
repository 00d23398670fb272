"""Small operations on the machine's state that every other kernel builds on."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import LIST, REF, tag
from fcp_orpar.machine.kernel import Memory, inline, likely, only_reads, rare, unlikely
from fcp_orpar.machine.words import QUERY, SEARCH

WATCH = SEARCH.word()  # a cut below this choice point calls for a clean-up goal
WATCH_TRIPPED = SEARCH.word()
ATTENTION = QUERY.word()  # set by another thread to end the slice
BUDGET = QUERY.word()  # calls left in this slice
UNSPENT = QUERY.word()
TOIL = QUERY.word()  # steps of long walks over terms since the last poll, which count against the budget
REASON = QUERY.word()
DETAIL = QUERY.word()
FAULT_KIND = QUERY.word()
FAULT_NAME = QUERY.word()
FAULT_CULPRIT = QUERY.word()
FAULT_PRIMITIVE = QUERY.word()

WEARY = 1 << 20

# Kinds of fault. Python turns one into the error term.
INSTANTIATION = 1
TYPE = 2
DOMAIN = 3
REPRESENTATION = 4
MEMORY = 5
UNINSTANTIATION = 6
EXISTENCE = 7
IN_HOST = 8
ARITHMETIC = 9  # `run` throws this one itself, as some searches meet it at every step
OVERLONG = 10  # a speculative machine gives up a step that it cannot interrupt


@only_reads
@inline
def _end_of_chain(m: Memory, cell: int) -> int:
    while True:
        value = m[cell]
        if tag(value) != REF or likely(value == cell):
            return value
        cell = value


@inline
def deref(m: Memory, cell: int) -> int:
    if likely(tag(cell) != REF):
        return cell
    value = m[cell]
    if tag(value) != REF:
        return value
    return cell if likely(value == cell) else _end_of_chain(m, value)


@inline
def bind(m: Memory, variable: int, value: int) -> None:
    """Every binding is trailed: that needs no branch, and the collector drops the needless entries."""
    m[variable] = value
    m[m[R.TR]] = variable
    m[R.TR] += 8


@inline
def assign(m: Memory, address: int, value: int) -> None:
    """Overwrite a cell until backtracking. The entry is the old value, then the address plus one."""
    top = m[R.TR]
    m[top] = m[address]
    m[top + 8] = address + 1
    m[R.TR] = top + 16
    m[address] = value


@inline
def undo(m: Memory, top: int, mark: int) -> None:
    while top > mark:
        top -= 8
        entry = m[top]
        if unlikely(entry & 1 != 0):
            top -= 8
            m[entry - 1] = m[top]
        else:
            m[entry] = entry


@inline
def undo_to(m: Memory, mark: int) -> None:
    undo(m, m[R.TR], mark)
    m[R.TR] = mark


@inline
def depth(m: Memory) -> int:
    return m[R.DEPTH] - m[R.FUEL]


@inline
def poll_soon(m: Memory) -> None:
    """Make the next call suspend."""
    m[UNSPENT] += m[R.FUEL]
    m[R.DEPTH] -= m[R.FUEL]
    m[R.FUEL] = 0


@inline
def charge(m: Memory, cells: int) -> None:
    """Shorten the slice for a primitive that has walked a large term, so that it can be stopped in time."""
    if cells > 256:
        m[BUDGET] -= cells >> 2
        poll_soon(m)


@inline
def is_weary(m: Memory) -> bool:
    """A few calls on huge terms take as long as a whole slice, and must not put off Ctrl-C."""
    return m[TOIL] > WEARY


@inline
def leave(m: Memory, reason: int) -> int:
    m[REASON] = reason
    return L.EXIT


@rare
def fault(m: Memory, kind: int, name: int, culprit: int) -> int:
    m[FAULT_KIND] = kind
    m[FAULT_NAME] = name
    m[FAULT_CULPRIT] = culprit
    return leave(m, L.FAULT)


@inline
def wrong_type(m: Memory, name: int, culprit: int) -> int:
    return fault(m, INSTANTIATION if tag(culprit) == REF else TYPE, name, culprit)


@inline
def out_of_memory(m: Memory) -> int:
    return fault(m, MEMORY, 0, 0)


@inline
def holds(condition: bool) -> int:
    return L.NEXT if condition else L.FAIL


@inline
def has_room(m: Memory, size: int) -> bool:
    return size <= m[A.HEAP_END] - m[R.H]


@inline
def allocate(m: Memory, size: int) -> int:
    address = m[R.H]
    m[R.H] = address + size
    return address


@inline
def cons(m: Memory, head: int, tail: int) -> int:
    pair = allocate(m, 16)
    m[pair] = head
    m[pair + 8] = tail
    return pair + LIST


@inline
def environment_top(m: Memory) -> int:
    return max(m[R.E], m[m[R.B] + L.CHOICE_E_TOP])


@inline
def label_field(m: Memory, label: int, field: int) -> int:
    return m[L.LABELS + label * 8 + field]


@inline
def is_fenced(m: Memory, choice: int) -> bool:
    return m[choice + L.CHOICE_RETRY] == L.FENCE


@inline
def choice_kind(m: Memory, choice: int) -> int:
    retry = m[choice + (L.CHOICE_FENCED_RETRY if is_fenced(m, choice) else L.CHOICE_RETRY)]
    return label_field(m, retry, L.LABEL_KIND)


@inline
def choice_arguments(m: Memory, choice: int) -> int:
    return m[choice + L.CHOICE_PREVIOUS] + L.CHOICE_SIZE


@inline
def unfence(m: Memory, choice: int) -> None:
    if is_fenced(m, choice):
        m[choice + L.CHOICE_RETRY] = m[choice + L.CHOICE_FENCED_RETRY]


@inline
def cut_to(m: Memory, choice: int) -> None:
    m[R.B] = choice
    if choice < m[WATCH]:
        m[WATCH] = choice
        m[WATCH_TRIPPED] = 1
        poll_soon(m)


@inline
def newest_at_or_above(m: Memory, depth: int) -> int:
    choice = m[R.B]
    while m[choice + L.CHOICE_DEPTH] > depth:
        choice = m[choice + L.CHOICE_PREVIOUS]
    return choice
