"""Giving out the meters of `machine.instructions.meters`, when a program is compiled for a profile."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from fcp_orpar.compiler.forms import Site
from fcp_orpar.compiler.inlined import GUARDS
from fcp_orpar.engine.database.symbols import LIBRARY_PREFIX, Symbols
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.instructions.meters import METER_SIZE
from fcp_orpar.terms.errors import resource_error
from fcp_orpar.terms.keys import Key

_CUTS = {"$cut", "$cut_goal", "$cut_clause", "$commit", "$soft_cut"}


class Metered(NamedTuple):
    key: Key | None  # None for a query
    site: Site | None = None  # of a cut or a built-in in that predicate
    after: Site | None = None  # the goal before a cut, which shows better where that is


class Metering:
    def __init__(self, symbols: Symbols) -> None:
        self.symbols = symbols
        self.meters: list[Metered] = [Metered(None)]  # the first is never switched to
        self._known: dict[Key | None, int] = {}

    def add(self, metered: Metered) -> int:
        if METER_SIZE * (len(self.meters) + 1) > L.METERS_END - L.METERS:
            raise resource_error("program_space")
        self.meters.append(metered)
        return METER_SIZE * (len(self.meters) - 1)

    def of(self, key: Key | None, label: int) -> PredicateMeters:
        """Each call of `label` counts as one of the predicate."""
        if key not in self._known:
            self._known[key] = self.add(Metered(key))
        return PredicateMeters(self, key, label, self._known[key])


@dataclass(eq=False, repr=False)
class PredicateMeters:
    metering: Metering
    key: Key | None
    label: int
    meter: int
    _last: Site | None = None

    def of_procedure(self, label: int) -> tuple[int, int]:
        return self.meter, int(label == self.label)

    def of_site(self, site: Site) -> int | None:
        name, args, _ = site.goal
        symbols, key = self.metering.symbols, (name, len(args))
        is_made_up = name.startswith("$") and not name.startswith(LIBRARY_PREFIX)
        is_built_in = key in symbols.library and not symbols.defines(key) and key not in GUARDS
        last, self._last = self._last, site
        if name in _CUTS:
            is_before = last is not None and (last.procedure, last.number) == (site.procedure, site.number)
            return self.metering.add(Metered(self.key, site, last if is_before else None))
        if is_built_in and not is_made_up:
            return self.metering.add(Metered(self.key, site))
        return None
