"""Holds `factor`, `cancel` and their kin to SymPy's own, and tests the conversions."""

import pickle
import random

import flint
import pytest
import sparsefac
import sympy
from sparsefac import Options, Ring, from_flint, from_sympy, to_flint, to_sympy
from sympy import GF, QQ, ZZ, Eq, I, Rational, cos, exp, log, pi, sin, sqrt

pytestmark = pytest.mark.filterwarnings("ignore:\\s*Ordered comparisons with modular integers")

x, y, z, t = sympy.symbols("x y z t")
p, n = sympy.Symbol("p", positive=True), sympy.Symbol("n", integer=True)
d, e = sympy.Dummy("x"), sympy.Dummy("x")
A = sympy.IndexedBase("A")
odd, prime, sine = sympy.Symbol(r"\alpha_{1, 2}"), sympy.Symbol("x'"), sympy.Symbol("sin")
g = sympy.Function("g")

CASES = [
    *((sympy.sympify(number), (), {}) for number in (0, 6, Rational(-2, 3), 1 + I, sqrt(2), pi)),
    *(
        (expression, (), {})
        for expression in [
            x,
            -x - 1,
            2 * x + 2,
            y**2 / 4 - x**2 / 9,
            6 * x**3 * y - 6 * x * y**3,
            (x + 1) * (x * y + x + y + 1) ** 2,
            (x + y) ** 3 - (x - z) ** 3,
            (x + 1) ** 2 - x**2 - 2 * x,
            (x + y) ** 2 - x**2 - 2 * x * y - 1,
            x**60 - 1,
            p**2 - x**2,
            x**2 - sympy.Symbol("x", real=True) ** 2,
            ((d - e) * (x + 2 * d)).expand(),
            A[0] ** 2 - A[1, n] ** 2,
            odd**3 - prime**3 * sine**3,
            sin(x) ** 2 - cos(x) ** 2,
            sin(x * (y + 1)) ** 2 - 1,
            exp(2 * x) - 1,
            exp(2 * x) - exp(-2 * x),
            exp(x + y) + exp(x) + exp(y) + 1,
            x * sqrt(x) - sqrt(x),
            2 ** (2 * x) - 1,
            log(x) ** 2 * pi**2 - g(x).diff(x) ** 2,
            x**2 + 2 * sqrt(2) * x + 2,
            x**2 + 2 * I * x - 1,
            ((2 * x + I * y + 1) * ((1 + I) * x + 3) * (3 * I * y + 2)).expand(),
            I * x**2 / 2 + I * y**2 / 2 + x + I * y,
            (x**2 - 1) / (x**2 + 4 * x + 4),
            1 / x - 1 / y,
            x / (x + 1) + y / (x**2 - 1) - 1,
            sqrt(4 * p**2 * x + 4 * p * x),
            sqrt(-2 * x**2 + 2),
            (2 - 2 * x**2) ** n,
            (x**2 - 1) ** y * 2**x,
            x**2 - 0.25,
            sympy.Sum(2 * x * t, (t, 1, n)) * (x**2 - 1),
        ]
    ),
    (x**2 * y - y**3, (x,), {}),
    (x**2 - y**2, (y, x), {}),
    (x**2 - y**2, (), {"wrt": y}),
    (x**2 - y**2, (x, y, z), {}),
    ((y**2 - 1) * x**2 - y**2 + 1, (x,), {}),
    (x**2 / y**2 - 1, (x,), {}),
    (x**2 - sqrt(2) * y, (x,), {}),
    (sin(x) ** 2 - y**2, (sin(x),), {}),
    (sin(x) ** 2 - x**2, (x,), {}),
    (x**2 - 2 * y**2, (), {"extension": sqrt(2)}),
    (3 * x**4 - 30 * x**2 + 3, (), {"extension": [sqrt(2), sqrt(3)]}),
    (x**3 - 2 * y**3, (), {"extension": 2 ** Rational(1, 3)}),
    (2 * x**2 + 4 * sqrt(2) * x * y + 4 * y**2, (), {"extension": True}),
    (x**2 + x + 1, (), {"domain": QQ.algebraic_field(sqrt(-3) / 5)}),
    (4 * x**2 + y**2, (), {"gaussian": True}),
    (x**4 - 1, (), {"extension": I}),
    (4 * x**2 + 9 * y**2, (), {"domain": "ZZ_I"}),
    (3 * x**6 + 4, (), {"modulus": 7}),
    (7 * x**2 + 14, (), {"modulus": 3}),
    (x**4 - 1, (), {"modulus": 13, "symmetric": False}),
    (x**2 + 1, (), {"modulus": 2**89 - 1}),
    (x**8 - x, (), {"domain": GF(2)}),
    (4 * x**2 - 1, (), {"domain": QQ}),
    (x**2 / 2 - 2, (), {"domain": "QQ"}),
    (t**2 * x**2 - t**2 + x + 1, (), {"domain": ZZ[t]}),
    (t**2 * x**2 - 1, (), {"domain": "QQ(t)"}),
    (x**2 - y, (), {"domain": "EX"}),
    (x**2 - sqrt(2), (), {"domain": ZZ}),
    (x**2 - 1, (), {"modulus": 7, "gaussian": True}),
    (x**2 - 1, (), {"colour": 7}),
    ((x**2 - 1) / (y**2 - 1), (), {"frac": True}),
    (x**2 / 2 - y**2 / 2, (), {"polys": True}),
    (x + 1 / x, (), {"fraction": False}),
    (sin(x**2 - 1) + 2 ** (x**2 + 2 * x + 1), (), {"deep": True}),
    (sympy.Poly(x**2 - 2, extension=sqrt(2)), (), {}),
    (sympy.Poly(x**2 + 1, modulus=5), (), {}),
    (sympy.Poly(x**2 + y**2), (y, x), {"gaussian": True}),
    (Eq(x**2 - 1, y**2 + y), (), {}),
    ((x + 1) * (x**2 + 2 * x + 1) * (x**2 + 3 * x + 2) ** 3 * (y + 1) ** 3, (), {}),
    ((2 * x + 2) * (x**2 + 2 * x + 1), (), {"polys": True}),
    (sympy.Matrix([[x**2 - 1, 2]]), (), {}),
    (x * sympy.Symbol("N", commutative=False) + x, (), {}),
    ("x**2 - 1", (), {}),
]


