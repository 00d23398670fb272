"""The shortcuts for hashes. That of md5_hash/3 needs the unit `machine.hashing`, which Python loads."""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import cells as C
from fcp_orpar.machine.cells import NIL
from fcp_orpar.machine.heap.unification import character
from fcp_orpar.machine.heap.weighing import LONGEST_STEP, is_overlong
from fcp_orpar.machine.kernel import Memory, inline, remainder
from fcp_orpar.machine.numbers.arithmetic import modulo
from fcp_orpar.machine.numbers.bigs import word_at, words_in
from fcp_orpar.machine.primitives.shortcut import DECLINED, gives, shortcut
from fcp_orpar.machine.state import TOIL, deref, has_room
from fcp_orpar.machine.text import texts as T
from fcp_orpar.machine.units import declare_unit, in_unit
from fcp_orpar.machine.words import QUERY

HASHING = declare_unit("fcp_orpar.machine.hashing.md5")
HASHED = QUERY.word()  # how many texts Python has hashed
SINES = QUERY.word()  # the first of the 64 constants of MD5, which are 0 until it is used
for _ in range(63):
    QUERY.word()

MODULUS = 0x7FFFFFFF
VARIABLE_CODE, NIL_CODE, PAIR_CODE = 1, 2, 3
_MOST_NODES = 1 << 27  # shared parts can make a small term a vast tree, and Python can be interrupted


@shortcut({("md5_hash", 3): 0})
def md5_hash(m: Memory, variant: int, term: int, digest: int, options: int) -> int:
    text = T.text_of(m, term, T.NAMES | T.LISTS) if m[HASHING] != 0 and options == NIL and term != NIL else 0
    return DECLINED if text == 0 else gives(m, digest, in_unit(m, HASHING, 0, text, 0, 0, 0))


@inline
def mixed(hashed: int, code: int) -> int:
    return remainder((hashed ^ hashed >> 15 ^ code) * 0x9E3779B, MODULUS)


@inline
def _residue(m: Memory, big: int) -> int:
    """Modulo this prime, 2**32 is 2."""
    rest = word_at(m, big, words_in(m, big))
    for index in range(words_in(m, big) - 1, -1, -1):
        word = word_at(m, big, index)
        rest = modulo(4 * rest + 2 * (word >> 32 & 0xFFFFFFFF) + (word & 0xFFFFFFFF), MODULUS)
    return rest


@shortcut({("$tree_hash", 2): 0})
def tree_hash(m: Memory, variant: int, term: int, result: int) -> int:
    """Its stack is in the scratch area, which spelling a number leaves alone."""
    hashed = 1
    top = m[A.SCRATCH] + 8
    m[top] = term
    for _ in range(0, _MOST_NODES, 1):
        if top == m[A.SCRATCH]:
            return gives(m, result, C.small(hashed))
        cell = deref(m, m[top])
        top -= 8
        if C.is_compound(cell):
            arity = C.functor_arity(C.functor_of(m, cell))
            for offset in range(8 * arity - 8, -8, -8):
                top += 8
                m[top] = m[C.arguments_of(cell) + offset]
            hashed = mixed(hashed, PAIR_CODE if C.tag(cell) == C.LIST else arity)
            cell = 0 if C.tag(cell) == C.LIST else C.functor_name(m[cell - C.STRUCT])
        if C.tag(cell) == C.INT:
            hashed = mixed(hashed, modulo(cell >> 3, MODULUS))
        elif cell != 0 and (C.tag(cell) == C.REF or cell == NIL):
            hashed = mixed(hashed, NIL_CODE if cell == NIL else VARIABLE_CODE)
        elif C.kind_of(m, cell) == C.BIG:
            hashed = mixed(hashed, _residue(m, cell))
        elif cell != 0:
            text = T.text_of(m, cell, T.ATOMIC) if has_room(m, 1024) else 0
            if text == 0:
                return DECLINED
            for index in range(0, T.length(m, text), 1):
                hashed = mixed(hashed, character(m, text, index))
        m[TOIL] += 8
        if is_overlong(m, LONGEST_STEP):
            break
    return DECLINED
