"""Conversion to and from python-flint, term by term. It is imported on first use."""

from fractions import Fraction
from typing import Any

from ._errors import InvalidArgumentError, RingMismatchError, UnsupportedError
from ._names import fresh_name, residue_field, variable_names
from ._poly import Coefficient, Factorization, FieldKind, Monomial, Poly, Ring


def _ring_of(poly: Any) -> Ring:
    import flint

    several = flint.fmpz_mpoly, flint.fmpq_mpoly, flint.nmod_mpoly, flint.fmpz_mod_mpoly
    names = variable_names(poly.context().names()) if isinstance(poly, several) else ["x"]
    if isinstance(poly, (flint.fmpz_mpoly, flint.fmpz_poly)):
        return Ring("Z", names)
    if isinstance(poly, (flint.fmpq_mpoly, flint.fmpq_poly)):
        return Ring("Q", names)
    if isinstance(poly, several):
        return Ring(residue_field(int(poly.context().modulus())), names)
    if isinstance(poly, (flint.nmod_poly, flint.fmpz_mod_poly)):
        return Ring(residue_field(int(poly.modulus())), names)
    if isinstance(poly, flint.fq_default_poly):
        field, a = poly.context().base_field(), fresh_name("a", names)
        modulus = " + ".join(f"{c}*{a}^{j}" for j, c in enumerate(field.modulus().coeffs()))
        return Ring(f"{residue_field(int(field.prime()))}[{a}]/({modulus})", names)
    raise TypeError(f"{type(poly).__name__} is no exact polynomial of python-flint")


def _coefficient(number: Any) -> Coefficient:
    if hasattr(number, "to_list"):
        return tuple(map(int, number.to_list()))
    return Fraction(int(number.p), int(number.q)) if hasattr(number, "q") else int(number)


def from_flint(poly: Any) -> Poly:
    """A polynomial of python-flint, over the same field.

    The variables keep their order and names. That of a univariate polynomial is x, and the
    generator of an `fq_default` field is a.
    """
    ring = _ring_of(poly)
    if hasattr(poly, "monoms"):
        monomials = [tuple(map(int, monomial)) for monomial in poly.monoms()]
    else:
        monomials = [(exponent,) for exponent in range(poly.length())]
    return ring.from_terms(zip(monomials, map(_coefficient, poly.coeffs()), strict=True))


def to_flint(value: Poly | Factorization, like: Any = None) -> Any:
    """A polynomial of python-flint; for a factorization, a constant and a list, as its `factor` gives.

    The result has the type and context of the polynomial `like`, whose field and number of
    variables must be the same. By default it is an `mpoly` in lex order.
    """
    import flint

    ring = (value.unit if isinstance(value, Factorization) else value).ring
    if like is None:
        like = _context(ring).from_dict({})
    elif (other := _ring_of(like)).field != ring.field or len(other.names) != len(ring.names):
        raise RingMismatchError(f"{ring} is not the ring of `like`, which is {other}")

    def number(c: Any) -> Any:
        if isinstance(c, tuple):
            return like.context().base_field()(list(c))
        return flint.fmpq(c.numerator, c.denominator) if isinstance(c, Fraction) else c

    def convert(poly: Poly) -> Any:
        terms: dict[Monomial, Any] = {monomial: number(c) for monomial, c in poly.terms().items()}
        if hasattr(like, "monoms"):
            return like.context().from_dict(terms)
        result = like * 0
        for (exponent,), c in terms.items():
            result[exponent] = c
        return result

    if isinstance(value, Factorization):
        return convert(value.unit).coeffs()[0], [(convert(g), power) for g, power in value]
    return convert(value)


def _context(ring: Ring) -> Any:
    import flint

    if not all(name.isascii() for name in ring.names):
        raise InvalidArgumentError("python-flint takes only ASCII names: give `like`")
    if ring.field_kind is FieldKind.INTEGERS:
        return flint.fmpz_mpoly_ctx.get(ring.names, "lex")
    if ring.field_kind is FieldKind.RATIONALS:
        return flint.fmpq_mpoly_ctx.get(ring.names, "lex")
    if ring.field_kind is FieldKind.PRIME:
        kind = flint.nmod_mpoly_ctx if ring.characteristic < 2**64 else flint.fmpz_mod_mpoly_ctx
        return kind.get(ring.names, ordering="lex", modulus=ring.characteristic)
    raise UnsupportedError(f"python-flint has no multivariate polynomials over {ring.field}")
