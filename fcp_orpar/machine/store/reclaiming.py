"""Freeing erased clauses.

When no call is walking a predicate, all of them go, and its indexes too. Otherwise those go that were
born after the newest such call, which none can see: every link to one is moved past it. Until there
are enough for that, a walk that passes many takes them off its own chain.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import layout as L
from fcp_orpar.machine import registers as R
from fcp_orpar.machine.cells import INT
from fcp_orpar.machine.heap.visits import clear
from fcp_orpar.machine.kernel import Memory, inline, kernel, rare, unlikely, write_half
from fcp_orpar.machine.paths.speculation import SPECULATIVE
from fcp_orpar.machine.state import choice_kind
from fcp_orpar.machine.store import indexes as X
from fcp_orpar.machine.store import records as S
from fcp_orpar.machine.store.cursor import GENERATION, KEYED, LINK, PREDICATE, UNKEYED
from fcp_orpar.machine.words import QUERY

PINNED = QUERY.word()  # frozen searches that may still point into the store
PINNED_AT = QUERY.word()  # the generation when the last of them was frozen
WASTE = QUERY.word()  # dead clauses that walks have passed since some were last bypassed

_FEW = 12
_SMALL = 64  # live clauses


@inline
def _walks(m: Memory, choice: int, predicate: int) -> bool:
    return choice_kind(m, choice) & L.TABLE != 0 and m[choice + PREDICATE] == predicate + INT


@inline
def _newest_walk(m: Memory, choice: int, predicate: int) -> int:
    """At this choice point or below. The base of the stack if there is none."""
    while choice != m[A.CHOICES] and not _walks(m, choice, predicate):
        choice = m[choice + L.CHOICE_PREVIOUS]
    return choice


@inline
def _horizon(m: Memory, walk: int) -> int:
    """The last generation that an open call may see, or -1."""
    return max(
        m[walk + GENERATION] >> 3 if walk != m[A.CHOICES] else -1, m[PINNED_AT] if m[PINNED] != 0 else -1
    )


@inline
def _is_unseen(m: Memory, clause: int, horizon: int) -> bool:
    return not S.is_alive(m, clause) and m[clause + S.CLAUSE_BIRTH] > horizon


@kernel
def _past_unseen(m: Memory, clause: int, link: int, horizon: int) -> int:
    while clause != 0 and _is_unseen(m, clause, horizon):
        clause = S.clause_at(m, clause + link)
    return clause


@inline
def _mend(m: Memory, place: int, link: int, horizon: int) -> int:
    clause = _past_unseen(m, S.clause_at(m, place), link, horizon)
    S.set_clause(m, place, clause)
    return clause


@kernel
def _mend_chain(m: Memory, chain: int, link: int, horizon: int) -> None:
    clause = _mend(m, chain + S.CHAIN_FIRST, link, horizon)
    count = 0
    while clause != 0:
        S.set_clause(m, chain + S.CHAIN_LAST, clause)
        count += 1
        clause = _mend(m, clause + link, link, horizon)
    write_half(m, chain + S.CHAIN_COUNT, count)


@kernel
def _mend_garbage(m: Memory, predicate: int, link: int, horizon: int) -> None:
    """An old call may yet come to a clause that has been dropped from the front of its chain."""
    clause = m[predicate + S.PREDICATE_GARBAGE]
    while clause != 0:
        if not _is_unseen(m, clause, horizon):
            _mend(m, clause + link, link, horizon)
        clause = S.clause_at(m, clause + S.GARBAGE_LINK)


@inline
def _mend_links(m: Memory, predicate: int, horizon: int) -> None:
    _mend_chain(m, predicate + S.PREDICATE_CHAIN, S.MAIN_LINK, horizon)
    _mend_garbage(m, predicate, S.MAIN_LINK, horizon)
    for slot in range(0, S.index_slots(m[predicate + S.PREDICATE_FUNCTOR]), 1):
        index = X.index_in(m, predicate, slot)
        link = S.link_of(slot)
        if index != 0:
            for offset in range(0, X.entries_size(m, index), X.ENTRY_SIZE):
                _mend_chain(m, m[index + X.ENTRIES] + offset, link, horizon)
            _mend_chain(m, index + X.UNKEYED, link, horizon)
            _mend_garbage(m, predicate, link, horizon)
            X.resize_index(m, index, m[index + X.MASK] + 1)
    choice = m[R.B]
    while choice != m[A.CHOICES]:
        for cursor in range(choice + KEYED, choice + UNKEYED + 8 if _walks(m, choice, predicate) else 0, 8):
            m[cursor] = _past_unseen(m, m[cursor] - INT, m[choice + LINK] >> 3, horizon) + INT
        choice = m[choice + L.CHOICE_PREVIOUS]


@inline
def _free_garbage(m: Memory, predicate: int, horizon: int) -> None:
    """Nothing may lead to those that were born after the horizon."""
    S.note_edit(m, predicate)
    clause = m[predicate + S.PREDICATE_GARBAGE]
    kept = 0
    m[predicate + S.PREDICATE_GARBAGE] = 0
    m[predicate + S.PREDICATE_DEAD] = 0
    while clause != 0:
        following = S.clause_at(m, clause + S.GARBAGE_LINK)
        if m[clause + S.CLAUSE_BIRTH] > horizon:
            S.free_clause(m, predicate, clause)
        else:
            if kept == 0:
                m[predicate + S.PREDICATE_GARBAGE] = clause
            else:
                S.set_clause(m, kept + S.GARBAGE_LINK, clause)
            kept = clause
            S.set_clause(m, kept + S.GARBAGE_LINK, 0)
            m[predicate + S.PREDICATE_DEAD] += 1
        clause = following


@kernel
def purge(m: Memory, predicate: int) -> None:
    """Free the dead clauses. No choice point may be walking this predicate's chains."""
    chain = predicate + S.PREDICATE_CHAIN
    clause = S.clause_at(m, chain + S.CHAIN_FIRST)
    clear(m, chain, chain + S.CHAIN_SIZE)
    while S.chain_length(m, chain) < m[predicate + S.PREDICATE_LIVE]:
        following = S.clause_at(m, clause + S.MAIN_LINK)
        if S.is_alive(m, clause):
            S.add_to_chain(m, chain, clause, S.MAIN_LINK, False)
        clause = following
    _free_garbage(m, predicate, -1)
    m[predicate + S.PREDICATE_PURGE_AT] = 0
    m[predicate + S.PREDICATE_SPARED] = 0
    for slot in range(0, S.index_slots(m[predicate + S.PREDICATE_FUNCTOR]), 1):
        X.drop_index(m, predicate, slot)


