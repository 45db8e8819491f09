"""Quotients of polynomials, and their factors."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, SupportsIndex

from ._display import Mathematics
from ._errors import LimitError, RingMismatchError
from ._job import Options
from ._native import Fraction, Poly, Ring
from ._poly import Number, Operand

shared_ring = lru_cache(maxsize=64)(Ring)


def over(field: str, ring: Ring) -> Ring:
    """The same variables, with the same meanings, over Z or Q."""
    return shared_ring(field, ring.names)._meaning(ring._symbols)


class Quotient(Mathematics):
    """A fraction of two polynomials, in lowest terms.

    Operators also take polynomials, integers and fractions. The denominator has the normal form of
    a factor, times a positive integer if the ring is over Z, so equal fractions have equal parts.
    """

    __slots__ = ("_is_over_z", "_parts", "_value")
    _value: Fraction
    """Over Q if the ring is over Z."""
    _is_over_z: bool
    _parts: tuple[Poly, Poly] | None

    def __init__(
        self,
        numerator: Quotient | Operand,
        denominator: Quotient | Operand = 1,
        *,
        options: Options | None = None,
    ) -> None:
        rings = [x.ring for x in (numerator, denominator) if isinstance(x, (Poly, Quotient))]
        if not rings:
            raise TypeError("the numerator or the denominator must be a polynomial")
        self._is_over_z, self._parts = rings[0].field == "Z", None
        ring = over("Q", rings[0]) if self._is_over_z else rings[0]
        self._value = Fraction(ring.zero)
        self._value = self._argument(numerator)
        if type(denominator) is not int or denominator != 1:
            self._value = self._value.div(self._argument(denominator), options)

    @staticmethod
    def _of(value: Fraction, is_over_z: bool) -> Quotient:
        quotient = object.__new__(Quotient)
        quotient._value, quotient._is_over_z, quotient._parts = value, is_over_z, None
        return quotient

    def _like(self, value: Fraction) -> Quotient:
        return self._of(value, self._is_over_z)

    def _operand(self, other: Any) -> Fraction | None:
        if isinstance(other, Quotient):
            value, is_over_z = other._value, other._is_over_z
        elif isinstance(other, Poly):
            is_over_z = other.ring.field == "Z"
            value = Fraction(other.to_ring(over("Q", other.ring)) if is_over_z else other)
        else:
            return Fraction.of_number(self._value.ring, other)
        if is_over_z != self._is_over_z:
            raise RingMismatchError("the operands are in different rings: their fields differ")
        return value

    def _argument(self, other: Any) -> Fraction:
        return self._operand(other) or Fraction(self._value.ring.constant(other))

    def parts(self) -> tuple[Poly, Poly]:
        """The numerator and the denominator."""
        if self._parts is None:
            above, below = self._value.parts()
            self._parts = integral(above, below, None) if self._is_over_z else (above, below)
        return self._parts

    @property
    def ring(self) -> Ring:
        """The ring of its numerator and denominator."""
        return over("Z", self._value.ring) if self._is_over_z else self._value.ring

    @property
    def numerator(self) -> Poly:
        return self.parts()[0]

    @property
    def denominator(self) -> Poly:
        return self.parts()[1]

    def factor(self, options: Options | None = None) -> FractionFactorization:
        """The irreducible factorization, checked exactly. Zero is an error.

        Over Z, one whose unit is no integer belongs to the ring over Q.
        """
        found = self._value.factor(options)
        if not (self._is_over_z and isinstance(found.unit.coefficients()[0], int)):
            return found
        ring = self.ring
        factors = tuple((factor.to_ring(ring), power) for factor, power in found)
        return FractionFactorization(found.unit.to_ring(ring), factors, found._text)

    def add(self, other: Quotient | Operand, options: Options | None = None) -> Quotient:
        """`+` under options."""
        return self._like(self._value.add(self._argument(other), options))

    def sub(self, other: Quotient | Operand, options: Options | None = None) -> Quotient:
        """`-` under options."""
        return self._like(self._value.sub(self._argument(other), options))

    def mul(self, other: Quotient | Operand, options: Options | None = None) -> Quotient:
        """`*` under options."""
        return self._like(self._value.mul(self._argument(other), options))

    def div(self, other: Quotient | Operand, options: Options | None = None) -> Quotient:
        """`/` under options."""
        return self._like(self._value.div(self._argument(other), options))

    def pow(self, exponent: SupportsIndex, options: Options | None = None) -> Quotient:
        """`**` under options. The exponent may be negative."""
        if (exponent := operator.index(exponent)).bit_length() > 63:
            raise LimitError("the exponent must be below 2^63 in size")
        return self._like(self._value.pow(exponent, options))

    def derivative(self, name: str, options: Options | None = None) -> Quotient:
        """The partial derivative by a variable."""
        return self._like(self._value.derivative(name, options))

    def substitute(
        self, values: Mapping[str, Quotient | Operand], options: Options | None = None
    ) -> Quotient:
        """Puts a value for each named variable, all at once. A pole is an error."""
        pairs = [(name, self._argument(value)) for name, value in values.items()]
        return self._like(self._value.substitute(pairs, options))

    def to_ring(self, ring: Ring, options: Options | None = None) -> Quotient:
        """The same fraction over another ring, as by `Poly.to_ring`."""
        is_over_z = ring.field == "Z"
        target = over("Q", ring) if is_over_z else ring
        return self._of(self._value.to_ring(target, options), is_over_z)

    def _operator(self, other: Any, method: Callable[..., Fraction], swap: bool) -> Quotient:
        if (value := self._operand(other)) is None:
            return NotImplemented  # type: ignore[no-any-return]
        operands = (value, self._value) if swap else (self._value, value)
        return self._like(method(*operands, None))

    def __add__(self, other: Quotient | Poly | Number) -> Quotient:
        return self._operator(other, Fraction.add, False)

    def __radd__(self, other: Poly | Number) -> Quotient:
        return self._operator(other, Fraction.add, True)

    def __sub__(self, other: Quotient | Poly | Number) -> Quotient:
        return self._operator(other, Fraction.sub, False)

    def __rsub__(self, other: Poly | Number) -> Quotient:
        return self._operator(other, Fraction.sub, True)

    def __mul__(self, other: Quotient | Poly | Number) -> Quotient:
        return self._operator(other, Fraction.mul, False)

    def __rmul__(self, other: Poly | Number) -> Quotient:
        return self._operator(other, Fraction.mul, True)

    def __truediv__(self, other: Quotient | Poly | Number) -> Quotient:
        return self._operator(other, Fraction.div, False)

    def __rtruediv__(self, other: Poly | Number) -> Quotient:
        return self._operator(other, Fraction.div, True)

    def __pow__(self, exponent: SupportsIndex) -> Quotient:
        return self.pow(exponent)

    def __neg__(self) -> Quotient:
        return self._like(self._value.neg())

    def __pos__(self) -> Quotient:
        return self

    def __bool__(self) -> bool:
        return bool(self._value.parts()[0])

    def __eq__(self, other: object) -> bool:
        """One with the denominator 1 equals its numerator, and a constant equals its number."""
        if isinstance(other, Quotient):
            return self.parts() == other.parts()
        if isinstance(other, Poly):
            return self.denominator == 1 and self.numerator == other
        above, below = self._value.parts()
        equal = above.__eq__(other)
        return equal if equal is NotImplemented else equal and below == 1

    def __hash__(self) -> int:
        above, below = self.parts() if self.denominator == 1 else self._value.parts()
        return hash(above) if below == 1 else hash((above, below))

    def __repr__(self) -> str:
        """Text that `read` reads back."""
        above, below = self.parts()
        return repr(above) if below == 1 else f"({above})/({below})"

    def __getstate__(self) -> dict[str, Poly]:
        return {"numerator": self.numerator, "denominator": self.denominator}

    def __setstate__(self, state: Mapping[str, Poly]) -> None:
        Quotient.__init__(self, state["numerator"], state["denominator"])


def summed(values: list[Any], options: Options | None = None) -> Any:
    """The sum of one or more polynomials or fractions: in pairs, so that few terms are copied."""

    def plus(a: Any, b: Any) -> Any:
        if isinstance(b, Quotient):
            return b.add(a, options)
        return a.add(b, options) if isinstance(a, Quotient) else a + b

    while len(values) > 1:
        values = [*map(plus, values[::2], values[1::2]), *values[len(values) & ~1 :]]
    return values[0]


def integral(above: Poly, below: Poly, options: Options | None) -> tuple[Poly, Poly]:
    """The parts of a fraction over Q, as coprime polynomials over Z."""
    content: Any = above.split_content(options=options)[0].coefficients()
    scale, ring = content[0].denominator if content else 1, over("Z", above.ring)
    return (above * scale).to_ring(ring, options), (below * scale).to_ring(ring, options)


@dataclass(frozen=True)
class FractionFactorization(Mathematics):
    """A constant unit times powers of distinct factors. Iterates over (factor, multiplicity).

    The factors of the denominator come last, and have negative multiplicities.
    """

    unit: Poly
    factors: tuple[tuple[Poly, int], ...]
    _text: str

    def __iter__(self) -> Iterator[tuple[Poly, int]]:
        return iter(self.factors)

    def __len__(self) -> int:
        return len(self.factors)

    def expand(self, options: Options | None = None) -> Quotient:
        """The unit times the powers of the factors."""
        product = Quotient(self.unit)
        for factor, multiplicity in self.factors:
            product = product.mul(Quotient(factor).pow(multiplicity, options), options)
        return product

    def __repr__(self) -> str:
        """A quotient such as 2*y/((x - y)*(x + y)), which `read` reads back."""
        return self._text
