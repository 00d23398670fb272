"""The Python interface."""

from fcp_orpar.api.halting import Halted
from fcp_orpar.api.program import Program
from fcp_orpar.api.solution import Solution
from fcp_orpar.api.solutions import Solutions
from fcp_orpar.search.checkpoint.errors import CheckpointError

__all__ = ["CheckpointError", "Halted", "Program", "Solution", "Solutions"]
