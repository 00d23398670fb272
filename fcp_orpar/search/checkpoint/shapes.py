"""Checking that what was read from a file has the types and ranges that it should."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

Shape = Callable[[Any], bool]

_LARGEST_NUMBER = 1 << 62


def number(least: int = 0, end: int = _LARGEST_NUMBER) -> Shape:
    return lambda value: type(value) is int and least <= value < end


def exactly(kind: type) -> Shape:
    return lambda value: type(value) is kind


def optional(shape: Shape) -> Shape:
    return lambda value: value is None or shape(value)


def many(shape: Shape) -> Shape:
    return lambda value: type(value) is list and all(map(shape, value))


def row(*shapes: Shape) -> Shape:
    return lambda value: (
        type(value) is list
        and len(value) == len(shapes)
        and all(shape(each) for shape, each in zip(shapes, value, strict=True))
    )


COUNT = number()
INTEGER = number(-_LARGEST_NUMBER)
WORD = number(-1 << 63, 1 << 63)
FLAG = exactly(bool)
NAMES = many(row(COUNT, exactly(str)))
