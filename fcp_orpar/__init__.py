"""An or-parallel Prolog: the sequential answers in the sequential order, on as many cores as you have."""

from fcp_orpar.api import Program, Solution, Solutions
from fcp_orpar.backends import BackendError
from fcp_orpar.parser import PrologSyntaxError
from fcp_orpar.terms import String, Term, Var
from fcp_orpar.terms.errors import PrologError

__all__ = [
    "BackendError",
    "Program",
    "PrologError",
    "PrologSyntaxError",
    "Solution",
    "Solutions",
    "String",
    "Term",
    "Var",
]
