"""Rings, polynomials and what is found out about them."""

from __future__ import annotations

import enum
import numbers
from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from ctypes import byref, c_char_p, c_double, c_int32, c_void_p
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from ._errors import InvalidArgumentError, LimitError
from ._job import Options, build, run
from ._library import Handle, c_string, call, lib, make, text, unsigned
from ._limbs import DENOMINATORS, NUMERATORS, lend, pack, unpack

Rational: TypeAlias = int | Fraction
Coefficient: TypeAlias = Rational | tuple[Rational, ...]
"""A number; or, in a field with a generator a, the multipliers of 1, a, a^2 and so on."""
Monomial: TypeAlias = tuple[int, ...]

# Up to this many operations on terms take about as long as starting a thread.
BRIEF = 1000


class Ring:
    """The polynomials over a field in some variables, the first greatest in lex order.

    The field is "Z", "Q", "GF(7)", "GF(2^8)", "GF(2)[a]/(a^2+a+1)" or "Q[a]/(a^2-2)". The names are
    a sequence, or one string that spaces divide.
    """

    _handle: Handle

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

    @cached_property
    def field(self) -> str:
        """The field, with its modulus spelled out."""
        return text(lib.sfac_field_to_string, lib.sfac_ring_field(self._handle))

    @cached_property
    def generator(self) -> str | None:
        """The name of the field's generator, if it has one."""
        return text(lib.sfac_field_generator, lib.sfac_ring_field(self._handle)) or None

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
        return self.from_terms([((0,) * len(self.names), value)])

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
            if len(monomial) != len(self.names):
                raise InvalidArgumentError(f"{monomial} is not {len(self.names)} exponents")
            if len(parts) > self._degree:
                raise InvalidArgumentError(f"too many coordinates for {self.field}")
            try:
                exponents.extend(monomial)
            except OverflowError:
                kind = InvalidArgumentError if min(monomial) < 0 else LimitError
                raise kind("an exponent must be from 0 to 2^32 - 1") from None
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

    def _build(
        self, function: Any, *arguments: object, options: Options | None, brief: bool = False
    ) -> Poly:
        return Poly(self, build("poly", function, *arguments, options=options, brief=brief))

    def _coerce(self, value: Poly | Coefficient) -> Poly:
        return value if isinstance(value, Poly) else self.constant(value)

    def _point(self, values: Iterable[Poly | Coefficient]) -> Any:
        """A C array of constants, which keeps them alive."""
        constants = [self._coerce(value)._handle for value in values]
        point: Any = (c_void_p * len(constants))(*(handle.value for handle in constants))
        point.constants = constants
        return point

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ring):
            return NotImplemented
        return bool(lib.sfac_ring_equal(self._handle, other._handle))

    def __hash__(self) -> int:
        return hash(self.names)

    def __repr__(self) -> str:
        return f"Ring({self.field!r}, {self.names!r})"

    def __reduce__(self) -> tuple[object, ...]:
        return Ring, (self.field, self.names)


def _field(name: str, options: Options | None) -> Handle:
    return build("field", lib.sfac_field_parse_with, c_string(name), options=options)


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
        """The nonzero terms in falling lex order. Residues are in 0 ... p - 1."""
        count, n, k = len(self), len(self._ring.names), self._ring._degree
        exponents = array("I", [0]) * (count * n)
        call(lib.sfac_poly_exponents, self._handle, lend(exponents), len(exponents))
        tops, bottoms = (unpack(self._handle, p, count * k) for p in (NUMERATORS, DENOMINATORS))
        values = [a if b == 1 else Fraction(a, b) for a, b in zip(tops, bottoms, strict=True)]
        return {
            tuple(exponents[t * n : (t + 1) * n]): (
                tuple(values[t * k : (t + 1) * k]) if self._ring.generator else values[t]
            )
            for t in range(count)
        }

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
        if name not in self._ring.names:
            raise InvalidArgumentError(f"{name!r} is not a variable of the ring")
        index = self._ring.names.index(name)
        return self._ring._build(lib.sfac_poly_derivative, self._handle, index, options=options)

    def evaluate(self, point: Iterable[Poly | Coefficient], options: Options | None = None) -> Poly:
        """The value, as a constant polynomial, at one constant for each variable."""
        at = self._ring._point(point)
        return self._ring._build(lib.sfac_poly_evaluate, self._handle, at, len(at), options=options)

    def _combine(
        self, function: Any, other: Poly, options: Options | None, brief: bool = False
    ) -> Poly:
        handles = self._handle, other._handle
        return self._ring._build(function, *handles, options=options, brief=brief)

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
        """The value of a constant that does not involve the generator."""
        if self.total_degree() > 0:
            return None
        value = next(iter(self.terms().values()), 0)
        if isinstance(value, tuple):
            return None if any(value[1:]) else value[0]
        return value

    def __eq__(self, other: object) -> bool:
        """A constant equals the number that `terms` gives for it."""
        if isinstance(other, Poly):
            return bool(lib.sfac_poly_equal(self._handle, other._handle))
        return self._number() == other if _is_operand(other) else NotImplemented

    def __hash__(self) -> int:
        number = self._number()
        return hash(tuple(self.terms().items()) if number is None else number)

    def __repr__(self) -> str:
        return text(lib.sfac_poly_to_string, self._handle)

    def __reduce__(self) -> tuple[object, ...]:
        return self._ring.from_terms, (self.terms(),)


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

    def __str__(self) -> str:
        """A product that parses back."""
        parts = [] if self.factors and self.unit == 1 else [(self.unit, 1)]
        return "*".join(
            (f"({base})" if " " in base else base) + (f"^{power}" if power > 1 else "")
            for base, power in ((str(poly), power) for poly, power in [*parts, *self.factors])
        )


def read_factorization(ring: Ring, raw: Handle) -> Factorization:
    def keep(borrowed: int) -> Poly:
        return Poly(ring, Handle("poly", lib.sfac_poly_clone(borrowed)))

    factors = tuple(
        (keep(lib.sfac_factorization_factor(raw, i)), lib.sfac_factorization_multiplicity(raw, i))
        for i in range(lib.sfac_factorization_count(raw))
    )
    unit = keep(lib.sfac_factorization_unit(raw))
    return Factorization(unit, factors, lib.sfac_factorization_error_bound(raw))


class Verdict(enum.Enum):
    """The first two are proved."""

    IRREDUCIBLE = 1
    REDUCIBLE = 2
    PROBABLY_REDUCIBLE = 3


class Irreducibility(NamedTuple):
    verdict: Verdict
    error_bound: float

    def __bool__(self) -> bool:
        return self.verdict is Verdict.IRREDUCIBLE


@dataclass(frozen=True)
class Pattern:
    """The (total degree, multiplicity) of each distinct irreducible factor, in rising order."""

    entries: tuple[tuple[int, int], ...]
    error_bound: float = field(compare=False)


def read_pattern(raw: Handle | int) -> Pattern:
    entries = tuple(
        (lib.sfac_pattern_degree(raw, i), lib.sfac_pattern_multiplicity(raw, i))
        for i in range(lib.sfac_pattern_count(raw))
    )
    return Pattern(entries, lib.sfac_pattern_error_bound(raw))
