"""Names for the variables and fields of another system, whose own may be odd or repeated."""

import hashlib
import itertools
import re
from collections.abc import Container, Iterable
from functools import lru_cache

from ._errors import InvalidArgumentError, InvalidFieldError
from ._native import Ring
from ._poly import FieldKind


@lru_cache(maxsize=1024)
def variable_name(wish: str) -> str:
    """`wish` as it is spelled here. If it is no name, a similar one that no other wish gets."""
    try:
        return Ring("Z", [wish]).names[0]
    except (InvalidArgumentError, UnicodeError):
        pass
    stem = re.sub("^[0-9]+", "", re.sub("[^A-Za-z0-9]", "", wish))[:12] or "v"
    return f"{stem}_{hashlib.sha256(wish.encode(errors='surrogatepass')).hexdigest()[:10]}"


def fresh_name(stem: str, taken: Container[str]) -> str:
    candidates = itertools.chain([stem], (f"{stem}{i}" for i in itertools.count(1)))
    return next(name for name in candidates if name not in taken)


def variable_names(wishes: Iterable[str]) -> list[str]:
    """Distinct names, which are those wished for wherever that is possible."""
    names: dict[str, None] = {}
    for wish in wishes:
        while variable_name(wish) in names:
            wish += "'"
        names[variable_name(wish)] = None
    return list(names)


@lru_cache(maxsize=64)
def residue_field(modulus: int) -> str:
    """The field of the integers modulo a prime. GF(9) is a field too, but not that of residues."""
    field = f"GF({modulus})"
    try:
        if Ring(field, []).field_kind is FieldKind.PRIME:
            return field
    except InvalidFieldError:
        pass
    raise InvalidFieldError(f"the integers modulo {modulus} are no field: it is not a prime")
