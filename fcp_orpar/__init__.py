"""An or-parallel Prolog: the sequential answers in the sequential order, on as many cores as you have."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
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


def __getattr__(name: str) -> object:
    """Names are imported on first use, so that the command and Ray's workers load only what they need."""
    for home in ("terms", "terms.errors", "parser", "backends", "api") if name in __all__ else ():
        if home == "backends":  # terms and the parser run anywhere
            _check_host()
        if hasattr(module := import_module(f"{__name__}.{home}"), name):
            globals()[name] = getattr(module, name)
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def _check_host() -> None:
    from fcp_orpar.native.host import obstacle

    if reason := obstacle():
        raise ImportError(reason)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def load_ipython_extension(shell: object) -> None:
    """Called by `%load_ext fcp_orpar`."""
    _check_host()
    from fcp_orpar.api.magics import register

    register(shell)
