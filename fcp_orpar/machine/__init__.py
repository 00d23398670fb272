"""The abstract machine, written as kernels: Python that also lowers to LLVM. See `kernel`.

Words, instructions, primitives and shortcuts are numbered as they are declared. Importing all their modules
here gives them the same numbers in every process, whichever of them is asked for first.
"""

from fcp_orpar.machine import run, units, words
from fcp_orpar.machine.instructions import code
from fcp_orpar.machine.paths import cutting, prefixes, probes, routes
from fcp_orpar.machine.primitives import (
    attributes,
    bags,
    choices,
    constraints,
    control,
    cycles,
    filters,
    folds,
    inspection,
    mutation,
    sets,
    sorting,
    tabling,
    unifiers,
    variables,
)
from fcp_orpar.machine.store import bulk, patches, readiness, updates
from fcp_orpar.machine.text import characters, conversions, digests, input, operators, output, slicing

for _section in (words.SEARCH, words.PROGRAM, words.MACHINE, words.QUERY):
    _section.close()
