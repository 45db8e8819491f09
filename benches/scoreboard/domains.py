"""Towers, rational functions and absolute factors: races and checks them beside Singular.

Times are CPU times. Singular has no towers, so it gets a primitive element, which is found here
and is not timed.
"""

import argparse
import atexit
import ctypes
import math
import os
import re
import resource
import signal
import statistics
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from ctypes import byref, c_char_p, c_int32, c_size_t, c_uint64, c_void_p
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from random import Random
from typing import Any

import flint

from solvers import bind, c_names, median_seconds

LEAD_CAP = 100.0
REPEAT_FOR = 0.05
Shape = list[tuple[int, int]]  # sorted (total degree, multiplicity), one for each factor


@dataclass(frozen=True)
class Domain:
    """A field. `moduli` are in the generators g1, g2, ..., which sparsefac spells as `spellings`."""

    text: str
    characteristic: int = 0
    moduli: tuple[str, ...] = ()
    spellings: tuple[str, ...] = ()
    parameters: tuple[str, ...] = ()

    @property
    def generators(self) -> list[str]:
        return [f"g{i + 1}" for i in range(len(self.moduli))]

    def spell(self, text: str) -> str:
        return re.sub(r"g(\d+)", lambda found: f"({self.spellings[int(found[1]) - 1]})", text)

    def unspell(self, text: str) -> str:
        text = re.sub(r"(\d+)\^\((\d+)/(\d+)\)", r"\1^(1/\3)^\2", text)
        for name, spelling in zip(self.generators, self.spellings, strict=True):
            text = re.sub(rf"(?<!\w){re.escape(spelling)}", name, text)
        return text


def square_roots(*radicands: int) -> Domain:
    spellings = tuple(f"sqrt({n})" for n in radicands)
    moduli = tuple(f"g{i + 1}^2-({n})" for i, n in enumerate(radicands))
    return Domain(f"Q({','.join(spellings)})", 0, moduli, spellings)


def functions(constants: Domain, *names: str) -> Domain:
    text = f"{constants.text}({','.join(names)})"
    return Domain(text, constants.characteristic, parameters=names)


Q, GF2, GF3, GFP = Domain("Q"), Domain("GF(2)", 2), Domain("GF(3)", 3), Domain("GF(32003)", 32003)
GAUSSIAN = Domain("Q(i)", 0, ("g1^2+1",), ("i",))
ZETA5 = Domain("CyclotomicField(5)", 0, ("g1^4+g1^3+g1^2+g1+1",), ("zeta5",))
SPLITTING = Domain("Q(2^(1/3),sqrt(-3))", 0, ("g1^3-2", "g2^2+3"), ("2^(1/3)", "sqrt(-3)"))
TOWER = Domain("Q[a,b]/(a^2-3,b^3-a*b-1)", 0, ("g1^2-3", "g2^3-g1*g2-1"), ("a", "b"))
GF16 = Domain("GF(4)[b]/(b^2+b+a)", 2, ("g1^2+g1+1", "g2^2+g2+g1"), ("a", "b"))
GF7_6 = Domain("GF(7)(i)[b]/(b^3+2)", 7, ("g1^2+1", "g2^3+2"), ("i", "b"))
CONWAY = Domain("Conway(3^5)", 3, ("g1^5+2*g1+1",), ("a",))


