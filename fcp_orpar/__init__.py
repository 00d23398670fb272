"""An or-parallel Prolog: the sequential answers in the sequential order, on as many cores as you have."""

from fcp_orpar.api import CheckpointError, Halted, Program, Solution, Solutions
from fcp_orpar.backends import BackendError
from fcp_orpar.parser import PrologSyntaxError
from fcp_orpar.terms import String, Term, Var
from fcp_orpar.terms.errors import PrologError

__all__ = [
    "BackendError",
    "CheckpointError",
    "Halted",
    "Program",
    "PrologError",
    "PrologSyntaxError",
    "Solution",
    "Solutions",
    "String",
    "Term",
    "Var",
]


def load_ipython_extension(shell: object) -> None:
    """Called by `%load_ext fcp_orpar`."""
    from fcp_orpar.api.magics import register

    register(shell)
