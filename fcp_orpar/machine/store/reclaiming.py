"""Freeing erased clauses.

When no call is walking a predicate, all of them go, and its indexes too. Otherwise those go that were
born after the newest such call, which none can see: every link to one is moved past it.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import INT
from fcp_orpar.machine.kernel import Memory, inline, kernel
from fcp_orpar.machine.state import choice_kind
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store.cursor import GENERATION, KEYED, LINK, PREDICATE, UNKEYED
from fcp_orpar.machine.store.tables import PINNED, PINNED_AT

_FEW = 32


@inline
def _walks(m: Memory, choice: int, predicate: int) -> bool:
    return choice_kind(m, choice) & L.TABLE != 0 and m[choice + PREDICATE] == predicate + INT


@inline
def _is_unseen(m: Memory, clause: int, horizon: int) -> bool:
    return m[clause + S.CLAUSE_DEATH] != S.NEVER and m[clause + S.CLAUSE_BIRTH] > horizon


@kernel
def _past_unseen(m: Memory, clause: int, link: int, horizon: int) -> int:
    while clause != 0 and _is_unseen(m, clause, horizon):
        clause = m[clause + link]
    return clause


@kernel
def _mend_chain(m: Memory, chain: int, link: int, horizon: int) -> None:
    clause = _past_unseen(m, m[chain + S.CHAIN_FIRST], link, horizon)
    m[chain + S.CHAIN_FIRST] = clause
    m[chain + S.CHAIN_COUNT] = 0
    while clause != 0:
        m[chain + S.CHAIN_LAST] = clause
        m[chain + S.CHAIN_COUNT] += 1
        m[clause + link] = _past_unseen(m, m[clause + link], link, horizon)
        clause = m[clause + link]


@kernel
def _mend_garbage(m: Memory, predicate: int, link: int, horizon: int) -> None:
    """An old call may yet come to a clause that has been dropped from the front of its chain."""
    clause = m[predicate + S.PREDICATE_GARBAGE]
    while clause != 0:
        if not _is_unseen(m, clause, horizon):
            m[clause + link] = _past_unseen(m, m[clause + link], link, horizon)
        clause = m[clause + S.CLAUSE_GARBAGE]


@inline
def _mend_links(m: Memory, predicate: int, horizon: int) -> None:
    _mend_chain(m, predicate + S.PREDICATE_CHAIN, S.CLAUSE_LINKS, horizon)
    _mend_garbage(m, predicate, S.CLAUSE_LINKS, horizon)
    for offset in range(0, S.image_offset(m, predicate) - S.CLAUSE_LINKS - 8, 8):
        index = m[predicate + S.PREDICATE_INDEXES + offset]
        link = S.CLAUSE_LINKS + 8 + offset
        if index != 0:
            capacity = m[index + S.INDEX_MASK] + 1
            for slot in range(0, capacity * S.ENTRY_SIZE, S.ENTRY_SIZE):
                _mend_chain(m, m[index + S.INDEX_ENTRIES] + slot + S.ENTRY_CHAIN, link, horizon)
            _mend_chain(m, index + S.INDEX_UNKEYED, link, horizon)
            _mend_garbage(m, predicate, link, horizon)
            S.resize_index(m, index, capacity)
    choice = m[R.B]
    while choice != m[A.CHOICES]:
        for cursor in range(choice + KEYED, choice + UNKEYED + 8 if _walks(m, choice, predicate) else 0, 8):
            m[cursor] = _past_unseen(m, m[cursor] - INT, m[choice + LINK] - INT, horizon) + INT
        choice = m[choice + L.CHOICE_PREVIOUS]


@kernel
def _free_unseen(m: Memory, predicate: int, horizon: int) -> None:
    S.note_edit(m, predicate)
    _mend_links(m, predicate, horizon)
    holder = predicate + S.PREDICATE_GARBAGE
    while m[holder] != 0:
        clause = m[holder]
        if _is_unseen(m, clause, horizon):
            m[holder] = m[clause + S.CLAUSE_GARBAGE]
            m[predicate + S.PREDICATE_DEAD] -= 1
            S.free_block(m, clause, S.image_offset(m, predicate) + m[clause + S.CLAUSE_SIZE])
        else:
            holder = clause + S.CLAUSE_GARBAGE


@kernel
def tidy(m: Memory, predicate: int) -> None:
    """Free what can be, once there are enough erased clauses to pay for looking."""
    dead = m[predicate + S.PREDICATE_DEAD]
    enough = _FEW + 2 * m[predicate + S.PREDICATE_LIVE]
    if dead < enough or dead < m[predicate + S.PREDICATE_PURGE_AT]:
        return
    walked = 0
    choice = m[R.B]
    while choice != m[A.CHOICES] and not _walks(m, choice, predicate):
        choice = m[choice + L.CHOICE_PREVIOUS]
        walked += 1
    horizon = max(
        m[choice + GENERATION] >> 3 if choice != m[A.CHOICES] else -1, m[PINNED_AT] if m[PINNED] != 0 else -1
    )
    if horizon < 0:
        S.purge(m, predicate)
    elif dead >= enough + m[predicate + S.PREDICATE_SPARED] and _is_unseen(
        m, m[predicate + S.PREDICATE_GARBAGE], horizon
    ):
        _free_unseen(m, predicate, horizon)
        m[predicate + S.PREDICATE_SPARED] = 2 * m[predicate + S.PREDICATE_DEAD] + (m[R.B] - m[A.CHOICES] >> 8)
    m[predicate + S.PREDICATE_PURGE_AT] = m[predicate + S.PREDICATE_DEAD] + (walked >> 2)
