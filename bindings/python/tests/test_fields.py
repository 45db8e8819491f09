"""Towers, radicals, parameters and the algebraic closure."""

import pickle
from fractions import Fraction

import pytest
import sparsefac
import sympy
from sparsefac import FieldKind, Ring, from_sympy, to_sympy
from sympy import I, Rational, cbrt, exp, pi, sqrt

x, y, s, t, a, b = sympy.symbols("x y s t a b")


def test_terms_stay_in_the_generators():
    ring = Ring("Q(sqrt(2),sqrt(3),sqrt(6))", "x")
    assert list(ring.moduli) == ["sqrt(2)", "sqrt(3)", "sqrt(6)"]
    assert (ring.generator_degrees, ring.parameters) == ((2, 2, 1), ())
    f, _ = ring.parse("x^2 - 6").factor().factors[0]
    assert f == ring.variables[0] - ring.generators[2] == pickle.loads(pickle.dumps(f))
    assert f.terms() == {(1,): (1, 0, 0, 0), (0,): (0, 0, 0, -1)}


def test_parameters():
    ring = Ring("Q(s,t)", "x")
    assert (ring.field_kind, ring.parameters) == (FieldKind.FUNCTIONS, ("s", "t"))
    f = ring.parse("(s + 1)*(x^2/s^2 - 1/t^2)")
    assert f.denominator().terms() == {(0, 2, 2): 1} and len(f.numerator()) == 4
    assert f.numerator().to_ring(ring) / f.denominator().to_ring(ring) == f
    result = f.factor()
    assert [str(g) for g, _ in result] == ["t*x - s", "t*x + s"]
    assert result.expand() == ring.parse(str(result)) == pickle.loads(pickle.dumps(f)) == f
    assert ring.parse("t/(2*t)") == Fraction(1, 2) and ring.parse("1/t") != 1
    assert len({ring.parse("1/t"), ring.parse("s/(s*t)"), ring.one, 1}) == 2
    for refused in f.terms, f.factor_absolutely:
        with pytest.raises(sparsefac.UnsupportedError):
            refused()


def test_absolute_factors():
    ring = Ring("Z", "x y")
    result = ring.parse("3*(x^2 + y^2)^2*(x + 1)").factor_absolutely()
    assert str(result) == "3*(x + 1)*norm(x - a*y, Q[a]/(a^2 + 1))^2"
    assert result.unit == 3 and [entry[1:] for entry in result] == [(1, 1), (2, 2)]
    line = result.factors[1].factor
    assert line.ring.field == "Q[a]/(a^2 + 1)" and line.is_absolutely_irreducible()
    assert to_sympy(line, {"a": I}) == x - I * y and pickle.loads(pickle.dumps(result)) == result
    assert not ring.parse("x^2 + y^2").is_absolutely_irreducible()
    with pytest.raises(sparsefac.InvalidArgumentError):
        ring.one.is_absolutely_irreducible()


@pytest.mark.parametrize(
    ("field", "text", "expression"),
    [
        ("Q(sqrt(2),sqrt(3))", "x*sqrt(6) + y/sqrt(2)", x * sqrt(6) + y / sqrt(2)),
        ("Q(i,2^(1/3))", "i*x + 2^(2/3)*y", I * x + cbrt(4) * y),
        ("Q(sqrt(-3))", "x + sqrt(-3)", x + sqrt(-3)),
        ("Q(sqrt(-3),sqrt(2))", "x + sqrt(-6)", x + sqrt(-6)),
        ("CyclotomicField(5)", "x + zeta5^2", x + exp(4 * pi * I / 5)),
        ("Q[a,b]/(a^2-3,b^2-a)", "a*b*x + b", a * b * x + b),
        ("Q[i]/(i^2+1)", "i*x", sympy.Symbol("i") * x),
        ("GF(7)(i)", "x + i", x + I),
        ("Q(i)(s,t)", "x/(t + i) + s*y", (x + s * t * y + I * s * y) / (t + I)),
    ],
    ids=str,
)
def test_sympy_converts_each_field(field, text, expression):
    f = Ring(field, "x y").parse(text)
    assert from_sympy(expression, f.ring) == f and to_sympy(f) == expression


@pytest.mark.parametrize("number", [sqrt(5), pi, a, sympy.Float(0.5), sqrt(1 + sqrt(2))], ids=str)
def test_a_number_outside_the_field_is_refused(number):
    with pytest.raises(sparsefac.InvalidArgumentError, match="not a coefficient"):
        from_sympy(x + number, Ring("Q(sqrt(2),sqrt(3))", "x"))


@pytest.mark.parametrize(
    ("expression", "extension"),
    [
        (x**4 - 10 * x**2 * y**2 + y**4, [sqrt(2), sqrt(3)]),
        (((1 + sqrt(2)) * (x + I * y) * (x * sqrt(2) - 1)).expand(), [sqrt(2), I]),
        ((x**2 + 6) / (x**2 - 2), (sqrt(8), sqrt(-3))),
        (x**2 - 4, [sqrt(Rational(1, 2)), 2]),
        (sqrt(5) * (x**2 - 2) + x**2 - 2, [sqrt(2), sqrt(3)]),
        (x**3 - 2, [cbrt(2), sqrt(-3)]),
    ],
    ids=str,
)
def test_several_generators_agree_with_sympy(expression, extension):
    for name in "factor", "factor_list":
        if name == "factor" or expression.is_polynomial():
            ours, theirs = (getattr(module, name) for module in (sparsefac, sympy))
            assert ours(expression, extension=extension) == theirs(expression, extension=extension)


def test_many_square_roots_need_no_primitive_element():
    roots = [sqrt(p) for p in (2, 3, 5, 7)]
    lines = [x - sqrt(210) * y, x + sqrt(210) * y]
    assert sparsefac.factor(x**2 - 210 * y**2, extension=roots) == lines[0] * lines[1]
    listed = sparsefac.factor_list(2 * x**2 - 420 * y**2, extension=roots)
    assert listed == (2, [(line, 1) for line in lines])
