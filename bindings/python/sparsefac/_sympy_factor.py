"""SymPy's `factor`, `factor_list` and `sqf_list`, with this library doing the factoring.

What is a factor, a coefficient or a generator, and the order and form of the results, follow
SymPy's behaviour. The tests compare the two.
"""

from __future__ import annotations

import operator
from dataclasses import dataclass, field
from functools import cached_property, cmp_to_key, reduce
from typing import Any

from ._job import Options
from ._sympy_terms import RootTerms, Settings, Terms, as_monomial, read

# From this many square roots on, `factor_list` gives up SymPy's order to be quick.
UNORDERED_ROOTS = 4


def factor(
    f: Any, *gens: Any, deep: bool = False, options: Options | None = None, **flags: Any
) -> Any:
    """`sympy.factor`, with its options, such as `extension`, `gaussian`, `modulus` and `domain`.

    Several variables over GF(p) work too. Floating-point and noncommutative expressions are left
    to SymPy. `options` applies to each call of the library.
    """
    import sympy

    f = sympy.sympify(f)
    if isinstance(f, sympy.Expr) and f.is_commutative is False:
        return sympy.factor(f, *gens, deep=deep, **flags)
    fraction = flags.pop("fraction", True)
    settings = _settings(gens, flags, [], options, 2)

    def shallow(node: Any) -> Any:
        if not isinstance(node, sympy.Expr):
            if hasattr(node, "args"):
                return node.func(*map(shallow, node.args))
            return type(node)([*map(shallow, node)]) if hasattr(node, "__iter__") else node
        if hasattr(node, "_eval_factor"):
            return node._eval_factor()
        parts = _common_parts(node) or sympy.Mul.make_args(sympy.together(node, fraction=fraction))
        return _Product.of(parts, settings).expression()

    if not deep:
        return shallow(f)

    def if_it_splits(node: Any) -> Any:
        result = shallow(node)
        return result if result.is_Mul or result.is_Pow else node

    f = sympy.bottom_up(f, if_it_splits)
    # Factoring an outer expression can expand an inner one again.
    results = {node: if_it_splits(node) for node in f.atoms(sympy.Mul, sympy.Add)}
    # `xreplace` does not look inside what it has replaced, even by itself.
    return f.xreplace({node: result for node, result in results.items() if result != node})


def factor_list(f: Any, *gens: Any, options: Options | None = None, **flags: Any) -> Any:
    """`sympy.factor_list`: a coefficient and a list of (factor, multiplicity). See `factor`."""
    # SymPy's order of factors, and its `Poly`, depend on its primitive element.
    least_roots = None if flags.get("polys") else UNORDERED_ROOTS
    return _listed(f, _settings(gens, flags, ["frac", "polys"], options, least_roots), False)


def sqf_list(f: Any, *gens: Any, options: Options | None = None, **flags: Any) -> Any:
    """`sympy.sqf_list`: a coefficient and a list of (squarefree factor, multiplicity).

    Several variables over GF(p) work too. `options` applies to each call of the library.
    """
    return _listed(f, _settings(gens, flags, ["frac", "polys"], options, None), True)


def _listed(f: Any, settings: Settings, squarefree: bool) -> Any:
    import sympy

    f = sympy.sympify(f)
    if isinstance(f, sympy.Poly):
        sides = [[f], []]
    elif not isinstance(f, sympy.Expr):
        raise sympy.PolynomialError(f"a polynomial expected, got {f}")
    elif parts := _common_parts(f):
        content, rest = parts
        sides = [[content.p * rest], [sympy.Integer(content.q)]]
    else:
        sides = [sympy.Mul.make_args(side) for side in sympy.together(f).as_numer_denom()]
    above, below = (_Product.of(side, settings, squarefree) for side in sides)
    if below.powers and not settings.sympy.frac:
        raise sympy.PolynomialError(f"a polynomial expected, got {f}")
    polys = settings.given.get("polys", isinstance(f, sympy.Poly))
    lists = [side.in_order(settings, polys) for side in (above, below)]
    return above.coefficient / below.coefficient, *lists[: 2 if settings.sympy.frac else 1]


def _settings(
    gens: tuple[Any, ...],
    flags: dict[str, Any],
    allowed: list[str],
    options: Options | None,
    least_roots: int | None,
) -> Settings:
    if len(gens) == 1 and hasattr(gens[0], "__iter__"):
        gens = tuple(gens[0])
    return Settings({"gens": gens, **flags} if gens else flags, allowed, options, least_roots)


