"""How values show in a notebook: as mathematics, and abbreviated if they are very long.

The work follows the size of what is shown, since only the terms at each end are printed.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any

from ._native import Poly, Ring

MOST_TERMS = 60
MOST_FACTORS = 24
MOST_DIGITS = 60
# A single coefficient can be a long sum, in generators or parameters.
MOST_CHARACTERS_OF_A_TERM = 200

GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau
    upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"""


class Mathematics:
    """A base for the values that are made of polynomials."""

    __slots__ = ()

    def _repr_latex_(self) -> str:
        return latex(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        pretty(self, printer, cycle)


def latex(value: Any) -> str:
    return rf"$\displaystyle {_shown(value, _Latex())}$"


def pretty(value: Any, printer: Any, _cycle: bool) -> None:
    """IPython's plain text, which a notebook stores beside the mathematics."""
    printer.text(_shown(value, _Plain()))


class _Plain:
    times = "*"

    def text(self, text: str, ring: Ring) -> str:
        return text

    def omitted(self, count: int, what: str) -> str:
        return f"<{count} more {what}>"

    def bracketed(self, inner: str) -> str:
        return f"({inner})"

    def power(self, base: str, exponent: int) -> str:
        return f"{base}^{exponent}"

    def quotient(self, above: str, below: str) -> str:
        return f"{above}/{below}"

    def operand(self, shown: str) -> str:
        """A sum or a product, as a side of a quotient."""
        return self.bracketed(shown)

    def norm(self, inner: str, ring: Ring) -> str:
        return f"norm({inner}, {ring.field})"


class _Latex(_Plain):
    times = " "

    def text(self, text: str, ring: Ring) -> str:
        names = [name for name in (*ring.names, *ring.parameters) if name in text]
        names += [name for name in ring._generator_names if "(" not in name]
        spelled = "".join(re.escape(name) + "|" for name in sorted(names, key=len, reverse=True))
        tokens = rf"sqrt\(([^()]*)\)|\^\(([^()]*)\)|\^(\d+)|(\d+)/(\d+)|{spelled}\d+|\*|\.\.\."

        def token(match: re.Match[str]) -> str:
            root, index, exponent, above, below = match.groups()
            if root:
                return rf"\sqrt{{{root}}}"
            if index or exponent:
                return f"^{{{index or exponent}}}"
            if above:
                return rf"\frac{{{above}}}{{{below}}}"
            if match[0] == "*":
                return r" \cdot " if text[match.end() :][:1].isdigit() else " "
            if match[0] == "...":
                return r"\ldots "
            return match[0] if match[0].isdigit() else _name(match[0], ring)

        return re.sub(tokens, token, text)

    def omitted(self, count: int, what: str) -> str:
        return rf"\langle\text{{{count} more {what}}}\rangle"

    def bracketed(self, inner: str) -> str:
        return rf"\left({inner}\right)"

    def power(self, base: str, exponent: int) -> str:
        return f"{{{base}}}^{{{exponent}}}"

    def quotient(self, above: str, below: str) -> str:
        return rf"\frac{{{above}}}{{{below}}}"

    def operand(self, shown: str) -> str:
        return shown

    def norm(self, inner: str, ring: Ring) -> str:
        modulus = list(ring.moduli.values())[-1]
        return rf"\operatorname{{N}}_{{{_sum(modulus, self, MOST_TERMS)}}}{self.bracketed(inner)}"


def _name(name: str, ring: Ring) -> str:
    if (meaning := ring._symbols.get(name)) is not None:
        import sympy

        shown = sympy.latex(meaning := sympy.sympify(meaning))
        return f"{{{shown}}}" if meaning.is_symbol else rf"\left({shown}\right)"
    indexed = re.fullmatch(r"([^\W\d_]+)(?:_?(\d+)|_([^\W_]+)|\[([^\W_]+(?:,[^\W_]+)*)\])", name)
    stem = indexed[1] if indexed else name
    if stem in GREEK.split():
        stem = "\\" + stem
    elif len(stem) > 1:
        stem = r"\mathit{" + re.sub(r"([_{}$%#&])", r"\\\1", stem) + "}"
    return f"{stem}_{{{indexed[indexed.lastindex or 0]}}}" if indexed else stem


def _abridged(
    count: int, most: int, what: str, item: Callable[[int], str], style: _Plain
) -> list[str]:
    if count <= most:
        return [item(index) for index in range(count)]
    first, last = range(most * 2 // 3), range(count - max(most // 6, 1), count)
    omitted = style.omitted(count - len(first) - len(last), what)
    return [*map(item, first), omitted, *map(item, last)]


def _sum(poly: Poly, style: _Plain, most: int) -> str:
    def term(index: int) -> str:
        exponents, coefficient = poly.term(index)
        monomial = poly.ring.monomial(exponents)
        text = str(coefficient * monomial)
        text = re.sub(rf"\d{{{MOST_DIGITS + 1},}}", lambda m: f"{m[0][:20]}...{m[0][-20:]}", text)
        if len(text) > MOST_CHARACTERS_OF_A_TERM + len(str(monomial)):
            text = "(...)" + (f"*{monomial}" if any(exponents) else "")
        return style.text(text, poly.ring)

    terms = _abridged(len(poly), most, "terms", term, style)
    return " + ".join(terms).replace(" + -", " - ") or "0"


def _product(unit: Poly, factors: Sequence[Sequence[Any]], style: _Plain) -> str:
    most = max(6, 3 * MOST_TERMS // max(3, len(factors)))

    def base(poly: Poly, raised: bool) -> str:
        shown = _sum(poly, style, most)
        is_bare = (
            len(poly) == 1 and " " not in str(poly) and not (raised and poly.total_degree() > 1)
        )
        return shown if is_bare else style.bracketed(shown)

    def power(index: int) -> str:
        factor, *conjugates, exponent = factors[index]
        if conjugates and conjugates[0] > 1:
            shown = style.norm(_sum(factor, style, most), factor.ring)
        else:
            shown = base(factor, abs(exponent) > 1)
        return style.power(shown, abs(exponent)) if abs(exponent) > 1 else shown

    powers = style.times.join(_abridged(len(factors), MOST_FACTORS, "factors", power, style))
    if not factors:
        return _sum(unit, style, most)
    if unit in (1, -1):
        return powers if unit == 1 else f"-{powers}"
    return base(unit, False) + style.times + powers


def _shown(value: Any, style: _Plain) -> str:
    if isinstance(value, Poly):
        return _sum(value, style, MOST_TERMS)
    if not hasattr(value, "factors"):
        above, below = (_sum(part, style, MOST_TERMS) for part in value.parts())
        is_whole = value.denominator == 1
        return above if is_whole else style.quotient(style.operand(above), style.operand(below))
    above = _product(value.unit, [entry for entry in value if entry[-1] > 0], style)
    if lower := [entry for entry in value if entry[-1] < 0]:
        below = _product(value.unit.ring.one, lower, style)
        is_bare_sum = len(lower) == len(value) and " " in str(value.unit)
        above = style.operand(above) if is_bare_sum else above
        return style.quotient(above, style.operand(below) if len(lower) > 1 else below)
    return above
