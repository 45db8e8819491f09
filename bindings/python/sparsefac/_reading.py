"""The wide reading of text."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from . import _native
from ._fraction import FractionFactorization, Quotient  # noqa: F401 - stored pickles look here
from ._job import Options
from ._native import Ring


class ReadingWarning(UserWarning):
    """Text that was read one way, and may mean another."""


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
    ring, values, doubts = _native.read(text, field, names, lines, options)
    entries = tuple(Quotient._of(value, False) for value in values)
    if ring.field == "Z":
        entries = tuple(entry.to_ring(ring, options) for entry in entries)
    for doubt in doubts:
        warnings.warn(doubt, ReadingWarning, stacklevel=2)
    return Reading(ring, entries, tuple(doubts))
