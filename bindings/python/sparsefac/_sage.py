"""Conversion to and from Sage, which is imported on first use."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from ._errors import InvalidArgumentError, RingMismatchError, UnsupportedError
from ._fraction import FractionFactorization, Quotient, summed
from ._meanings import PARENT
from ._names import residue_field, variable_names
from ._native import Poly, Ring
from ._poly import Factorization, FieldKind


def _is_polynomial_ring(parent: Any) -> bool:
    from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
    from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative

    return isinstance(parent, (MPolynomialRing_base, PolynomialRing_commutative))


def _is_fraction_field(parent: Any) -> bool:
    from sage.rings.fraction_field import FractionField_generic

    return isinstance(parent, FractionField_generic) and _is_polynomial_ring(parent.ring())


def _tower(field: Any) -> list[Any]:
    """The fields from Z, Q or GF(p) up to `field`, each with one generator over the last."""
    from sage.rings.abc import IntegerModRing
    from sage.rings.finite_rings.finite_field_base import FiniteField
    from sage.rings.integer_ring import ZZ
    from sage.rings.number_field.number_field_base import NumberField
    from sage.rings.rational_field import QQ

    if field is ZZ or field is QQ or isinstance(field, IntegerModRing):
        return [field]
    if isinstance(field, FiniteField):
        return [field.prime_subfield(), field]
    if isinstance(field, NumberField):
        return [*_tower(field.base_field()), field]
    raise UnsupportedError(f"sparsefac has no polynomials over {field}")


def _modulus(field: Any) -> Any:
    return field.modulus() if field.is_finite() else field.relative_polynomial()


def _coordinates(element: Any, tower: list[Any]) -> Iterator[Any]:
    if len(tower) == 1:
        yield element
        return
    field = tower[-1]
    parts = (
        element.polynomial().padded_list(field.degree()) if field.is_finite() else element.list()
    )
    for part in parts:
        yield from _coordinates(part, tower[:-1])


def _field_text(tower: list[Any], generators: list[str]) -> str:
    prime = int(tower[0].characteristic())
    text = residue_field(prime) if prime else "Q" if tower[0].is_field() else "Z"
    for height, name in enumerate(generators, 1):
        coefficients = [
            tuple(_coordinates(c, tower[:height])) for c in _modulus(tower[height]).list()
        ]
        modulus = Ring(text, [name]).from_terms(((j,), c) for j, c in enumerate(coefficients))
        text += f"[{name}]/({modulus})"
    return text


class _Bridge:
    """A polynomial ring of Sage, and ours."""

    def __init__(self, parent: Any) -> None:
        base = parent.base_ring()
        self.parent = parent
        self.parameters = _bridge(base.ring()) if _is_fraction_field(base) else None
        if self.parameters and self.parameters.parameters:
            raise UnsupportedError(f"sparsefac has no polynomials over {base}")
        self.tower: list[Any] = self.parameters.tower if self.parameters else _tower(base)
        self.is_univariate = not hasattr(parent, "term_order")
        inner = [field.variable_name() for field in self.tower[1:]]
        middle = base.ring().variable_names() if self.parameters else ()
        names = variable_names([*inner, *middle, *parent.variable_names()])
        first = len(inner) + len(middle)
        field = _field_text(self.tower, names[: len(inner)])
        self.parameter_names = names[len(inner) : first]
        if self.parameters:
            field = f"{'Q' if field == 'Z' else field}({','.join(self.parameter_names)})"
        self.ring = Ring(field, names[first:])._meaning({PARENT: parent})

    def from_sage(self, poly: Any) -> Poly:
        terms = poly.dict()
        monomials = [(key,) if self.is_univariate else tuple(key) for key in terms]
        if not self.parameters:
            coefficients = [tuple(_coordinates(c, self.tower)) for c in terms.values()]
            return self.ring.from_arrays(monomials, coefficients)
        values = [self.ring.parse(name) for name in self.parameter_names]
        summands = [self.ring.zero]
        for monomial, c in zip(monomials, terms.values(), strict=True):
            parts = map(self.parameters.from_sage, (c.numerator(), c.denominator()))
            above, below = (part.compose(self.ring, values) for part in parts)
            summands.append(above / below * self.ring.monomial(monomial))
        total: Poly = summed(summands)
        return total

    def to_sage(self, poly: Poly) -> Any:
        terms = self.terms(poly)
        return self.parent({m[0] if self.is_univariate else m: c for m, c in terms.items()})

    def terms(self, poly: Poly) -> dict[Any, Any]:
        from sage.rings.rational_field import QQ

        if not self.parameters:
            terms = poly._terms(lambda above, below: QQ((above, below)))
            return {monomial: self._element(c, self.tower) for monomial, c in terms.items()}
        inner = Ring(poly.numerator().ring.field, poly.ring.parameters)
        terms = {}
        for monomial, c in map(poly.term, range(len(poly))):
            parts = [part.to_ring(inner) for part in (c.numerator(), c.denominator())]
            if not self.tower[0].is_field():
                parts = list(Quotient(*parts).to_ring(Ring("Z", inner.names)).parts())
            terms[monomial] = self.parameters.to_sage(parts[0]) / self.parameters.to_sage(parts[1])
        return terms

    def _element(self, c: Any, tower: list[Any]) -> Any:
        if len(tower) == 1:
            return tower[0](c[0] if isinstance(c, tuple) else c)
        step = len(c) // _modulus(tower[-1]).degree()
        return tower[-1](
            [self._element(c[j : j + step], tower[:-1]) for j in range(0, len(c), step)]
        )


_bridge = lru_cache(maxsize=64, typed=True)(_Bridge)


def from_sage(value: Any) -> Poly | Any:
    """The `Poly` of a polynomial of Sage, or the `Quotient` of an element of a fraction field.

    The coefficients may be in ZZ, QQ, a finite field or a number field, or be rational functions
    over one of those. The ring remembers the parent, and its moduli are the parent's.
    """
    parent: Any = value.parent() if hasattr(value, "parent") else None
    if _is_fraction_field(parent):
        convert = _bridge(parent.ring()).from_sage
        return Quotient(convert(value.numerator()), convert(value.denominator()))
    if not _is_polynomial_ring(parent):
        raise TypeError(f"{type(value).__name__} is no polynomial or fraction of Sage")
    return _bridge(parent).from_sage(value)


def to_sage(
    value: Poly | Quotient | Factorization | FractionFactorization, parent: Any = None
) -> Any:
    """An element of Sage, or its `Factorization`, in the parent that the value came from.

    `parent` may name another polynomial ring or its fraction field, with the same field and number
    of variables. A value that did not come from Sage needs one, unless it is over Z, Q or GF(p).
    """
    from sage.structure.factorization import Factorization as SageFactorization

    ring = value.ring if isinstance(value, (Poly, Quotient)) else value.unit.ring
    if parent is not None:
        bridge = _bridge(parent.ring() if _is_fraction_field(parent) else parent)
        if (bridge.ring.field, len(bridge.ring.names)) != (ring.field, len(ring.names)):
            raise RingMismatchError(f"{ring} is not the ring of `parent`, which is {bridge.ring}")
    else:
        bridge = _bridge(ring._symbols.get(PARENT) or _default_parent(ring))
    if isinstance(value, Poly):
        return bridge.to_sage(value)
    if isinstance(value, Quotient):
        return bridge.parent.fraction_field()(*map(bridge.to_sage, value.parts()))
    factors = [(bridge.to_sage(factor), power) for factor, power in value]
    # A fraction over Z can have its unit in Q.
    constants = bridge if ring.field == bridge.ring.field else _bridge(_default_parent(ring))
    (unit,) = constants.terms(value.unit).values()
    return SageFactorization(factors, unit=unit, sort=False, simplify=False)


def _default_parent(ring: Ring) -> Any:
    from sage.rings.finite_rings.finite_field_constructor import GF
    from sage.rings.integer_ring import ZZ
    from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
    from sage.rings.rational_field import QQ

    base = {FieldKind.INTEGERS: ZZ, FieldKind.RATIONALS: QQ}.get(ring.field_kind)
    if ring.field_kind is FieldKind.PRIME:
        base = GF(ring.characteristic)
    if base is None or not all(name.isidentifier() for name in ring.names):
        raise InvalidArgumentError(f"{ring} did not come from Sage: give `parent`")
    return PolynomialRing(base, len(ring.names), ring.names)
