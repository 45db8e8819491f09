"""Conversion to and from SymPy, term by term. SymPy is imported on first use."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from ._errors import InvalidArgumentError
from ._poly import Coefficient, Factorization, Monomial, Poly, Ring


def _atoms(ring: Ring, symbols: Mapping[str, Any]) -> list[Any]:
    """What stands for each variable, and then for the generator if there is one."""
    import sympy

    names = [*ring.names, ring.generator] if ring.generator else ring.names
    return [symbols[name] if name in symbols else sympy.Symbol(name) for name in names]


def to_sympy(value: Poly | Factorization, symbols: Mapping[str, Any] | None = None) -> Any:
    """A SymPy expression. `symbols` may say what a name stands for, as in {"a": sqrt(2)}."""
    import sympy

    if isinstance(value, Factorization):
        powers = [to_sympy(factor, symbols) ** power for factor, power in value]
        unit, product = to_sympy(value.unit, symbols), sympy.Mul(*powers)
        # SymPy would multiply a number into a lone sum.
        return sympy.Mul(unit, product, evaluate=not product.is_Add or unit == 1)
    atoms = _atoms(value.ring, symbols or {})
    return sympy.Add(
        *(
            sympy.Mul(
                sympy.Rational(part.numerator, part.denominator),
                *(atom**e for atom, e in zip(atoms, (*monomial, j), strict=False) if e),
            )
            for monomial, parts in value.terms().items()
            for j, part in enumerate(parts if isinstance(parts, tuple) else (parts,))
        )
    )


def from_sympy(
    expression: Any, ring: Ring | None = None, symbols: Mapping[str, Any] | None = None
) -> Poly:
    """The polynomial of a SymPy expression or `sympy.Poly`, matching symbols by name.

    The default ring has the symbols in order of name, over Q; for a `sympy.Poly` it has the same
    generators, and the same domain if that is ZZ or GF(p). `symbols` is as for `to_sympy`.
    """
    import sympy

    expression = sympy.sympify(expression, strict=True)
    found = {symbol.name: symbol for symbol in expression.free_symbols}
    if len(found) < len(expression.free_symbols):
        raise InvalidArgumentError("two different symbols have the same name")
    field, names = "Q", sorted(found)
    if isinstance(expression, sympy.Poly):
        domain = expression.domain
        if domain.is_ZZ or domain.is_FiniteField:
            field = "Z" if domain.is_ZZ else f"GF({domain.characteristic()})"
        generators = [str(generator) for generator in expression.gens]
        found.update(zip(generators, expression.gens, strict=True))
        names = generators + [name for name in names if name not in generators]
        expression = expression.as_expr()
    ring = ring or Ring(field, names)
    atoms = _atoms(ring, {**found, **(symbols or {})})

    try:
        terms = {(): expression}
        if atoms:
            terms, _ = sympy.polys.polyutils.dict_from_expr(expression, gens=atoms)
    except sympy.PolynomialError as error:
        raise InvalidArgumentError(f"not a polynomial of {ring}: {error}") from None
    n = len(ring.names)
    by_power: dict[int, dict[Monomial, Coefficient]] = {}
    for monomial, number in terms.items():
        if not number.is_Rational:
            raise InvalidArgumentError(f"{number} is not a coefficient of {ring}")
        power = monomial[n] if ring.generator else 0
        by_power.setdefault(power, {})[monomial[:n]] = Fraction(int(number.p), int(number.q))
    poly = ring.from_terms(by_power.pop(0, {}))
    for power, part in by_power.items():
        poly += ring.parse(f"{ring.generator}^{power}") * ring.from_terms(part)
    return poly