@cache
def singular_ring(domain: Domain, names: tuple[str, ...]) -> str:
    """Declares the ring, and each generator as a polynomial in a primitive element."""
    p, ground = domain.characteristic, ("a_",) if domain.moduli else domain.parameters
    script = f"ring R_ = ({','.join((str(p), *ground))}), ({','.join(names)}), lp; short = 0;"
    if not domain.moduli:
        return script
    order = tuple(reversed(domain.generators))
    ctx: Any = flint.nmod_mpoly_ctx.get(order, modulus=p) if p else flint.fmpq_mpoly_ctx.get(order)
    kind: Any = flint.nmod_mpoly if p else flint.fmpq_mpoly
    moduli = [kind(modulus, ctx) for modulus in reversed(domain.moduli)]
    degree = math.prod(int(m.degrees()[i]) for i, m in enumerate(moduli))
    powers = [ctx.constant(1)]
    for _ in range(degree):
        power = powers[-1] * sum(ctx.gens())
        for modulus in moduli:
            power %= modulus
        powers.append(power)
    columns = [f.to_dict() for f in (*powers, *reversed(ctx.gens()))]
    monomials = sorted({monomial for column in columns for monomial in column})

    def matrix(part: list[dict[Any, Any]]) -> Any:
        rows = [[column.get(monomial, 0) for column in part] for monomial in monomials]
        return flint.nmod_mat(rows, p) if p else flint.fmpq_mat(rows)

    solved = matrix(columns[:degree]).solve(matrix(columns[degree:])).transpose().tolist()
    top, *values = ("+".join(f"({c})*a_^{k}" for k, c in enumerate(row)) for row in solved)
    pairs = zip(domain.generators, values, strict=True)
    return f"{script} minpoly = a_^{degree}-({top});" + "".join(
        f"number {g} = {v};" for g, v in pairs
    )


@dataclass(frozen=True)
class Input:
    domain: Domain
    names: tuple[str, ...]
    text: str
    absolute: bool = False


@dataclass
class Found:
    """`product` is the answer as text, unless it is absolute."""

    shape: Shape = field(default_factory=list)
    seconds: float = 0.0
    product: str = ""


@cache
def session() -> subprocess.Popen[str]:
    """One process serves all scripts, since starting it costs more than most of them."""
    command, pipe = ["Singular", "-q", "-t", "--no-rc", "--ticks-per-sec=1000000"], subprocess.PIPE
    process = subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, text=True
    )
    atexit.register(process.kill)
    return process


def run_singular(script: str, timeout: float) -> list[str]:
    """`timeout` is in seconds of CPU time."""
    process, lines = session(), []
    assert process.stdin and process.stdout
    stat = Path(f"/proc/{process.pid}/stat").read_text().split()
    used = (int(stat[13]) + int(stat[14])) / os.sysconf("SC_CLK_TCK")
    limit = math.ceil(used + timeout), resource.RLIM_INFINITY
    resource.prlimit(process.pid, resource.RLIMIT_CPU, limit)
    process.stdin.write(f'{script}\n"end";\n')
    process.stdin.flush()
    while (line := process.stdout.readline()) not in ("", "end\n") and "?" not in line:
        if line.startswith("Singular"):  # its report of a crash
            break
        if line.strip() and not line.startswith("//"):
            lines.append(line.strip())
    if line == "end\n":
        return lines
    process.kill()
    session.cache_clear()
    if process.wait() == -signal.SIGXCPU:
        raise subprocess.TimeoutExpired("Singular", timeout)
    raise RuntimeError(f"Singular failed: {line[:200]}")


def singular(case: Input, repeat_for: float, timeout: float, library: bool = False) -> Found:
    """Absolute factors come from the kernel's command, or with `library` from absFactorize."""
    ring, names = singular_ring(case.domain, case.names), ",".join(case.names)
    call, after, conjugates = "L_ = factorize(F_);", "", "1"
    if case.absolute and case.domain.characteristic:
        # The conjugates of a factor of the random inputs number a divisor of 12.
        modulus = flint.fq_default_ctx(case.domain.characteristic, 12).modulus()
        ring = f"ring R_ = ({case.domain.characteristic},a_), ({names}), lp;"
        ring += f"minpoly = {str(modulus).replace('x', 'a_')};"
    elif case.absolute:
        conjugates = "pardeg(leadcoef(L_[3][I_]))"
        if library:
            ring = f'LIB "absfact.lib"; printlevel = -1; {ring}'
            call = "if (defined(S_)) { kill S_; } def S_ = absFactorize(F_);"
            after = "setring S_; list L_ = absolute_factors;"
        else:
            ring, call = f"ring R_ = (0,a_), ({names}), lp;", 'L_ = system("absFact", F_);'
    script = f"""{ring} poly F_ = {case.text}; {"" if library else "list L_;"} int N_, I_, T_;
        T_ = timer;
        while (N_ == 0 or timer - T_ < {int(repeat_for * 1e6)}) {{ {call} N_++; }}
        T_ = timer - T_; string(T_, " ", N_); {after}
        for (I_ = 2; I_ <= size(L_[2]); I_++)
          {{ string(deg(L_[1][I_]), " ", L_[2][I_], " ", {conjugates}); }}"""
    (ticks, runs), *rows = (map(int, line.split()) for line in run_singular(script, timeout))
    return Found(sorted((d, e) for d, e, n in rows for _ in range(n) if d), ticks / runs / 1e6)


