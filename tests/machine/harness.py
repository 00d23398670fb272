"""Running Prolog on one machine, in each of the ways that the machine can run."""

import os
from functools import partial
from unittest import mock

from fcp_orpar import Program
from fcp_orpar.loader.prolog import Prolog
from fcp_orpar.machine import layout
from fcp_orpar.machine.heap.room import COLLECT_ALWAYS
from fcp_orpar.machine.profile import WARM
from fcp_orpar.native.regions.options import Optimisation
from fcp_orpar.native.runtime import runtime


def load(source="", *, native=False, checked=False, collecting=False, without="", **options):
    """A program that stays in the interpreter, unless `native` lets `heat` compile it."""
    with (
        mock.patch.dict(os.environ, FCP_ORPAR_NATIVE="eager" if native else "off", FCP_ORPAR_WITHOUT=without),
        mock.patch("fcp_orpar.api.program.Prolog", partial(Prolog, checked=checked)),
    ):
        program = Program.from_text(source, workers=1, backend="local", **options)
    program.engine.memory[COLLECT_ALWAYS] = collecting
    return program


def heat(program, goal, inputs=None, rounds=4 * WARM):
    """Repeat a goal until all that it reaches is machine code."""
    with mock.patch.dict(os.environ, FCP_ORPAR_NATIVE="eager"):
        assert program.once(f"between(0, {rounds}, _), ({goal}), fail", inputs) is None
        program.engine.hot.update()


def is_native(program, name, arity):
    """It runs as a region, or as patched code if there are to be no regions."""
    label, hot = program.engine.database.label_of(name, arity), program.engine.hot
    if Optimisation.REGIONS in hot.optimisations:
        return hot.has_region(label)
    return program.engine.memory[layout.DISPATCH + label] != runtime().interpreter


def values(program, goal, inputs=None):
    """The value of X in each answer."""
    return [solution["X"] for solution in program.solve(goal, inputs)]
