"""A few regions as one LLVM module. With `$FCP_ORPAR_PRINT` set, each module goes to standard error."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from functools import cache, partial

from fcp_orpar.native import convention as C
from fcp_orpar.native import llvm
from fcp_orpar.native.building import lower_all
from fcp_orpar.native.regions.listing import ListingOf
from fcp_orpar.native.regions.options import Optimisation
from fcp_orpar.native.regions.region import Source, compile_region
from fcp_orpar.native.runtime import runtime
from fcp_orpar.native.signatures import Kernel


@cache
def _support(called: frozenset[Kernel]) -> str:
    return f"declare {C.heading(C.RESUME)}\n{lower_all(called, home=None)}"


class Batch:
    def __init__(
        self, listing_of: ListingOf, optimisations: Optimisation, give_way: Callable[[], None]
    ) -> None:
        self._source = partial(Source, listing_of, runtime().test_bits, optimisations, give_way)
        self.needs: dict[int, dict[int, str]] = {}  # of each region, by its label
        self.hasty: set[int] = set()
        self.size = 0
        self._texts: list[str] = []
        self._called: set[Kernel] = set()

    def add(self, label: int, is_hasty: bool) -> None:
        function, self.needs[label], size = compile_region(label, self._source(is_hasty))
        self.hasty |= {label} if is_hasty else set()
        self.size += size
        self._texts.append(f"; {size} instructions from labels {list(self.needs[label])}")
        self._texts.append(function.text(f"region.{label}"))
        self._called |= function.called

    def machine_code(self) -> bytes:
        text = "\n".join(self._texts)
        if os.environ.get("FCP_ORPAR_PRINT"):
            print(text, file=sys.stderr)
        symbols = {f"region.{label}" for label in self.needs}
        return llvm.machine_code(text + _support(frozenset(self._called)), symbols, specialised=True)
