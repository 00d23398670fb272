"""Calling the Python functions that a program has been given."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from fcp_orpar.engine.builtins.registry import NeedsDriver, Result, builtin
from fcp_orpar.machine import layout as L
from fcp_orpar.terms import Value
from fcp_orpar.terms.errors import existence_error

if TYPE_CHECKING:
    from fcp_orpar.engine.core import Core

_INFERENCES_A_SECOND = 50_000_000


@builtin("$python", "++-")
def call_python(core: Core, number: int, arguments: list[Value]) -> Result:
    """An explorer lacks a function that is newer than its search, or that its node could not load."""
    function = core.functions.get(number)
    if function is None:
        raise NeedsDriver if core.memory[L.SPECULATIVE] else existence_error("python_function", number)
    started = time.monotonic()
    try:
        return (function(arguments),)
    finally:
        core.memory[L.BUDGET] -= int((time.monotonic() - started) * _INFERENCES_A_SECOND)
