from types import SimpleNamespace

import pytest
import sympy
from sparsefac import Quotient, Ring, from_sympy

RING = Ring("Q", "x y")
x, y = RING.variables


def latex(value):
    return value._repr_latex_().removeprefix(r"$\displaystyle ").removesuffix("$")


def plain(value):
    shown = []
    value._repr_pretty_(SimpleNamespace(text=shown.append), False)
    return shown[0]


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (RING.zero, "0"),
        (x**10 * y / 2 - 3 * y - 1, r"\frac{1}{2} x^{10} y - 3 y - 1"),
        (
            Ring.for_text("Z", "x12^2*alpha*ep*a_b_c").monomial([1, 1, 1, 2]),
            r"\mathit{a\_b\_c} \alpha \mathit{ep} x_{12}^{2}",
        ),
        (Ring("Q(sqrt(2))", "x").parse("(1 + sqrt(2))*x"), r"(\sqrt{2} + 1) x"),
        (Quotient(x, y + 1), r"\frac{x}{y + 1}"),
        ((-2 * x**2 * (x + y) ** 3).factor(), r"-2 {x}^{2} {\left(x + y\right)}^{3}"),
        (Quotient(x, (y + 1) ** 2).factor(), r"\frac{x}{{\left(y + 1\right)}^{2}}"),
        ((x**2 + y**2).factor_absolutely(), r"\operatorname{N}_{a^{2} + 1}\left(x - a y\right)"),
        (from_sympy(sympy.Symbol(r"\beta_{12}") ** 2), r"{\beta_{12}}^{2}"),
    ],
    ids=str,
)
def test_values_show_as_mathematics(value, expected):
    assert latex(value) == expected and plain(value) == str(value)


def test_a_long_value_is_abbreviated():
    f = (x + y + 1) ** 40
    assert "811 more terms" in latex(f) and plain(f).startswith("x^40 + 40*x^39*y + ")
    for value in f, Quotient(f, x), (f + x).squarefree(), 7**100000 * x, (x**360 - 1).factor():
        assert len(latex(value)) < 4000 and len(plain(value)) < 4000
    assert plain(Ring("Q(s,t)", "x").parse("(s + t + 1)^30*x + 1")) == "(...)*x + 1"
