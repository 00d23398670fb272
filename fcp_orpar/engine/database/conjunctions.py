"""Keeping the code of `&` up to date, as what may fork depends on the whole program."""

from __future__ import annotations

from collections.abc import Iterable

from fcp_orpar.compiler import compile_predicate
from fcp_orpar.compiler.conjunctions import Plan
from fcp_orpar.compiler.purity import AND, Purity
from fcp_orpar.engine.database.meta import META
from fcp_orpar.engine.database.metering import Metering
from fcp_orpar.engine.database.predicate import Predicate
from fcp_orpar.engine.database.symbols import Symbols
from fcp_orpar.machine import layout as L
from fcp_orpar.terms.keys import Key


def is_outdated(plan: Plan | None, changed: Iterable[Predicate]) -> bool:
    return plan is None or any(not each.dynamic or each.key in plan.purity.pure for each in changed)


def is_static(predicate: Predicate) -> bool:
    """Its `clauses` show all that it can call, and a call does just what they say."""
    if predicate.tabled is not None:
        return False
    return predicate.defined and not predicate.dynamic and not (predicate.in_store and predicate.has_rules)


def make_plan(database: Symbols, metering: Metering | None) -> Plan:
    own = {key: each for key, each in database.predicates.items() if each.defined}
    static = {key: each.clauses for key, each in own.items() if is_static(each)}
    purity = Purity(static, own, database.library, META)
    if AND in own:
        purity.sites = purity.forking = set()
    # An answer is a copy, and setarg/3 could tell it from the original.
    plan = Plan(static, purity, forks=database.shares_constants, unfolds=not database.coroutining)
    helpers = dict(plan.helpers())
    labels = {key: database.add_to_library(key) for key in helpers}
    for key, clauses in helpers.items():
        original: Key = (key[0].partition(":")[2], key[1])
        kind = L.SEQUENTIAL * (original in own and own[original].sequential)
        meters = metering.of(original, labels[key]) if metering and original in own else None
        database.linker.install(
            compile_predicate(labels[key], key[1], clauses, database, kind, meters),
            original if original in own else None,
        )
    return plan
