"""The propagator for an automaton with few states and no counters (Pesant, 2004).

A set of states is the bits of a small integer. The data is the sets of sources and of sinks, the number of
labels, and for each label in order a structure: the label, and then the successors of each state under it.
"""

from __future__ import annotations

from fcp_orpar.machine.cells import small
from fcp_orpar.machine.constraints import domains as D
from fcp_orpar.machine.constraints.narrowing import remove
from fcp_orpar.machine.constraints.records import FIRST, VARIABLES, data_of
from fcp_orpar.machine.kernel import Memory, inline, kernel, trailing_zeros
from fcp_orpar.machine.primitives.constraints import ARRAYS, STEPS
from fcp_orpar.machine.state import deref


@inline
def _successors(m: Memory, label: int, states: int) -> int:
    """Of the first of the states."""
    return deref(m, m[label + FIRST + 8 + 8 * trailing_zeros(states)]) >> 3


@kernel
def automaton(m: Memory, p: int) -> bool:
    """The library has confined the variables to the labels."""
    data = data_of(m, p)
    labels = data + 24
    end = labels + m[data + 16] - small(0)
    reached = m[ARRAYS] - p - VARIABLES  # plus a variable's slot: the states that can come before it
    m[STEPS] += (data - p >> 3) * (end - labels >> 3) >> 1
    states = m[data] >> 3
    for slot in range(p + VARIABLES, data, 8):
        m[reached + slot] = states
        states = 0
        for label in range(labels, end, 8):
            left = m[reached + slot] if D.has(m, m[slot], deref(m, m[m[label] + FIRST])) else 0
            while left != 0:
                states |= _successors(m, m[label], left)
                left &= left - 1
    states &= m[data + 8] >> 3
    if states == 0:
        return False
    for slot in range(data - 8, p + VARIABLES - 8, -8):
        earlier = 0
        for label in range(labels, end, 8):
            value = deref(m, m[m[label] + FIRST])
            if D.has(m, m[slot], value):
                sources = 0
                left = m[reached + slot]
                while left != 0:
                    sources |= left & -left if _successors(m, m[label], left) & states != 0 else 0
                    left &= left - 1
                if sources == 0 and not remove(m, m[slot], value):
                    return False
                earlier |= sources
        states = earlier
    return states != 0
