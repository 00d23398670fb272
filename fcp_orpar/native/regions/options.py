"""The optimisations, which `$FCP_ORPAR_WITHOUT` can switch off by name. None changes an answer."""

from __future__ import annotations

import os
from enum import Flag, auto


class Optimisation(Flag):
    PRUNING = auto()  # compile only the cases that samples saw
    INLINING = auto()  # run on into calls, known continuations and known alternatives
    LAZINESS = auto()  # put stores off, so that short-lived choice points, frames and terms are never made
    CONTEXTS = auto()  # carry what is known into loops
    CLOSURES = auto()  # compile maplist, call/N and the like for the closure that they are given
    RULES = auto()  # compile rules that are asserted
    PATCHING = auto()  # run warm predicates as patched code
    REGIONS = auto()  # compile hot code with LLVM


# These apply to every tier, and change the count of calls and so the paths.
BEFORE_TIERS = Optimisation.CLOSURES | Optimisation.RULES


def chosen() -> Optimisation:
    """Raises ValueError for a name that is not an optimisation's."""
    enabled = ~Optimisation(0)
    for name in filter(None, os.environ.get("FCP_ORPAR_WITHOUT", "").upper().split(",")):
        if name not in Optimisation.__members__:
            known = ", ".join(Optimisation.__members__).lower()
            raise ValueError(f"FCP_ORPAR_WITHOUT names {name.lower()}, which is not one of {known}")
        enabled &= ~Optimisation[name]
    return enabled
