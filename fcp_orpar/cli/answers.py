"""Answers as lines of text or of JSON."""

from __future__ import annotations

import json

from fcp_orpar.api import Solution
from fcp_orpar.api.spelling import as_text, name_variables
from fcp_orpar.terms.json_text import json_text
from fcp_orpar.terms.operators import Operators

__all__ = ["as_json", "as_text"]


def as_json(solution: Solution, operators: Operators) -> str:
    name_variables(solution)
    bindings = ", ".join(f"{json.dumps(name)}: {json_text(value)}" for name, value in solution.items())
    residuals = f', "residuals": {json_text(solution.residuals)}' if solution.residuals else ""
    return f'{{"bindings": {{{bindings}}}, "path": {json.dumps(solution.path)}{residuals}}}'
