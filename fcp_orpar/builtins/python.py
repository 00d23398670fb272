"""Calling the Python functions that a program has been given."""

from __future__ import annotations

import time

from fcp_orpar.builtins.registry import builtin
from fcp_orpar.engine.core import Core
from fcp_orpar.engine.hosted import NeedsDriver, Result
from fcp_orpar.machine.paths.speculation import SPECULATIVE
from fcp_orpar.machine.state import BUDGET
from fcp_orpar.terms import Value
from fcp_orpar.terms.errors import existence_error

_INFERENCES_A_SECOND = 50_000_000


@builtin("$python", "+++-")
def call_python(core: Core, number: int, arguments: list[Value], given: int) -> Result:
    """An explorer lacks a function that is newer than its search, or that its node could not load."""
    function = core.functions.get(number)
    if function is None:
        raise NeedsDriver if core.memory[SPECULATIVE] else existence_error("python_function", number)
    started = time.monotonic()
    try:
        return function(arguments, given)
    finally:
        core.memory[BUDGET] -= int((time.monotonic() - started) * _INFERENCES_A_SECOND)
