"""Clauses to an indexed clause table, a module for each pass."""

from __future__ import annotations

from collections.abc import Sequence

from fcp_orpar.compiler.assembler import Assembly
from fcp_orpar.compiler.forms import Meters, Symbols
from fcp_orpar.compiler.normalise import normalise
from fcp_orpar.compiler.selection import emit_procedure
from fcp_orpar.compiler.waking import add_wake_points
from fcp_orpar.terms import Value


def compile_predicate(
    label: int,
    arity: int,
    clauses: Sequence[tuple[Value, Value]],
    symbols: Symbols,
    kind: int = 0,
    meters: Meters | None = None,
) -> Assembly:
    """Compile (head, body) pairs to code that starts at `label`."""
    procedures = normalise(label, arity, clauses, symbols, kind)
    if symbols.coroutining:
        add_wake_points(procedures, symbols)
    assembly = Assembly(meters)
    for procedure in procedures:
        emit_procedure(assembly, procedure, symbols)
    return assembly