def quickest(case: Input, timeout: float) -> Found | None:
    """The quicker of Singular's methods, unless none answers."""
    answers = []
    for library in (False, True)[: 1 + case.absolute]:
        with suppress(subprocess.TimeoutExpired, RuntimeError):
            answers.append(singular(case, REPEAT_FOR, timeout, library))
    return min(answers, key=lambda found: found.seconds, default=None)


def closure_by_norm(case: Input, timeout: float) -> Shape:
    """Over Q(g1), the absolute factors of the norm are those of the input and of its conjugate."""
    script = f"""ring R_ = 0, ({",".join(case.names)},g1), lp; short = 0;
        string(resultant({case.text}, {case.domain.moduli[0]}, g1));"""
    return singular(Input(Q, case.names, run_singular(script, timeout)[0], True), 0, timeout).shape


@dataclass(frozen=True)
class Library:
    path: Path
    timeout: float

    def __call__(self, case: Input, repeat_for: float) -> Found:
        lib = ctypes.CDLL(str(self.path.resolve()))
        options = c_void_p(bind(lib, "sfac_options_new", c_void_p)())
        lib.sfac_options_set_timeout_ms(options, c_uint64(int(10_000 * self.timeout)))

        def make(name: str, *arguments: Any) -> c_void_p:
            out, error = c_void_p(), c_void_p()
            if bind(lib, name, c_int32)(*arguments, byref(out), byref(error)) != 0:
                raise RuntimeError(bind(lib, "sfac_error_message", c_char_p)(error).decode())
            return out

        domain = make("sfac_field_parse", case.domain.text.encode())
        ring = make("sfac_ring_new", domain, c_names(list(case.names)), c_size_t(len(case.names)))
        source = case.domain.spell(case.text).encode()
        poly = make("sfac_poly_parse", ring, source, c_size_t(len(source)), options)
        call = "sfac_factor_absolutely" if case.absolute else "sfac_factor"
        kind, result = "sfac_absolute" if case.absolute else "sfac_factorization", c_void_p()

        def once() -> float:
            nonlocal result
            getattr(lib, f"{kind}_free")(result)
            start = time.process_time()
            result = make(call, poly, options)
            return time.process_time() - start

        found = Found(seconds=median_seconds(once, repeat_for))
        for i in map(c_size_t, range(bind(lib, f"{kind}_count", c_size_t)(result))):
            factor = c_void_p(bind(lib, f"{kind}_factor", c_void_p)(result, i))
            degree = bind(lib, "sfac_poly_total_degree", c_uint64)(factor)
            multiplicity = bind(lib, f"{kind}_multiplicity", c_uint64)(result, i)
            count = bind(lib, f"{kind}_conjugates", c_uint64)(result, i) if case.absolute else 1
            found.shape += [(degree, multiplicity)] * count
        found.shape.sort()
        found.product = ctypes.string_at(make(f"{kind}_to_string", result)).decode()
        return found


