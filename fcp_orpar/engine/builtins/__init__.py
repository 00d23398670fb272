"""Built-in predicates written in Python, a module for each family. Importing this declares them all."""

from fcp_orpar.engine.builtins import (  # noqa: F401
    atoms,
    characters,
    control,
    database,
    dates,
    external,
    files,
    formatting,
    hashing,
    input,
    loading,
    opening,
    properties,
    reading,
    reports,
    settings,
    slicing,
    system,
    writef,
    writing,
)
