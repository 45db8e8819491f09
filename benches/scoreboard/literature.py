"""Families from published benchmarks and from the fields in which factors and gcds are needed."""

import math
from collections.abc import Callable
from functools import cache
from itertools import combinations, pairwise
from random import Random

import flint
from flint import fmpz_poly

from algebra import Poly, Ring
from everyday import P31
from families import (
    P62,
    P255,
    ZETA7,
    Builder,
    Family,
    PairBuilder,
    coefficient,
    determinant,
    on_support,
    vandermonde,
)
from workloads import Dense, from_dense, narrowed, widened

Edges = tuple[tuple[int, int], ...]
Pair = tuple[Poly, Poly]

P160 = f"GF({2**160 - 2**31 - 1})"
GF2_103 = "GF(2)[a]/(a^103+a^9+1)"
COS16 = "Q[a]/(a^8-8*a^6+20*a^4-16*a^2+2)"  # a = 2 cos(pi / 16)


def lowest_terms(numerator: Poly, denominator: Poly) -> Pair:
    """A fraction with the common factor cancelled."""
    g = numerator.gcd(denominator)
    return numerator / g, denominator / g


def shoup(degree: int) -> Builder:
    """Shoup's benchmark for large prime fields: each coefficient is the last squared, plus 1."""

    def build(ring: Ring, _: Random) -> Poly:
        coefficients = [1]
        for _step in range(degree):
            coefficients.append((coefficients[-1] ** 2 + 1) % ring.field.characteristic)
        return ring.ctx.from_dict({(degree - i,): c for i, c in enumerate(coefficients)})

    return build


def hidden_field_equation(log_degree: int) -> Builder:
    """The central polynomial of Patarin's HFE less a message, whose roots a signer needs."""

    def build(ring: Ring, rng: Random) -> Poly:
        linear = [2**i for i in range(log_degree + 1)]
        exponents = [0, *linear, *(i + j for i, j in combinations(linear[:-1], 2))]
        lower = on_support(ring, rng, [[e] for e in exponents], 1)
        return ring.gens[0] ** (2**log_degree + 1) + lower

    return build


def modular_diagonal(level: int) -> Builder:
    """The modular polynomial of prime level at (x, x): Kronecker's product of class polynomials."""

    def build(ring: Ring, _: Random) -> Poly:
        traces = {  # a trace for each order that has an element of this norm
            (t**2 - 4 * level) // conductor**2: t
            for t in range(math.isqrt(4 * level) + 1)
            for conductor in range(1, math.isqrt(4 * level) + 1)
            if (t**2 - 4 * level) % conductor**2 == 0
        }
        classes: list[Dense] = [
            fmpz_poly.hilbert_class_poly(d) ** (2 if t else 1)
            for d, t in traces.items()
            if d % 4 < 2
        ]
        return -from_dense(ring, math.prod(classes))

    return build


def gosper_resultant(count: int) -> Builder:
    """The resultant of f(t) and g(t + x), whose integer roots Gosper's algorithm looks for."""

    def build(ring: Ring, rng: Random) -> Poly:
        wide = widened(ring, 1)
        x, t = wide.gens
        pool = [
            rng.randint(1, 4) * t**d + sum(coefficient(ring, rng, 3) * t**i for i in range(d))
            for d in rng.choices((1, 2, 3), k=count)
        ]
        shifted = [g.compose(x, t + x + rng.randint(-20, 20)) for g in pool]
        return narrowed(ring, wide.product([f.resultant(g, "t0") for f in pool for g in shifted]))

    return build


