"""Conversion to and from SymPy, term by term. SymPy is imported on first use."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from ._errors import InvalidArgumentError
from ._names import fresh_name, variable_name, variable_names
from ._poly import Coefficient, Factorization, Monomial, Poly, Ring
from ._sympy_constants import basis, from_coefficients, meanings
from ._sympy_domains import Ground, ground_of


def to_sympy(value: Poly | Factorization, symbols: Mapping[str, Any] | None = None) -> Any:
    """A SymPy expression. What came from `from_sympy` gets its own symbols back.

    `symbols` may say what a name stands for, as in {"a": sqrt(2)}. A radical stands for itself.
    """
    import sympy

    if isinstance(value, Factorization):
        powers = [to_sympy(factor, symbols) ** power for factor, power in value]
        unit, product = to_sympy(value.unit, symbols), sympy.Mul(*powers)
        # SymPy would multiply a number into a lone sum.
        return sympy.Mul(unit, product, evaluate=not product.is_Add or unit == 1)
    ring = value.ring
    if ring.parameters:
        return to_sympy(value.numerator(), symbols) / to_sympy(value.denominator(), symbols)
    meaning = meanings(ring, symbols or {})
    atoms, powers = [meaning[name] for name in ring.names], basis(ring, meaning)
    return sympy.Add(
        *(
            sympy.Mul(
                sympy.Rational(part.numerator, part.denominator),
                summand,
                *(atom**e for atom, e in zip(atoms, monomial, strict=True) if e),
            )
            for monomial, parts in value.terms().items()
            for power, part in zip(powers, _as_tuple(parts), strict=True)
            if part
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
        found = _by_name(atoms, {**ring._symbols, **(symbols or {})})
    # What this call says of a name outranks what the ring remembers.
    ring = Ring._own(ring._handle)._knowing({**ring._symbols, **found, **(symbols or {})})
    meaning = meanings(ring, {})
    return _from_expression(expression.as_expr() if is_poly else expression, ring, meaning)


def _name(atom: Any) -> str:
    return str(getattr(atom, "name", atom) if atom.is_Atom else atom)


def _sort_key(symbol: Any) -> tuple[str, Any]:
    return _name(symbol), symbol.sort_key()


def _by_name(atoms: Iterable[Any], known: Mapping[str, Any]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    names = {atom: name for name, atom in known.items()}
    for atom in atoms:
        if found.setdefault(names.get(atom) or variable_name(_name(atom)), atom) != atom:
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


def _evaluated(node: Any) -> Any:
    """SymPy reads the unevaluated product x*x as x."""
    if node.is_Add or node.is_Mul or node.is_Pow:
        return node.func(*map(_evaluated, node.args))
    return node


def _from_expression(expression: Any, ring: Ring, meaning: Mapping[str, Any]) -> Poly:
    import sympy

    try:
        terms: dict[Monomial, Any] = {(): expression}
        if atoms := [meaning[name] for name in ring.names]:
            terms, _ = sympy.polys.polyutils.dict_from_expr(_evaluated(expression), gens=atoms)
    except sympy.PolynomialError as error:
        raise InvalidArgumentError(f"not a polynomial of {ring}: {error}") from None
    return from_coefficients(ring, terms, meaning)
