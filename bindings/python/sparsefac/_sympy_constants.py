"""The elements of a field, with its generators, radicals and parameters, as SymPy expressions."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from ._errors import Error
from ._fraction import Quotient
from ._native import Poly, Ring
from ._sympy_expressions import Reader, power


def meanings(ring: Ring, symbols: Mapping[str, Any]) -> dict[str, Any]:
    """What stands for each variable, parameter and generator. A radical stands for itself."""
    import sympy

    found = {name: sympy.Symbol(name) for name in (*ring.names, *ring.parameters)}
    cyclotomic = re.match(r"CyclotomicField\((\d+)", ring.field)
    for index, name in enumerate(ring._generator_names):
        if cyclotomic and index == 0:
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
    for name, degree in zip(ring._generator_names, ring.generator_degrees, strict=True):
        products = [lower * meaning[name] ** j for j in range(degree) for lower in products]
    # A primitive element, such as sqrt(2) + sqrt(3), that the caller never wrote.
    hidden = ring._symbols.keys() & set(ring._generator_names)
    return [product.expand() for product in products] if hidden else products


class FieldReader(Reader):
    """Also reads the generators, radicals and parameters of the ring's field."""

    def __init__(self, ring: Ring, meaning: Mapping[str, Any]) -> None:
        variables = {meaning[name]: index for index, name in enumerate(ring.names)}
        constants = (*ring._generator_names, *ring.parameters)
        super().__init__(ring, variables, None, {meaning[c]: ring.parse(c) for c in constants})

    def values_of_factors(self, parts: Sequence[Any]) -> Iterable[Any]:
        """A field can hold I*sqrt(3) and neither of its factors."""
        import sympy

        numbers, rest = sympy.sift(parts, lambda part: part.is_number, binary=True)
        if len(numbers) > 1:
            if (product := sympy.Mul(*numbers)) in self.known:
                return [self.known[product], *super().values_of_factors(rest)]
            if (square := product**2).is_Rational and product == sympy.sqrt(square):
                with suppress(Error):
                    return [self.ring.parse(f"sqrt({square})"), *super().values_of_factors(rest)]
        return super().values_of_factors(parts)

    def value_of_other(self, node: Any) -> Poly | Quotient:
        import sympy
        from sympy.core.exprtools import decompose_power

        if not isinstance(node, sympy.Expr):
            return super().value_of_other(node)
        # As exp(2*x) is a power of exp(x).
        base, exponent = decompose_power(node)
        if base != node and (base in self.known or base in self.variables):
            return power(self.value(base), exponent, None)
        base, exponent = node.as_base_exp()
        if base == sympy.E:
            base, exponent = sympy.S.NegativeOne, exponent / (sympy.pi * sympy.I)
        if base.is_Rational and exponent.is_Rational:
            with suppress(Error):
                return self.ring.parse(f"({base})^({exponent})")
        expanded = node.expand()
        return super().value_of_other(node) if expanded == node else self.value(expanded)


def square_root_field(extension: Any, least: int) -> str | None:
    """The field of SymPy's `extension`, if that lists `least` or more square roots of rationals."""
    import sympy

    if not isinstance(extension, (list, tuple, set, frozenset)) or len(extension) < least:
        return None
    squares = [sympy.sympify(root) ** 2 for root in extension]
    if not all(square.is_Rational and square for square in squares):
        return None
    return f"Q({','.join(f'sqrt({square})' for square in sorted(set(squares)))})"