def outcome(function, expression, gens, flags):
    try:
        return function(expression, *gens, **flags)
    except (sympy.polys.polyerrors.BasePolynomialError, NotImplementedError) as error:
        return type(error)


def agree(expression, gens, flags, names=("factor", "factor_list", "sqf_list", "cancel")):
    for name in names:
        ours, theirs = (
            outcome(getattr(m, name), expression, gens, flags) for m in (sparsefac, sympy)
        )
        # Or else SymPy lacks the operation, or has nothing to compare with.
        assert ours == theirs or theirs is NotImplementedError, (name, expression, gens, flags)


@pytest.mark.parametrize(("expression", "gens", "flags"), CASES, ids=str)
def test_factor_agrees_with_sympy(expression, gens, flags):
    agree(expression, gens, flags)


@pytest.mark.parametrize(
    ("atoms", "gens", "flags"),
    [
        ([x, y, p, d], (), {}),
        ([x, A[0], sin(x), exp(x), 1 / y], (), {}),
        ([x, y, t], (y,), {}),
        ([x, y, I], (), {}),
        ([x, y, sqrt(2)], (), {"extension": sqrt(2)}),
        ([x, I], (), {"gaussian": True}),
        ([x], (), {"modulus": 11}),
    ],
    ids=str,
)
def test_random_products_agree_with_sympy(atoms, gens, flags):
    choose = random.Random(15)

    def term():
        number = Rational(choose.randint(-4, 4), choose.choice([1, 1, 2]))
        return number * sympy.Mul(*choose.choices(atoms, k=choose.randint(0, 2)))

    for _ in range(12):
        factors = [term() + term() + term() for _ in range(choose.randint(1, 2))]
        agree(sympy.Mul(*factors).expand(), gens, flags, ["factor", "factor_list"])


