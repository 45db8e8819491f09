"""SymPy's `cancel` and `gcd`, with this library doing the arithmetic.

An expression in symbols and rationals is evaluated here whole. Any other is first expanded by
SymPy, which settles its generators and domain. The tests compare the results with SymPy's.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ._errors import InvalidArgumentError
from ._fraction import Quotient, integral, over
from ._job import Options
from ._native import Poly
from ._sympy_domains import Ground, ground_of
from ._sympy_expressions import Reader, generators, rational_expression
from ._sympy_terms import Terms, monic


def _plain_generators(
    expressions: Sequence[Any], gens: tuple[Any, ...], flags: dict[str, Any], divide: bool
) -> tuple[tuple[Any, ...], int]:
    """The `generators` if no flag asks for more than expressions over Q, and how many were given."""
    import sympy

    if flags or not all(isinstance(expression, sympy.Expr) for expression in expressions):
        return (), 0
    settings = sympy.polys.polyoptions.build_options(gens, {})
    return generators(expressions, settings, divide), len(settings.gens)


def _numbers(domain: Any) -> Ground | None:
    return None if domain.is_Composite else ground_of(domain)


def _is_integral(poly: Poly) -> bool:
    return all(isinstance(c, int) for c in poly.split_content()[0].coefficients())


def cancel(f: Any, *gens: Any, options: Options | None = None, **flags: Any) -> Any:
    """`sympy.cancel`: an expression as p/q in lowest terms, or a pair (p, q) as (1, p, q).

    Floating-point, piecewise and noncommutative expressions are left to SymPy. `options` applies
    to each call of the library.
    """
    import sympy

    f = sympy.sympify(f)
    is_pair = isinstance(f, sympy.Tuple) and len(f) == 2
    if not flags.keys() & {"polys", "_signsimp"} and all(
        isinstance(side, sympy.Expr) and side.is_commutative for side in (f if is_pair else [f])
    ):
        sympy.polys.polyoptions.allowed_flags(flags, [])
        for method in _cancelled_whole, _cancelled_in_domain:
            if sides := method(f, is_pair, gens, flags, options):
                return (sympy.S.One, *sides) if is_pair else sides[0] / sides[1]
    return sympy.cancel(f, *gens, **flags)


def _cancelled_whole(
    f: Any, is_pair: bool, gens: tuple[Any, ...], flags: dict[str, Any], options: Options | None
) -> list[Any] | None:
    sides = f.args if is_pair else [f]
    found, main = _plain_generators(sides, gens, flags, divide=not is_pair)
    if not found or (is_pair and gens):
        return None
    reader = Reader.over_q(found, options)
    # What a division by zero gives is SymPy's to say.
    with suppress(InvalidArgumentError):
        if is_pair:
            above, below = map(reader.polynomial, sides)
            if not (above.total_degree() or below.total_degree()):
                return None
            value = Quotient(above, below, options=options)
        else:
            value = Quotient(reader.value(f))
        parts = integral(*value.parts(), options)
        return [rational_expression(part, found, main) for part in parts]
    return None


def _cancelled_in_domain(
    f: Any, is_pair: bool, gens: tuple[Any, ...], flags: dict[str, Any], options: Options | None
) -> list[Any] | None:
    import sympy

    if f.is_Number or f.has(sympy.Piecewise):
        return None
    f = sympy.signsimp(f)
    sides = f.args if is_pair else sympy.factor_terms(f, radical=True).as_numer_denom()
    try:
        ring, (above, below) = sympy.sring(sides, *gens, **flags)
    except sympy.PolynomialError:
        return None
    domain = ring.domain
    if not (ring.ngens and above and below and (ground := _numbers(domain))) or domain.is_QQ_I:
        return None
    f, g = (Terms(ring.symbols, domain, dict(side)).flattened(ground) for side in (above, below))
    divisor, *parts = f.gcd_with_cofactors(g, options)
    if domain.has_assoc_Ring:
        whole = ring.clone(domain=domain.get_ring())
        p, q = (whole.from_dict(terms).set_ring(ring) for terms in ground.cleared(*parts))
    else:
        # SymPy divides by the monic gcd.
        p, q = (ring.from_dict(ground.field_terms(part * divisor.term(0)[1])) for part in parts)
    unit = q.canonical_unit()
    return [Terms(ring.symbols, domain, dict(side * unit)).expression for side in (p, q)]


def gcd(f: Any, g: Any = None, *gens: Any, options: Options | None = None, **flags: Any) -> Any:
    """`sympy.gcd`: that of two expressions or `Poly`s, or of a sequence of them.

    Numbers and floating-point expressions are left to SymPy. `options` applies to each call of the
    library.
    """
    import sympy

    if isinstance(f, (list, tuple, sympy.Tuple)):
        items, all_gens = list(f), gens if g is None else (g, *gens)
    else:
        items, all_gens = [] if g is None or hasattr(f, "__iter__") else [f, g], gens
    sympy.polys.polyoptions.allowed_flags(flags, ["polys"])
    items = sympy.sympify(items)
    if len(items) > 1 and all(isinstance(item, (sympy.Expr, sympy.Poly)) for item in items):
        for method in _gcd_whole, _gcd_in_domain:
            if (result := method(items, all_gens, flags, options)) is not None:
                return result
    return sympy.gcd(f, g, *gens, **flags)


def _gcd_whole(
    items: list[Any], gens: tuple[Any, ...], flags: dict[str, Any], options: Options | None
) -> Any:
    found, main = _plain_generators(items, gens, flags, divide=False)
    if not found or any(gen.is_irrational for gen in found):
        return None
    reader = Reader.over_q(found, options)
    polys = list(map(reader.polynomial, items))
    if all(map(_is_integral, polys)):
        ring = over("Z", reader.ring)
        divisor = ring.gcd_of([poly.to_ring(ring) for poly in polys], options)
        return rational_expression(divisor, found, main)
    if 0 < main < len(found) or not any(poly.total_degree() for poly in polys):
        return None
    return rational_expression(monic(reader.ring.gcd_of(polys, options)), found)


def _gcd_in_domain(
    items: list[Any], gens: tuple[Any, ...], flags: dict[str, Any], options: Options | None
) -> Any:
    import sympy

    if all(isinstance(x, sympy.Expr) and (x.is_number or x.is_irrational) for x in items):
        return None
    try:
        polys, settings = sympy.parallel_poly_from_expr(items, *gens, **flags)
    except sympy.PolificationFailed:
        return None
    domain = polys[0].domain
    if not (ground := _numbers(domain)) or domain.is_GaussianRing:
        return None
    values = [Terms.of_poly(poly).flattened(ground) for poly in polys]
    divisor = values[0].ring.gcd_of(values, options)
    terms = ground.factor_terms(monic(divisor) if domain.is_Field else divisor)
    result = Terms(polys[0].gens, domain, terms)
    return result.poly if settings.polys else result.expression
