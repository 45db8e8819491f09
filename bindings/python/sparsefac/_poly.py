"""The types that go with rings and polynomials, which are native."""

import enum
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Protocol, SupportsIndex, TypeAlias

from ._display import Mathematics
from ._job import Options
from ._native import Poly, Ring  # noqa: F401 - stored pickles look here


class Ratio(Protocol):
    """A fraction of any library."""

    @property
    def numerator(self) -> object: ...
    @property
    def denominator(self) -> object: ...


Number: TypeAlias = SupportsIndex | Ratio
Operand: TypeAlias = Poly | Number | tuple[Number, ...]
Rational: TypeAlias = int | Fraction
Coefficient: TypeAlias = Rational | tuple[Rational, ...]
"""A number; or, in a field with a generator a, the multipliers of 1, a, a^2 and so on.

With several generators they multiply the products of their powers, the first running fastest.
"""
Monomial: TypeAlias = tuple[int, ...]


class FieldKind(enum.Enum):
    """What sort of domain the coefficients have. Later releases may add to these."""

    INTEGERS = 1
    RATIONALS = 2
    PRIME = 3
    FINITE_EXTENSION = 4
    NUMBER = 5
    FUNCTIONS = 6


@dataclass(frozen=True)
class Factorization(Mathematics):
    """A constant unit times powers of distinct factors. Iterates over (factor, multiplicity)."""

    unit: Poly
    factors: tuple[tuple[Poly, int], ...]
    error_bound: float = field(compare=False)
    """On the probability of a wrong result: 0 except for a black box."""

    def __iter__(self) -> Iterator[tuple[Poly, int]]:
        return iter(self.factors)

    def __len__(self) -> int:
        return len(self.factors)

    def expand(self, options: Options | None = None) -> Poly:
        """The unit times the powers of the factors."""
        product = self.unit
        for factor, multiplicity in self.factors:
            product = product.mul(factor.pow(multiplicity, options), options)
        return product

    def __str__(self) -> str:
        """A product that parses back."""
        parts = [] if self.factors and self.unit == 1 else [(self.unit, 1)]
        return "*".join(
            (f"({base})" if " " in base else base) + (f"^{power}" if power > 1 else "")
            for base, power in ((str(poly), power) for poly, power in [*parts, *self.factors])
        )
