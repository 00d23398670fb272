"""The syntax trees of kernels."""

from __future__ import annotations

import ast
from functools import cache
from pathlib import Path

from fcp_orpar.native.signatures import Kernel


@cache
def _lines(path: str) -> list[str]:
    return Path(path).read_text(encoding="utf-8").splitlines(keepends=True)


def parse_definition(function: Kernel) -> ast.FunctionDef:
    """A new tree, with the line numbers of the file. A kernel is defined at the top level of its module."""
    lines, first = _lines(function.__code__.co_filename), function.__code__.co_firstlineno - 1
    end = next(number for number in range(first, len(lines)) if lines[number].startswith("def ")) + 1
    while end < len(lines) and lines[end][0] in " )\n":
        end += 1
    definition = ast.parse("\n" * first + "".join(lines[first:end])).body[0]
    assert isinstance(definition, ast.FunctionDef)
    return definition


definition_of = cache(parse_definition)


def site_of(function: Kernel, test: ast.expr) -> str:
    return f"{function.__name__} {test.lineno} {test.col_offset}"
