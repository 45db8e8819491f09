"""Times the installed Python package at its borders with python-flint and SymPy.

A conversion is compared with what python-flint itself needs to give the terms as two lists, or to
take them as a dictionary. Times are the least of five, in processor time.
"""

import random
import time
import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

import flint
import sparsefac
import sympy

NAMES = ("a", "b", "c", "d", "e")


def seconds(call: Callable[[], object], times: int) -> float:
    return min(timeit.repeat(call, timer=time.process_time, number=times, repeat=5)) / times


def convert(label: str, context: Any, count: int, coefficient: Callable[[], object]) -> None:
    terms = {tuple(random.choices(range(20), k=5)): coefficient() for _ in range(count)}
    theirs, times = context.from_dict(terms), max(1, 20000 // count)
    ours = sparsefac.from_flint(theirs)
    give = seconds(lambda: (theirs.monoms(), theirs.coeffs()), times)
    take = seconds(lambda: context.from_dict(terms), times)
    into = seconds(lambda: sparsefac.from_flint(theirs), times) / give
    back = seconds(lambda: sparsefac.to_flint(ours, like=theirs), times) / take
    print(f"{label:14} {count:6} terms: from_flint {into:5.2f}, to_flint {back:5.2f}")


def cancel(function: Callable[[Any], object], expression: Any) -> None:
    sympy.core.cache.clear_cache()
    function(expression)


def main() -> None:
    random.seed(0)
    whole, rational = flint.fmpz_mpoly_ctx.get(NAMES), flint.fmpq_mpoly_ctx.get(NAMES)
    residues = flint.nmod_mpoly_ctx.get(NAMES, modulus=2**61 - 1)
    for count in 20, 20000:
        convert("Z", whole, count, lambda: random.getrandbits(30))
        convert("Z, 200 bits", whole, count, lambda: random.getrandbits(200))
        convert("Q", rational, count, lambda: flint.fmpq(random.getrandbits(30), 720))
        convert("GF(p)", residues, count, lambda: random.getrandbits(60))
    s, t = sympy.symbols("s t")
    total = sum(((s + k * t) ** 3 - k).expand() / (s**2 - k * s * t) / (t + k) for k in range(1, 5))
    ours, theirs = (seconds(partial(cancel, m.cancel, total), 1) for m in (sparsefac, sympy))
    print(f"cancel is {theirs / ours:.0f} times as quick as SymPy's")


if __name__ == "__main__":
    main()
