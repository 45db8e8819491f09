"""The numbers of other libraries, and terms in bulk."""

import array
from decimal import Decimal
from fractions import Fraction

import flint
import gmpy2
import numpy
import pytest
import sparsefac
import sympy
from sparsefac import Options, Quotient, Ring

RING = Ring("Q", "x y")
x, y = RING.variables
BIG = -(3**100)


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        *(
            (kind(3), 3)
            for kind in (numpy.int8, numpy.uint64, gmpy2.mpz, sympy.Integer, flint.fmpz)
        ),
        *((kind(BIG), BIG) for kind in (gmpy2.mpz, sympy.Integer, flint.fmpz, Fraction)),
        *(
            (kind(BIG, 14), Fraction(BIG, 14))
            for kind in (gmpy2.mpq, sympy.Rational, flint.fmpq, sympy.QQ)
        ),
        *((n, n) for n in (2**63, -(2**63), -(2**63) - 1, 2**64 - 1, -(2**128))),
        (numpy.uint64(2**64 - 1), 2**64 - 1),
        (True, 1),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_number_works_wherever_ours_do(theirs, ours):
    f, q = x + y, Quotient(x, y)
    for use in (
        lambda n: (n * f, f * n, n + f, f - n, n - f, f / n, n / RING.one),
        lambda n: (n * q, q + n, n - q, n / q, Quotient(n, x), q.substitute({"x": n})),
        lambda n: (RING.constant(n), RING.monomial([1, 2], n), RING.from_terms({(1, 0): n})),
        lambda n: (f.evaluate([n, 1]), f.substitute({"y": n}), f.gcd(n), RING.constant(ours) == n),
        lambda n: Ring("Q(i)", "x").constant((1, n)),
    ):
        assert use(theirs) == use(ours)
    assert RING.constant(theirs).coefficients() == [ours]


@pytest.mark.parametrize("kind", [numpy.int32, gmpy2.mpz, sympy.Integer, flint.fmpz])
def test_an_integer_counts(kind):
    two = kind(2)
    assert x**two == RING.monomial([two, 0]) == x * x and Quotient(x) ** -two == Quotient(1, x * x)
    assert (x * x).coefficient_in("x", two) == 1 == (x * x).term(kind(0))[1]
    assert len((x * y).factor(Options(threads=two, seed=two, timeout=two * 30))) == 2


@pytest.mark.parametrize("residue", [flint.nmod(3, 7), flint.fmpz_mod_ctx(7)(3), sympy.GF(7)(3)])
def test_a_residue_needs_its_own_characteristic(residue):
    (u,) = Ring("GF(49)", "u").variables
    assert u * residue == 3 * u
    for field in "Z", "GF(5)":
        with pytest.raises(TypeError):
            Ring(field, "u").constant(residue)


@pytest.mark.parametrize(
    "value", [0.5, 2.0, numpy.float64(2), gmpy2.mpfr(2), sympy.Float(2), Decimal(2), "2", None]
)
def test_what_is_no_exact_number_is_refused(value):
    for use in lambda: x + value, lambda: RING.constant(value), lambda: Quotient(x) + value:
        with pytest.raises(TypeError):
            use()
    assert RING.constant(2) != value


def test_exponents_are_a_buffer_that_numpy_shares():
    f = (x + y / 2) ** 2 * x**70000
    view = f.exponents()
    rows = numpy.asarray(view)
    assert rows.dtype == numpy.uint32 and numpy.shares_memory(rows, numpy.asarray(view))
    assert dict(zip(map(tuple, rows.tolist()), f.coefficients(), strict=True)) == f.terms()
    for given in view, rows.astype(">i8"), numpy.asfortranarray(rows), rows.ravel(), rows.tolist():
        assert RING.from_arrays(given, f.coefficients()) == f
    assert RING.from_arrays(numpy.eye(2, dtype="i1")[::-1], numpy.array([3, 4])) == 4 * x + 3 * y
    assert RING.from_arrays(array.array("H", [1, 300]), [1]) == x * y**300
    assert numpy.asarray(RING.zero.exponents()).shape == (0, 2)
    for f in RING.zero, Ring("Z", []).one:
        assert f.ring.from_arrays(f.exponents(), f.coefficients()) == f


@pytest.mark.parametrize(
    ("error", "exponents"),
    [
        (sparsefac.InvalidArgumentError, numpy.array([[-1, 0]], dtype="i1")),
        (sparsefac.InvalidArgumentError, numpy.array([[1], [0]])),
        (sparsefac.InvalidArgumentError, [(1, 0), (0, 1)]),
        (sparsefac.InvalidArgumentError, [(-(2**70), 0)]),
        (sparsefac.LimitError, numpy.array([[2**32, 0]])),
        (TypeError, numpy.array([[1.0, 0.0]])),
        (TypeError, [(1.0, 0)]),
    ],
)
def test_exponents_are_checked(error, exponents):
    with pytest.raises(error):
        RING.from_arrays(exponents, [1])
