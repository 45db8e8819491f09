"""Measures what the race against the peers does not: stops, tails, threads, memory, growth."""

import argparse
import ctypes
import multiprocessing
import os
import statistics
import sys
import time
from collections.abc import Callable
from ctypes import byref, c_char_p, c_int32, c_size_t, c_uint32, c_uint64, c_void_p
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from random import Random
from typing import Any, TypeVar

import awkward
from algebra import Case, Poly, Ring
from everyday import EVERYDAY
from families import FAMILIES, P62, Family, each_up_to, product, sparse, total_degree
from racing import instances
from solvers import METHODS, Flint, Solver, Sparsefac, bind, c_names, median_seconds

T = TypeVar("T")
TIMEOUT = 7  # SFAC_ERROR_TIMEOUT
REPEAT_FOR = 0.02


class Library:
    """Just enough of the C interface. Handles that are made once are not freed."""

    def __init__(self, path: Path) -> None:
        self.path, self.lib = path, ctypes.CDLL(str(path.resolve()))

    def make(self, name: str, *arguments: Any) -> c_void_p:
        out, error = c_void_p(), c_void_p()
        if bind(self.lib, name, c_int32)(*arguments, byref(out), byref(error)) != 0:
            raise RuntimeError(bind(self.lib, "sfac_error_message", c_char_p)(error).decode())
        return out

    def options(self, threads: int = 1, seed: int = 0, method: str = "auto") -> c_void_p:
        options = c_void_p(bind(self.lib, "sfac_options_new", c_void_p)())
        self.lib.sfac_options_set_threads(options, c_uint32(threads))
        self.lib.sfac_options_set_seed(options, c_uint64(seed))
        self.lib.sfac_options_set_method(options, METHODS[method])
        return options

    def read(self, case: Case, parser: str = "sfac_poly_parse") -> c_void_p:
        field = self.make("sfac_field_parse", case.field.encode())
        ring = self.make("sfac_ring_new", field, c_names(case.vars), c_size_t(len(case.vars)))
        text = case.poly.encode()
        return self.make(parser, ring, text, c_size_t(len(text)), None)

    def text(self, name: str, handle: c_void_p) -> str:
        return ctypes.string_at(self.make(name, handle)).decode()

    def seconds(self, name: str, *arguments: Any, free: str = "sfac_factorization_free") -> float:
        def once() -> float:
            start = time.perf_counter()
            result = self.make(name, *arguments)
            seconds = time.perf_counter() - start
            getattr(self.lib, free)(result)
            return seconds

        return median_seconds(once, REPEAT_FOR)


def first_case(family: Family) -> Case:
    return next(instances(family, 0))


def family_named(name: str) -> Family:
    return next(family for family in FAMILIES + EVERYDAY if family.name == name)


def kibibytes(process: int, key: str) -> int:
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(key))


def run_and_wait(job: Callable[[], T], parent: Connection) -> None:
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    parent.send(kibibytes(os.getpid(), "VmRSS"))
    parent.send(job())
    parent.recv()


def with_peak(job: Callable[[], T], patience: float = 600) -> tuple[T | None, float]:
    """Runs `job` in a fresh process; gives its result, if in time, and the MiB that it added."""
    context = multiprocessing.get_context("spawn")
    child, parent = context.Pipe()
    process = context.Process(target=run_and_wait, args=(job, parent))
    process.start()
    assert process.pid is not None
    before = child.recv()
    result: T | None = child.recv() if child.poll(patience) else None
    peak = kibibytes(process.pid, "VmHWM")
    process.kill()
    return result, (peak - before) / 1024


def finished(job: Callable[[], T]) -> tuple[T, float]:
    result, peak = with_peak(job)
    if result is None:
        raise TimeoutError
    return result, peak


def stops(library: Library) -> bool:
    """How long after a time-out each family's call returns, at 12 points through the job."""
    worst = []
    for family in FAMILIES:
        poly, late = library.read(first_case(family)), 0.0
        for method in ("auto", "sparse-hensel"):
            options = library.options(method=method)
            whole = library.seconds("sfac_factor", poly, options)
            for limit in {max(1, round(whole * 1e3 * k / 12)) for k in range(12)}:
                library.lib.sfac_options_set_timeout_ms(options, c_uint64(limit))
                out, start = c_void_p(), time.perf_counter()
                status = library.lib.sfac_factor(poly, options, byref(out), None)
                late = max(late, (time.perf_counter() - start) * 1e3 - limit)
                library.lib.sfac_factorization_free(out)
                if status not in (0, TIMEOUT):
                    raise RuntimeError(f"{family.name}: status {status}")
        worst.append((late, family.name))
    print("slowest stops:", ", ".join(f"{n} {ms:.1f} ms" for ms, n in sorted(worst)[:-4:-1]))
    return max(worst)[0] <= 100