@pytest.mark.parametrize(
    ("atoms", "gens", "flags"),
    [
        ([x, y, p], (), {}),
        ([x, y, t], (y,), {}),
        ([x, y], (y, x), {}),
        ([x, A[0], sin(x), g(y, 1), log(y)], (), {}),
        ([x, exp(x), sqrt(y), pi], (), {}),
        ([x, y, I], (), {}),
        ([x, sqrt(2)], (), {"extension": sqrt(2)}),
        ([x, y], (), {"domain": QQ}),
        ([x, y], (), {"polys": True}),
        ([x, y], (), {"modulus": 11}),
    ],
    ids=str,
)
def test_random_quotients_agree_with_sympy(atoms, gens, flags):
    choose = random.Random(16)

    def term():
        number = Rational(choose.randint(-6, 6), choose.choice([1, 1, 1, 1, 1, 2, 3]))
        return number * sympy.Mul(*choose.choices(atoms, k=choose.randint(0, 2)))

    for _ in range(1 if "extension" in flags else 6):
        a, b, c = (term() + term() + term() for _ in range(3))
        f, h = (a * c).expand(), b * c
        for expression in f / h, a / h - 1 / f + term(), (f, h):
            agree(expression, gens, flags, ["cancel"])
        agree(f, (h, *gens), flags, ["gcd"])
        agree([f, h, c**2], gens, flags, ["gcd"])
        agree(f * c * term(), gens, flags, ["sqf_list"])


@pytest.mark.parametrize("name", ["cancel", "gcd", "gcd_list", "sqf", "factor"])
def test_the_inputs_of_sympys_own_tests(name, monkeypatch):
    """Runs one of SymPy's tests, comparing each call that it makes with ours."""
    from sympy.polys.tests import test_polytools

    compared = []

    def both(ours, theirs):
        def call(*arguments, **flags):
            expected = theirs(*arguments, **flags)
            assert ours(*arguments, **flags) == expected, (theirs, arguments, flags)
            compared.append(theirs)
            return expected

        return call

    for own in "cancel", "gcd", "sqf_list", "factor", "factor_list":
        monkeypatch.setattr(test_polytools, own, both(getattr(sparsefac, own), getattr(sympy, own)))
    monkeypatch.setattr(test_polytools, "gcd_list", both(sparsefac.gcd, sympy.gcd))
    getattr(test_polytools, f"test_{name}")()
    assert compared


def test_a_whole_expression_is_cancelled_here(monkeypatch):
    expression = (x**2 - y**2) / (2 * x + 2 * y) ** 2 + 1 / (y - x) - A[0] / 3
    expected = sympy.cancel(expression)
    for slow in "cancel", "sring":
        monkeypatch.delattr(sympy, slow)
    assert sparsefac.cancel(expression) == expected
    with pytest.raises(sparsefac.TimeLimitError):
        sparsefac.cancel(1 / (x + y + z + t + 1) ** 150 + 1, options=Options(timeout=0))


def test_a_pair_that_is_no_polynomial_is_left_to_sympy():
    agree((x * sin(x), x), (x,), {}, ["cancel"])


def test_factor_takes_containers():
    agree([x**2 - 1, (y**2 - y,)], (), {}, ["factor", "factor_list", "sqf_list"])


def test_a_high_power_is_not_expanded():
    agree(
        (x**2 + 4 * x + 4) ** 10000000 * (x**2 - 1), (), {}, ["factor", "factor_list", "sqf_list"]
    )


def test_factor_goes_beyond_sympy():
    assert sparsefac.factor(x**2 + y**2, modulus=5) == (x + 2 * y) * (x - 2 * y)
    assert sparsefac.factor(x**2000000 * y - y * z**2 + x**1000000 + z) == (x**1000000 + z) * (
        x**1000000 * y - y * z + 1
    )
    with pytest.raises(sparsefac.TimeLimitError):
        sparsefac.factor((x + y + z + t + 1) ** 150 + 1, options=Options(timeout=0))


