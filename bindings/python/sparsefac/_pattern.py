"""What is known of a polynomial's factors without building them."""

import enum
from dataclasses import dataclass, field
from typing import NamedTuple


class Verdict(enum.Enum):
    """The first two are proved."""

    IRREDUCIBLE = 1
    REDUCIBLE = 2
    PROBABLY_REDUCIBLE = 3


class Irreducibility(NamedTuple):
    verdict: Verdict
    error_bound: float

    def __bool__(self) -> bool:
        return self.verdict is Verdict.IRREDUCIBLE


@dataclass(frozen=True)
class Pattern:
    """The (total degree, multiplicity) of each distinct irreducible factor, in rising order."""

    entries: tuple[tuple[int, int], ...]
    error_bound: float = field(compare=False)
