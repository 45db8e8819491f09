"""Conversion to and from SymPy, which is imported on first use."""

from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import InvalidArgumentError
from ._fraction import FractionFactorization, Quotient, over, shared_ring, summed
from ._meanings import PARENT, knowing
from ._names import fresh_name, variable_name, variable_names
from ._native import Poly, Ring
from ._poly import Factorization
from ._sympy_constants import FieldReader, basis, meanings
from ._sympy_domains import Ground, ground_of
from ._sympy_expressions import rational_expression


def to_sympy(
    value: Poly | Quotient | Factorization | FractionFactorization,
    symbols: Mapping[str, Any] | None = None,
) -> Any:
    """A SymPy expression. What came from `from_sympy` gets its own symbols back.

    `symbols` may say what a name stands for, as in {"a": sqrt(2)}. A radical stands for itself.
    """
    import sympy

    if isinstance(value, (Factorization, FractionFactorization)):
        powers = [to_sympy(factor, symbols) ** power for factor, power in value]
        unit, product = to_sympy(value.unit, symbols), sympy.Mul(*powers)
        # SymPy would multiply a number into a lone sum.
        return sympy.Mul(unit, product, evaluate=not product.is_Add or unit == 1)
    if isinstance(value, Quotient):
        return to_sympy(value.numerator, symbols) / to_sympy(value.denominator, symbols)
    ring = value.ring
    if ring.parameters:
        return to_sympy(value.numerator(), symbols) / to_sympy(value.denominator(), symbols)
    meaning = meanings(ring, symbols or {})
    atoms = [sympy.sympify(meaning[name]) for name in ring.names]
    if not ring._generator_names:
        return rational_expression(value, atoms)
    powers, is_hidden = basis(ring, meaning), bool(ring._symbols.keys() - {PARENT})
    return sympy.Add(
        *(
            sympy.Mul(part, summand, *(a**e for a, e in zip(atoms, monomial, strict=True) if e))
            for monomial, parts in value._terms(sympy.Rational).items()
            for power, part in zip(powers, parts, strict=True)
            if part
            for summand in (sympy.Add.make_args(power) if is_hidden else (power,))
        )
    )


def from_sympy(
    expression: Any, ring: Ring | None = None, symbols: Mapping[str, Any] | None = None
) -> Poly | Any:
    """The `Poly` of a SymPy expression or `sympy.Poly`; a `Quotient` if it has a denominator.

    Symbols are matched by name. The default ring has them in order of name, over Q. For a
    `sympy.Poly` or a ring element it has the same generators, and the same field: Z, GF(p), or a
    number field for `extension` and `gaussian`. A symbol whose name is taken, or is no name here,
    gets another. `symbols` is as for `to_sympy`.
    """
    import sympy

    if isinstance(expression, sympy.polys.fields.FracElement):
        return Quotient(
            *(from_sympy(p, ring, symbols) for p in (expression.numer, expression.denom))
        )
    if isinstance(expression, sympy.polys.rings.PolyElement):
        gens, domain, terms = expression.ring.symbols, expression.ring.domain, dict(expression)
    elif isinstance(expression := sympy.sympify(expression, strict=True), sympy.Poly):
        gens, domain, terms = expression.gens, expression.domain, expression.rep.to_dict()
    else:
        return _from_expression(expression, (), ring, symbols or {})
    ground = ground_of(domain)
    if ring is None and ground:
        return _from_terms(terms, gens, domain, ground, symbols or {})
    return _from_expression(expression.as_expr(), gens, ring, symbols or {})


def _name(atom: Any) -> str:
    return str(getattr(atom, "name", atom) if atom.is_Atom else atom)


def _atoms(gens: Iterable[Any], free_symbols: Iterable[Any]) -> list[Any]:
    others = sorted(set(free_symbols).difference(gens), key=lambda s: (_name(s), s.sort_key()))
    return [*gens, *others]


def _named(atoms: list[Any]) -> dict[str, Any]:
    return dict(zip(variable_names(map(_name, atoms)), atoms, strict=True))


def _by_name(atoms: Iterable[Any], known: Mapping[str, Any]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    names = {atom: name for name, atom in known.items()}
    for atom in atoms:
        if found.setdefault(names.get(atom) or variable_name(_name(atom)), atom) != atom:
            raise InvalidArgumentError("two different symbols have the same name")
    return found


def _from_terms(
    terms: Mapping[Any, Any],
    gens: tuple[Any, ...],
    domain: Any,
    ground: Ground,
    symbols: Mapping[str, Any],
) -> Poly | Quotient:
    """For the terms of a `sympy.Poly`, whose coefficients may be polynomials or fractions."""
    inner, nested = list(gens), domain
    while nested.is_Composite:
        inner, nested = [*inner, *nested.symbols], nested.domain
    found = _named(_atoms(gens, [*inner, *(s for atom in inner for s in atom.free_symbols)]))
    generator, names = fresh_name("a", found), {atom: name for name, atom in found.items()}
    field = "Q" if domain.is_Composite and ground.domain.is_ZZ else ground.field(generator)
    if ground.generator is not None:
        found[generator] = ground.generator
    ring = knowing(Ring(field, names.values()), {**found, **symbols})

    def total(terms: Mapping[Any, Any], gens: tuple[Any, ...], domain: Any) -> Any:
        own = shared_ring(field, tuple(names[gen] for gen in gens))
        if not domain.is_Composite:
            return own.from_arrays(list(terms), map(ground.export, terms.values())).to_ring(ring)
        summands: list[Any] = [ring.zero]
        for monomial, c in terms.items():
            parts = (c.numer, c.denom) if domain.is_FractionField else (c,)
            values = [total(part, domain.symbols, domain.domain) for part in parts]
            coefficient = Quotient(*values) if domain.is_FractionField else values[0]
            summands.append(coefficient * own.monomial(monomial).to_ring(ring))
        return summed(summands)

    return _simplest(total(terms, gens, domain))


def _from_expression(
    expression: Any, gens: tuple[Any, ...], ring: Ring | None, symbols: Mapping[str, Any]
) -> Poly | Quotient:
    atoms = _atoms(gens, expression.free_symbols)
    if ring is None:
        found = _named(atoms)
        ring = Ring("Q", found)
    else:
        found = _by_name(atoms, {**ring._symbols, **symbols})
    ring = knowing(ring, {**found, **symbols})
    # The parts of a polynomial over Z need not be over Z.
    wide = over("Q", ring) if ring.field == "Z" else ring
    return _simplest(FieldReader(wide, meanings(ring, {})).value(expression)).to_ring(ring)


def _simplest(value: Poly | Quotient) -> Poly | Quotient:
    return value.numerator if isinstance(value, Quotient) and value.denominator == 1 else value
