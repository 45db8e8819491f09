"""SymPy's expressions, evaluated by this library's arithmetic and built from its terms.

Both ways avoid SymPy's own expansion and simplification, which cost far more than the algebra.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cmp_to_key, lru_cache
from typing import Any

from ._errors import InvalidArgumentError
from ._fraction import Quotient, summed
from ._job import Options
from ._native import Poly, Ring
from ._poly import Monomial, Rational


@lru_cache(maxsize=64)
def numbered_ring(name: str, count: int) -> Ring:
    return Ring(name, [f"x{i}" for i in range(count)])


def _is_inert(node: Any) -> bool:
    """Whether SymPy takes it for a generator as it is, and its powers for nothing else."""
    import sympy

    if not node.is_commutative:
        return False
    if isinstance(node, (sympy.Indexed, sympy.core.function.AppliedUndef)):
        operands = node.indices if isinstance(node, sympy.Indexed) else node.args
        return all(operand.is_Symbol or operand.is_Integer for operand in operands)
    if isinstance(node, (sympy.sin, sympy.cos, sympy.log)):
        return len(node.args) == 1 and node.args[0].is_Symbol
    return isinstance(node, sympy.Symbol)


def generators(expressions: Iterable[Any], flags: Any, divide: bool = False) -> tuple[Any, ...]:
    """The variables of polynomials over Q, or if they may `divide`, of rational functions.

    Those given in SymPy's `flags` come first, and the rest in SymPy's order. The result is empty
    if there is anything else in the expressions.
    """
    from sympy.polys.polyutils import _sort_gens

    seen, atoms, waiting = set(), set(flags.gens), list(expressions)
    while waiting:
        if (node := waiting.pop()).is_Rational or node in seen:
            continue
        seen.add(node)
        if node.is_Add or node.is_Mul:
            waiting += node.args
        elif node.is_Pow and node.exp.is_Integer and (divide or node.exp.p >= 0):
            waiting.append(node.base)
        else:
            atoms.add(node)
    if not all(map(_is_inert, atoms)):
        return ()
    if not all(atom.is_Symbol for atom in atoms) and (
        flags.gens or flags.domain or flags.extension
    ):
        return ()
    # SymPy orders symbols that print alike by the way in which it met them.
    if len(set(map(str, atoms))) < len(atoms):
        return ()
    return (*flags.gens, *_sort_gens(atoms.difference(flags.gens), opt=flags))


def power(base: Poly | Quotient, exponent: int, options: Options | None) -> Poly | Quotient:
    if exponent < 0 and isinstance(base, Poly):
        if not base.total_degree():
            return (1 / base).pow(-exponent, options)
        base = Quotient(base)
    return base.pow(exponent, options)


@dataclass
class Reader:
    """Evaluates sums, products and whole powers in `ring`, whether SymPy has evaluated them or not."""

    ring: Ring
    variables: Mapping[Any, int]
    options: Options | None
    known: dict[Any, Any] = field(default_factory=dict)
    """The values of parts, to which each one met is added."""

    @staticmethod
    def over_q(gens: Sequence[Any], options: Options | None) -> Reader:
        return Reader(numbered_ring("Q", len(gens)), {g: i for i, g in enumerate(gens)}, options)

    def polynomial(self, node: Any) -> Poly:
        """The value of an expression that does not divide."""
        value = self.value(node)
        assert isinstance(value, Poly)
        return value

    def value(self, node: Any) -> Poly | Quotient:
        # Terms that differ only in a number and a monomial go in together.
        groups: dict[tuple[Any, ...], tuple[list[Monomial], list[Rational]]] = {}
        place, count = self.variables.get, len(self.variables)
        for term in node.args if node.is_Add else (node,):
            row, rest = [0] * count, []
            number: Rational = 1
            for part in term.args if term.is_Mul else (term,):
                if part.is_Rational:
                    number *= part.p if part.q == 1 else Fraction(part.p, part.q)
                elif (index := place(part)) is not None:
                    row[index] += 1
                elif (
                    part.is_Pow
                    and (exponent := part.exp).is_Integer
                    and exponent.p >= 0
                    and (index := place(part.base)) is not None
                ):
                    row[index] += exponent.p
                else:
                    rest.append(part)
            rows, numbers = groups.setdefault(tuple(rest), ([], []))
            rows.append(tuple(row))
            numbers.append(number)
        summands: list[Any] = []
        for parts, (rows, numbers) in groups.items():
            summands.append(self.ring.from_arrays(rows, numbers, self.options))
            for value in self.values_of_factors(parts):
                summands[-1] = self._times(summands[-1], value)
        result: Poly | Quotient = summed(summands, self.options)
        return result

    def values_of_factors(self, parts: Sequence[Any]) -> Iterable[Any]:
        return map(self._part, parts)

    def _part(self, node: Any) -> Any:
        if node not in self.known:
            if node.is_Add or node.is_Mul:
                self.known[node] = self.value(node)
            elif node.is_Pow and node.exp.is_Integer:
                self.known[node] = power(self.value(node.base), node.exp.p, self.options)
            else:
                self.known[node] = self.value_of_other(node)
        return self.known[node]

    def value_of_other(self, node: Any) -> Poly | Quotient:
        raise InvalidArgumentError(f"{node} is not a coefficient of {self.ring}, nor a variable")

    def _times(self, a: Any, b: Any) -> Any:
        return b.mul(a, self.options) if isinstance(b, Quotient) else a.mul(b, self.options)


def sum_of_terms(terms: Mapping[Monomial, Any], gens: Sequence[Any]) -> Any:
    """The evaluated sum, for coefficients that are integers or expressions."""
    import sympy
    from sympy.core.add import _unevaluated_Add
    from sympy.polys.polyutils import expr_from_dict

    numbers = [sympy.Integer(c) if type(c) is int else c for c in terms.values()]
    are_symbols = all(gen.is_Symbol and gen.is_commutative for gen in gens)
    if not (are_symbols and len(set(gens)) == len(gens) and all(c.is_Rational for c in numbers)):
        return expr_from_dict(dict(zip(terms, numbers, strict=True)), *gens)
    # Nothing can combine, so evaluating would only sort.
    places = {place for monomial in terms for place in enumerate(monomial) if place[1]}
    powers = {gens[i] ** e: (i, e) for i, e in places}
    ranked = sorted(powers, key=cmp_to_key(sympy.Basic.compare))
    ranks = {powers[power]: rank for rank, power in enumerate(ranked)}
    products = []
    for monomial, number in zip(terms, numbers, strict=True):
        if number.p:
            own = sorted(ranks[place] for place in enumerate(monomial) if place[1])
            parts = ([] if number is sympy.S.One else [number]) + [ranked[rank] for rank in own]
            order = len(parts), type(number).__name__, number.p, number.q, own
            products.append((order, sympy.Mul._from_args(parts, is_commutative=True)))
    # Nearly SymPy's order, which then takes few of its slow comparisons.
    products.sort(key=lambda product: product[0])
    return _unevaluated_Add(*(product for _, product in products))


def rational_expression(poly: Poly, gens: Sequence[Any], main: int = 0) -> Any:
    """The expression of a polynomial without generators or parameters.

    If it has some `main` variables, the terms are collected in those.
    """
    import sympy

    terms = poly._terms(sympy.Rational)
    if not 0 < main < len(gens):
        return sum_of_terms(terms, gens)
    parts: dict[Monomial, dict[Monomial, Any]] = {}
    for monomial, c in terms.items():
        parts.setdefault(monomial[:main], {})[monomial[main:]] = c
    return sum_of_terms({m: sum_of_terms(c, gens[main:]) for m, c in parts.items()}, gens[:main])
