"""Built-in predicates written in Python, a module for each family. Importing this declares them all."""

from fcp_orpar.builtins import (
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
    opening,
    properties,
    python,
    reading,
    reports,
    settings,
    slicing,
    system,
    writef,
    writing,
)
