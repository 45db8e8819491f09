"""Small inputs of the kinds on which a factorizer is apt to stall, each with its true pattern.

No peer answers most of these, so each factor is irreducible by construction.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from random import Random

from flint import fmpz

import stalls_univariate
from algebra import Case, Pattern
from stalls_univariate import between, totient

LARGE_FIELDS = ["Z", "Z", "Q", "GF(32003)", f"GF({2**61 - 1})", "Q[a]/(a^2+1)"]


def names(count: int) -> list[str]:
    return [f"x{i + 1}" for i in range(count)]


def case(rng: Random, field: str, count: int, poly: str, pattern: Pattern) -> Case:
    """The variables are declared in any order."""
    return Case("", field, rng.sample(names(count), count), poly, sorted(pattern) or None)


def pair(rng: Random, field: str, count: int, polys: tuple[str, str], gcd: str) -> Case:
    return replace(case(rng, field, count, polys[0], []), other=polys[1], gcd=gcd)


def prime_below(n: int) -> int:
    return next(m for m in range(n - 1, 1, -1) if fmpz(m).is_prime())


def long_form(rng: Random, count: int) -> str:
    """A linear form with a coefficient that looks short modulo a prime near a power of two."""
    bits = rng.choice([50, 50, 50, 31, 62, 64])
    long = rng.choice([2**bits, prime_below(2**bits) + rng.randint(1, 9), 4**bits + 1])
    return f"(x1+{long}*x2+{'+'.join(names(count)[2:])}+{rng.randint(1, 9)})"


def separated(rng: Random, count: int, degree: int) -> str:
    """A sum of three or more polynomials in separate variables is irreducible."""
    powers = "+".join(f"{x}^{degree}" for x in names(count)[1:])
    return f"({rng.choice(['x1', '(x1-3)', '(x1+x2)'])}*x1^{degree}+{powers}+{rng.randint(1, 9)})"


def long_coefficient(rng: Random) -> Case:
    count, degree, high = rng.randint(4, 7), between(rng, 8, 60), between(rng, 100, 2000)
    cofactor = f"({separated(rng, count, degree)}+x{count + 1}^{high}+x{count + 1})"
    poly = f"{long_form(rng, count)}*{cofactor}"
    return case(rng, rng.choice(["Z", "Q"]), count + 1, poly, [(1, 1), (high, 1)])


def gcd_long_coefficient(rng: Random) -> Case:
    count = rng.randint(3, 8)
    common, cofactor = long_form(rng, count), separated(rng, count, between(rng, 10, 200))
    poly, other = f"{common}*{cofactor}*(x2-{rng.randint(1, 7)})", f"{common}*(x1+x2+5)"
    return pair(rng, rng.choice(["Z", "Q"]), count, (poly, other), common)


def long_partial_quotients(rng: Random) -> Case:
    count, e = rng.randint(4, 8), rng.choice([3, 4, 5, 6, 7, 9, 11])
    y = f"(x{count + 1}+{rng.randint(1, 3)})"
    poly = "*".join(f"({x}^{e}-{y}^{e})" for x in names(count))
    pattern = [(totient(d), 1) for d in range(1, e + 1) if e % d == 0] * count
    poly += f"*(1+{'+'.join(names(count + 1))})"
    return case(rng, rng.choice(["Z", "Q"]), count + 1, poly, [*pattern, (1, 1)])


def gcd_long_cofactor(rng: Random) -> Case:
    count = rng.randint(4, 8)
    poly = "*".join(f"({x}^{between(rng, 5, 40)}-1)" for x in names(count))
    common = "*".join(f"({x}-1)" for x in names(count))
    other = f"{common}*(3+{'+'.join(names(count))})"
    field = rng.choice(["Z", "Q", "GF(2)", "GF(7)", "GF(32003)"])
    return pair(rng, field, count, (poly, other), common)


def gcd_homogeneous(rng: Random) -> Case:
    count, shift, degree = rng.randint(2, 3), between(rng, 10, 10**6), between(rng, 50, 1500)
    last, power = f"x{count}", between(rng, 2, 80)
    common = f"(x1+2*{last})^{power}*(x1^{degree}+3*x2^{degree})"
    poly, other = f"x1^{shift}*{common}", f"{last}^{shift}*{common}*(x1-x2)"
    return pair(rng, rng.choice(["Z", "Q", "GF(101)", "GF(32003)"]), count, (poly, other), common)


def long_factors_modulo_one_prime(rng: Random) -> Case:
    """A difference of squares modulo the prime, whose factors there are exponentially long."""
    count, e = rng.randint(3, 6), rng.choice([5, 7, 9, 11, 13])
    high, low = ("*".join(f"({x}^{k}-1)^2" for x in names(count)) for k in (e, 1))
    prime = 2**50
    for _ in range(rng.choice([1, 1, 1, 2])):
        prime = prime_below(prime)
    return case(rng, "Z", count, f"{high}-{low}+{prime}*x1^{e}", [(2 * e * count, 1)])


def power_in_powers(rng: Random) -> Case:
    count, e = rng.randint(3, 6), rng.choice([2, 2, 3, 5])
    degree = between(rng, 100, 10**8)
    base = "+".join(f"{rng.randint(1, 9)}*{x}^{degree}" for x in names(count - 1))
    return case(rng, rng.choice(LARGE_FIELDS), count, f"({base}+x{count})^{e}", [(degree, e)])


def power_of_skew_trinomial(rng: Random) -> Case:
    """A triangle with an edge of coprime coordinates is no sum of polygons."""
    m, n, e = between(rng, 50, 10**6), between(rng, 50, 10**6), rng.choice([2, 2, 3, 4, 7])
    poly = f"(x1^{m}*x2+{rng.randint(1, 2)}*x1*x2^{n}+1)^{e}"
    return case(rng, rng.choice([*LARGE_FIELDS, "GF(3)"]), 2, poly, [(max(m, n) + 1, e)])


def inflated(rng: Random) -> Case:
    """Each is linear in one power, with coefficients that have a simple factor."""
    n = prime_below(between(rng, 40_000, 2**30))
    count, poly = rng.choice(
        [
            (2, f"x1^{n}*x2^{n}+{rng.randint(1, 9)}*x1^{n}+1"),
            (2, f"x1^{n}*x2^{n}+x1^{n}+2*x2^{n}+{rng.randint(3, 9)}"),
            (3, f"x1^{n}*x2^{n}+x1^{n}*x3^{n}+{rng.randint(1, 9)}*x2^{n}*x3^{n}"),
            (4, f"x1^{n}*x2^{n}+x2^{n}*x3^{n}+x3^{n}*x4^{n}+x4^{n}+x1^{n}"),
        ]
    )
    return case(rng, rng.choice(LARGE_FIELDS), count, poly, [(2 * n, 1)])


def inflated_generator(rng: Random) -> Case:
    """The generator's norm is a prime, so it is no power."""
    n, prime = between(rng, 200, 10**5), rng.choice([2, 3, 5, 7])
    return case(rng, f"Q[a]/(a^{rng.randint(2, 6)}-{prime})", 1, f"x1^{n}-a", [(n, 1)])


