"""Rings, polynomials and what is found out about them."""

from __future__ import annotations

import enum
import numbers
from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from ctypes import byref, c_bool, c_char_p, c_double, c_int32, c_size_t, c_void_p, string_at
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, total_ordering
from types import MappingProxyType
from typing import Any, TypeAlias

from ._absolute import AbsoluteFactorization, read_absolute
from ._errors import InvalidArgumentError, LimitError, RingMismatchError
from ._job import Options, build, run
from ._library import HANDLES, Handle, c_string, call, lib, make, own, text, unsigned
from ._limbs import DENOMINATORS, NUMERATORS, lend, pack, unpack
from ._pattern import Irreducibility, Pattern, Verdict, read_pattern

Rational: TypeAlias = int | Fraction
Coefficient: TypeAlias = Rational | tuple[Rational, ...]
"""A number; or, in a field with a generator a, the multipliers of 1, a, a^2 and so on.

With several generators they multiply the products of their powers, the first running fastest.
"""
Monomial: TypeAlias = tuple[int, ...]

# Up to this many operations on terms end long before anyone could wish to interrupt them.
BRIEF = 1000


class FieldKind(enum.Enum):
    """What sort of domain the coefficients have. Later releases may add to these."""

    INTEGERS = 1
    RATIONALS = 2
    PRIME = 3
    FINITE_EXTENSION = 4
    NUMBER = 5
    FUNCTIONS = 6


