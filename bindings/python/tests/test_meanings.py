"""What is different in another system stays different here."""

import pickle

import flint
import pytest
import sparsefac
import sympy
from sparsefac import Quotient, Ring, from_flint, from_sympy, to_flint, to_sympy
from sympy import CRootOf, Dummy, Poly, Symbol, cos, sin, sqrt

x, y = sympy.symbols("x y")
QUINTIC = y**5 - 4 * y + 2


def over(number):
    return Poly(x + number, x, domain=sympy.QQ.algebraic_field(number))


PAIRS = [
    sympy.symbols(r"\alpha \beta"),
    sympy.symbols("m_{12} m_{13}"),
    (Dummy("u"), Dummy("u")),
    (Symbol("u"), Symbol("u", positive=True)),
    (Symbol("v"), Symbol("v'")),
    (Poly(sin(x) + 1), Poly(cos(x) + 1)),
    (Poly(sin(Dummy("u")) + 1), Poly(sin(Dummy("u")) + 1)),
    (over(CRootOf(QUINTIC, 0)), over(CRootOf(QUINTIC, 1))),
    (over(sqrt(2)), over(-sqrt(2))),
]
OPERATIONS = [
    lambda f, g: f + g,
    lambda f, g: f - g,
    lambda f, g: f * g,
    lambda f, g: f / g,
    lambda f, g: f.gcd(g),
    lambda f, g: f.lcm(g),
    lambda f, g: f.gcd_with_cofactors(g),
    lambda f, g: f.ring.gcd_of([g]),
    lambda f, g: f.substitute({f.ring.names[0]: g}),
    lambda f, g: f.compose(f.ring, [g] * len(f.ring.names)),
    lambda f, g: f.evaluate([g.term(-1)[1]] * len(f.ring.names)),
    lambda f, g: f.factor().factors[0][0] * pickle.loads(pickle.dumps(g)),
    lambda f, g: Quotient(f, g),
    lambda f, g: Quotient(1, f) + Quotient(1, g),
    lambda f, g: Quotient(1, f).substitute({f.ring.names[0]: g}),
]


@pytest.mark.parametrize("pair", PAIRS, ids=str)
def test_different_things_do_not_mix(pair):
    f, g = map(from_sympy, pair)
    assert f != g and f.ring != g.ring and len({f, g}) == 2
    assert f == from_sympy(pair[0]) and to_sympy(f * from_sympy(pair[0])) == to_sympy(f**2)
    for operation in OPERATIONS:
        with pytest.raises(sparsefac.RingMismatchError):
            operation(f, g)
    with pytest.raises(sparsefac.Error):
        f.to_ring(g.ring)


@pytest.mark.parametrize(("a", "b"), PAIRS[:5], ids=str)
def test_they_meet_in_a_ring_that_has_both(a, b):
    ring = from_sympy(a * b).ring
    assert to_sympy(from_sympy(a + 1, ring) * from_sympy(b, ring)) == a * b + b


def test_a_made_up_name_is_nobody_elses():
    alpha, beta = PAIRS[0]
    assert to_sympy(from_sympy(beta).to_ring(from_sympy(alpha * beta).ring)) == beta
    assert from_sympy(alpha) != Ring("Q", "v").parse("v")
    f, g = (flint.fmpz_mpoly_ctx.get((name,), "lex").gen(0) for name in ("u'", "w'"))
    assert from_flint(f) != from_flint(g)


def test_what_the_caller_says_of_a_name_is_remembered():
    ring = Ring("Q", "v")
    f, g = (from_sympy(atom, ring, {"v": atom}) for atom in (sin(x), cos(x)))
    assert f != g and to_sympy(f + ring.one) == sin(x) + 1


def test_composition_keeps_the_generator():
    f, g = map(from_sympy, PAIRS[-2])
    plain = Ring(f.ring.field, "t")
    assert to_sympy(f.compose(plain, [0])) == CRootOf(QUINTIC, 0)
    with pytest.raises(sparsefac.RingMismatchError):
        f.compose(g.ring, [0])


@pytest.mark.parametrize("modulus", [4, 9, 6, 3**13])
@pytest.mark.parametrize(
    "call",
    [
        lambda n: from_flint(flint.nmod_poly([3, 6, 1], n)),
        lambda n: from_flint(flint.fmpz_mod_poly_ctx(n)([3, 6, 1])),
        lambda n: from_flint(flint.nmod_mpoly_ctx.get(("x",), modulus=n).gen(0)),
        lambda n: from_flint(flint.fmpz_mod_mpoly_ctx.get(("x",), modulus=n).gen(0)),
        lambda n: to_flint(Ring("GF(9)", "x").one, like=flint.nmod_poly([1], n)),
        lambda n: from_sympy(Poly(x**2 + 2 * x + 3, modulus=n)),
        lambda n: from_sympy(sympy.ring("x", sympy.GF(n))[1]),
        lambda n: sparsefac.factor(x**2 + 2 * x + 3, modulus=n),
        lambda n: sparsefac.factor_list(x**2 + y, domain=sympy.GF(n)[y]),
    ],
)
def test_residues_of_a_composite_are_no_field(call, modulus):
    with pytest.raises(sparsefac.InvalidFieldError, match="not a prime"):
        call(modulus)


@pytest.mark.parametrize(
    "text",
    [
        "x*x + 2*x + 1",
        "x*x*x + 8",
        "x*y*x + y",
        "x**2*x**3 - x*1*x**0",
        "2*3*x*x - 6 + x - x",
        "(x**2)**3 - y*y",
        "(x + 1)*(x + 1) - y*y",
        "x*x/4 - 1/9",
        "x*x*y/x + y",
    ],
)
def test_unevaluated_expressions(text):
    raw, evaluated = sympy.sympify(text, evaluate=False), sympy.sympify(text)
    assert from_sympy(raw) == from_sympy(evaluated)
    for gens, flags in ((), {}), ((x,), {}), ((), {"extension": [sqrt(2), sqrt(3)]}):
        assert sparsefac.factor(raw, *gens, **flags) == sympy.factor(text, *gens, **flags)
    assert sparsefac.factor_list(raw) == sympy.factor_list(text)


@pytest.mark.parametrize(
    "expression",
    [x * sin(x**2 + x), y + x * sin(x**2 + x), y * 2 ** (x**2 - 1), x * sin(y * cos(x**2 - 1))],
    ids=str,
)
def test_deep_reaches_inside_products(expression):
    assert sparsefac.factor(expression, deep=True) == sympy.factor(expression, deep=True)