def tails(library: Library) -> bool:
    """Each family's slowest time over its median, for 20 seeds of the library."""
    ratios = []
    for family in FAMILIES:
        polys = [library.read(case) for case in instances(family, 0)]
        times = [
            sum(library.seconds("sfac_factor", poly, options) for poly in polys)
            for options in (library.options(seed=seed) for seed in range(20))
        ]
        ratios.append((max(times) / statistics.median(times), family.name))
    print("longest tails:", ", ".join(f"{n} {r:.2f}" for r, n in sorted(ratios)[:-6:-1]))
    return max(ratios)[0] <= 3


def toeplitz_text(order: int) -> Case:
    rows = (",".join(f"x{abs(i - j) + 1}" for j in range(order)) for i in range(order))
    names = [f"x{i + 1}" for i in range(order)]
    return Case("toeplitz", "Z", names, f"det([[{'],['.join(rows)}]])")


def threads(library: Library) -> bool:
    """One thread's time over two threads': the median of turns that run one after the other."""
    jobs = [
        (name, "sfac_factor", library.read(first_case(family_named(name))), least)
        for name, least in [
            ("overlapping-12-p62", 1.6),
            ("univariate-p62", 1.1),
            ("bi-p19-600", 1.1),
            ("small-4", 0.9),
        ]
    ]
    black_box = library.read(toeplitz_text(14), "sfac_black_box_parse")
    jobs.append(("black-box toeplitz-14", "sfac_black_box_factor", black_box, 1.6))
    passed = True
    for name, call, handle, least in jobs:
        turns: list[tuple[float, float, float]] = []
        start = time.perf_counter()
        while len(turns) < 7 or time.perf_counter() - start < 10:
            one, two = (library.seconds(call, handle, library.options(count)) for count in (1, 2))
            turns.append((one, two, one / two))
        one, two, ratio = map(statistics.median, zip(*turns))
        print(f"{name:24}{one * 1e3:10.3f} ms{two * 1e3:10.3f} ms{ratio:7.2f}")
        passed &= ratio >= least
    return passed


def solve(solver: Solver, case: Case) -> float:
    return solver(case).seconds


def memory(library: Library) -> bool:
    """The peak memory of parsing and factoring. FLINT is stopped after 30 s, short of its peak."""
    passed = True
    native = os.environ.get("SCOREBOARD_FLINT")
    peer = Flint(Path(native) if native else None)
    everyday = ("bi-p19-600", "separated-3x60", "monagan-tuncer-9", "quadrics-100", "uni-p15-2000")
    for name in ("overlapping-12-p62", "large-10", *everyday):
        case = first_case(family_named(name))
        ours = finished(partial(solve, Sparsefac(library.path), case))[1]
        theirs = with_peak(partial(solve, peer, case), patience=30)[1]
        print(f"{name:24}FLINT {theirs:7.1f} MiB   sparsefac {ours:7.1f} MiB", flush=True)
        passed &= ours <= theirs * (2 if name in everyday else 1)
    return passed


def timed_call(path: Path, case: Case, parser: str, call: str) -> tuple[float, list[int]]:
    """The seconds of one call, and the degree or the length of each factor that it finds."""
    library = Library(path)
    handle, lib = library.read(case, parser), library.lib
    start = time.perf_counter()
    result = library.make(call, handle, library.options(method="sparse-hensel"))
    seconds = time.perf_counter() - start
    if call.endswith("pattern"):
        count = lib.sfac_pattern_count(result)
        return seconds, [lib.sfac_pattern_degree(result, c_size_t(i)) for i in range(count)]
    factor = bind(lib, "sfac_factorization_factor", c_void_p)
    factors = (factor(result, c_size_t(i)) for i in range(lib.sfac_factorization_count(result)))
    return seconds, [lib.sfac_poly_term_count(c_void_p(g)) for g in factors]


