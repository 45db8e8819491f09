"""Polynomials over SymPy's domains, kept sparse: reading and factoring them.

A `sympy.Poly` is dense in each variable and SymPy expands slowly, so both are avoided where the
result is the same.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any

from ._errors import InvalidArgumentError
from ._job import Options
from ._native import Poly
from ._poly import Monomial
from ._sympy_constants import FieldReader, basis, meanings, square_root_field
from ._sympy_domains import Ground, ground_of
from ._sympy_expressions import Reader, generators, numbered_ring, sum_of_terms


def monic(poly: Poly) -> Poly:
    return poly / poly.term(0)[1] if poly else poly


@dataclass(frozen=True)
class Terms:
    """What a `sympy.Poly` holds. Each coefficient is a nonzero element of `domain`."""

    gens: tuple[Any, ...]
    domain: Any
    terms: dict[Monomial, Any]

    @staticmethod
    def of_poly(poly: Any) -> Terms:
        return Terms(poly.gens, poly.domain, poly.rep.to_dict())

    def __hash__(self) -> int:
        return hash((self.gens, frozenset(self.terms)))

    @cached_property
    def expression(self) -> Any:
        terms = {monomial: self.domain.to_sympy(c) for monomial, c in self.terms.items()}
        return sum_of_terms(terms, self.gens)

    @cached_property
    def poly(self) -> Any:
        import sympy

        return sympy.Poly.from_dict(dict(self.terms), *self.gens, domain=self.domain)

    def factored(self, options: Options | None) -> tuple[Any, list[tuple[Terms, int]]]:
        """A coefficient, as an expression, and the factors: what `Poly.factor_list` gives."""
        domain, ground = self.domain, ground_of(self.domain)
        if ground is None or (domain.is_Composite and domain.domain.is_Composite):
            coefficient, polys = self.poly.factor_list()
            return coefficient, [(Terms.of_poly(poly), power) for poly, power in polys]
        if not self.terms:
            return domain.to_sympy(domain.zero), []
        count, factors = len(self.gens), []
        leading = self.terms[max(self.terms)]
        for factor, power in self.flattened(ground).factor(options):
            # A factor in the domain's own symbols belongs to the coefficient.
            if any(factor.degrees()[:count]):
                terms = self._nested(ground.factor_terms(factor))
                leading = domain.exquo(leading, terms[max(terms)] ** power)
                factors.append((Terms(self.gens, domain, terms), power))
        return domain.to_sympy(leading), factors

    def squarefree(self, options: Options | None) -> tuple[Any, list[tuple[Terms, int]]]:
        """What `Poly.sqf_list` gives."""
        domain, ground = self.domain, ground_of(self.domain)
        if ground is None or domain.is_Composite or domain.is_GaussianRing or not self.terms:
            coefficient, polys = self.poly.sqf_list()
            return coefficient, [(Terms.of_poly(poly), power) for poly, power in polys]
        decomposition, leading = (
            self.flattened(ground).squarefree(options),
            self.terms[max(self.terms)],
        )
        parts = [
            (ground.factor_terms(monic(g) if domain.is_Field else g), e) for g, e in decomposition
        ]
        for terms, power in parts:
            leading = domain.exquo(leading, terms[max(terms)] ** power)
        return domain.to_sympy(leading), [(Terms(self.gens, domain, t), e) for t, e in parts]

    def flattened(self, ground: Ground) -> Poly:
        """A multiple without denominators, with the domain's symbols as further variables."""
        domain, terms = self.domain, self.terms
        if domain.is_FractionField:
            denominators = (c.denom for c in terms.values())
            common = reduce(lambda a, b: a.lcm(b), denominators)
            terms = {m: c.numer * common.exquo(c.denom) for m, c in terms.items()}
        count = len(self.gens)
        if domain.is_Composite:
            terms = {outer + inner: c for outer, poly in terms.items() for inner, c in poly.items()}
            count += len(domain.symbols)
        ring = numbered_ring(ground.field("a"), count)
        return ring.from_arrays(list(terms), list(map(ground.export, terms.values())))

    def _nested(self, terms: dict[Monomial, Any]) -> dict[Monomial, Any]:
        domain, count = self.domain, len(self.gens)
        if not domain.is_Composite:
            return terms
        parts: dict[Monomial, dict[Monomial, Any]] = {}
        for monomial, c in terms.items():
            parts.setdefault(monomial[:count], {})[monomial[count:]] = c
        ring = domain.field.ring if domain.is_FractionField else domain.ring
        return {monomial: domain.new(ring.from_dict(part)) for monomial, part in parts.items()}