def multiplies_back(case: Input, product: str, timeout: float) -> bool:
    """In Singular's arithmetic, where a quotient of integers must be made a number first."""
    text = re.sub(r"(?<![\^\w])(\d+)", r"number(\1)", case.domain.unspell(product))
    script = f"{singular_ring(case.domain, case.names)} poly({case.text}) - ({text}) == 0;"
    return run_singular(script, timeout) == ["1"]


def scalar(domain: Domain, rng: Random) -> str:
    """A small element; a polynomial, where there are parameters."""
    symbols = [*domain.generators, *domain.parameters]

    def part() -> str:
        powers = [f"*{name}^{rng.randint(1, 2)}" for name in symbols if rng.random() < 0.5]
        return f"({rng.randint(1, 99) * rng.choice((-1, 1))}){''.join(powers)}"

    return "(" + "+".join(part() for _ in range(rng.randint(1, 3) if symbols else 1)) + ")"


def sparse(domain: Domain, names: tuple[str, ...], rng: Random, terms: int, degree: int) -> str:
    monomials = {
        "*".join(sorted(rng.choices(names, k=rng.randint(1, degree)))) for _ in range(terms)
    }
    return "(" + "+".join(f"{scalar(domain, rng)}*{m}" for m in sorted(monomials)) + "+1)"


Builder = Callable[[Domain, tuple[str, ...], Random], str]


def product(factors: int, terms: int, degree: int) -> Builder:
    return lambda k, names, rng: "*".join(
        sparse(k, names, rng, terms, degree) for _ in range(factors)
    )


def fermat(terms: int, degree: int) -> Builder:
    """Its Newton polytope is a multiple of a simplex, so its vertices prove nothing."""
    return lambda k, names, rng: "+".join(
        [sparse(k, names, rng, terms, degree), *(f"{scalar(k, rng)}*{x}^{degree}" for x in names)]
    )


def norm(conjugates: int, terms: int, degree: int) -> Builder:
    """The norm of g + r*h, for a root r of a random monic polynomial."""

    def build(k: Domain, names: tuple[str, ...], rng: Random) -> str:
        g, h = (sparse(k, names, rng, terms, degree) for _ in range(2))
        lower = (f"({rng.randint(1, 9)})*{g}^{i}*{h}^{conjugates - i}" for i in range(conjugates))
        return "(" + "+".join([f"{g}^{conjugates}", *lower]) + ")"

    return build


def rational_norm(terms: int, degree: int) -> Builder:
    """A polynomial over Q that splits in two over each field that holds sqrt(6)."""
    return lambda _, names, rng: "{}^2-6*{}^2".format(
        *(sparse(Q, names, rng, terms, degree) for _ in range(2))
    )


@dataclass(frozen=True)
class Family:
    group: str
    name: str
    domain: Domain
    variables: int
    build: Builder

    def draw(self, rng: Random) -> Input:
        names = tuple(f"x{i + 1}" for i in range(self.variables))
        return Input(
            self.domain, names, self.build(self.domain, names, rng), self.group == "absolute"
        )


