"""An or-parallel Prolog: the sequential answers in the sequential order, on as many cores as you have."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from fcp_orpar.api import CheckpointError, Halted, Program, Solution, Solutions
    from fcp_orpar.backends.errors import BackendError
    from fcp_orpar.loader.errors import LoadError
    from fcp_orpar.parser import PrologSyntaxError
    from fcp_orpar.proof.replay import ExplainError
    from fcp_orpar.report.runs import StatisticsError
    from fcp_orpar.terms import String, Term, Var
    from fcp_orpar.terms.errors import PrologError
    from fcp_orpar.terms.frames import Frame
    from fcp_orpar.terms.values import TaggedDict

__all__ = [
    "BackendError",
    "CheckpointError",
    "ExplainError",
    "Frame",
    "Halted",
    "LoadError",
    "Program",
    "PrologError",
    "PrologSyntaxError",
    "Solution",
    "Solutions",
    "StatisticsError",
    "String",
    "TaggedDict",
    "Term",
    "Var",
]
_PORTABLE_HOMES = ("terms", "terms.errors", "terms.frames", "terms.values", "parser")  # these run on any host
_HOMES = (*_PORTABLE_HOMES, "backends.errors", "loader.errors", "api", "report.runs", "proof.replay")

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> object:
        """Names are imported on first use, so that the command and Ray's workers load only what they need."""
        for home in _HOMES if name in __all__ else ():
            if home == _HOMES[len(_PORTABLE_HOMES)]:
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
