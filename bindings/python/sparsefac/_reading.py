"""The wide reading of text, and the fractions that it gives."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from ctypes import c_char_p
from dataclasses import dataclass

from ._job import Options, build
from ._library import c_string, lib, own, text
from ._poly import Poly, Ring, _field

READ_LINES = 1


class ReadingWarning(UserWarning):
    """Text that was read one way, and may mean another."""


@dataclass(frozen=True)
class FractionFactorization:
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

    def __repr__(self) -> str:
        """A quotient such as 2*y/((x - y)*(x + y)), which `read` reads back."""
        return self._text


@dataclass(frozen=True)
class Quotient:
    """A fraction of two polynomials. `read` gives it in lowest terms, and a polynomial over 1."""

    numerator: Poly
    denominator: Poly

    def factor(self, options: Options | None = None) -> FractionFactorization:
        """Cancels it, and factors what is left. Zero on either side is an error."""
        parts, ring = (self.numerator._handle, self.denominator._handle), self.numerator.ring
        ring = ring._joined([self.denominator])
        raw = build("fraction_factors", lib.sfac_factor_fraction, *parts, options=options)
        factors = tuple(
            (
                _share(ring, lib.sfac_fraction_factors_factor(raw, i)),
                lib.sfac_fraction_factors_multiplicity(raw, i),
            )
            for i in range(lib.sfac_fraction_factors_count(raw))
        )
        unit = _share(ring, lib.sfac_fraction_factors_unit(raw))
        return FractionFactorization(unit, factors, text(lib.sfac_fraction_factors_to_string, raw))


@dataclass(frozen=True)
class Reading:
    """The entries of a text, over which it iterates, with their ring and any warnings."""

    ring: Ring
    entries: tuple[Quotient, ...]
    warnings: tuple[str, ...]

    def __iter__(self) -> Iterator[Quotient]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)

    def __getitem__(self, index: int) -> Quotient:
        return self.entries[index]


def read(
    text: str,
    field: str | None = None,
    names: str | Iterable[str] | None = None,
    *,
    lines: bool = False,
    options: Options | None = None,
) -> Reading:
    """Reads lists, labels, comments, decimals, fractions, radicals and LaTeX.

    The field and the variables are those of the text unless they are given, as for a `Ring`. With
    `lines`, each line that is not empty is one entry. Each warning is also issued as a
    `ReadingWarning`.
    """
    listed = names.split() if isinstance(names, str) else names
    raw_names, data = [c_string(name) for name in listed or ()], text.encode()
    raw = build(
        "reading",
        lib.sfac_read,
        None if field is None else _field(field, options),
        None if names is None else (c_char_p * (len(raw_names) + 1))(*raw_names),
        len(raw_names),
        data,
        len(data),
        READ_LINES if lines else 0,
        options=options,
    )
    ring = Ring._own(own("ring", lib.sfac_ring_clone(lib.sfac_reading_ring(raw))))
    entries = tuple(
        Quotient(
            _share(ring, lib.sfac_reading_numerator(raw, i)),
            _share(ring, lib.sfac_reading_denominator(raw, i)),
        )
        for i in range(lib.sfac_reading_count(raw))
    )
    doubts = tuple(
        lib.sfac_reading_warning(raw, i).decode()
        for i in range(lib.sfac_reading_warning_count(raw))
    )
    for doubt in doubts:
        warnings.warn(doubt, ReadingWarning, stacklevel=2)
    return Reading(ring, entries, doubts)


def _share(ring: Ring, address: int) -> Poly:
    return Poly(ring, own("poly", lib.sfac_poly_clone(address)))
