"""Runs only where Sage is installed. The README names the packages from PyPI that will do."""

import pickle

import pytest
import sparsefac
from sparsefac import Quotient, Ring, from_sage, to_sage

sage = pytest.importorskip("sage.all__sagemath_singular")
from sage.rings.number_field.number_field import CyclotomicField, NumberField, QuadraticField

GF, QQ, ZZ, PolynomialRing = sage.GF, sage.QQ, sage.ZZ, sage.PolynomialRing
T = PolynomialRing(QQ, "T").gen()
FIELDS = {
    "Z": lambda: ZZ,
    "Q": lambda: QQ,
    "GF(7)": lambda: GF(7),
    "Z/7": lambda: sage.Integers(7),
    "a long prime": lambda: GF(2**127 - 1),
    "GF(9)": lambda: GF(9, "w"),
    "GF(2^40)": lambda: GF(2**40, "b"),
    "a long extension": lambda: GF((1000003, 3), "x0"),
    "quadratic": lambda: QuadraticField(-1, "i"),
    "cyclotomic": lambda: CyclotomicField(5),
    "not monic": lambda: NumberField(3 * T**3 - T / 2 + 5, "a"),
    "a tower": lambda: NumberField([T**2 - 3, T**3 - 2], "a,b"),
    "Q(t)": lambda: PolynomialRing(QQ, "t").fraction_field(),
    "Z(s,t)": lambda: PolynomialRing(ZZ, "s,t").fraction_field(),
    "GF(9)(t)": lambda: PolynomialRing(GF(9, "w"), "t").fraction_field(),
}


@pytest.mark.parametrize("names", ["x", "y,x"])
@pytest.mark.parametrize("name", FIELDS)
def test_values_come_back_to_their_parent(name, names):
    field = FIELDS[name]()
    parent = PolynomialRing(field, names)
    c = field.gen() if field is ZZ else 1 / (field.gen() ** 2 + 2 * field.gen())
    x, y = parent.gens()[0], parent.gens()[-1]
    g, h = x + c * y**2 + 3, x**3 - c
    f = -5 * g**2 * h
    ours = from_sage(f)
    assert ours == -5 * from_sage(g) ** 2 * from_sage(h) and from_sage(parent.zero()) == 0
    for value in ours, pickle.loads(pickle.dumps(ours)), ours.ring.one * ours:
        assert to_sage(value) == f and to_sage(value).parent() is parent
    factors = to_sage(ours.factor())
    assert factors.value() == f and {factor.parent() for factor, _ in factors} == {parent}
    if names == "x" or name in ("Z", "Q", "GF(9)", "quadratic"):
        fraction = g / (5 * h**2)
        back = to_sage(from_sage(fraction))
        assert back == fraction and back.parent() is parent.fraction_field()
        assert to_sage(from_sage(fraction).factor()).value() == fraction


def test_the_modulus_is_sages():
    x = PolynomialRing(GF(9, "a"), "x").gen()
    assert len(from_sage(x**2 - x.base_ring().gen() - 1).factor()) == 2


def test_parents():
    f = Ring("Q", "x y").parse("x/2 + y")
    assert to_sage(f).parent() is PolynomialRing(QQ, "x,y") and from_sage(to_sage(f)) == f
    other = PolynomialRing(QQ, "u,v", order="lex")
    assert to_sage(f, other) == other.gen(0) / 2 + other.gen(1)
    with pytest.raises(sparsefac.RingMismatchError):
        to_sage(f, PolynomialRing(ZZ, "x,y"))
    with pytest.raises(sparsefac.InvalidFieldError):
        from_sage(PolynomialRing(sage.Integers(9), "x").gen())
    with pytest.raises(sparsefac.UnsupportedError):
        from_sage(PolynomialRing(sage.RDF, "x").gen())
    with pytest.raises(TypeError):
        from_sage(ZZ(2))


def test_sages_numbers():
    (x,) = Ring("Q", "x").variables
    assert ZZ(2) * x == x * ZZ(2) == x + x and x ** ZZ(2) == x * x and ZZ(10**30) + x == x + 10**30
    assert QQ((1, 2)) * x == x / ZZ(2) == x / 2 and ZZ(1) / Quotient(x) == Quotient(x) ** ZZ(-1)
    assert GF(7)(3) * Ring("GF(7)", "x").one == 3
    with pytest.raises(TypeError):
        x * GF(7)(3)