@dataclass(frozen=True, eq=False)
class RootTerms(Terms):
    """Terms whose coefficients are expressions in square roots, and `value`, their sum.

    SymPy would take minutes to find a primitive element of a few such roots.
    """

    value: Poly = field(kw_only=True)

    @staticmethod
    def of(gens: tuple[Any, ...], value: Poly) -> RootTerms:
        import sympy

        products = basis(value.ring, meanings(value.ring, {}))
        coordinates: dict[Monomial, Any] = value.terms()
        terms = {
            monomial: sympy.Add(*(p * c for p, c in zip(products, parts, strict=True) if c))
            for monomial, parts in coordinates.items()
        }
        return RootTerms(gens, sympy.EXRAW, terms, value=value)

    def factored(self, options: Options | None) -> tuple[Any, list[tuple[Terms, int]]]:
        if not self.terms:
            return self.domain.zero, []
        factors = self.value.factor(options)
        return self.terms[max(self.terms)], [(self.of(self.gens, g), e) for g, e in factors]


class Settings:
    """The caller's `flags` and `options`, and in `sympy` what SymPy concludes from the flags.

    An `extension` of `least_roots` or more square roots is kept from SymPy, as the field `roots`.
    """

    def __init__(
        self,
        flags: dict[str, Any],
        allowed: list[str],
        options: Options | None,
        least_roots: int | None = None,
    ) -> None:
        from sympy.polys import polyoptions

        polyoptions.allowed_flags(flags, allowed)
        self.given, self.allowed = flags, allowed
        self.roots = square_root_field(flags.get("extension"), least_roots) if least_roots else None
        if self.roots:
            flags = {**flags, "extension": True}
        self.sympy, self.options = polyoptions.build_options((), flags), options
        self.flags = {name: value for name, value in flags.items() if name not in allowed}


def read(expression: Any, settings: Settings) -> Terms | None:
    """What `sympy.Poly` makes of an expression under `settings`; None for a constant."""
    import sympy
    from sympy.polys.polyutils import dict_from_expr

    flags, domain = settings.flags, settings.sympy.domain
    if settings.roots:
        if not isinstance(expression, sympy.Poly):
            terms, gens = dict_from_expr(expression, **flags)
            ring = numbered_ring(settings.roots, len(gens))
            # A number outside the field is one more generator to SymPy.
            with suppress(InvalidArgumentError):
                meaning = meanings(ring, {})
                total = sum_of_terms(terms, [meaning[name] for name in ring.names])
                value = FieldReader(ring, meaning).value(total)
                if isinstance(value, Poly):
                    return RootTerms.of(tuple(gens), value) if gens else None
        return read(expression, Settings(settings.given, settings.allowed, settings.options))
    if isinstance(expression, sympy.Poly):
        return Terms.of_poly(sympy.Poly(expression, **flags))
    expanded = None
    if settings.sympy.expand and not (domain and domain.is_Composite):
        expanded = _expanded(expression, settings)
    terms, gens = expanded or dict_from_expr(expression, **flags)
    if not gens:
        return None
    if domain is None:
        domain, elements = sympy.construct_domain(list(terms.values()), opt=settings.sympy)
    else:
        elements = [domain.from_sympy(c) for c in terms.values()]
    return Terms(tuple(gens), domain, {m: c for m, c in zip(terms, elements, strict=True) if c})


def as_monomial(term: Any) -> tuple[Any, dict[Any, int]] | None:
    """The rational coefficient and the powers of a product of symbols."""
    coefficient, parts = term.as_coeff_mul()
    powers: dict[Any, int] = {}
    for part in parts:
        base, exponent = part.args if part.is_Pow else (part, 1)
        if not (base.is_Symbol and _is_natural(exponent)):
            return None
        # An unevaluated product may repeat a base.
        powers[base] = powers.get(base, 0) + int(exponent)
    return coefficient, powers


def _is_natural(exponent: Any) -> bool:
    return isinstance(exponent, int) or (exponent.is_Integer and exponent.p > 0)


def _expanded(
    expression: Any, settings: Settings
) -> tuple[dict[Monomial, Any], tuple[Any, ...]] | None:
    """`dict_from_expr` by this library's arithmetic, for a polynomial in generators over Q."""
    import sympy

    given, gens = settings.sympy.gens, generators([expression], settings.sympy)
    if not gens or (given and gens != given):
        return None
    poly = Reader.over_q(gens, settings.options).polynomial(expression)
    kept = [i for i, degree in enumerate(poly.degrees()) if degree or given]
    numbers = poly._terms(sympy.Rational) or {(0,) * len(gens): 0}
    terms = {tuple(monomial[i] for i in kept): sympy.S(c) for monomial, c in numbers.items()}
    return terms, tuple(gens[i] for i in kept)
