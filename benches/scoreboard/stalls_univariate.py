"""Small inputs in one variable, of the kinds on which a factorizer is apt to stall."""

import math
from collections.abc import Callable
from random import Random

from flint import fmpz_mod_poly_ctx, fmpz_mpoly_ctx, fmpz_poly, nmod_poly

from algebra import Case

X = fmpz_poly([0, 1])
PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23]


def text(f: fmpz_poly | nmod_poly, variable: str) -> str:
    terms = [f"({c})*{variable}^{i}" for i, c in enumerate(f.coeffs()) if c != 0]
    return " + ".join(reversed(terms))


def case(kind: str, field: str, poly: str, degrees: list[int]) -> Case:
    """`degrees` are those of the factors, none of which is repeated."""
    return Case(kind, field, ["x"], poly, [(degree, 1) for degree in sorted(degrees)])


def number_field(modulus: fmpz_poly) -> str:
    return f"Q[a]/({text(modulus, 'a')})"


def between(rng: Random, low: int, high: int) -> int:
    """Uniform in the logarithm, so that most inputs are small."""
    return min(high, int(math.exp(rng.uniform(math.log(low), math.log(high + 1)))))


def sum_of_roots(squares: list[int], shift: int = 0) -> fmpz_poly:
    """The minimal polynomial of `shift` plus the square roots of distinct primes."""
    f = X - shift
    for square in squares:
        even, odd = fmpz_poly(0), fmpz_poly(0)
        for c in reversed(f.coeffs()):
            even, odd = even * X + odd * square + c, odd * X + even
        f = even * even - odd * odd * square
    return f


def many_modular_factors(rng: Random) -> Case:
    """Products of Swinnerton-Dyer polynomials, which split into quadratics modulo each prime."""
    shifts = rng.sample(range(-9, 10), rng.randint(1, 3))
    factors = [sum_of_roots(rng.sample(PRIMES, rng.randint(3, 7)), shift) for shift in shifts]
    product = math.prod(factors, start=fmpz_poly(1))
    return case("many-modular-factors", "Z", text(product, "x"), [g.degree() for g in factors])


def composed_sum(rng: Random) -> Case:
    """The resolvent whose roots are the sums of a root of each of several binomials."""
    ring = fmpz_mpoly_ctx.get(("x", "t"))
    x, t = ring.gens()
    f, degree = x, 1
    for prime in rng.sample(PRIMES, 5):
        n = rng.choice([2, 3, 3, 4, 5, 6])
        if degree * n <= 250:
            f, degree = f.compose(x - t, t).resultant(t**n - prime, "t"), degree * n
    # Real radicals of distinct primes are linearly independent (Besicovitch).
    return case("composed-sum", "Z", str(f), [degree])


def totient(n: int) -> int:
    return sum(math.gcd(n, k) == 1 for k in range(1, n + 1))


def cyclotomic_over_cyclotomic(rng: Random) -> Case:
    """Half of these are shifted, so that neither polynomial shows its kind."""
    while not 2 <= totient(order := between(rng, 5, 240)) <= 64:
        pass
    while totient(n := order * rng.randint(1, 4) // math.gcd(order, rng.randint(1, 6))) > 96:
        pass
    count = totient(math.gcd(n, order))
    shifts = rng.choice([(0, 0), (0, 0), (0, rng.randint(-2, 2)), (rng.choice([-1, 1]), 0)])
    if shifts[0] and totient(order) > 32:
        shifts = (0, 1)
    field = number_field(fmpz_poly.cyclotomic(order)(X + shifts[0]))
    poly = text(fmpz_poly.cyclotomic(n)(X + shifts[1]), "x")
    return case("cyclotomic-over-cyclotomic", field, poly, [totient(n) // count] * count)


def multiquadratic(rng: Random) -> Case:
    """Neither the field nor the polynomial has an inert prime."""
    ours, theirs = rng.sample(PRIMES[:7], rng.randint(1, 4)), PRIMES[:7]
    theirs = rng.sample(theirs, rng.randint(3, 7))
    count = 2 ** len(set(ours) & set(theirs))
    f = sum_of_roots(theirs, rng.randint(-2, 2))
    degrees = [f.degree() // count] * count
    return case("multiquadratic", number_field(sum_of_roots(ours)), text(f, "x"), degrees)


def many_roots(rng: Random) -> Case:
    """A product of distinct linear factors over a field of no special kind."""
    degree = between(rng, 2, 40)
    while True:
        modulus = fmpz_poly([*(rng.randint(-3, 3) for _ in range(degree)), rng.choice([1, 1, 2])])
        if [(g.degree(), e) for g, e in modulus.factor()[1]] == [(degree, 1)]:
            break
    count = between(rng, 2, min(60, 600 // degree))
    roots = {
        text(fmpz_poly([rng.randint(-9, 9) for _ in range(degree)]), "a") for _ in range(count)
    }
    poly = "*".join(f"(x - ({root or 0}))" for root in sorted(roots))
    return case("many-roots", number_field(modulus), poly, [1] * len(roots))


def irreducible(rng: Random, p: int, degree: int) -> nmod_poly:
    ring = fmpz_mod_poly_ctx(p)
    while True:
        coefficients = [*(rng.randrange(p) for _ in range(degree)), 1]
        if ring(coefficients).is_irreducible():
            return nmod_poly(coefficients, p)


def prime_field_input(rng: Random) -> Case:
    """An irreducible of degree n over GF(p) has gcd(n, k) factors over GF(p^k)."""
    p = rng.choice([2, 3, 5, 17, 409, 32003, 2**31 - 1, 2**61 - 1])
    part = between(rng, 2, 24)
    k = part * between(rng, 1, (200 if p < 2**15 else 96) // part)
    degrees = {rng.choice([part, 2 * part, between(rng, 1, 40)]) for _ in range(rng.randint(1, 2))}
    product = math.prod((irreducible(rng, p, n) for n in sorted(degrees)), start=nmod_poly([1], p))
    field = f"GF({p})[a]/({text(irreducible(rng, p, k), 'a')})"
    pattern = [n // math.gcd(n, k) for n in degrees for _ in range(math.gcd(n, k))]
    return case("prime-field-input", field, text(product, "x"), pattern)


def subfield_input(rng: Random) -> Case:
    """The same over a subfield: x is shifted by the trace of the generator to it."""
    p, s = rng.choice([2, 3, 7, 409, 65537]), rng.randint(2, 6)
    k, n = s * between(rng, 2, 160 // s), between(rng, 2, 16)
    modulus = irreducible(rng, p, k)
    conjugate, trace = nmod_poly([0, 1], p), nmod_poly([], p)
    for _ in range(k // s):
        conjugate, trace = conjugate.pow_mod(p**s, modulus), trace + conjugate
    poly = text(irreducible(rng, p, n), f"(x + {text(trace, 'a') or 0})")
    count = math.gcd(n, k)
    return case("subfield-input", f"GF({p})[a]/({text(modulus, 'a')})", poly, [n // count] * count)


KINDS: dict[str, Callable[[Random], Case]] = {
    "many-modular-factors": many_modular_factors,
    "composed-sum": composed_sum,
    "cyclotomic-over-cyclotomic": cyclotomic_over_cyclotomic,
    "multiquadratic": multiquadratic,
    "many-roots": many_roots,
    "prime-field-input": prime_field_input,
    "subfield-input": subfield_input,
}
