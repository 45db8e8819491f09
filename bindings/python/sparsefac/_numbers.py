"""How the native module reads the numbers of other libraries, none of which is imported."""

import numbers
import operator
from collections.abc import Callable
from typing import Any

# Sage's and python-flint's residues can pass for integers, or fail to say what their modulus is.
_RESIDUES = {"IntegerMod_abstract", "ModularInteger", "fmpz_mod", "nmod"}

READERS: dict[type, Callable[..., Any] | None] = {}
"""The answers of `reader`, where the native module looks first."""

parts = operator.attrgetter("numerator", "denominator")
bit_length, to_bytes, from_bytes = int.bit_length, int.to_bytes, int.from_bytes


def reader(kind: type) -> Callable[..., Any] | None:
    """What turns a value of this type into an integer, or a numerator and a denominator.

    It is None if the type is no exact number, and it gives None for a value that is none.
    """
    found: Callable[..., Any] | None = None
    if _RESIDUES.intersection(base.__name__ for base in kind.__mro__):
        found = residue
    elif issubclass(kind, numbers.Integral) or kind.__name__ == "fmpz":
        found = operator.index
    elif issubclass(kind, numbers.Rational) or kind.__name__ in ("fmpq", "PythonMPQ"):
        is_method = callable(getattr(kind, "numerator", None))
        found = _called_parts if is_method else parts
    elif hasattr(kind, "__index__"):
        found = _index
    READERS[kind] = found
    return found


def residue(value: Any, characteristic: int) -> int | None:
    """A residue counts only in a field of its own characteristic."""
    return int(value) if characteristic and value * 0 + characteristic == 0 else None


def _called_parts(value: Any) -> tuple[Any, Any]:
    return value.numerator(), value.denominator()


def _index(value: Any) -> int | None:
    """Arrays and symbolic expressions have `__index__`, though few of them are integers."""
    try:
        return operator.index(value)
    except TypeError:
        return None
