"""Races every operation that a job needs, through the interfaces that users call.

run operations [NAME...]                           the C interface beside FLINT's, or Singular
PYTHON operations.py --interface python [NAME...]  the installed package beside python-flint
"""

import argparse
import math
import os
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random
from typing import Any

from algebra import Case, Field, Poly, Ring
from everyday import CUBIC, DEGREE8, GF3_20, GF9, GFP61_2
from families import GF256, GFP3, P62, P255, SQRT2, each_up_to, sparse, total_degree
from operation_sides import InSingular, Timed, flint_in_c, in_python, ours_in_c
from racing import capped_mean, verdict
from solvers import Flint, Singular, Solver, isolated
from workloads import full

Block = Callable[[Ring, Random], Poly]


def block(terms: int, shape: Any, bits: int = 14) -> Block:
    return lambda ring, rng: sparse(ring, rng, rng.randint(terms * 3 // 4, terms), shape, bits)


def filled(degree: int, bits: int = 14) -> Block:
    return lambda ring, rng: full(ring, rng, degree, bits)


@dataclass(frozen=True)
class Shape:
    """With parameters, blocks are drawn in them too, and the inputs have denominators in them."""

    constants: str
    variables: int
    build: Block
    parameters: tuple[str, ...] = ()

    @property
    def names(self) -> list[str]:
        return [f"x{i + 1}" for i in range(self.variables)]

    @property
    def is_plain(self) -> bool:
        return not self.parameters and Field.parse(self.constants).modulus is None

    def cases(self, name: str, operations: list[str], rng: Random) -> list[Case]:
        ring = Ring(self.constants, [*self.names, *self.parameters])
        blocks = [self.build(ring, rng) for _ in range(3)]
        cases = [ring.case(f"{o}/{name}", OPERATIONS[o](*blocks)) for o in operations]
        if not self.parameters:
            return cases
        below = Ring(self.constants, list(self.parameters))
        shared, d, e = (sparse(below, rng, 3, total_degree(1, 3), 4) + 1 for _ in range(3))
        return [
            replace(
                case,
                field=f"{self.constants}({','.join(self.parameters)})",
                vars=self.names,
                poly=f"({Singular.text(case.poly)})/({shared * d})",
                other=f"({Singular.text(case.other or '0')})/({shared * e})",
            )
            for case in cases
        ]

    def peer(self, operation: str, flint: Path) -> Solver:
        field = Field.parse(self.constants)
        if not self.parameters and Flint.supports(field):
            return Timed(flint_in_c, flint, operation)
        ground = f"({field.characteristic},{','.join(self.parameters) or 'a'})"
        return InSingular(ground, field.modulus, operation)

    def same(self, operation: str, ours: str, theirs: str, rng: Random) -> bool:
        """Parameters get random values, which leaves a quotient that python-flint can read."""
        ring = Ring(self.constants, self.names)
        for parameter in self.parameters:
            value = f"({rng.randrange(2**30)})"
            ours, theirs = (re.sub(rf"\b{parameter}\b", value, text) for text in (ours, theirs))
        a, b = ring.parse(ours), ring.parse(theirs)
        if operation in ("gcd", "coprime"):  # up to a unit
            a, b = ring.reduce(a * leading(ring, b)), ring.reduce(b * leading(ring, a))
            return bool(a == b != 0)
        return bool(a == b)


def leading(ring: Ring, f: Poly) -> Poly:
    """The leading coefficient, which may hold the generator."""
    n, terms = len(ring.names), list(f.terms())
    return ring.ctx.from_dict({(0,) * n + e[n:]: c for e, c in terms if e[:n] == terms[0][0][:n]})


GROUPS = {
    "plain": {
        "tiny": Shape("Z", 3, block(5, each_up_to(3), 4)),
        "small": Shape("Z", 4, block(24, total_degree(0, 5))),
        "sparse": Shape("Z", 8, block(300, each_up_to(9))),
        "crowded": Shape("Z", 6, block(900, total_degree(0, 9), 30)),
        "dense": Shape("Z", 3, filled(18, 60)),
        "long": Shape("Z", 4, block(120, total_degree(0, 7), 2000)),
        "univariate": Shape("Z", 1, filled(1500, 200)),
        "rational": Shape("Q", 5, lambda r, rng: block(200, total_degree(0, 8))(r, rng) / 3**40),
        "sparse-p62": Shape(P62, 8, block(300, each_up_to(9))),
        "dense-p15": Shape("GF(32003)", 2, filled(80)),
        "crowded-p255": Shape(P255, 5, block(300, total_degree(0, 8))),
    },
    "extensions": {
        "tiny-gf9": Shape(GF9, 3, block(5, each_up_to(3))),
        "sparse-gf256": Shape(GF256, 6, block(60, each_up_to(6))),
        "dense-gfp3": Shape(GFP3, 2, block(400, total_degree(0, 20))),
        "crowded-gf3-20": Shape(GF3_20, 4, block(50, total_degree(0, 5))),
        "line-gfp61-2": Shape(GFP61_2, 1, block(600, each_up_to(300))),
    },
    "number-fields": {
        "small-sqrt2": Shape(SQRT2, 3, block(16, total_degree(0, 4))),
        "sparse-cubic": Shape(CUBIC, 5, block(30, each_up_to(4))),
        "dense-degree-8": Shape(DEGREE8, 2, block(30, total_degree(0, 5), 8)),
    },
    "function-fields": {
        "small-q-t": Shape("Q", 2, block(20, total_degree(0, 5)), ("t",)),
        "sparse-q-st": Shape("Q", 4, block(30, each_up_to(3)), ("s", "t")),
        "crowded-p29-t": Shape(f"GF({2**29 - 3})", 3, block(80, total_degree(0, 6)), ("t",)),
    },
}
SHAPES = {name: shape for group in GROUPS.values() for name, shape in group.items()}
# Each operation's inputs, from three blocks. Division and the gcd come out exact.
OPERATIONS: dict[str, Callable[[Poly, Poly, Poly], tuple[Poly, Poly]]] = {
    "parse": lambda g, h, k: (g * h, k),
    "print": lambda g, h, k: (g * h, k),
    "add": lambda g, h, k: (g * h, g * k),
    "multiply": lambda g, h, k: (g, h),
    "square": lambda g, h, k: (g, h),
    "divide": lambda g, h, k: (g * h, g),
    "derivative": lambda g, h, k: (g * h, k),
    "substitute": lambda g, h, k: (g * h, k),  # 3 for the first variable
    "gcd": lambda g, h, k: (g * h, g * k),
    "coprime": lambda g, h, k: (g * h, g * k + 1),
    "squarefree": lambda g, h, k: (g * h, k),
    "factor": lambda g, h, k: (g * h, k),
}


def main(words: list[str]) -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "names", nargs="*", help=f"among: {' '.join([*OPERATIONS, *GROUPS, *SHAPES])}"
    )
    parser.add_argument("--interface", choices=["c", "python"], default="c")
    parser.add_argument("--lib", type=Path, default=Path("target/release/libsparsefac.so"))
    parser.add_argument("--flint", type=Path, default=os.environ.get("SCOREBOARD_FLINT"))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--timeout", type=float, default=6)
    parser.add_argument("--mean", type=float, default=0)
    parser.add_argument("--each", type=float, default=0, help="least mean of an operation")
    parser.add_argument("--least", type=float, default=0)
    arguments = parser.parse_args(words)
    if unknown := set(arguments.names) - {*OPERATIONS, *GROUPS, *SHAPES}:
        sys.exit(f"no such operation or shape: {', '.join(sorted(unknown))}")
    operations = [o for o in OPERATIONS if o in arguments.names] or list(OPERATIONS)
    named = {shape for name in arguments.names for shape in GROUPS.get(name, [name])}
    shapes = [s for s in SHAPES if s in named] or list(SHAPES)
    if arguments.interface == "python":
        shapes = [s for s in shapes if SHAPES[s].is_plain]
        if not shapes:
            sys.exit("python-flint has only the plain shapes")

    def sides(shape: Shape, operation: str) -> list[Solver]:
        if arguments.interface == "python":
            return [Timed(in_python, is_ours, operation) for is_ours in (True, False)]
        peer = shape.peer(operation, Flint(arguments.flint).library())
        return [Timed(ours_in_c, arguments.lib, operation), peer]

    print(f"{'lead':16}" + "".join(f"{operation:>11}" for operation in operations))
    leads, failures = {}, []
    for name in shapes:
        shape, rng = SHAPES[name], Random(f"{name}/{arguments.seed}")
        for operation, case in zip(operations, shape.cases(name, operations, rng), strict=True):
            ours, theirs = (isolated(s, case, arguments.timeout) for s in sides(shape, operation))
            if ours.answer is None:
                failures.append(f"{case.id}: {ours.failure}")
            elif theirs.answer and not shape.same(
                operation, ours.answer.unit, theirs.answer.unit, rng
            ):
                failures.append(f"{case.id}: the results differ")
            if theirs.seconds:  # a peer that fails is not raced
                leads[case.id] = theirs.seconds / (ours.seconds or arguments.timeout)
        row = (leads.get(f"{operation}/{name}", math.nan) for operation in operations)
        print(f"{name:16}" + "".join(f"{lead:11.2f}" for lead in row), flush=True)
    columns = ([x for name, x in leads.items() if name.startswith(f"{o}/")] for o in operations)
    means = {
        o: capped_mean(column) for o, column in zip(operations, columns, strict=True) if column
    }
    print(f"{'mean':16}" + "".join(f"{means.get(o, math.nan):11.2f}" for o in operations))
    failures += [f"{o}: a mean of {x:.2f}" for o, x in means.items() if x < arguments.each]
    for failure in failures:
        print(f"FAILED {failure}")
    return verdict(leads, len(failures), arguments.mean, arguments.least)


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    sys.exit(not main(sys.argv[1:]))
