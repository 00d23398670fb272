"""Built-in predicates written in Python, a module for each family.

Importing this declares the everyday ones. `loader.assembly` imports the others when one is first called.
"""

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
    modules,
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
