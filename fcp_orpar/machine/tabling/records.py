"""The layout of what tabling keeps, and the memory for it.

Tables and answers are blocks, which grow up from the start of the area. All that only an evaluation needs
lies in the arena, a stack at the other end, and goes when its leader completes.
"""

from __future__ import annotations

from fcp_orpar.machine import areas as A
from fcp_orpar.machine import tabled as W
from fcp_orpar.machine.cells import INT
from fcp_orpar.machine.kernel import Memory, inline, kernel, leading_zeros

# A record is a header and some flat terms. The header has its size in bytes, and for an answer these:
UNDEFINED = 1  # in a complete table: it is neither true nor false
_SIZE_MASK = (1 << 32) - 8
NODE_SHIFT = 32  # in an incomplete table: the node of an answer that is not known to be true
LARGEST_RECORD = 1 << 31

# A table. Its call follows as a record. An aggregated answer ends with its place in the vector.
TABLE_FLAGS = 0  # the low bits are the wrapper's
TABLE_COUNT = 8
TABLE_ANSWERS = 16  # a vector of records, with 0 for one that has been replaced
TABLE_CAPACITY = 24
TABLE_ONLY = 32  # the vector while its capacity is 1
TABLE_READS = 40
TABLE_GENERATOR = TABLE_BORN = TABLE_NEXT = 48  # while it is incomplete, complete and dropped
TABLE_CALL = 56

COMPLETE = 1 << 52
GROUND = 1 << 53  # so its first true answer settles it
HAS_TRUE = 1 << 54
CYCLIC = 1 << 55  # it, or a table that it used, was completed together with others
UNSORTED = 1 << 56
DOOMED = 1 << 57  # it was abolished while incomplete
# What is among the tables that a generator will complete.
HAS_PLAIN = 1 << 58
HAS_MODED = 1 << 59
HAS_LASTING = 1 << 60  # one that is not incremental

SET_SLOTS = 0
SET_MASK = 8
SET_USED = 16
SET_SIZE = 24
FIRST_SLOTS = 4

QUEUE_FIRST = 0
QUEUE_LAST = 8

# A generator. An older one lies at a higher address.
GENERATOR_TABLE = 0
GENERATOR_PARENT = 8  # the one that was running when it was called, as RUNNING has it
GENERATOR_BELOW = 16  # the next older one that is incomplete
GENERATOR_OLDEST = 24  # that it depends on; itself if it is a leader
GENERATOR_FLAGS = 32
GENERATOR_READS = 40
GENERATOR_WROTE = 48
GENERATOR_EFFECTS = 56  # a sum that changes with any other effect
GENERATOR_READY = 64  # a queue of consumers that have answers to take
GENERATOR_BLOCKED = 80  # and of negations
GENERATOR_IDLE = 96  # the consumers of its table that have taken all
GENERATOR_FURTHEST = 104  # how many answers any of them has
GENERATOR_NODE = 112  # true if any answer is
GENERATOR_CHOICE = 120  # the choice point of its loop, once that exists
GENERATOR_FLOOR = 128  # the running continuation lies above this in the stack of environments
GENERATOR_CONSUMERS = 136  # as these three lists were before it
GENERATOR_RULES = 144
GENERATOR_NODES = 152
GENERATOR_SET = 160
GENERATOR_SLOTS = GENERATOR_SET + SET_SIZE
GENERATOR_SIZE = GENERATOR_SLOTS + 8 * FIRST_SLOTS

CONSUMER_NEXT = 0
CONSUMER_EARLIER = 8
CONSUMER_TABLE = 16  # 0 once its evaluation has been abandoned
CONSUMER_TAKEN = 24  # answers so far, or one of these two for a negation
WAITING = -1
DELAYED = -2
CONSUMER_DEPTH = 32
CONSUMER_BYTES = 40
CONSUMER_IMAGE = 48

_EXACT = 512  # larger blocks are rounded up, by an eighth at most


@inline
def running(m: Memory) -> int:
    return m[W.ACTIVE] - INT


@inline
def trailed(m: Memory, word: int) -> int:
    """RUNNING or DELAYS. The trail writes them by a computed address, so they must be read by one."""
    return m[word]


@inline
def record_bytes(m: Memory, record: int) -> int:
    return m[record] & _SIZE_MASK


@inline
def moded_count(flags: int) -> int:
    return flags >> W.MODED_SHIFT & (1 << W.MERGE_SHIFT - W.MODED_SHIFT) - 1


@inline
def shortened(m: Memory, address: int) -> int:
    """An address in the area, in 31 bits."""
    return address - m[A.TABLES] >> 3


@inline
def lengthened(m: Memory, short: int) -> int:
    return m[A.TABLES] + (short << 3)


@inline
def _rounded(size: int) -> int:
    shift = 60 - leading_zeros(size - 1)
    return size if size <= _EXACT else (size - 1 >> shift) + 1 << shift


@inline
def _free_list(size: int) -> int:
    shift = 60 - leading_zeros(size - 1)
    return W.FREE_LISTS + (
        size if size <= _EXACT else _EXACT + 8 * (8 * (shift - 7) + (size - 1 >> shift) + 1)
    )


@inline
def _is_allowed(m: Memory, size: int, is_new: bool) -> bool:
    """Tables leave a quarter of the limit to the stacks, so that a program can handle the error."""
    limit = m[A.MEMORY_LIMIT]
    if m[W.BYTES] + size > limit - (limit >> 2) or (is_new and m[W.TOP] + size > m[W.ARENA]):
        m[W.IS_FULL] = 1
        return False
    m[W.BYTES] += size
    return True


@inline
def new_block(m: Memory, size: int) -> int:
    """0 if there is no room."""
    size = _rounded(size)
    block = m[_free_list(size)]
    if not _is_allowed(m, size, block == 0):
        return 0
    if block != 0:
        m[_free_list(size)] = m[block]
        return block
    m[W.TOP] += size
    return m[W.TOP] - size


@kernel
def free_block(m: Memory, block: int, size: int) -> None:
    size = _rounded(size)
    m[block] = m[_free_list(size)]
    m[_free_list(size)] = block
    m[W.BYTES] -= size


@inline
def push_arena(m: Memory, size: int) -> int:
    """0 if there is no room."""
    if not _is_allowed(m, size, True):
        return 0
    m[W.ARENA] -= size
    return m[W.ARENA]


@inline
def pop_arena(m: Memory, generator: int) -> None:
    """Free a generator, and all that is newer."""
    m[W.LOWEST] = m[W.ARENA] if m[W.LOWEST] == 0 else min(m[W.LOWEST], m[W.ARENA])
    m[W.BYTES] -= generator + GENERATOR_SIZE - m[W.ARENA]
    m[W.ARENA] = generator + GENERATOR_SIZE


@inline
def enqueue(m: Memory, queue: int, first: int, last: int) -> None:
    """Add a chain of consumers."""
    m[last + CONSUMER_NEXT] = 0
    m[queue + QUEUE_FIRST if m[queue + QUEUE_FIRST] == 0 else m[queue + QUEUE_LAST] + CONSUMER_NEXT] = first
    m[queue + QUEUE_LAST] = last


@inline
def dequeue(m: Memory, queue: int) -> int:
    consumer = m[queue + QUEUE_FIRST]
    if consumer != 0:
        m[queue + QUEUE_FIRST] = m[consumer + CONSUMER_NEXT]
    return consumer
