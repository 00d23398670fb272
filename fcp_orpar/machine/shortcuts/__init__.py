"""The common cases of built-ins that are written in Python, as kernels."""

from fcp_orpar.machine.shortcuts import characters, conversions, output, slicing, tables
from fcp_orpar.machine.shortcuts.definition import SHORTCUT_FOR, SHORTCUTS

__all__ = ["SHORTCUTS", "SHORTCUT_FOR", "characters", "conversions", "output", "slicing", "tables"]