class Ring:
    """The polynomials over a field in some variables, the first greatest in lex order.

    The field is text such as "Z", "Q", "GF(7)", "GF(2^8)", "Conway(2^8)", "Q[a,b]/(a^2-3,b^2-a)",
    "Q(sqrt(2),i)" or "Q(s,t)". The names are a sequence, or one string that spaces divide.
    """

    _handle: Handle
    _symbols: Mapping[str, Any] = {}
    """What the names stood for in SymPy. Rings that disagree on one are different."""

    def __init__(
        self, field: str, names: str | Iterable[str], options: Options | None = None
    ) -> None:
        raw = [c_string(name) for name in (names.split() if isinstance(names, str) else names)]
        pointers = (c_char_p * len(raw))(*raw)
        self._handle = make("ring", lib.sfac_ring_new, _field(field, options), pointers, len(raw))

    @staticmethod
    def for_text(field: str, text: str, options: Options | None = None) -> Ring:
        """The ring in the variables that `text` mentions, x2 before x10."""
        raw, data = _field(field, options), text.encode()
        return Ring._own(
            build("ring", lib.sfac_ring_for_text, raw, data, len(data), options=options)
        )

    @staticmethod
    def _own(handle: Handle) -> Ring:
        ring = object.__new__(Ring)
        ring._handle = handle
        return ring

    def _knowing(self, symbols: Mapping[str, Any]) -> Ring:
        """An equal ring that also remembers `symbols`, which must agree with what it knows."""
        own = (*self.names, *self.parameters, *self.moduli) if symbols else ()
        symbols = {name: symbols[name] for name in own if name in symbols}
        if not self._agrees(symbols):
            raise RingMismatchError("the rings' names stand for different things")
        if symbols.keys() <= self._symbols.keys():
            return self
        ring = Ring._own(self._handle)
        ring._symbols = {**symbols, **self._symbols}
        return ring

    def _agrees(self, symbols: Mapping[str, Any]) -> bool:
        return all(
            (name == other) == (meaning == theirs)
            for name, meaning in self._symbols.items()
            for other, theirs in symbols.items()
        )

    def _joined(self, polys: Iterable[Poly]) -> Ring:
        """The ring for a result that depends on `polys`."""
        ring = self
        for poly in polys:
            if poly._ring is not ring and poly._ring._symbols:
                ring = ring._knowing(poly._ring._symbols)
        return ring

    @cached_property
    def field(self) -> str:
        """The field, with its modulus spelled out."""
        return text(lib.sfac_field_to_string, lib.sfac_ring_field(self._handle))

    @cached_property
    def field_kind(self) -> FieldKind:
        return FieldKind(lib.sfac_field_kind(lib.sfac_ring_field(self._handle)))

    @cached_property
    def characteristic(self) -> int:
        raw = make(
            "poly", lib.sfac_field_characteristic_constant, lib.sfac_ring_field(self._handle)
        )
        return sum(unpack(raw, NUMERATORS, lib.sfac_poly_term_count(raw)))

    @cached_property
    def moduli(self) -> Mapping[str, Poly]:
        """The field's generators, each with what defines it: a polynomial over Z in them all."""
        raw = lib.sfac_ring_field(self._handle)
        return MappingProxyType(
            {
                text(lib.sfac_field_generator_name, raw, i): adopt(
                    make("poly", lib.sfac_field_modulus, raw, i)
                )
                for i in range(lib.sfac_field_generator_count(raw))
            }
        )

    @property
    def generators(self) -> tuple[Poly, ...]:
        """The field's generators, as constants."""
        return tuple(
            Poly(self, make("poly", lib.sfac_poly_generator, self._handle, i))
            for i in range(len(self.moduli))
        )

    @cached_property
    def generator_degrees(self) -> tuple[int, ...]:
        """The degree of each generator over those before it."""
        raw = lib.sfac_ring_field(self._handle)
        return tuple(lib.sfac_field_generator_degree(raw, i) for i in range(len(self.moduli)))

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters, in a field of rational functions."""
        raw = lib.sfac_ring_field(self._handle)
        indices = range(lib.sfac_field_parameter_count(raw))
        return tuple(text(lib.sfac_field_parameter_name, raw, i) for i in indices)

    @cached_property
    def names(self) -> tuple[str, ...]:
        indices = range(lib.sfac_ring_variable_count(self._handle))
        return tuple(text(lib.sfac_ring_variable_name, self._handle, i) for i in indices)

    @cached_property
    def _degree(self) -> int:
        return int(lib.sfac_field_degree(lib.sfac_ring_field(self._handle)))

    @property
    def variables(self) -> tuple[Poly, ...]:
        return tuple(
            Poly(self, make("poly", lib.sfac_poly_variable, self._handle, i))
            for i in range(len(self.names))
        )

    def parse(self, text: str, options: Options | None = None) -> Poly:
        """Reads and expands a polynomial."""
        data = text.encode()
        return self._build(lib.sfac_poly_parse, self._handle, data, len(data), options=options)

    def constant(self, value: Coefficient) -> Poly:
        if isinstance(value, int) and value.bit_length() < 64:
            return Poly(self, make("poly", lib.sfac_poly_constant, self._handle, value))
        return self.monomial((0,) * len(self.names), value)

    @property
    def zero(self) -> Poly:
        return self.constant(0)

    @property
    def one(self) -> Poly:
        return self.constant(1)

    def monomial(self, exponents: Sequence[int], coefficient: Coefficient = 1) -> Poly:
        return self.from_terms([(exponents, coefficient)])

    def gcd_of(self, polys: Iterable[Poly | Coefficient], options: Options | None = None) -> Poly:
        """The greatest common divisor of any number of polynomials."""
        items = self._point(polys)
        arguments = self._handle, items, len(items)
        return self._joined(items.polys)._build(lib.sfac_poly_gcd_of, *arguments, options=options)

    def from_terms(
        self,
        terms: Mapping[Any, Coefficient] | Iterable[tuple[Sequence[int], Coefficient]],
        options: Options | None = None,
    ) -> Poly:
        """Sums terms, given in any order as exponents and a coefficient."""
        exponents, count = array("I"), 0
        coordinates: list[Rational] = []
        for monomial, coefficient in terms.items() if isinstance(terms, Mapping) else terms:
            parts = coefficient if isinstance(coefficient, tuple) else (coefficient,)
            self._append_exponents(monomial, exponents)
            if len(parts) > self._degree:
                raise InvalidArgumentError(f"too many coordinates for {self.field}")
            coordinates += parts + (0,) * (self._degree - len(parts))
            count += 1
        for coordinate in coordinates:
            if not isinstance(coordinate, (int, numbers.Rational)):
                raise TypeError(f"{coordinate!r} is neither an integer nor a fraction")
        return self._build(
            lib.sfac_poly_from_limbs,
            self._handle,
            count,
            lend(exponents),
            *pack(int(coordinate.numerator) for coordinate in coordinates),
            *pack(int(coordinate.denominator) for coordinate in coordinates),
            options=options,
            brief=count <= BRIEF,
        )

    def _append_exponents(self, monomial: Sequence[int], exponents: array[int]) -> None:
        if len(monomial) != len(self.names):
            raise InvalidArgumentError(f"{monomial} is not {len(self.names)} exponents")
        try:
            exponents.extend(monomial)
        except OverflowError:
            kind = InvalidArgumentError if min(monomial) < 0 else LimitError
            raise kind("an exponent must be from 0 to 2^32 - 1") from None

    def _index(self, name: str) -> int:
        if name not in self.names:
            raise InvalidArgumentError(f"{name!r} is not a variable of the ring")
        return self.names.index(name)

    def _build_each(
        self, count: int, function: Any, *arguments: object, options: Options | None
    ) -> list[Poly]:
        """Runs a function whose last parameters are `options`, `count` results and `error`."""
        outs = [own("poly") for _ in range(count)]
        run(lambda raw: call(function, *arguments, raw, *map(byref, outs)), options)
        return [Poly(self, out) for out in outs]

    def _build(
        self, function: Any, *arguments: object, options: Options | None, brief: bool = False
    ) -> Poly:
        return Poly(self, build("poly", function, *arguments, options=options, brief=brief))

    def _coerce(self, value: Poly | Coefficient) -> Poly:
        return value if isinstance(value, Poly) else self.constant(value)

    def _point(self, values: Iterable[Poly | Coefficient]) -> Any:
        """A C array of polynomials, which keeps them alive."""
        polys = [self._coerce(value) for value in values]
        point: Any = (c_void_p * len(polys))(*(poly._handle.value for poly in polys))
        point.polys = polys
        return point

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ring):
            return NotImplemented
        return bool(lib.sfac_ring_equal(self._handle, other._handle)) and self._agrees(
            other._symbols
        )

    def __hash__(self) -> int:
        return hash(self.names)

    def __repr__(self) -> str:
        return f"Ring({self.field!r}, {self.names!r})"

    def __reduce__(self) -> tuple[object, ...]:
        state = {"_symbols": dict(self._symbols)} if self._symbols else None
        return Ring, (self.field, self.names), state


def _field(name: str, options: Options | None) -> Handle:
    return build("field", lib.sfac_field_parse_with, c_string(name), options=options)


@total_ordering
class Poly:
    """A polynomial, made by a `Ring`. Operators also take integers and fractions; `/` is exact."""

    __slots__ = ("_handle", "_ring")

    def __init__(self, ring: Ring, handle: Handle) -> None:
        if not isinstance(handle, Handle):
            raise TypeError("make a Poly with Ring.parse, Ring.from_terms or Ring.variables")
        self._ring, self._handle = ring, handle

    @property
    def ring(self) -> Ring:
        return self._ring

    def terms(self) -> dict[Monomial, Coefficient]:
        """The nonzero terms in falling lex order. Residues are in 0 ... p - 1.

        A rational function has no coordinates: use `term`, or `numerator` and `denominator`.
        """
        count, n, k = len(self), len(self._ring.names), self._ring._degree
        exponents = array("I", [0]) * (count * n)
        call(lib.sfac_poly_exponents, self._handle, lend(exponents), len(exponents))
        tops, bottoms = (unpack(self._handle, p, count * k) for p in (NUMERATORS, DENOMINATORS))
        values = [a if b == 1 else Fraction(a, b) for a, b in zip(tops, bottoms, strict=True)]
        return {
            tuple(exponents[t * n : (t + 1) * n]): (
                tuple(values[t * k : (t + 1) * k]) if self._ring.moduli else values[t]
            )
            for t in range(count)
        }

    def term(self, index: int) -> tuple[Monomial, Poly]:
        """The exponents and the constant coefficient of one term. 0 leads, and -1 comes last."""
        exponents = array("I", [0]) * len(self._ring.names)
        arguments = self._handle, range(len(self))[index], lend(exponents), len(exponents)
        coefficient = Poly(self._ring, make("poly", lib.sfac_poly_term, *arguments))
        return tuple(exponents), coefficient

    def coefficient(self, monomial: Sequence[int]) -> Poly:
        """The coefficient of the monomial with these exponents, as a constant polynomial."""
        exponents = array("I")
        self._ring._append_exponents(monomial, exponents)
        arguments = self._handle, lend(exponents), len(exponents)
        return Poly(self._ring, make("poly", lib.sfac_poly_coefficient, *arguments))

    def coefficient_in(self, name: str, exponent: int, options: Options | None = None) -> Poly:
        """The coefficient of one power of a variable: a polynomial in the others."""
        arguments = self._handle, self._ring._index(name), unsigned("the exponent", exponent, 32)
        return self._ring._build(lib.sfac_poly_coefficient_in, *arguments, options=options)

    def coefficients_in(self, name: str, options: Options | None = None) -> dict[int, Poly]:
        """The nonzero coefficients of the powers of a variable, the highest first."""
        index = self._ring._index(name)
        room, count = min(len(self), self.degrees()[index] + 1), c_size_t()
        exponents, out = array("I", [0]) * room, (c_void_p * room)()

        def body(raw: Handle | None) -> list[Handle]:
            arrays = lend(exponents), out, room, byref(count)
            call(lib.sfac_poly_coefficients_in, self._handle, index, raw, *arrays)
            return [own("poly", address) for address in out[: count.value]]

        return {exponents[i]: Poly(self._ring, raw) for i, raw in enumerate(run(body, options))}

    def numerator(self) -> Poly:
        """It times its `denominator`, in a ring with the field's parameters as last variables."""
        return adopt(make("poly", lib.sfac_poly_numerator, self._handle), self._ring)

    def denominator(self) -> Poly:
        """The least common denominator in the parameters, in the ring of the `numerator`."""
        return adopt(make("poly", lib.sfac_poly_denominator, self._handle), self._ring)

    def total_degree(self) -> int:
        """0 for a constant and for zero."""
        return int(lib.sfac_poly_total_degree(self._handle))

    def degrees(self) -> tuple[int, ...]:
        """The degree in each variable."""
        degrees = array("I", [0]) * len(self._ring.names)
        call(lib.sfac_poly_degrees, self._handle, lend(degrees), len(degrees))
        return tuple(degrees)

    def factor(self, options: Options | None = None) -> Factorization:
        """The irreducible factorization, checked exactly. Zero is an error."""
        raw = build("factorization", lib.sfac_factor, self._handle, options=options)
        return read_factorization(self._ring, raw)

    def factor_absolutely(self, options: Options | None = None) -> AbsoluteFactorization:
        """One factor from each set of conjugates over the algebraic closure, checked exactly."""
        raw = build("absolute", lib.sfac_factor_absolutely, self._handle, options=options)
        return read_absolute(raw, lambda handle: adopt(handle, self._ring))

    def is_absolutely_irreducible(self, options: Options | None = None) -> bool:
        """Whether it is irreducible over the algebraic closure. Either answer is proved."""
        answer, test = c_bool(), lib.sfac_is_absolutely_irreducible
        run(lambda raw: call(test, self._handle, raw, byref(answer)), options)
        return answer.value

    def squarefree(self, options: Options | None = None) -> Factorization:
        """Coprime squarefree factors, one for each multiplicity. Zero is an error."""
        raw = build("factorization", lib.sfac_squarefree, self._handle, options=options)
        return read_factorization(self._ring, raw)

    def irreducibility(self, options: Options | None = None) -> Irreducibility:
        """Builds no factor. Constant factors do not count, and a constant is an error."""
        verdict, bound = c_int32(), c_double()
        test = lib.sfac_poly_irreducibility
        run(lambda raw: call(test, self._handle, raw, byref(verdict), byref(bound)), options)
        return Irreducibility(Verdict(verdict.value), bound.value)

    def is_irreducible(self, options: Options | None = None) -> bool:
        """True is a proof. False can be wrong, as rarely as `Options.error_bits` allows."""
        return self.irreducibility(options).verdict is Verdict.IRREDUCIBLE

    def pattern(self, options: Options | None = None) -> Pattern:
        """The factors' degrees and multiplicities, at the cost of the irreducibility test."""
        return read_pattern(build("pattern", lib.sfac_poly_pattern, self._handle, options=options))

    def gcd(self, other: Poly | Coefficient, options: Options | None = None) -> Poly:
        """The greatest common divisor. Over Z it includes the gcd of the contents."""
        return self._combine(lib.sfac_poly_gcd, self._ring._coerce(other), options)

    def gcd_with_cofactors(
        self, other: Poly | Coefficient, options: Options | None = None
    ) -> tuple[Poly, Poly, Poly]:
        """The gcd, then this polynomial and the other divided by it."""
        other = self._ring._coerce(other)
        gcd, left, right = self._ring._joined([other])._build_each(
            3, lib.sfac_poly_gcd_with_cofactors, self._handle, other._handle, options=options
        )
        return gcd, left, right

    def lcm(self, other: Poly | Coefficient, options: Options | None = None) -> Poly:
        return self._combine(lib.sfac_poly_lcm, self._ring._coerce(other), options)

    def split_content(
        self, name: str | None = None, options: Options | None = None
    ) -> tuple[Poly, Poly]:
        """The content, and the primitive part, which has the normal form of a factor.

        The content is a constant, or with a `name` a gcd of the coefficients in that variable.
        """
        function = lib.sfac_poly_split_content if name is None else lib.sfac_poly_split_content_in
        index = () if name is None else (self._ring._index(name),)
        content, rest = self._ring._build_each(2, function, self._handle, *index, options=options)
        return content, rest

    def newton_vertices(self, options: Options | None = None) -> list[Monomial]:
        """The vertices of the Newton polytope, in falling lex order."""
        n, count = len(self._ring.names), c_size_t()
        flat = array("I", [0]) * (len(self) * n)
        arrays = lend(flat), len(flat), byref(count)
        run(lambda raw: call(lib.sfac_poly_newton_vertices, self._handle, raw, *arrays), options)
        return [tuple(flat[i * n : (i + 1) * n]) for i in range(count.value)]

    def factor_term_bound(self, options: Options | None = None) -> int:
        """A proved bound on the number of terms of any divisor."""
        raw = build("string", lib.sfac_poly_factor_term_bound, self._handle, options=options)
        # `int` refuses long texts.
        return int(Decimal(string_at(raw).decode()))

    def mul(self, other: Poly | Coefficient, options: Options | None = None) -> Poly:
        """`*` under options."""
        other = self._ring._coerce(other)
        return self._combine(lib.sfac_poly_mul, other, options, len(self) * len(other) <= BRIEF)

    def div_exact(self, other: Poly | Coefficient, options: Options | None = None) -> Poly:
        """`/` under options."""
        return self._combine(lib.sfac_poly_div_exact, self._ring._coerce(other), options)

    def pow(self, exponent: int, options: Options | None = None) -> Poly:
        """`**` under options."""
        brief = len(self) <= 1 and exponent <= BRIEF
        arguments = self._handle, unsigned("the exponent", exponent)
        return self._ring._build(lib.sfac_poly_pow, *arguments, options=options, brief=brief)

    def derivative(self, name: str, options: Options | None = None) -> Poly:
        index = self._ring._index(name)
        return self._ring._build(lib.sfac_poly_derivative, self._handle, index, options=options)

    def evaluate(self, point: Iterable[Poly | Coefficient], options: Options | None = None) -> Poly:
        """The value, as a constant polynomial, at one constant for each variable."""
        at = self._ring._point(point)
        ring = self._ring._joined(at.polys)
        return ring._build(lib.sfac_poly_evaluate, self._handle, at, len(at), options=options)

    def substitute(
        self, values: Mapping[str, Poly | Coefficient], options: Options | None = None
    ) -> Poly:
        """Puts a value for each named variable, all at once. Numbers give a partial evaluation."""
        indices = (c_size_t * len(values))(*map(self._ring._index, values))
        items = self._ring._point(values.values())
        arguments = self._handle, indices, items, len(items)
        ring = self._ring._joined(items.polys)
        return ring._build(lib.sfac_poly_substitute, *arguments, options=options)

    def to_ring(self, ring: Ring, options: Options | None = None) -> Poly:
        """The same polynomial in another ring, matching variables and generators by name.

        Fractions are reduced modulo p, and residues are lifted to 0 ... p - 1.
        """
        handles = self._handle, ring._handle
        return ring._joined([self])._build(lib.sfac_poly_to_ring, *handles, options=options)

    def compose(
        self, ring: Ring, values: Iterable[Poly | Coefficient], options: Options | None = None
    ) -> Poly:
        """As `to_ring`, with a value for each variable, and then perhaps for each generator."""
        items = ring._point(values)
        arguments = self._handle, ring._handle, items, len(items)
        replaced = (*self._ring.names, *self._ring.moduli)[: len(items)]
        ring = ring._knowing({k: v for k, v in self._ring._symbols.items() if k not in replaced})
        return ring._joined(items.polys)._build(lib.sfac_poly_compose, *arguments, options=options)

    def _combine(
        self, function: Any, other: Poly, options: Options | None, brief: bool = False
    ) -> Poly:
        ring = self._ring if self._ring is other._ring else self._ring._joined([other])
        raw = build("poly", function, self._handle, other._handle, options=options, brief=brief)
        return Poly(ring, raw)

    def _sum(self, function: Any, other: Poly | Rational) -> Poly:
        other = self._ring._coerce(other)
        return self._combine(function, other, None, len(self) + len(other) <= BRIEF)

    def __add__(self, other: Poly | Rational) -> Poly:
        return self._sum(lib.sfac_poly_add, other) if _is_operand(other) else NotImplemented

    def __sub__(self, other: Poly | Rational) -> Poly:
        return self._sum(lib.sfac_poly_sub, other) if _is_operand(other) else NotImplemented

    def __mul__(self, other: Poly | Rational) -> Poly:
        return self.mul(other) if _is_operand(other) else NotImplemented

    def __truediv__(self, other: Poly | Rational) -> Poly:
        return self.div_exact(other) if _is_operand(other) else NotImplemented

    def __radd__(self, other: Rational) -> Poly:
        return self.__add__(other)

    def __rsub__(self, other: Rational) -> Poly:
        return self._ring.constant(other) - self if _is_operand(other) else NotImplemented

    def __rmul__(self, other: Rational) -> Poly:
        return self.__mul__(other)

    def __rtruediv__(self, other: Rational) -> Poly:
        return self._ring.constant(other) / self if _is_operand(other) else NotImplemented

    def __pow__(self, exponent: int) -> Poly:
        return self.pow(exponent) if isinstance(exponent, int) else NotImplemented

    def __neg__(self) -> Poly:
        brief = len(self) <= BRIEF
        return self._ring._build(lib.sfac_poly_neg, self._handle, options=None, brief=brief)

    def __len__(self) -> int:
        """The number of nonzero terms."""
        return int(lib.sfac_poly_term_count(self._handle))

    def _number(self) -> Rational | None:
        """The value of a constant that involves no generator and no parameter."""
        if self.total_degree() > 0:
            return None
        if self._ring.parameters:
            return self.numerator()._number() if self.denominator() == 1 else None
        value = next(iter(self.terms().values()), 0)
        if isinstance(value, tuple):
            return None if any(value[1:]) else value[0]
        return value

    def __eq__(self, other: object) -> bool:
        """A constant equals the number that `terms` gives for it."""
        if isinstance(other, Poly):
            return (
                bool(lib.sfac_poly_equal(self._handle, other._handle)) and self._ring == other._ring
            )
        return self._number() == other if _is_operand(other) else NotImplemented

    def __hash__(self) -> int:
        number = self._number()
        return hash(lib.sfac_poly_hash(self._handle) if number is None else number)

    def __lt__(self, other: Poly) -> bool:
        """A total order. Over Z and Q, `f < g` if `g - f` has a positive leading coefficient."""
        if not isinstance(other, Poly):
            return NotImplemented
        return bool(lib.sfac_poly_compare(self._handle, other._handle) < 0)

    def __sizeof__(self) -> int:
        return super().__sizeof__() + int(lib.sfac_poly_memory_size(self._handle))

    def __repr__(self) -> str:
        return text(lib.sfac_poly_to_string, self._handle)

    def __reduce__(self) -> tuple[object, ...]:
        if self._ring.parameters:
            return self._ring.parse, (repr(self),)
        return self._ring.from_terms, (self.terms(),)


