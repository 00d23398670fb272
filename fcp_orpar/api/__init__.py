"""The Python interface."""

from fcp_orpar.api.errors import CheckpointError
from fcp_orpar.api.halting import Halted
from fcp_orpar.api.program import Program
from fcp_orpar.api.solution import Solution
from fcp_orpar.api.solutions import Solutions

__all__ = ["CheckpointError", "Halted", "Program", "Solution", "Solutions"]
