"""The wide reading of text."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from . import _native
from ._fraction import FractionFactorization, Quotient  # noqa: F401 - stored pickles look here
from ._job import Options
from ._native import Ring


class ReadingWarning(UserWarning):
    """A remark on a text, such as that its title was skipped."""


@dataclass(frozen=True)
class Reading:
    """The entries of a text, over which it iterates, with their ring and any warnings."""

    ring: Ring
    entries: tuple[Quotient, ...]
    warnings: tuple[str, ...]
    labels: tuple[str | None, ...]
    """For each entry, the `f` of `f = ...` if it has one."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A stored reading may have no labels.
        vars(self).update({"labels": (None,) * len(state["entries"]), **state})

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
    system: str | None = None,
    options: Options | None = None,
) -> Reading:
    """Reads lists, labels, comments, decimals, fractions, radicals and LaTeX.

    The field and the variables are those of the text unless they are given, as for a `Ring`. With
    `lines`, each line that is not empty is one entry. `system`, such as "singular", says whose
    text it is. Each warning is also issued as a `ReadingWarning`.
    """
    ring, values, labels, remarks = _native.read(text, field, names, lines, system, options)
    entries = tuple(Quotient._of(value, False) for value in values)
    if ring.field == "Z":
        entries = tuple(entry.to_ring(ring, options) for entry in entries)
    for remark in remarks:
        warnings.warn(remark, ReadingWarning, stacklevel=2)
    return Reading(ring, entries, remarks, labels)
