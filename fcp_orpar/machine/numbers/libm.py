"""Intrinsics for the C library's functions, which Python also uses. Each result must be finite."""

from __future__ import annotations

import math

from fcp_orpar.machine.kernel import intrinsic


@intrinsic
def sqrt(value: float) -> float:
    return math.sqrt(value)


@intrinsic
def sin(value: float) -> float:
    return math.sin(value)


@intrinsic
def cos(value: float) -> float:
    return math.cos(value)


@intrinsic
def tan(value: float) -> float:
    return math.tan(value)


@intrinsic
def asin(value: float) -> float:
    return math.asin(value)


@intrinsic
def acos(value: float) -> float:
    return math.acos(value)


@intrinsic
def atan(value: float) -> float:
    return math.atan(value)


@intrinsic
def sinh(value: float) -> float:
    return math.sinh(value)


@intrinsic
def cosh(value: float) -> float:
    return math.cosh(value)


@intrinsic
def tanh(value: float) -> float:
    return math.tanh(value)


@intrinsic
def exp(value: float) -> float:
    return math.exp(value)


@intrinsic
def log(value: float) -> float:
    return math.log(value)


@intrinsic
def log2(value: float) -> float:
    return math.log2(value)


@intrinsic
def log10(value: float) -> float:
    return math.log10(value)


@intrinsic
def atan2(a: float, b: float) -> float:
    return math.atan2(a, b)


@intrinsic
def power(a: float, b: float) -> float:
    return math.pow(a, b)
