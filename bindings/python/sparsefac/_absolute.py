"""Factorizations over the algebraic closure."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ._display import Mathematics
from ._native import Poly


class AbsoluteFactor(NamedTuple):
    """One absolutely irreducible factor from a set of `conjugates`, itself included.

    If there are several it is monic, and the field of its ring has one more generator.
    """

    factor: Poly
    conjugates: int
    multiplicity: int


@dataclass(frozen=True)
class AbsoluteFactorization(Mathematics):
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