def _common_parts(expression: Any) -> list[Any] | None:
    """The parts of `sympy.together`, which is slow, for a sum of monomials that share no symbol."""
    if not expression.is_Add:
        return None
    shared = None
    for term in expression.args:
        monomial = as_monomial(term)
        if monomial is None:
            return None
        shared = set(monomial[1]) if shared is None else shared.intersection(monomial[1])
    return None if shared else list(expression.primitive())


def _expression(base: Any) -> Any:
    return base.expression if isinstance(base, Terms) else base


def _times(a: Any, b: Any) -> Any:
    import sympy

    product = operator.mul(*(x.poly if isinstance(x, Terms) else x for x in (a, b)))
    return Terms.of_poly(product) if isinstance(product, sympy.Poly) else product


def _multiplied(powers: Any) -> Any:
    import sympy

    return sympy.Mul(*(_expression(base) ** exponent for base, exponent in powers))


@dataclass
class _Product:
    """A coefficient times powers, whose bases are `Terms`, or expressions that are no polynomials."""

    coefficient: Any
    squarefree: bool
    """Whether bases are only to be squarefree, with one for each exponent."""
    included: list[tuple[Any, Any]] = field(default_factory=list)

    @staticmethod
    def of(parts: Any, settings: Settings, squarefree: bool = False) -> _Product:
        import sympy
        from sympy.core.evalf import pure_complex

        product = _Product(sympy.S.One, squarefree)
        for part in parts:
            part = part._eval_factor() if hasattr(part, "_eval_factor") else part
            base, exponent = part, sympy.S.One
            if part.is_Pow and part.base != sympy.E:
                base, exponent = part.args
            is_complex = isinstance(part, sympy.Expr) and pure_complex(part)
            if is_complex or (base.is_Number and exponent.is_Number):
                product.coefficient *= part
            elif base.is_Number:
                product.include(base, exponent)
            elif terms := read(base, settings):
                split = terms.squarefree if squarefree else terms.factored
                product.include_factors(*split(settings.options), exponent)
            else:
                product.include(base.expand() if settings.sympy.expand else base, exponent)
        return product

    def include(self, base: Any, exponent: Any) -> None:
        self.included.append((base, exponent))

    @cached_property
    def powers(self) -> dict[Any, Any]:
        included = self.included
        if self.squarefree:
            alike: dict[Any, list[Any]] = {}
            for base, exponent in included:
                alike.setdefault(exponent, []).append(base)
            included = [(reduce(_times, bases), exponent) for exponent, bases in alike.items()]
        powers: dict[Any, Any] = {}
        for base, exponent in included:
            powers[base] = powers.get(base, 0) + exponent
        return powers

    def include_factors(self, unit: Any, factors: list[tuple[Any, Any]], exponent: Any) -> None:
        """Raises a factorization to a power. One that is not whole splits off only positive parts."""
        if exponent.is_Integer:
            self.coefficient *= unit**exponent
        elif unit != 1:
            factors = [*factors, (unit, 1)]
        together = []
        for base, power in factors:
            if exponent.is_integer or _expression(base).is_positive:
                self.include(base, power if exponent == 1 else power * exponent)
            else:
                together.append((base, power))
        if not exponent.is_integer:
            self.include(_multiplied(together), exponent)

    def expression(self) -> Any:
        from sympy.core.mul import _keep_coeff

        return _keep_coeff(self.coefficient, _multiplied(self.powers.items()))

    def in_order(self, settings: Settings, polys: bool) -> list[Any]:
        import sympy

        powers = []
        for base, exponent in self.powers.items():
            terms = base if isinstance(base, Terms) else read(base, settings)
            if terms is None:
                raise sympy.polys.polyerrors.PolificationFailed(settings.sympy, base, base)
            powers.append((terms, exponent))
        powers.sort(key=cmp_to_key(_compare))
        if self.squarefree:
            powers.sort(key=operator.itemgetter(1))
        return [(terms.poly if polys else terms.expression, power) for terms, power in powers]


def _compare(a: tuple[Terms, Any], b: tuple[Terms, Any]) -> int:
    """SymPy's order: by the first degree, then by cheap facts, and only then by the dense form."""

    def outline(terms: Terms, exponent: Any) -> Any:
        return max(terms.terms)[0], len(terms.gens), exponent, str(terms.domain)

    def dense(terms: Terms, _exponent: Any) -> Any:
        import sympy

        if isinstance(terms, RootTerms):
            return terms.value
        if terms.domain.is_FiniteField:
            p = terms.domain.characteristic()
            terms = Terms(terms.gens, sympy.ZZ, {m: int(c) % p for m, c in terms.terms.items()})
        return terms.poly.rep.to_list()

    for key in outline, dense:
        left, right = key(*a), key(*b)
        if left != right:
            return -1 if left < right else 1
    return 0
