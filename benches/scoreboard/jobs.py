"""Races whole jobs, from a file to a file: the command beside a C program on FLINT's fractions."""

import argparse
import os
import re
import resource
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from random import Random

from algebra import Poly, Ring
from families import each_up_to, sparse, total_degree
from racing import verdict

HERE = Path(__file__).resolve().parent
Source = Callable[[Random], list[str]]  # one expression for each line
BETWEEN_TERMS = re.compile(r"(?<=[\w)])[-+]")


def integers(variables: int) -> Ring:
    return Ring("Z", [f"x{i + 1}" for i in range(variables)])


def saved(path: Path) -> Source:
    return lambda _: path.read_text().splitlines()


def recurrence(variables: int, letters: int, size: int) -> Source:
    """A solver's back substitution: each line sums earlier results times short fractions."""

    def build(rng: Random) -> list[str]:
        ring, one = integers(variables), integers(variables).parse("1")
        lines: list[str] = []

        def short() -> Poly:
            return sparse(ring, rng, rng.randint(2, 4), total_degree(0, 2), 2) or one

        alphabet = [short() for _ in range(letters)]
        known = [(short(), one) for _ in range(4)]
        while sum(map(len, lines)) < size:
            terms = []
            for n, d in rng.sample(known, rng.randint(2, 4)):
                divisors = rng.sample([*alphabet, ring.gens[0] + rng.randint(-6, 6)], 2)
                terms.append((short() * rng.choice(alphabet), ring.product(divisors), n, d))
            lines.append("+".join("({})/({})*({})/({})".format(*term) for term in terms))
            top, bottom = one * 0, one
            for a, b, n, d in terms:
                common = bottom.gcd(b * d)
                top = top * (b * d / common) + a * n * (bottom / common)
                bottom *= b * d / common
            if top != 0 and len(lines[-1]) < size / 60:
                known.append((top / top.gcd(bottom), bottom / top.gcd(bottom)))
        return [line.replace(" ", "") for line in lines]

    return build


def partial_fractions(rng: Random) -> list[str]:
    ring = integers(3)
    alphabet = [sparse(ring, rng, 4, total_degree(0, 2), 2) + 9 for _ in range(9)]

    def term() -> str:
        divisors = "*".join(f"({g})^{rng.randint(1, 3)}" for g in rng.sample(alphabet, 3))
        return f"({sparse(ring, rng, 3, total_degree(0, 2), 8)})/({divisors})"

    return ["+".join(term() for _ in range(150)) for _ in range(3)]


def products(count: int, variables: int, terms: int, degree: int, bits: int) -> Source:
    def build(rng: Random) -> list[str]:
        ring = integers(variables)
        blocks = (sparse(ring, rng, terms, each_up_to(degree), bits) for _ in range(2 * count))
        return [str(g * h) for g, h in zip(blocks, blocks, strict=True)]

    return build


JOBS: dict[str, Source] = {
    "recurrence-1": recurrence(1, 12, 3_000_000),
    "recurrence-2": recurrence(2, 8, 3_000_000),
    "recurrence-4": recurrence(4, 6, 2_000_000),
    "partial-fractions": partial_fractions,
    "many-small": products(20_000, 3, 3, 2, 4),
    "long-numbers": products(30, 3, 20, 3, 3000),
}


def run(command: list[str | Path], text: str, timeout: float) -> tuple[float, list[str]]:
    """The processor time of the whole process, and its lines."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(
        command, input=text, capture_output=True, text=True, timeout=timeout, check=False
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode:
        raise subprocess.SubprocessError(done.stderr.strip()[:120])
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds, done.stdout.splitlines()


def race(lines: list[str], cancels: bool, ours: Path, peer: Path) -> tuple[float, float]:
    """Both sides' least time in three turns. Our lines must have the peer's values and lengths."""
    text = "\n".join(lines) + "\n"
    names = ",".join(sorted(set(re.findall(r"[A-Za-z]\w*", text))))
    mine: list[str | Path] = [ours, "--lines", "--vars", names, *["--cancel"] * cancels]
    theirs: list[str | Path] = [peer, names, *["factor"] * (not cancels)]
    turns = [(run(theirs, text, 120), run(mine, text, 120)) for _ in range(3)]
    (_, wanted), (_, found) = turns[0]
    values = [run([peer, names], "\n".join(side) + "\n", 300)[1] for side in (wanted, found)]
    if values[0] != values[1]:
        raise subprocess.SubprocessError("a value differs")
    lengths = [[len(BETWEEN_TERMS.findall(x.replace(" ", ""))) for x in s] for s in (wanted, found)]
    if lengths[0] != lengths[1]:
        raise subprocess.SubprocessError("an answer has other terms than the peer's")
    return min(turn[0][0] for turn in turns), min(turn[1][0] for turn in turns)


def build_peer(flint: Path, folder: Path) -> Path:
    flags = [f"-I{flint.parent.parent}/include", f"-Wl,-rpath,{flint.parent}", "-lgmp"]
    subprocess.run(
        ["cc", "-O2", HERE / "fractions.c", flint, *flags, "-o", folder / "peer"], check=True
    )
    return folder / "peer"


def main(words: list[str]) -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"among: {' '.join(JOBS)}")
    parser.add_argument(
        "--file",
        type=Path,
        action="append",
        default=[],
        help="your own job: a fraction on each line",
    )
    parser.add_argument("--cancel", action="store_true", help="lowest terms, without factoring")
    parser.add_argument("--dump", action="store_true", help="print the inputs, for a profiler")
    parser.add_argument("--command", type=Path, default=Path("target/release/sparsefac"))
    parser.add_argument("--flint", type=Path, default=os.environ.get("SCOREBOARD_FLINT"))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--mean", type=float, default=0)
    parser.add_argument("--least", type=float, default=0)
    arguments = parser.parse_args(words)
    if unknown := set(arguments.names) - set(JOBS):
        parser.error(f"no such job: {', '.join(sorted(unknown))}")
    jobs = {name: JOBS[name] for name in arguments.names}
    jobs |= {str(path): saved(path) for path in arguments.file}
    inputs = ((n, build(Random(f"{n}/{arguments.seed}"))) for n, build in (jobs or JOBS).items())
    if arguments.dump:
        print(*(line for _, lines in inputs for line in lines), sep="\n")
        return True
    if arguments.flint is None:
        parser.error("name an installed FLINT 3's lib/libflint.so with --flint or SCOREBOARD_FLINT")
    leads, failed = {}, 0
    print(f"{'job':20}{'lines':>7}{'MB':>7}{'peer s':>9}{'our s':>9}{'lead':>8}")
    with tempfile.TemporaryDirectory() as folder:
        peer = build_peer(arguments.flint, Path(folder))
        for name, lines in inputs:
            row = f"{name:20}{len(lines):7}{sum(map(len, lines)) / 1e6:7.1f}"
            try:
                theirs, ours = race(lines, arguments.cancel, arguments.command, peer)
            except subprocess.SubprocessError as error:
                failed += 1
                print(f"{row}  FAILED: {error}", flush=True)
                continue
            leads[name] = theirs / ours
            print(f"{row}{theirs:9.3f}{ours:9.3f}{leads[name]:8.2f}", flush=True)
    if not leads:
        print("no job was done")
    return bool(leads) and verdict(leads, failed, arguments.mean, arguments.least)
