"""Conversion to and from python-flint, in bulk. It is imported on first use."""

from array import array
from functools import lru_cache
from typing import Any

from ._errors import InvalidArgumentError, RingMismatchError, UnsupportedError
from ._fraction import shared_ring
from ._names import residue_field, variable_names
from ._native import Poly, Ring
from ._poly import Factorization, FieldKind

_SEVERAL = {"fmpz_mpoly", "fmpq_mpoly", "nmod_mpoly", "fmpz_mod_mpoly"}


@lru_cache(maxsize=64)
def _ring_of_context(kind: str, context: Any) -> Ring:
    field = {"fmpz_mpoly": "Z", "fmpq_mpoly": "Q"}.get(kind)
    return Ring(field or residue_field(int(context.modulus())), variable_names(context.names()))


def _ring_of(poly: Any) -> Ring:
    kind = type(poly).__name__
    if kind in _SEVERAL:
        return _ring_of_context(kind, poly.context())
    if kind in ("fmpz_poly", "fmpq_poly"):
        return shared_ring("Z" if kind == "fmpz_poly" else "Q", "x")
    if kind in ("nmod_poly", "fmpz_mod_poly"):
        return shared_ring(residue_field(int(poly.modulus())), "x")
    if kind == "fq_default_poly":
        field = poly.context().base_field()
        modulus = " + ".join(f"{c}*a^{j}" for j, c in enumerate(field.modulus().coeffs()))
        return shared_ring(f"{residue_field(int(field.prime()))}[a]/({modulus})", "x")
    raise TypeError(f"{kind} is no exact polynomial of python-flint")


def from_flint(poly: Any) -> Poly:
    """A polynomial of python-flint, over the same field.

    The variables keep their order and names. That of a univariate polynomial is x, and the
    generator of an `fq_default` field is a.
    """
    ring, kind = _ring_of(poly), type(poly).__name__
    if kind in _SEVERAL:
        coefficients = list(map(int, poly.coeffs())) if kind == "fmpz_mod_mpoly" else poly.coeffs()
        return ring.from_arrays(poly.monoms(), coefficients)
    exponents = array("Q", range(poly.length()))
    if kind == "fq_default_poly":
        return ring.from_arrays(exponents, [tuple(c.to_list()) for c in poly.coeffs()])
    if kind == "fmpq_poly":
        return ring.from_arrays(exponents, list(map(int, poly.numer().coeffs()))) / int(
            poly.denom()
        )
    return ring.from_arrays(exponents, list(map(int, poly.coeffs())))


def to_flint(value: Poly | Factorization, like: Any = None) -> Any:
    """A polynomial of python-flint; for a factorization, a constant and a list, as its `factor` gives.

    The result has the type and context of the polynomial `like`, whose field and number of
    variables must be the same. By default it is an `mpoly` in lex order.
    """
    ring = (value.unit if isinstance(value, Factorization) else value).ring
    if like is None:
        like = _zero(ring)
    elif (other := _ring_of(like)) is not ring and (
        other.field != ring.field or len(other.names) != len(ring.names)
    ):
        raise RingMismatchError(f"{ring} is not the ring of `like`, which is {other}")
    if isinstance(value, Factorization):
        unit = _converted(value.unit, like).coeffs()[0]
        return unit, [(_converted(factor, like), power) for factor, power in value]
    if not isinstance(value, Poly):
        raise TypeError("python-flint has no fractions: convert the numerator and the denominator")
    return _converted(value, like)


def _converted(poly: Poly, like: Any) -> Any:
    import flint

    terms, kind = poly._terms(flint.fmpq), type(like).__name__
    if kind in _SEVERAL:
        return like.context().from_dict(terms)
    coefficients: list[Any] = [0] * (poly.total_degree() + 1)
    for (exponent,), c in terms.items():
        coefficients[exponent] = like.context().base_field()(list(c)) if type(c) is tuple else c
    if kind == "nmod_poly":
        return flint.nmod_poly(coefficients, like.modulus())
    return (type(like) if kind in ("fmpz_poly", "fmpq_poly") else like.context())(coefficients)


@lru_cache(maxsize=64)
def _zero(ring: Ring) -> Any:
    import flint

    if not all(name.isascii() for name in ring.names):
        raise InvalidArgumentError("python-flint takes only ASCII names: give `like`")
    if ring.field_kind is FieldKind.INTEGERS:
        return flint.fmpz_mpoly_ctx.get(ring.names, "lex").from_dict({})
    if ring.field_kind is FieldKind.RATIONALS:
        return flint.fmpq_mpoly_ctx.get(ring.names, "lex").from_dict({})
    if ring.field_kind is FieldKind.PRIME:
        kind = flint.nmod_mpoly_ctx if ring.characteristic < 2**64 else flint.fmpz_mod_mpoly_ctx
        return kind.get(ring.names, ordering="lex", modulus=ring.characteristic).from_dict({})
    raise UnsupportedError(f"python-flint has no multivariate polynomials over {ring.field}")