FAMILIES = [
    Family("towers", "gaussian", GAUSSIAN, 5, product(2, 20, 6)),
    Family("towers", "two-roots", square_roots(2, 3), 4, product(3, 8, 4)),
    Family("towers", "two-roots-norm", square_roots(2, 3), 4, rational_norm(10, 4)),
    Family("towers", "three-roots", square_roots(2, 3, 5), 3, product(2, 8, 4)),
    Family("towers", "four-roots", square_roots(2, 3, 5, 7), 3, product(2, 5, 3)),
    Family("towers", "roots-univariate", square_roots(2, 3, 5), 1, product(3, 8, 5)),
    Family("towers", "cyclotomic", ZETA5, 4, product(2, 12, 5)),
    Family("towers", "splitting-field", SPLITTING, 2, product(3, 10, 5)),
    Family("towers", "cubic-tower", TOWER, 3, product(2, 10, 4)),
    Family("towers", "binary-tower", GF16, 5, product(3, 12, 5)),
    Family("towers", "odd-tower", GF7_6, 4, product(2, 20, 6)),
    Family("towers", "conway", CONWAY, 4, product(3, 10, 5)),
    Family("parameters", "one-parameter", functions(Q, "t"), 4, product(3, 10, 4)),
    Family("parameters", "three-parameters", functions(Q, "r", "s", "t"), 3, product(2, 15, 5)),
    Family("parameters", "parameter-univariate", functions(Q, "t"), 1, product(3, 20, 12)),
    Family("parameters", "parameters-mod-p", functions(GFP, "s", "t"), 4, product(3, 8, 4)),
    Family("parameters", "parameter-mod-3", functions(GF3, "t"), 4, product(3, 12, 4)),
    Family("absolute", "sparse-irreducible", Q, 5, product(1, 40, 8)),
    Family("absolute", "plane-curve", Q, 2, fermat(200, 20)),
    Family("absolute", "hypersurface", Q, 4, fermat(60, 6)),
    Family("absolute", "product", Q, 3, product(3, 10, 5)),
    Family("absolute", "two-conjugates", Q, 4, norm(2, 10, 4)),
    Family("absolute", "three-conjugates", Q, 3, norm(3, 6, 3)),
    Family("absolute", "five-conjugate-curves", Q, 2, norm(5, 10, 4)),
]

KINDS = {
    "radicals": [GAUSSIAN, square_roots(2, 3), square_roots(-1, 2, 5), SPLITTING, ZETA5],
    "towers": [TOWER, GF16, GF7_6],
    "conway": [CONWAY, Domain("Conway(64)", 2, ("g1^6+g1^4+g1^3+g1+1",), ("a",))],
    "parameters": [functions(k, *t) for k in (Q, GF2, GF3, GFP) for t in ("t", "st")],
    "absolute": [Q],
    "absolute-finite": [GF2, GF3, Domain("GF(7)", 7)],
    "absolute-algebraic": [GAUSSIAN, square_roots(2)],
}


def awkward(kind: str, rng: Random) -> Input:
    """A small product of powers of sparse polynomials, binomial forms and norms."""
    domain, names = rng.choice(KINDS[kind]), ("x1", "x2", "x3")[: rng.randint(1, 3)]
    absolute = kind.startswith("absolute")

    def factor() -> str:
        g, h = (sparse(rng.choice((domain, Q)), names, rng, rng.randint(1, 3), 2) for _ in range(2))
        n = rng.choice((2, 2, 3))
        form = f"({g}^{n}-({rng.choice((-3, -1, 2, 3, 5, 6))})*({h}-1)^{n})"
        if absolute and domain.characteristic:
            return rng.choice([g, f"({g}^2+{g}*{names[0]}+{names[0]}^2)", f"({g}^3+{g}+1)"])
        return rng.choice([g, g, form, norm(n, 2, 1)(Q, names, rng)])

    count = rng.randint(1, 2 if kind == "absolute-algebraic" else 3)
    text = "*".join(f"{factor()}^{rng.choice((1, 1, 1, 2))}" for _ in range(count))
    return Input(domain, names, text, absolute)


def weights(shape: Shape, scale: int) -> Counter[int]:
    return Counter(degree for degree, multiplicity in shape for _ in range(scale * multiplicity))


def disagreement(case: Input, ours: Found, theirs: Shape | None, timeout: float) -> str | None:
    if case.absolute and case.domain.moduli:
        same = weights(ours.shape, 2) == weights(closure_by_norm(case, timeout), 1)
        return None if same else f"{ours.shape} is not half of the norm's factors"
    if theirs is not None and ours.shape != theirs:
        return f"{ours.shape}, but Singular finds {theirs}"
    if not case.absolute and not multiplies_back(case, ours.product, timeout):
        return "the factors do not multiply back"
    return None


