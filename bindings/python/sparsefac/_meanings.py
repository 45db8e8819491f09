"""What the names of a ring stand for in the system that it came from.

A ring remembers this in `_symbols`, and passes it on to every result. A name without a meaning
takes any. Two rings that disagree on a name, or have two names for one thing, are different.
"""

from collections.abc import Mapping
from typing import Any

from ._errors import RingMismatchError
from ._native import Ring

PARENT = ""
"""No name, but the key of the ring's own counterpart, such as its parent in Sage."""


def agree(mine: Mapping[str, Any], theirs: Mapping[str, Any]) -> bool:
    if mine == theirs:
        return True
    unshared = [meaning for name, meaning in theirs.items() if name not in mine]
    return set(mine.values()).isdisjoint(unshared) and all(
        mine[name] == theirs[name] for name in mine.keys() & theirs.keys()
    )


def _own(ring: Ring, symbols: Mapping[str, Any]) -> dict[str, Any]:
    names = (*ring.names, *ring._generator_names, *ring.parameters)
    return {name: symbols[name] for name in names if name in symbols}


def knowing(ring: Ring, symbols: Mapping[str, Any]) -> Ring:
    """`ring` with these meanings, which outrank those that it has."""
    return ring._meaning({**ring._symbols, **_own(ring, symbols)})


def joined(ring: Ring, other: Ring) -> Ring:
    """`ring`, knowing also what its names mean in `other`."""
    mine, theirs = ring._symbols, other._symbols
    if mine == theirs:
        return ring
    if (ring.field, ring.names) != (other.field, other.names):
        theirs = _own(ring, theirs)
    if not agree(mine, theirs):
        raise RingMismatchError("the rings' names stand for different things")
    return ring if theirs.keys() <= mine.keys() else ring._meaning({**mine, **theirs})


def forgetting(ring: Ring, count: int) -> Ring:
    """`ring` after values are put for so many of its variables, and then of its generators."""
    gone = {PARENT, *(*ring.names, *ring._generator_names)[:count]}
    return ring._meaning({name: m for name, m in ring._symbols.items() if name not in gone})
