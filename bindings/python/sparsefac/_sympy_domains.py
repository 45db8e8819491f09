"""SymPy's domains of numbers as fields of this library, and their elements as its coefficients."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any

from ._names import residue_field
from ._native import Poly
from ._poly import Coefficient, Monomial


def _fraction(number: Any) -> Fraction:
    return Fraction(int(number.numerator), int(number.denominator))


@dataclass(frozen=True)
class Ground:
    """ZZ, QQ, GF(p), ZZ_I, QQ_I or an algebraic field."""

    domain: Any

    @property
    def is_gaussian(self) -> bool:
        return bool(self.domain.is_GaussianRing or self.domain.is_GaussianField)

    @property
    def generator(self) -> Any:
        """The primitive element as an expression, or None."""
        import sympy

        if self.is_gaussian:
            return sympy.I
        return self.domain.ext.as_expr() if self.domain.is_Algebraic else None

    def field(self, generator: str) -> str:
        """The text of the field in which its polynomials are factored."""
        if self.domain.is_FiniteField:
            return residue_field(int(self.domain.characteristic()))
        if self.is_gaussian:
            return f"Q[{generator}]/({generator}^2 + 1)"
        if self.domain.is_Algebraic:
            rising = enumerate(map(_fraction, reversed(self.domain.mod.to_list())))
            return f"Q[{generator}]/({' + '.join(f'({c})*{generator}^{j}' for j, c in rising)})"
        return "Z" if self.domain.is_ZZ else "Q"

    def export(self, element: Any) -> Coefficient:
        if self.domain.is_ZZ or self.domain.is_FiniteField:
            return int(element)
        if self.is_gaussian:
            return _fraction(element.x), _fraction(element.y)
        if self.domain.is_Algebraic:
            return tuple(map(_fraction, reversed(element.to_list())))
        return _fraction(element)

    def field_terms(self, poly: Poly) -> dict[Monomial, Any]:
        """The terms of `poly`, with coefficients in the domain's field of fractions."""
        import sympy

        field, terms = self.domain.get_field(), poly._terms(sympy.QQ)
        if self.generator is None:
            return {monomial: field(c) for monomial, c in terms.items()}
        if self.is_gaussian:
            return {monomial: field(*map(sympy.QQ, c)) for monomial, c in terms.items()}
        return {monomial: field([*map(sympy.QQ, c[::-1])]) for monomial, c in terms.items()}

    def cleared(self, *polys: Poly) -> list[dict[Monomial, Any]]:
        """Their terms over ZZ or ZZ_I, scaled together until their coefficients are coprime."""
        ring = self.domain.get_ring() if self.domain.is_Field else self.domain
        parts: list[dict[Monomial, Any]] = [poly.terms() for poly in polys]
        if not self.is_gaussian:
            parts = [{monomial: (c,) for monomial, c in terms.items()} for terms in parts]
        scale = math.lcm(*(x.denominator for terms in parts for c in terms.values() for x in c))
        parts = [{m: ring(*(int(x * scale) for x in c)) for m, c in t.items()} for t in parts]
        content = reduce(ring.gcd, (c for terms in parts for c in terms.values()), ring.zero)
        return [{monomial: c // content for monomial, c in terms.items()} for terms in parts]

    def factor_terms(self, factor: Poly) -> dict[Monomial, Any]:
        """The terms of a factor, scaled as SymPy scales it."""
        if self.domain.is_ZZ:
            return {monomial: self.domain(c) for monomial, c in factor.terms().items()}
        return self.field_terms(factor) if self.domain.is_Field else self.cleared(factor)[0]


def ground_of(domain: Any) -> Ground | None:
    """The exact numbers under a domain, which may be one of polynomials or fractions."""
    while domain.is_Composite:
        domain = domain.domain
    kinds = "ZZ", "QQ", "FiniteField", "GaussianRing", "GaussianField", "Algebraic"
    return Ground(domain) if any(getattr(domain, f"is_{kind}") for kind in kinds) else None
