"""Built-in predicates written as kernels, a module for each family."""

from fcp_orpar.machine import bulk
from fcp_orpar.machine.primitives import (
    attributes,
    bags,
    control,
    cycles,
    database,
    inspection,
    mutation,
    probes,
    routes,
    sorting,
)
from fcp_orpar.machine.primitives.definition import PRIMITIVE_NUMBERS, PRIMITIVES

__all__ = [
    "PRIMITIVES",
    "PRIMITIVE_NUMBERS",
    "attributes",
    "bags",
    "bulk",
    "control",
    "cycles",
    "database",
    "inspection",
    "mutation",
    "probes",
    "routes",
    "sorting",
]
