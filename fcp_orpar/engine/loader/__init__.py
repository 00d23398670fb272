"""Source files to predicates: directives, modules, expansion and warnings."""

from fcp_orpar.engine.loader.errors import LoadError
from fcp_orpar.engine.loader.loader import Loader

__all__ = ["LoadError", "Loader"]
