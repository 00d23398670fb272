"""The Python interface."""

from fcp_orpar.api.program import Program
from fcp_orpar.api.solutions import Solution, Solutions

__all__ = ["Program", "Solution", "Solutions"]
