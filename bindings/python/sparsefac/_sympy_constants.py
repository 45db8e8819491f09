"""The elements of a field, with its generators, radicals and parameters, as SymPy expressions."""

import re
from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

from ._errors import Error, InvalidArgumentError
from ._poly import Coefficient, Monomial, Poly, Ring


def meanings(ring: Ring, symbols: Mapping[str, Any]) -> dict[str, Any]:
    """What stands for each variable, parameter and generator. A radical stands for itself."""
    import sympy

    found = {name: sympy.Symbol(name) for name in (*ring.names, *ring.parameters)}
    cyclotomic = re.match(r"CyclotomicField\((\d+)", ring.field)
    for name in ring.moduli:
        if cyclotomic and name == next(iter(ring.moduli), None):
            found[name] = sympy.exp(2 * sympy.pi * sympy.I / int(cyclotomic[1]))
        elif f"[{name}]/" in ring.field:
            found[name] = sympy.Symbol(name)
        else:
            found[name] = sympy.I if name in ("i", "I") else sympy.sympify(name)
    known = {**ring._symbols, **symbols}
    return {name: known.get(name, usual) for name, usual in found.items()}


def basis(ring: Ring, meaning: Mapping[str, Any]) -> list[Any]:
    """What each coordinate of an element multiplies."""
    import sympy

    products = [sympy.S.One]
    for name, degree in zip(ring.moduli, ring.generator_degrees, strict=True):
        products = [lower * meaning[name] ** j for j in range(degree) for lower in products]
    # A primitive element, such as sqrt(2) + sqrt(3), that the caller never wrote.
    hidden = ring._symbols.keys() & ring.moduli.keys()
    return [product.expand() for product in products] if hidden else products


def from_coefficients(
    ring: Ring, terms: Mapping[Monomial, Any], meaning: Mapping[str, Any]
) -> Poly:
    """Sums terms whose coefficients are expressions, with one product for each irrational part."""
    import sympy

    parts: dict[Any, list[tuple[Monomial, Coefficient]]] = {}
    for monomial, coefficient in terms.items():
        for summand in sympy.Add.make_args(coefficient):
            number, rest = summand.as_coeff_Mul(rational=True)
            parts.setdefault(rest, []).append((monomial, Fraction(number.p, number.q)))
    known = {meaning[name]: ring.parse(name) for name in (*ring.moduli, *ring.parameters)}
    poly = ring.from_terms(parts.pop(sympy.S.One, []))
    for rest, part in parts.items():
        poly += _element(rest, ring, known) * ring.from_terms(part)
    return poly


def _element(node: Any, ring: Ring, known: Mapping[Any, Poly]) -> Poly:
    import sympy
    from sympy.core.exprtools import decompose_power

    if node in known:
        return known[node]
    if node.is_Rational:
        return ring.constant(Fraction(node.p, node.q))
    if node.is_Add or node.is_Mul:
        operands = (_element(argument, ring, known) for argument in node.args)
        return reduce(Poly.__add__ if node.is_Add else Poly.__mul__, operands)
    base, exponent = decompose_power(node)
    if base in known or (node.is_Pow and node.exp.is_Integer):
        power: Poly = _element(base, ring, known) ** abs(exponent)
        return power if exponent > 0 else 1 / power
    base, exponent = node.as_base_exp()
    if base == sympy.E:
        base, exponent = sympy.S.NegativeOne, exponent / (sympy.pi * sympy.I)
    refusal = InvalidArgumentError(f"{node} is not a coefficient of {ring}")
    if not (base.is_Rational and exponent.is_Rational):
        raise refusal
    try:
        return ring.parse(f"({base})^({exponent})")
    except Error:
        raise refusal from None


def square_root_field(extension: Any, least: int) -> str | None:
    """The field of SymPy's `extension`, if that lists `least` or more square roots of rationals."""
    import sympy

    if not isinstance(extension, (list, tuple, set, frozenset)) or len(extension) < least:
        return None
    squares = [sympy.sympify(root) ** 2 for root in extension]
    if not all(square.is_Rational and square for square in squares):
        return None
    return f"Q({','.join(f'sqrt({square})' for square in sorted(set(squares)))})"