def check_random(arguments: argparse.Namespace, library: Library) -> bool:
    failures = 0
    for kind in arguments.names or KINDS:
        tally: Counter[str] = Counter()
        for seed in range(arguments.seed, arguments.seed + arguments.count):
            case = awkward(kind, Random(f"{kind}/{seed}"))
            try:
                ours = library(case, 0)
            except RuntimeError as error:
                problem = None if "zero has no" in str(error) else str(error)
            else:
                try:
                    by_norm = case.absolute and case.domain.moduli
                    theirs = None if by_norm else singular(case, 0, arguments.timeout).shape
                    problem = disagreement(case, ours, theirs, arguments.timeout)
                except (subprocess.TimeoutExpired, RuntimeError):
                    tally["unjudged"] += 1
                    continue
            tally["failed" if problem else "passed"] += 1
            if problem:
                print(f"FAILED {kind}/{seed}: {problem}\n  {case.domain.text}: {case.text}")
        counts = ", ".join(f"{tally[word]} {word}" for word in ("passed", "failed", "unjudged"))
        print(f"{kind}: {counts}", flush=True)
        failures += tally["failed"] + (not tally["passed"])
    return failures == 0


def bench(arguments: argparse.Namespace, library: Library) -> bool:
    print(f"{'group':12}{'family':24}{'Singular ms':>12}{'our ms':>11}{'lead':>9}")
    leads = {}
    for family in FAMILIES:
        if arguments.names and not {family.group, family.name} & set(arguments.names):
            continue
        rng, peer, own, note = Random(f"{family.name}/{arguments.seed}"), 0.0, 0.0, ""
        for _ in range(arguments.count):
            case = family.draw(rng)
            ours, theirs = library(case, REPEAT_FOR), quickest(case, arguments.timeout)
            peer += theirs.seconds if theirs else arguments.timeout
            note = note if theirs else "no answer from Singular"
            if problem := disagreement(case, ours, theirs.shape if theirs else None, 60):
                print(f"{family.group:12}{family.name:24}FAILED: {problem}")
                return False
            own += ours.seconds
        leads[family.name] = min(peer / own, LEAD_CAP)
        peer_ms, own_ms = (1e3 * total / arguments.count for total in (peer, own))
        row = f"{family.group:12}{family.name:24}{peer_ms:12.3f}{own_ms:11.3f}{peer / own:9.2f}"
        print(f"{row}  {note}", flush=True)
    mean, worst = statistics.geometric_mean(leads.values()), min(leads, key=leads.__getitem__)
    print(f"geometric mean lead {mean:.2f}; smallest {leads[worst]:.2f} on {worst}")
    return bool(mean >= arguments.mean and leads[worst] >= arguments.least)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", choices=("bench", "random", "dump"))
    parser.add_argument("names", nargs="*", help="groups or families; for random, kinds")
    parser.add_argument("--lib", type=Path, default=Path("target/release/libsparsefac.so"))
    parser.add_argument("--count", type=int, default=3, help="inputs of each family or kind")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--timeout", type=float, default=10, help="Singular's CPU seconds")
    parser.add_argument("--mean", type=float, default=0, help="fail below this mean lead")
    parser.add_argument("--least", type=float, default=0, help="fail if any lead is below this")
    arguments = parser.parse_args()
    known = (
        KINDS if arguments.command == "random" else [n for f in FAMILIES for n in (f.group, f.name)]
    )
    if unknown := set(arguments.names) - set(known):
        parser.error(f"unknown name: {', '.join(sorted(unknown))}")
    if arguments.command == "dump":
        for family in (f for f in FAMILIES if {f.group, f.name} & set(arguments.names)):
            case = family.draw(Random(f"{family.name}/{arguments.seed}"))
            print(case.domain.spell(case.text))
        return True
    library = Library(arguments.lib, arguments.timeout)
    return (bench if arguments.command == "bench" else check_random)(arguments, library)


if __name__ == "__main__":
    sys.exit(not main())