def black_boxes(library: Library) -> bool:
    """The pattern of Example 6.A with n = 11, and the Toeplitz determinant of order 14."""
    names = [f"x{i + 1}" for i in range(11)]
    text = "*".join(f"({x}^11-1)" for x in names) + "+11*" + "*".join(f"({x}-1)" for x in names)
    call = partial(timed_call, library.path)
    example = partial(call, Case("6.A", "Z", names, text), "sfac_poly_parse", "sfac_poly_pattern")
    (seconds, degrees), peak = finished(example)
    print(f"Example 6.A, n = 11: degrees {degrees}, {seconds:.2f} s, {peak:.0f} MiB", flush=True)
    passed = degrees == [1] * 11 + [110] and peak < 1024
    box = partial(call, toeplitz_text(14), "sfac_black_box_parse", "sfac_black_box_factor")
    (seconds, lengths), peak = finished(box)
    theirs = Flint()(first_case(family_named("toeplitz-11"))).seconds
    print(f"Toeplitz 14: terms {lengths}, {seconds:.2f} s, {peak:.0f} MiB")
    print(f"FLINT, Toeplitz 11: {theirs:.2f} s")
    return passed and lengths == [34937] * 2 and peak < 1024 and seconds < theirs


def growth(library: Library) -> bool:
    """Time and memory of sparse Hensel lifting at ten times the terms, variables and bits."""
    for label, variables, terms, bits in [
        ("base", 10, 150, 20),
        ("10 x terms", 10, 474, 20),
        ("10 x variables", 100, 150, 20),
        ("10 x coefficient bits", 10, 150, 200),
    ]:
        family = Family("", label, "Z", variables, 1, product(2, terms, total_degree(0, 30), bits))
        case = first_case(family)
        job = partial(timed_call, library.path, case, "sfac_poly_parse", "sfac_factor")
        (seconds, _), peak = finished(job)
        length = case.poly.count(" ") // 2 + 1
        print(f"{label:24}{length:8} terms{seconds * 1e3:9.1f} ms{peak:8.1f} MiB")
    return True


def by_multiplicity(ring: Ring, factors: list[tuple[Poly, int]]) -> dict[int, Poly]:
    parts: dict[int, Poly] = {}
    for g, e in factors:
        parts[e] = parts.get(e, ring.parse("1")) * g
    return parts


def are_associates(f: Poly, g: Poly) -> bool:
    return bool(f * g.leading_coefficient() == g * f.leading_coefficient())


def agreement(library: Library) -> bool:
    """Compares gcds and squarefree decompositions with python-flint's on 1,000 awkward inputs."""
    fields = ["Z", "Z", "Q", "GF(2)", "GF(3)", "GF(7)", "GF(32003)", P62, f"GF({2**127 - 1})"]
    lib, failed = library.lib, 0
    for seed in range(1000):
        rng = Random(seed)
        ring = Ring(rng.choice(fields), [f"x{i + 1}" for i in range(rng.randint(1, 5))])
        blocks = [awkward.block(ring, rng) for _ in range(3)] + [
            sparse(ring, rng, 3, each_up_to(2))
        ]
        blocks = [g if g != 0 else ring.parse("1") for g in blocks]
        a, b = (
            ring.product([g ** rng.randint(0, 3 if len(g) < 6 else 1) for g in blocks])
            for _ in range(2)
        )
        pair = [library.read(ring.case("", f)) for f in (a, b)]
        ours = ring.parse(
            library.text("sfac_poly_to_string", library.make("sfac_poly_gcd", *pair, None))
        )
        same_gcd = ours == a.gcd(b) if ring.field.base != "Q" else are_associates(ours, a.gcd(b))
        result = library.make("sfac_squarefree", pair[0], None)
        factor = bind(lib, "sfac_factorization_factor", c_void_p)
        found = {
            lib.sfac_factorization_multiplicity(result, i): ring.parse(
                library.text("sfac_poly_to_string", c_void_p(factor(result, i)))
            )
            for i in map(c_size_t, range(lib.sfac_factorization_count(result)))
        }
        expected = by_multiplicity(ring, a.factor_squarefree()[1])
        same_parts = found.keys() == expected.keys() and all(
            are_associates(found[e], expected[e]) for e in found
        )
        if not (same_gcd and same_parts):
            failed += 1
            print(f"FAILED seed {seed} over {ring.field_text}: {a}; {b}"[:400])
    print(f"{1000 - failed} passed, {failed} failed")
    return failed == 0


MEASUREMENTS = [stops, tails, threads, memory, black_boxes, growth, agreement]


def main() -> bool:
    named = {measure.__name__.replace("_", "-"): measure for measure in MEASUREMENTS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", choices=named)
    parser.add_argument("--lib", type=Path, default=Path("target/release/libsparsefac.so"))
    arguments = parser.parse_args()
    library = Library(arguments.lib)
    results = [named[name](library) for name in arguments.names]
    return all(results)


if __name__ == "__main__":
    sys.exit(not main())
