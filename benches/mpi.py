#!/usr/bin/env python3
"""Times examples/mpi.c on one rank and on two, and estimates larger jobs from its batches.

The estimate keeps the library's own time on rank 0, and charges each batch for its largest share.
It leaves out communication.
"""

import argparse
import math
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Run:
    seconds: float
    factors: str
    batches: list[int]
    library: float
    evaluation: float


def build(program: Path, library: Path | None) -> None:
    if library is None:
        subprocess.run(["cargo", "build", "--release", "--locked", "--lib"], cwd=ROOT, check=True)
        library = ROOT / "target/release"
    flags = [f"-I{ROOT}/include", f"-L{library}", f"-Wl,-rpath,{library.resolve()}", "-lsparsefac"]
    subprocess.run(["mpicc", "-O2", ROOT / "examples/mpi.c", "-o", program, *flags], check=True)


def run(ranks: int, job: list[str]) -> Run:
    start = time.perf_counter()
    command = [str(ROOT / "scripts/mpirun-here"), "-n", str(ranks), *job, "--batches"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        sys.exit(done.stderr)

    def figures(name: str) -> list[str]:
        return [line.split()[1] for line in done.stderr.splitlines() if line.startswith(name)]

    (library,), (evaluation,) = figures("library:"), figures("evaluation:")
    batches = [int(size) for size in figures("batch:")]
    return Run(seconds, done.stdout, batches, float(library), float(evaluation))


def estimate(one: Run) -> None:
    points, total = sum(one.batches), one.library + one.evaluation
    value = one.evaluation / points
    median, largest = statistics.median(one.batches), max(one.batches)
    print(f"{points} points in {len(one.batches)} batches: median {median:g}, largest {largest}")
    print(f"CPU time {total:.2f} s: {1e3 * value:.3f} ms for each point", end=", ")
    print(f"and {1e3 * one.library:.1f} ms in the library ({one.library / total:.2%})")
    for ranks in (2, 64, 1024):
        rounds = sum(math.ceil(size / ranks) for size in one.batches)
        gain = total / (one.library + rounds * value)
        print(f"estimate for {ranks} ranks: {rounds} rounds, {gain:.3g} times as quick")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--library", type=Path, help="the folder of a built libsparsefac.so")
    parser.add_argument("--side", type=int, default=8, help="of the grid (default: 8)")
    parser.add_argument("--variables", type=int, default=11, help="(default: 11)")
    parser.add_argument("--estimate", action="store_true", help="run only one rank")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "mpi")
        build(program, arguments.library)
        job = [str(program), str(arguments.side), str(arguments.variables)]
        one = run(1, job)
        estimate(one)
        if arguments.estimate:
            return
        two = run(2, job)
    if two.factors != one.factors:
        sys.exit("two ranks found other factors than one")
    print(f"measured: one rank {one.seconds:.2f} s, two ranks {two.seconds:.2f} s", end=", ")
    print(f"{one.seconds / two.seconds:.2f} times as quick")


if __name__ == "__main__":
    main()
