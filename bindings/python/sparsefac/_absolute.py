"""Factorizations over the algebraic closure."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from ._library import Handle, lib, own, text

if TYPE_CHECKING:
    from ._poly import Poly


class AbsoluteFactor(NamedTuple):
    """One absolutely irreducible factor from a set of `conjugates`, itself included.

    If there are several it is monic, and the field of its ring has one more generator.
    """

    factor: Poly
    conjugates: int
    multiplicity: int


@dataclass(frozen=True)
class AbsoluteFactorization:
    """A constant unit times powers of the norms of the factors, over which it iterates."""

    unit: Poly
    factors: tuple[AbsoluteFactor, ...]
    _text: str

    def __iter__(self) -> Iterator[AbsoluteFactor]:
        return iter(self.factors)

    def __len__(self) -> int:
        return len(self.factors)

    def __repr__(self) -> str:
        """A product such as 2*(x + 1)*norm(x - a*y, Q[a]/(a^2 + 1))."""
        return self._text


def read_absolute(raw: Handle, adopt: Callable[[Handle], Poly]) -> AbsoluteFactorization:
    def share(address: int) -> Poly:
        return adopt(own("poly", lib.sfac_poly_clone(address)))

    factors = tuple(
        AbsoluteFactor(
            share(lib.sfac_absolute_factor(raw, i)),
            lib.sfac_absolute_conjugates(raw, i),
            lib.sfac_absolute_multiplicity(raw, i),
        )
        for i in range(lib.sfac_absolute_count(raw))
    )
    unit = share(lib.sfac_absolute_unit(raw))
    return AbsoluteFactorization(unit, factors, text(lib.sfac_absolute_to_string, raw))
