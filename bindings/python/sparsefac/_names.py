"""Names for the variables of another system, whose own names may be odd or repeated."""

import itertools
from collections.abc import Container, Iterable
from functools import lru_cache

from ._errors import InvalidArgumentError
from ._poly import Ring


@lru_cache(maxsize=1024)
def spelling(name: str) -> str | None:
    """The name as the library spells it, if it is one."""
    try:
        return Ring("Z", [name]).names[0]
    except (InvalidArgumentError, UnicodeError):
        return None


def fresh_name(stem: str, taken: Container[str]) -> str:
    candidates = itertools.chain([stem], (f"{stem}{i}" for i in itertools.count(1)))
    return next(name for name in candidates if name not in taken)


def variable_names(wishes: Iterable[str]) -> list[str]:
    """Distinct names, which are those wished for wherever that is possible."""
    spelled = [spelling(wish) for wish in wishes]
    taken, given = {name for name in spelled if name}, dict[str, None]()
    for name in spelled:
        if name is None or name in given:
            name = fresh_name("v", taken)
            taken.add(name)
        given[name] = None
    return list(given)
