"""The shortcut for md5_hash/3. Its work is done by the unit `machine.hashing`, once Python has loaded it."""

from __future__ import annotations

from fcp_orpar.machine.cells import NIL
from fcp_orpar.machine.kernel import Memory
from fcp_orpar.machine.primitives.shortcut import DECLINED, gives, shortcut
from fcp_orpar.machine.text import texts as T
from fcp_orpar.machine.units import declare_unit, in_unit
from fcp_orpar.machine.words import QUERY

HASHING = declare_unit("fcp_orpar.machine.hashing.md5")
HASHED = QUERY.word()  # how many texts Python has hashed
SINES = QUERY.word()  # the first of the 64 constants of MD5, which are 0 until it is used
for _ in range(63):
    QUERY.word()


@shortcut({("md5_hash", 3): 0})
def md5_hash(m: Memory, variant: int, term: int, digest: int, options: int) -> int:
    text = T.text_of(m, term, T.NAMES | T.LISTS) if m[HASHING] != 0 and options == NIL and term != NIL else 0
    return DECLINED if text == 0 else gives(m, digest, in_unit(m, HASHING, 0, text, 0, 0, 0))
