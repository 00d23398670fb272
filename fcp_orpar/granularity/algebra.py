"""Sums of polynomials times exponentials, and the linear recurrences that they solve.

sympy's own solvers may search for minutes. The method of undetermined coefficients cannot, and it covers
what recursion on integers and lists gives rise to.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import sympy

Expr: TypeAlias = Any

ZERO, ONE = sympy.S.Zero, sympy.S.One
UNKNOWN = sympy.Symbol("unknown")
_LARGEST = 300  # nodes in an expression
_HIGHEST_DEGREE = 8
_LARGEST_EXPONENT = 2000
_LARGEST_NUMBER = 10**1000


class NoBound(Exception):
    """The equations are not of a form that can be solved."""


def tidy(expression: Expr) -> Expr:
    """Expanded, or UNKNOWN for what has grown too large to work with."""
    if expression.is_Atom:
        fits = abs(expression) < _LARGEST_NUMBER if expression.is_Rational else expression.is_Symbol
        return expression if fits else UNKNOWN
    if sum(1 for _ in sympy.preorder_traversal(expression)) > _LARGEST:
        return UNKNOWN
    if any(max(abs(each.p), each.q) > _LARGEST_NUMBER for each in expression.atoms(sympy.Rational)):
        return UNKNOWN
    for power in expression.atoms(sympy.Pow):
        if power.base.free_symbols and not (power.exp.is_Integer and 0 < power.exp <= _HIGHEST_DEGREE):
            return UNKNOWN
    if any(power.exp is sympy.S.Half for power in expression.atoms(sympy.Pow)):
        expression = collected(expression)
    return sympy.expand(expression)


def collected(expression: Expr) -> Expr:
    """With one coefficient, free of roots in its denominator, for each product of symbols."""
    return sympy.Add(*(_number(factor) * product for product, factor in _terms(expression).items()))


def substitute(expression: Expr, values: Mapping[Expr, Expr]) -> Expr:
    for power in expression.atoms(sympy.Pow, sympy.factorial):
        exponent = power.args[-1].xreplace(values)
        if exponent.has(sympy.Pow, sympy.factorial, UNKNOWN) or any(
            abs(number) > _LARGEST_EXPONENT for number in exponent.atoms(sympy.Number)
        ):
            return UNKNOWN
    return tidy(expression.xreplace(values))


def _terms(expression: Expr) -> dict[Expr, Expr]:
    """The numeric coefficient of each product of symbols."""
    found: dict[Expr, Expr] = {}
    for term in sympy.Add.make_args(sympy.expand(expression)):
        factors = sympy.Mul.make_args(term)
        product = sympy.Mul(*(factor for factor in factors if not factor.is_number))
        found[product] = found.get(product, ZERO) + sympy.Mul(*(f for f in factors if f.is_number))
    return found


def largest(expressions: Iterable[Expr]) -> Expr:
    """No smaller than any of them where no symbol is negative: the larger coefficient, term by term."""
    distinct = list(dict.fromkeys(expressions))
    if len(distinct) < 2:
        return distinct[0] if distinct else ZERO
    tables = [_terms(each) for each in distinct]
    products = dict.fromkeys(product for table in tables for product in table)
    if any(map(_alternates, products)):
        return UNKNOWN
    return sympy.Add(*(max(table.get(each, ZERO) for table in tables) * each for each in products))


def never_negative(expression: Expr) -> bool:
    """Where no symbol is. False may also mean that this could not be shown."""
    terms = {product: factor for product, factor in _terms(tidy(expression)).items() if factor != 0}
    return all(
        factor > 0 and not _alternates(each) and not each.has(UNKNOWN) for each, factor in terms.items()
    )


def _alternates(product: Expr) -> bool:
    return any(power.base.is_negative for power in product.atoms(sympy.Pow))


def is_convex(expression: Expr, variable: Expr) -> bool:
    after, later = (expression.xreplace({variable: variable + step}) for step in (1, 2))
    return never_negative(later - 2 * after + expression)


def _by_base(expression: Expr, n: Expr) -> dict[Expr, Expr]:
    """The polynomial in `n` that multiplies each `base ** n`."""
    found: dict[Expr, Expr] = {}
    for term in sympy.Add.make_args(sympy.expand(expression)):
        base, rest = ONE, ONE
        for factor in sympy.Mul.make_args(term):
            if factor.is_Pow and factor.exp.has(n):
                rate = sympy.expand(factor.exp / n)
                if not (rate.is_Integer and factor.base.is_number):
                    raise NoBound
                base *= factor.base**rate
            else:
                rest *= factor
        if not rest.is_polynomial(n) or sympy.degree(rest, n) > _HIGHEST_DEGREE:
            raise NoBound
        base = _number(base)
        found[base] = found.get(base, ZERO) + rest
    return found


def _number(value: Expr) -> Expr:
    return value if value.is_Rational else sympy.expand(sympy.radsimp(value))


def _particular(steps: Mapping[int, Expr], base: Expr, polynomial: Expr, n: Expr) -> Expr:
    """A polynomial q for which `q * base ** n` leaves `polynomial * base ** n`, highest term first."""
    weights = {step: _number(factor / base**step) for step, factor in steps.items()}
    result, rest = ZERO, sympy.expand(polynomial)
    for degree in range(_HIGHEST_DEGREE + len(steps) + 1, -1, -1):
        if rest == 0:
            break
        if degree > sympy.degree(rest, n) + len(steps):
            continue
        image = sympy.expand(n**degree - sum(w * (n - step) ** degree for step, w in weights.items()))
        if image != 0:
            top = sympy.degree(image, n)
            factor = rest.coeff(n, top) * _number(1 / image.coeff(n, top))
            result, rest = result + factor * n**degree, sympy.expand(rest - factor * image)
    if rest != 0:
        raise NoBound
    return result


def solve_linear(steps: Mapping[int, Expr], rest: Expr, n: Expr, start: Sequence[tuple[int, Expr]]) -> Expr:
    """Solve `f(n) = sum(steps[k] * f(n - k)) + rest`, given as many values as the longest step."""
    if not steps:
        return rest
    x, order = sympy.Dummy(), max(steps)
    characteristic = x**order - sum(factor * x ** (order - step) for step, factor in steps.items())
    roots = sympy.roots(characteristic, x, cubics=False, quartics=False)
    if sum(roots.values()) < order or not all(root.is_real for root in roots):
        raise NoBound
    found = sympy.Add(
        *(_particular(steps, base, each, n) * base**n for base, each in _by_base(rest, n).items())
    )
    basis = [n**power * root**n for root, count in roots.items() for power in range(count)]
    matrix = sympy.Matrix([[sympy.expand(each.subs(n, at)) for each in basis] for at, _ in start])
    wanted = sympy.Matrix([sympy.expand(value - found.subs(n, at)) for at, value in start])
    inverse = (matrix.adjugate() * _number(1 / matrix.det())).applyfunc(sympy.expand)
    return tidy(found + sum(sympy.expand(c) * each for c, each in zip(inverse * wanted, basis, strict=True)))


def bound_factorial(rest: Expr, n: Expr, start: int, value: Expr) -> Expr:
    """An upper bound on `f(n) = n * f(n - 1) + rest` with `f(start) = value`, which is exact if `rest` is 0.

    `f(n) / n!` grows by `rest / n!` a step, and the sum of `k ** j / k!` is e times a Bell number.
    """
    if start < 0 or not rest.is_polynomial():
        raise NoBound
    total = value / sympy.factorial(start)
    for product, factor in _terms(largest([rest, ZERO])).items():
        power = sympy.degree(product, n) if product.has(n) else 0
        passed = sum(sympy.Integer(k) ** power / sympy.factorial(k) for k in range(start + 1))
        total += factor * product.subs(n, 1) * sympy.ceiling(sympy.E * sympy.bell(power) - passed)
    return tidy(total * sympy.factorial(n))