@pytest.mark.parametrize(
    "expression",
    [(p - 1) * (p + x), (d - e) * (d + x), (A[0] - 1) * (A[1, n] + 1), (odd + 1) * (prime + sine)],
    ids=str,
)
def test_symbols_come_back(expression):
    f = from_sympy(expression.expand())
    for poly in f, pickle.loads(pickle.dumps(f)), f.ring.one * f, f.gcd(f):
        assert to_sympy(poly.factor()) in (expression, -expression, sympy.factor(expression))
    assert to_sympy(f) == expression.expand()


def test_symbols_come_back_from_a_given_ring():
    ring = Ring("Z", "p x")
    assert to_sympy(ring.one + from_sympy(p, ring) * from_sympy(d, ring)) == p * d + 1
    assert to_sympy(ring.parse("p")) == sympy.Symbol("p")


@pytest.mark.parametrize(
    "poly",
    [
        sympy.Poly(x**2 - 2 * y**2, extension=sqrt(2)),
        sympy.Poly(
            sympy.Symbol("a") ** 4 - 10 * sympy.Symbol("a") ** 2 + 1, extension=[sqrt(2), sqrt(3)]
        ),
        sympy.Poly(x**2 + y**2, gaussian=True),
        sympy.Poly(x**2 + 1, domain="ZZ_I"),
        sympy.Poly(x**2 - 2 * y**2, x, domain=QQ.algebraic_field(sqrt(2))[y]),
        sympy.Poly(x**2 + y**2, x, domain=sympy.QQ_I.frac_field(y)),
        sympy.Poly(sin(x) ** 2 - 2, extension=sqrt(2)),
    ],
    ids=str,
)
def test_a_poly_keeps_its_number_field(poly):
    result = from_sympy(poly).factor()
    assert len(result) == poly.degree() and to_sympy(result).expand() == poly.as_expr()


def test_a_poly_keeps_its_finite_field():
    _, u, v = sympy.ring("x y", GF(7))
    expected = Ring("GF(7)", "x y").parse("x^2 - 2*y^2")
    for domain, gens in (GF(7), (x, y)), (GF(7)[y], (x,)), (GF(7).frac_field(y), (x,)):
        assert from_sympy(sympy.Poly(x**2 - 2 * y**2, *gens, domain=domain)) == expected
    assert from_sympy(u**2 - 2 * v**2) == expected


@pytest.mark.parametrize(
    "variable",
    [
        flint.fmpz_mpoly_ctx.get(("u", "v'"), "degrevlex").gen(1),
        flint.fmpq_mpoly_ctx.get(("u", "v"), "lex").gen(0) / 3,
        flint.nmod_mpoly_ctx.get(("u", "v"), modulus=2**61 - 1).gen(0),
        flint.fmpz_mod_mpoly_ctx.get(("u",), modulus=2**127 - 1).gen(0),
        flint.fmpz_poly([0, 1]),
        flint.fmpq_poly([0, 1], 3),
        flint.nmod_poly([0, 1], 7),
        flint.fmpz_mod_poly_ctx(2**127 - 1)([0, 1]),
        flint.fq_default_poly_ctx(3, 2)([0, 1]),
    ],
    ids=lambda variable: type(variable).__name__,
)
def test_python_flint(variable):
    f = -(2**70) * (variable**2 + 1) * (variable - 3) ** 2
    ours = from_flint(f)
    assert to_flint(ours, like=f) == f and from_flint(f - f) == 0
    (unit, factors), (their_unit, theirs) = to_flint(ours.factor(), like=f), f.factor()
    assert unit == their_unit and sorted(factors, key=str) == sorted(theirs, key=str)
    if not ours.ring.moduli:
        assert from_flint(to_flint(ours)) == ours
    with pytest.raises(sparsefac.RingMismatchError):
        to_flint(Ring("GF(5)", ours.ring.names).one, like=f)
