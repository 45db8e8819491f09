"""Families on which the quickest peer needs tenths of a second to seconds: where speed is felt."""

import math
from random import Random

import flint

from algebra import Poly, Ring
from families import (
    GF256,
    Builder,
    Family,
    PairBuilder,
    circulant,
    coefficient,
    dense,
    each_up_to,
    fateman,
    product,
    total_degree,
    vandermonde,
)
from workloads import (
    Dense,
    block,
    fixed,
    from_dense,
    full_product,
    overlapping,
    sharing,
    unbalanced,
)

P17, P31, P60 = "GF(65537)", f"GF({2**31 - 1})", f"GF({2**60 - 93})"
P256, P521 = f"GF({2**256 - 2**32 - 977})", f"GF({2**521 - 1})"
GF2_128, GF2_571 = "GF(2)[a]/(a^128+a^7+a^2+a+1)", "GF(2)[a]/(a^571+a^10+a^5+a^2+1)"
GF2_163, GF3_97 = "GF(2)[a]/(a^163+a^7+a^6+a^3+1)", "GF(3)[a]/(a^97+a^12+2)"


def line(ring: Ring, rng: Random, degree: int, bits: int) -> Dense:
    """A random polynomial in one variable, over Z or a prime field."""
    p = ring.field.characteristic
    if not p:
        return flint.fmpz_poly([coefficient(ring, rng, bits) for _ in range(degree + 1)])
    coefficients = [*(rng.randrange(p) for _ in range(degree)), 1]
    if p < 2**63:
        return flint.nmod_poly(coefficients, p)
    return flint.fmpz_mod_poly_ctx(p)(coefficients)


def lines(factors: int, degree: int, bits: int = 14) -> Builder:
    return lambda ring, rng: from_dense(
        ring, math.prod(line(ring, rng, degree, bits) for _ in range(factors))
    )


def line_pair(common: int, cofactor: int, bits: int = 14) -> PairBuilder:
    def build(ring: Ring, rng: Random) -> tuple[Poly, Poly]:
        g, first, second = (line(ring, rng, d, bits) for d in (common, cofactor, cofactor))
        return from_dense(ring, g * first), from_dense(ring, g * second)

    return build


def monic(degree: int) -> Builder:
    return lambda ring, rng: ring.gens[0] ** degree + dense(1, degree - 1)(ring, rng)


def typed(text: str) -> Builder:
    return lambda ring, _: ring.parse(text)


def even_circulant(ring: Ring, rng: Random) -> Poly:
    """The circulant determinant of order twice an odd number, from two of half that order."""
    x, n = ring.gens, len(ring.gens) // 2
    half = circulant(Ring("Z", ring.names[:n]), rng)
    sums = [x[i] + x[i + n] for i in range(n)]
    differences = [(-1) ** i * (x[i] - x[i + n]) for i in range(n)]
    return half.compose(*sums, ctx=ring.ctx) * half.compose(*differences, ctx=ring.ctx)


ONE_VARIABLE = [
    ("gf2-30000", "GF(2)", lines(1, 30000)),
    ("gf3-12000", "GF(3)", lines(1, 12000)),
    ("p17-8000", P17, lines(1, 8000)),
    ("p60-4000", P60, lines(1, 4000)),
    ("p256-700", P256, lines(1, 700)),
    ("p521-trinomial-500", P521, typed("x1^500+x1+1")),
    ("gf256-1200", GF256, monic(1200)),
    ("gf2^128-500", GF2_128, monic(500)),
    ("gf2^163-400", GF2_163, monic(400)),
    ("gf2^571-100", GF2_571, monic(100)),
    ("gf3^97-50", GF3_97, monic(50)),
    ("inflated-4096", "Z", typed("x1^4096-10*x1^2048+1")),
    ("swinnerton-dyer-9", "Z", fixed(lambda: flint.fmpz_poly.swinnerton_dyer(9))),
    ("z-2x1500", "Z", lines(2, 1500, 64)),
    ("z-4x40-10000-bit", "Z", lines(4, 40, 10000)),
    ("gcd-gf2-1000000", "GF(2)", line_pair(500000, 500000)),
    ("gcd-p60-200000", P60, line_pair(100000, 100000)),
    ("gcd-p256-20000", P256, line_pair(10000, 10000)),
    ("gcd-gf2^128-6000", GF2_128, sharing(monic(40), monic(6000))),
    ("gcd-z-3000-3000-bit", "Z", line_pair(1500, 1500, 1500)),
    ("gcd-z-60-100000-bit", "Z", line_pair(30, 30, 50000)),
]
SEVERAL_VARIABLES = [
    ("bi-p31-2x400", P31, 2, dense(2, 400)),
    ("bi-z-2x25-4000-bit", "Z", 2, dense(2, 25, 4000)),
    ("tri-p521-2x30", "GF(521)", 3, full_product(2, 30)),
    ("fateman-4-22", "Z", 4, fateman(22)),
    ("overlapping-large", "Z", 6, overlapping(4000, 13)),
    ("unbalanced-large", "Z", 8, unbalanced(8, 40000, each_up_to(12))),
    ("ten-factors", "Z", 6, product(10, 6, total_degree(0, 4), 6)),
    ("vandermonde-9", "Z", 9, vandermonde),
    ("gcd-bi-p31-400", P31, 2, sharing(dense(1, 400), dense(1, 400))),
    ("gcd-tri-z-50", "Z", 3, sharing(full_product(1, 50), full_product(1, 50))),
    ("gcd-5-variables-5000-bit", "Z", 5, sharing(block(100, 8, 5000), block(100, 8, 5000))),
]
LARGE = [
    *(Family("large-one", name, field, 1, 1, build) for name, field, build in ONE_VARIABLE),
    *(Family("large-many", name, field, n, 1, b) for name, field, n, b in SEVERAL_VARIABLES),
]
# Minutes each for a peer, so they are not part of `large`.
RECORDS = [
    Family("record", "circulant-14", "Z", 14, 1, even_circulant),
    Family(
        "record",
        "swinnerton-dyer-10",
        "Z",
        1,
        1,
        fixed(lambda: flint.fmpz_poly.swinnerton_dyer(10)),
    ),
]