def multiplicity_past_a_power(rng: Random) -> Case:
    p, count = rng.choice([2, 2, 3, 3, 5, 7, 31]), rng.randint(2, 4)
    q = p ** max(1, int(math.log(between(rng, 200, 10**5), p)))
    form, e, other = [*names(count), "1"], rng.randint(1, 4), rng.randint(1, 3)
    poly = f"({'+'.join(f'{x}^{q}' for x in form)})*({'+'.join(form)})^{e}*(x1+x2^2)^{other}"
    return case(rng, f"GF({p})", count, poly, [(1, q + e), (2, other)])


def high_power_as_typed(rng: Random) -> Case:
    count = rng.randint(2, 4)
    e = between(rng, 10, {2: 2000, 3: 400, 4: 70}[count])
    form = "+".join(f"({rng.choice([1, 2, -1])})*{x}" for x in names(count))
    return case(rng, rng.choice(LARGE_FIELDS[:5]), count, f"({form})^{e}", [(1, e)])


MULTIVARIATE = [
    long_coefficient,
    gcd_long_coefficient,
    long_partial_quotients,
    gcd_long_cofactor,
    gcd_homogeneous,
    long_factors_modulo_one_prime,
    power_in_powers,
    power_of_skew_trinomial,
    inflated,
    inflated_generator,
    multiplicity_past_a_power,
    high_power_as_typed,
]
KINDS: dict[str, Callable[[Random], Case]] = {
    **{kind.__name__.replace("_", "-"): kind for kind in MULTIVARIATE},
    **stalls_univariate.KINDS,
}


def draw(kind: str, seed: int) -> Case:
    return replace(KINDS[kind](Random(f"{kind}/{seed}")), id=f"{kind}/{seed}")
