import copy
import pickle
from fractions import Fraction

import pytest
import sparsefac
import sympy
from sparsefac import Options, Quotient, Ring, from_sympy, read, to_sympy

u, v = sympy.symbols("x y")


@pytest.mark.parametrize("field", ["Z", "Q", "GF(7)", "Q(i)", "Q(t)"])
def test_operators(field):
    ring = Ring(field, "x y")
    x, y = ring.variables
    p, q = Quotient(x**2 - y**2, 2 * x * y + 2 * y**2), Quotient(1, x - y)
    assert p == Quotient(x - y, 2 * y) and p.ring == ring == p.numerator.ring
    assert p * q == Quotient(1, 2 * y) == 1 / (2 * Quotient(y)) and p / p == 1
    assert q + q - q == q == -(q * -1) == +q and not q - q and q != p
    assert x - q == Quotient(x * x - x * y - 1, x - y) and x / q == x * (x - y) == q**-1 * x
    assert q**2 == -q.derivative("x") and q**0 == 1 and q * Fraction(1, 2) == q / 2
    assert p.substitute({"x": 3 * y}) == 1 and p.factor().expand().to_ring(ring) == p
    assert len({p, pickle.loads(pickle.dumps(p)), copy.deepcopy(p), p * q / q}) == 1
    assert len({Quotient(x * y, y), x}) == len({Quotient(x, x), 1}) == 1


def test_over_z_the_parts_are_over_z():
    x, y = Ring("Z", "x y").variables
    half = Quotient(-3 * x, -6 * y)
    assert half.parts() == (x, 2 * y) and repr(half) == "(x)/(2*y)"
    assert {half * y / x} == {Fraction(1, 2)} and read(repr(half))[0] == half.to_ring(
        Ring("Q", "x y")
    )
    assert list((4 * half).factor()) == [(x, 1), (y, -1)] and half.factor().unit == Fraction(1, 2)
    assert read("x/y", "Z")[0] == 2 * half


def test_a_fraction_can_be_substituted():
    x, y = Ring("Q", "x y").variables
    assert Quotient(x, x + 1).substitute({"x": Quotient(1, y)}) == Quotient(1, y + 1)


def test_errors():
    x, y = Ring("Q", "x y").variables
    q = Quotient(x, y)
    for call in lambda: q / 0, lambda: (q - q) ** -1, lambda: q.substitute({"y": 0}):
        with pytest.raises(sparsefac.InvalidArgumentError):
            call()
    for other in Ring("Z", "x y"), Ring("Q", "x"):
        with pytest.raises(sparsefac.RingMismatchError):
            q + other.one
    with pytest.raises(sparsefac.TimeLimitError):
        (q + x + y + 1).pow(10**4, Options(timeout=0))


def test_sympy():
    expression = (u**2 - 1) / (2 * u * v + 2 * v) + 1 / v**2
    q = from_sympy(expression)
    assert q == read("(x*y - y + 2)/(2*y^2)")[0] == from_sympy(to_sympy(q))
    for expression in (u**2 - 1) / (3 * v + 3) ** 2, 2 / (u + 1), (u + 1) / (2 * v), -1 / u:
        factored = to_sympy(from_sympy(expression).factor())
        assert factored == sympy.factor(expression) and from_sympy(factored) == from_sympy(
            expression
        )
    assert from_sympy((u**2 - 1) / (u - 1)) == from_sympy(u + 1)
    assert from_sympy(sympy.Poly(u / v + 1, u)) == from_sympy(u / v + 1)
    _, a, b = sympy.field("x y", sympy.GF(5))
    assert from_sympy(a / (2 * b)) == read("3*x/y", "GF(5)")[0]
    assert (
        from_sympy(u / (v + sympy.sqrt(2)), Ring("Q(sqrt(2))", "x y")) == read("x/(y+sqrt(2))")[0]
    )
