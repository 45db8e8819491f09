"""Conversion to and from SymPy, term by term. SymPy is imported on first use."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from ._errors import InvalidArgumentError
from ._names import fresh_name, spelling, variable_names
from ._poly import Coefficient, Factorization, Monomial, Poly, Ring
from ._sympy_domains import Ground, ground_of


def _atoms(ring: Ring, symbols: Mapping[str, Any]) -> list[Any]:
    """What stands for each variable, and then for the generator if there is one."""
    import sympy

    names = [*ring.names, ring.generator] if ring.generator else ring.names
    known = {**ring._symbols, **symbols}
    return [known[name] if name in known else sympy.Symbol(name) for name in names]


def to_sympy(value: Poly | Factorization, symbols: Mapping[str, Any] | None = None) -> Any:
    """A SymPy expression. What came from `from_sympy` gets its own symbols back.

    `symbols` may say what a name stands for, as in {"a": sqrt(2)}.
    """
    import sympy

    if isinstance(value, Factorization):
        powers = [to_sympy(factor, symbols) ** power for factor, power in value]
        unit, product = to_sympy(value.unit, symbols), sympy.Mul(*powers)
        # SymPy would multiply a number into a lone sum.
        return sympy.Mul(unit, product, evaluate=not product.is_Add or unit == 1)
    ring = value.ring
    atoms = _atoms(ring, symbols or {})
    powers = [sympy.S.One]
    if ring.generator:
        generator = atoms.pop()
        powers = [generator**j for j in range(ring._degree)]
        if ring.generator in ring._symbols:
            # A primitive element, such as sqrt(2) + sqrt(3), that the caller never wrote.
            powers = [power.expand() for power in powers]
    return sympy.Add(
        *(
            sympy.Mul(
                sympy.Rational(part.numerator, part.denominator),
                summand,
                *(atom**e for atom, e in zip(atoms, monomial, strict=True) if e),
            )
            for monomial, parts in value.terms().items()
            for power, part in zip(powers, _as_tuple(parts), strict=True)
            for summand in (sympy.Add.make_args(power) if ring._symbols else (power,))
        )
    )


def _as_tuple(coefficient: Coefficient) -> tuple[int | Fraction, ...]:
    return coefficient if isinstance(coefficient, tuple) else (coefficient,)


def from_sympy(
    expression: Any, ring: Ring | None = None, symbols: Mapping[str, Any] | None = None
) -> Poly:
    """The polynomial of a SymPy expression or `sympy.Poly`, matching symbols by name.

    The default ring has the symbols in order of name, over Q. For a `sympy.Poly` it has the same
    generators, and the same field: Z, GF(p), or a number field for `extension` and `gaussian`.
    A symbol whose name is taken, or is no name here, gets another. `symbols` is as for `to_sympy`.
    """
    import sympy

    if isinstance(expression, sympy.polys.rings.PolyElement):
        parent = expression.ring
        expression = sympy.Poly.from_dict(dict(expression), *parent.symbols, domain=parent.domain)
    expression = sympy.sympify(expression, strict=True)
    is_poly = isinstance(expression, sympy.Poly)
    atoms = list(expression.gens) if is_poly else []
    atoms += sorted(expression.free_symbols - set(atoms), key=_sort_key)
    if ring is None:
        names = variable_names(map(_name, atoms))
        found, field = dict(zip(names, atoms, strict=True)), "Q"
        if is_poly and (ground := ground_of(expression.domain)):
            if ground.generator is not None:
                return _from_algebraic(expression, ground, found)
            if expression.domain.is_ZZ or ground.domain.is_FiniteField:
                field = ground.field("")
        ring = Ring(field, names)
    else:
        found = _by_name(atoms)
    # What this call says of a name outranks what the ring remembers.
    ring = Ring._own(ring._handle)._knowing({**ring._symbols, **found})
    atoms = _atoms(ring, symbols or {})
    return _from_expression(expression.as_expr() if is_poly else expression, ring, atoms)


def _name(atom: Any) -> str:
    return str(getattr(atom, "name", atom) if atom.is_Atom else atom)


def _sort_key(symbol: Any) -> tuple[str, Any]:
    return _name(symbol), symbol.sort_key()


def _by_name(atoms: Iterable[Any]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for atom in atoms:
        if found.setdefault(spelling(_name(atom)) or _name(atom), atom) != atom:
            raise InvalidArgumentError("two different symbols have the same name")
    return found


def _from_algebraic(poly: Any, ground: Ground, found: dict[str, Any]) -> Poly:
    import sympy

    try:
        while poly.domain.is_Composite:
            poly = (poly.to_ring() if poly.domain.is_FractionField else poly).inject()
    except sympy.polys.polyerrors.CoercionFailed:
        raise InvalidArgumentError(f"{poly} has a fraction for a coefficient") from None
    generator, names = fresh_name("a", found), {atom: name for name, atom in found.items()}
    field = ground.field(generator)
    terms = {monomial: ground.export(c) for monomial, c in poly.rep.to_dict().items()}
    inner = Ring(field, [names[atom] for atom in poly.gens]).from_terms(terms)
    return inner.to_ring(Ring(field, found)._knowing({**found, generator: ground.generator}))


def _from_expression(expression: Any, ring: Ring, atoms: list[Any]) -> Poly:
    import sympy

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