def guruswami_sudan(length: int, degree: int, messages: int, multiplicity: int) -> Builder:
    """The Guruswami-Sudan interpolation polynomial of a word near several Reed-Solomon words."""

    def build(ring: Ring, rng: Random) -> Poly:
        p = ring.field.characteristic
        sent: list[Dense] = [
            flint.nmod_poly([rng.randrange(p) for _ in range(degree + 1)], p)
            for _ in range(messages)
        ]
        points = [(x, int(sent[x % (messages + 1) - 1](x))) for x in range(1, length + 1)]
        points = [(x, y if x % (messages + 1) else rng.randrange(p)) for x, y in points]
        orders = [(r, s) for r in range(multiplicity) for s in range(multiplicity - r)]
        monomials: list[tuple[int, int]] = []
        weight = 0
        while len(monomials) <= length * len(orders):
            monomials += [(weight - degree * j, j) for j in range(weight // degree + 1)]
            weight += 1

        def derivatives(value: int, order: int) -> list[int]:
            return [math.comb(i, order) * pow(value, max(i - order, 0), p) for i in range(weight)]

        tables = ((derivatives(x, r), derivatives(y, s)) for x, y in points for r, s in orders)
        rows = [[u[i] * v[j] % p for i, j in monomials] for u, v in tables]
        kernel = flint.nmod_mat(rows, p).nullspace()[0]
        return ring.ctx.from_dict({e: int(kernel[k, 0]) for k, e in enumerate(monomials)})

    return build


def summation_polynomial(ring: Ring, rng: Random) -> Poly:
    """Semaev's fifth summation polynomial of a random curve, with a repeated argument."""
    wide = widened(ring, 2)
    x, y, z, w, s, t = wide.gens
    a, b = (coefficient(ring, rng, 8) for _ in "ab")

    def third(u: Poly, v: Poly, r: Poly) -> Poly:
        middle = (u + v) * (u * v + a) + 2 * b
        return (u - v) ** 2 * r**2 - 2 * middle * r + (u * v - a) ** 2 - 4 * b * (u + v)

    fourth = third(x, y, s).resultant(third(z, t, s), "t0")
    # The resultant is taken at degree 2, though the repeated argument lowers the degree to 1.
    leading = third(x, y, z) ** 2
    return narrowed(ring, leading * fourth.resultant(third(w, w, t), "t1"))


def kasami_curve(k: int) -> Builder:
    """The curve that decides whether a Kasami power is almost perfect nonlinear."""

    def build(ring: Ring, _: Random) -> Poly:
        (x, y), t = ring.gens, 4**k - 2**k + 1
        return (x**t + y**t + 1 + ring.power(x + y + 1, t)) / ((x + y) * (x + 1) * (y + 1))

    return build


def carlitz_torsion(degree: int) -> Builder:
    """A torsion polynomial of the Carlitz module: the function field analogue of x^n - 1."""

    def build(ring: Ring, rng: Random) -> Poly:
        (x, t), p = ring.gens, ring.field.characteristic
        f = x
        for _ in range(degree):
            f = ring.power(f, p) + (t + rng.randrange(p)) * f
        return f

    return build


def dickson_sum(degree: int) -> Builder:
    """D(x) + D(y) for a Dickson polynomial: Davenport, Lewis and Schinzel's product of conics."""

    def build(ring: Ring, rng: Random) -> Poly:
        parameter = rng.randint(1, 5)

        def dickson(x: Poly) -> Poly:
            before, f = 2 * x**0, x
            for _ in range(degree - 1):
                before, f = f, x * f - parameter * before
            return f

        return sum(map(dickson, ring.gens))

    return build


def klein_lines(ring: Ring, _: Random) -> Poly:
    """The invariant of degree 21 of Klein's quartic: the mirrors of its reflection group."""
    x, y, z = ring.gens
    quartic = x**3 * y + y**3 * z + z**3 * x
    second = [[quartic.derivative(i).derivative(j) for j in range(3)] for i in range(3)]
    sextic = determinant(ring, lambda i, j: second[i][j], 3) / 54
    gradient = [sextic.derivative(i) for i in range(3)]
    bordered = [*([*row, g] for row, g in zip(second, gradient, strict=True)), [*gradient, 0]]
    invariants = [quartic, sextic, determinant(ring, lambda i, j: bordered[i][j], 4) / 9]
    return determinant(ring, lambda i, j: invariants[i].derivative(j), 3) / 14


def tutte(blocks: int, vertices: int, size: int) -> Builder:
    """The Tutte polynomial of a graph with cut vertices, which has a factor for each block."""

    def build(ring: Ring, rng: Random) -> Poly:
        x, y = ring.gens

        @cache
        def potts(edges: Edges) -> Poly:
            """The sum over subsets of the edges of (x - 1)^(components - 1) (y - 1)^nullity."""
            if not edges:
                return (x - 1) ** (vertices - 1)
            (u, v), rest = edges[-1], edges[:-1]
            if u == v:
                return y * potts(rest)
            merged = (sorted((u if w == v else w for w in e), reverse=True) for e in rest)
            contracted = tuple((i, j) for j, i in sorted(merged))
            return potts(rest) + potts(contracted) / (x - 1)

        def block() -> Poly:
            cycle = [*pairwise(range(vertices)), (0, vertices - 1)]
            chords = [e for e in combinations(range(vertices), 2) if e not in cycle]
            edges = sorted(cycle + rng.sample(chords, size - vertices), key=max)
            return potts(tuple(edges))

        return ring.product([block() for _ in range(blocks)])

    return build


def spin_chain(sites: int) -> Builder:
    """The characteristic polynomial of a Heisenberg XXZ ring, in the energy and the anisotropy."""

    def build(ring: Ring, _: Random) -> Poly:
        states = [s for s in range(2**sites) if s.bit_count() == sites // 2]
        bonds = [1 << i | 1 << (i + 1) % sites for i in range(sites)]
        hops = [{s ^ b for b in bonds if (s & b).bit_count() == 1} for s in states]

        def spectrum(anisotropy: int) -> Poly:
            rows = [
                [anisotropy * (len(near) // 2) if s == t else int(t in near) for t in states]
                for s, near in zip(states, hops, strict=True)
            ]
            return from_dense(ring, flint.fmpz_mat(rows).charpoly())

        values = [spectrum(k) for k in range(len(states) + 1)]
        f, basis = 0 * values[0], ring.parse("1")
        for k in range(len(values)):  # Newton's interpolation
            f, basis = f + values[0] * basis, basis * (ring.gens[1] - k)
            values = [(after - before) / (k + 1) for before, after in pairwise(values)]
        return f

    return build


def stewart_platform(ring: Ring, rng: Random) -> Poly:
    """The singular poses of a Gough-Stewart platform, in position and Cayley parameters."""
    position, c = ring.gens[:3], ring.gens[3:]
    square = sum(k**2 for k in c)

    def cross(u: list[Poly], v: list[Poly]) -> list[Poly]:
        return [u[i - 2] * v[i - 1] - u[i - 1] * v[i - 2] for i in range(3)]

    def leg() -> list[Poly]:
        base, top = ([coefficient(ring, rng, 6) for _ in range(3)] for _ in "bt")
        turn = cross(c, top)
        twice = cross(c, turn)
        direction = [
            (1 + square) * (position[i] + top[i] - base[i]) + 2 * (turn[i] + twice[i])
            for i in range(3)
        ]
        return direction + cross(base, direction)

    legs = [leg() for _ in range(6)]
    return determinant(ring, lambda i, j: legs[i][j], 6)


def trek_minor(ring: Ring, _: Random) -> Poly:
    """A covariance minor of a linear structural equation model with narrow hidden layers."""
    weights = iter(ring.gens)
    variances = [next(weights) for _ in range(4)]

    def layer(parents: list[list[Poly]], width: int) -> list[list[Poly]]:
        rows = [[next(weights) for _ in parents] for _ in range(width)]
        return [
            [sum(w * p[k] for w, p in zip(row, parents, strict=True)) for k in range(4)]
            for row in rows
        ]

    sources = [[int(i == k) for k in range(4)] for i in range(4)]
    left, right = (layer(layer(layer(sources, 2), 3), 2) for _ in "lr")
    return determinant(
        ring, lambda i, j: sum(v * left[i][k] * right[j][k] for k, v in enumerate(variances)), 2
    )


def offset_curve(degree: int) -> Builder:
    """The offsets of a Bezier curve at every distance, as the envelope of a family of circles."""

    def build(ring: Ring, rng: Random) -> Poly:
        wide = widened(ring, 1)
        x, y, distance, t = wide.gens
        basis = [math.comb(degree, i) * t**i * (1 - t) ** (degree - i) for i in range(degree + 1)]
        u, v = (sum(coefficient(ring, rng, 6) * b for b in basis) / 10 for _ in "uv")
        circle = (x - u) ** 2 + (y - v) ** 2 - distance**2
        return narrowed(ring, circle.discriminant("t0"))

    return build


def lewis_wester_powers(scale: int) -> PairBuilder:
    """The trivariate gcd of Lewis and Wester's comparison of systems, with scaled exponents."""

    def build(ring: Ring, _: Random) -> Pair:
        x, y, z = ring.gens
        g = 7 * y * x**2 * z**2 - 3 * x * y * z + 11 * (x + 1) * y**2 + 5 * z + 1
        plane = 3 * x - 7 * y + 2 * z
        return (g**4 * (plane - 3) ** 5) ** scale, (g**3 * (plane + 3) ** 6) ** scale

    return build


def lewis_wester_sum(count: int) -> PairBuilder:
    """Lewis and Wester's sum of i y t^i / (y + |m - i| t)^i, before anything is cancelled."""

    def build(ring: Ring, _: Random) -> Pair:
        y, t = ring.gens
        numerator, denominator = 0 * y, y**0
        for i in range(1, count + 1):
            pole = (y + abs(count // 2 - i) * t) ** i
            numerator = numerator * pole + i * y * t**i * denominator
            denominator *= pole
        return numerator, denominator

    return build


def moses_yun(ring: Ring, _: Random) -> Pair:
    """After Moses and Yun's completely dense, non-monic gcd: all three parts are multilinear."""
    g, a, b = (ring.product([x + k for x in ring.gens]) for k in (1, -2, 2))
    return (g - 3) * (a + 3), (g - 3) * (b - 3)


def hu_monagan(terms: int, cofactor_terms: int) -> PairBuilder:
    """After Hu and Monagan's sparse gcds: degree at most 20 in each variable and 60 in all."""

    def build(ring: Ring, rng: Random) -> Pair:
        def draw(count: int) -> Poly:
            support = [[0] * len(ring.gens)]
            while len(support) < count:
                exponents = rng.choices(range(20), k=len(ring.gens))
                support += [exponents] * (sum(exponents) <= 60)
            return on_support(ring, rng, support, 31)

        g = ring.gens[0] ** 20 + draw(terms)
        return g * draw(cofactor_terms), g * draw(cofactor_terms)

    return build


def related_messages(exponent: int) -> PairBuilder:
    """Franklin and Reiter's related messages, modulo a prime: long inputs with a linear gcd."""

    def build(ring: Ring, rng: Random) -> Pair:
        x, p = ring.gens[0], ring.field.characteristic
        message, shift = rng.randrange(p), rng.randrange(1, p)
        first, second = (pow(m, exponent, p) for m in (message, message + shift))
        line: Dense = flint.fmpz_mod_poly_ctx(p)([shift, 1])
        return x**exponent - first, from_dense(ring, line**exponent) - second

    return build


def lights_out(side: int) -> PairBuilder:
    """Sutner's gcd of Chebyshev polynomials modulo 2, whose degree is the nullity of Lights Out."""

    def build(ring: Ring, _: Random) -> Pair:
        def chebyshev(times: Callable[[int], int]) -> Poly:
            before, bits = 0, 1
            for _step in range(side):
                before, bits = bits, times(bits) ^ before
            return ring.ctx.from_dict({(i,): 1 for i in range(side + 1) if bits >> i & 1})

        return chebyshev(lambda f: f << 1), chebyshev(lambda f: f << 1 ^ f)

    return build


def parke_taylor(ring: Ring, rng: Random) -> Pair:
    """A Kleiss-Kuijf sum of Parke-Taylor factors, over the product of all their possible poles."""
    first, *middle, last = range(len(ring.gens))
    poles, half = list(combinations(range(len(ring.gens)), 2)), len(middle) // 2
    numerator = ring.parse("0")
    for places in combinations(range(len(middle)), half):
        left, right = iter(middle[:half]), iter(middle[half:])
        shuffle = [next(left if i in places else right) for i in range(len(middle))]
        cycle = list(pairwise([first, *shuffle, last, first]))
        absent = [(i, j) for i, j in poles if (i, j) not in cycle and (j, i) not in cycle]
        sign = (-1) ** sum(i > j for i, j in cycle)
        numerator += sign * ring.product([ring.gens[i] - ring.gens[j] for i, j in absent])
    return numerator, vandermonde(ring, rng)


def algebraic_entropy(steps: int) -> PairBuilder:
    """The cancellation in an iterate of Hietarinta and Viallet's map u + c / u^2 - v."""

    def build(ring: Ring, rng: Random) -> Pair:
        c = coefficient(ring, rng, 4)
        before, raw = ((x, x**0) for x in ring.gens)
        for _ in range(steps):
            (p, q), (r, s) = lowest_terms(*raw), before
            before, raw = (p, q), ((p**3 + c * q**3) * s - r * p**2 * q, p**2 * q * s)
        return raw

    return build


def markov_chain(states: int) -> PairBuilder:
    """The last cancellation of state elimination in a Markov chain with symbolic probabilities."""

    def build(ring: Ring, rng: Random) -> Pair:
        rows = []  # of I - P, and then the chance of a step to the goal
        for i in range(states):
            row = [ring.parse(str(int(i == j))) for j in range(states + 1)]
            coin, stay = rng.choice(ring.gens), flint.fmpq(rng.randint(80, 99), 100)
            row[(i + 1) % states] -= stay * coin
            row[rng.randrange(states)] -= stay * (1 - coin)
            row[states] += (1 - stay) * rng.choice(ring.gens)
            rows.append(row)
        pivot = ring.parse("1")
        while len(rows) > 2:  # fraction-free elimination
            (head, *top), *rest = rows
            rows = [
                [(head * e - lead * t) / pivot for e, t in zip(tail, top, strict=True)]
                for lead, *tail in rest
            ]
            pivot = head
        (a, b, u), (c, d, v) = rows
        return a * v - c * u, a * d - b * c

    return build


LITERATURE: list[Family] = [
    Family("literature", "shoup-160", P160, 1, 1, shoup(160)),
    Family("literature", "hfe-65", GF2_103, 1, 2, hidden_field_equation(6)),
    Family("literature", "modular-diagonal-101", "Z", 1, 1, modular_diagonal(101)),
    Family("literature", "gosper-resultant", "Z", 1, 2, gosper_resultant(8)),
    Family("literature", "guruswami-sudan", "GF(929)", 2, 2, guruswami_sudan(160, 4, 3, 3)),
    Family("literature", "semaev-5", P255, 4, 1, summation_polynomial),
    Family("literature", "kasami-57", "GF(2)", 2, 1, kasami_curve(3)),
    Family("literature", "carlitz-torsion", "GF(2)", 2, 2, carlitz_torsion(7)),
    Family("literature", "dickson-sum-16", COS16, 2, 1, dickson_sum(16)),
    Family("literature", "klein-lines", ZETA7, 3, 1, klein_lines),
    Family("literature", "tutte-blocks", "Z", 2, 2, tutte(5, 9, 18)),
    Family("literature", "spin-chain-8", "Z", 2, 1, spin_chain(8)),
    Family("literature", "stewart-platform", "Z", 6, 2, stewart_platform),
    Family("literature", "trek-minor", "Z", 44, 1, trek_minor),
    Family("literature", "bezier-offset-5", "Q", 3, 2, offset_curve(5)),
    Family("literature", "gcd-lewis-wester-powers", "Z", 3, 1, lewis_wester_powers(2)),
    Family("literature", "gcd-lewis-wester-sum", "Z", 2, 1, lewis_wester_sum(20)),
    Family("literature", "gcd-moses-yun-9", "Z", 9, 1, moses_yun),
    Family("literature", "gcd-hu-monagan", "Z", 9, 1, hu_monagan(500, 100)),
    Family("literature", "gcd-related-messages", P255, 1, 1, related_messages(2049)),
    Family("literature", "gcd-lights-out", "GF(2)", 1, 1, lights_out(19999)),
    Family("literature", "gcd-parke-taylor-7", P62, 7, 1, parke_taylor),
    Family("literature", "gcd-algebraic-entropy", P31, 2, 1, algebraic_entropy(5)),
    Family("literature", "gcd-markov-chain", "Q", 5, 2, markov_chain(16)),
]