def adopt(handle: Handle, like: Ring | None = None) -> Poly:
    """A polynomial whose ring is not yet known here. Its names mean what they do in `like`."""
    ring = Ring._own(own("ring", lib.sfac_ring_clone(lib.sfac_poly_ring(handle))))
    return Poly(ring._knowing(like._symbols) if like else ring, handle)


def _is_operand(value: object) -> bool:
    return isinstance(value, (Poly, int, numbers.Rational))


@dataclass(frozen=True)
class Factorization:
    """A constant unit times powers of distinct factors. Iterates over (factor, multiplicity)."""

    unit: Poly
    factors: tuple[tuple[Poly, int], ...]
    error_bound: float = field(compare=False)
    """On the probability of a wrong result: 0 except for a black box."""

    def __iter__(self) -> Iterator[tuple[Poly, int]]:
        return iter(self.factors)

    def __len__(self) -> int:
        return len(self.factors)

    def expand(self, options: Options | None = None) -> Poly:
        """The unit times the powers of the factors."""
        product = self.unit
        for factor, multiplicity in self.factors:
            product = product.mul(factor.pow(multiplicity, options), options)
        return product

    def __str__(self) -> str:
        """A product that parses back."""
        parts = [] if self.factors and self.unit == 1 else [(self.unit, 1)]
        return "*".join(
            (f"({base})" if " " in base else base) + (f"^{power}" if power > 1 else "")
            for base, power in ((str(poly), power) for poly, power in [*parts, *self.factors])
        )


def read_factorization(ring: Ring, raw: Handle) -> Factorization:
    handle, clone = HANDLES["poly"], lib.sfac_poly_clone
    factors = [
        (
            Poly(ring, handle(clone(lib.sfac_factorization_factor(raw, i)))),
            lib.sfac_factorization_multiplicity(raw, i),
        )
        for i in range(lib.sfac_factorization_count(raw))
    ]
    unit = Poly(ring, handle(clone(lib.sfac_factorization_unit(raw))))
    return Factorization(unit, tuple(factors), lib.sfac_factorization_error_bound(raw))