@inline
def _enough(m: Memory, predicate: int) -> int:
    """A small table is purged sooner: that is quick, and its calls spend most time on dead clauses."""
    live = m[predicate + S.PREDICATE_LIVE]
    return _FEW + (live if live < _SMALL else 2 * live)


@kernel
def _reclaim(m: Memory, predicate: int) -> None:
    choice = _newest_walk(m, m[R.B], predicate)
    horizon = _horizon(m, choice)
    if horizon < 0:
        purge(m, predicate)
    elif m[predicate + S.PREDICATE_DEAD] >= _enough(m, predicate) + m[
        predicate + S.PREDICATE_SPARED
    ] and _is_unseen(m, m[predicate + S.PREDICATE_GARBAGE], horizon):
        _mend_links(m, predicate, horizon)
        _free_garbage(m, predicate, horizon)
        m[predicate + S.PREDICATE_SPARED] = 2 * m[predicate + S.PREDICATE_DEAD] + (m[R.B] - m[A.CHOICES] >> 8)
    m[predicate + S.PREDICATE_PURGE_AT] = m[predicate + S.PREDICATE_DEAD] + (m[R.B] - choice >> 9)


@inline
def tidy(m: Memory, predicate: int) -> None:
    """Free what can be, once there are enough erased clauses to pay for looking."""
    dead = m[predicate + S.PREDICATE_DEAD]
    if unlikely(dead >= _enough(m, predicate)) and dead >= m[predicate + S.PREDICATE_PURGE_AT]:
        _reclaim(m, predicate)


@rare
def bypass_dead(m: Memory, choice: int, start: int, end: int, passed: int) -> None:
    """The newest walk has passed dead clauses between two places on its keyed chain.

    The chain keeps its last clause, and its count, which only guides the choice of a chain.
    """
    m[WASTE] += passed
    if m[SPECULATIVE] != 0 or m[WASTE] < choice - m[A.CHOICES] >> 8:
        return
    m[WASTE] = 0
    below = m[R.B] if choice > m[R.B] else m[choice + L.CHOICE_PREVIOUS]
    horizon = _horizon(m, _newest_walk(m, below, m[choice + PREDICATE] - INT))
    link = m[choice + LINK] >> 3
    clause = start
    while clause != end:
        following = S.clause_at(m, clause + link)
        is_gone = m[clause + S.CLAUSE_DEATH] <= m[choice + GENERATION] >> 3 and _is_unseen(m, clause, horizon)
        if clause != start and following != 0 and is_gone:
            S.set_clause(m, start + link, following)
        else:
            start = clause
        clause = following
