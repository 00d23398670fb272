"""The first answer to a short goal, which costs less than setting up a search for it would."""

from __future__ import annotations

from functools import lru_cache

from fcp_orpar.api.solution import Converter, Solution
from fcp_orpar.engine.query import Query
from fcp_orpar.machine import layout as L
from fcp_orpar.machine.primitives.bags import WANT_PATHS
from fcp_orpar.search.options import Options
from fcp_orpar.search.placement import joins_first
from fcp_orpar.terms import Value
from fcp_orpar.tracer.answers import Answer, PathLog

_SHORT = 20_000  # inferences


@lru_cache(maxsize=8)
def may_be_quick(options: Options, second: int) -> bool:
    """A cluster may appear, so the answer is kept for a second."""
    watched = options.timeout or options.stats or options.memory_limit or options.checkpoint
    return not watched and options.grain is None and options.limit != 0 and not joins_first(options)


def first_or_query(converter: Converter, label: int, values: list[Value]) -> Solution | Query | None:
    """The solution, None if there is none, or the query, still open, if it is not a short one."""
    engine = converter.engine
    query, reason = Query(engine, label, values), 0
    try:
        engine.memory[WANT_PATHS] = 1
        reason = query.advance(_SHORT)
        if reason != L.SOLVED:
            return query if reason == L.SUSPENDED else None
        image, logged = query.take_answer()
        return converter.one(Answer(image, PathLog().next(logged)))
    finally:
        if reason != L.SUSPENDED:
            query.close()
            engine.output.drop_captures()
            engine.output.flush()
