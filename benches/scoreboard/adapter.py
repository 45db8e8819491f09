"""Times Singular's `factorize` with and without the FLINT adapter preloaded, by CPU time."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from algebra import Case, Field
from families import FAMILIES
from racing import instances

DEFAULTS = ["polybench-5", "three-factors", "three-factors-p19", "small-2", "small-4", "small-p19"]
REPEAT_MICROSECONDS = 500_000  # Singular's clock moves in steps of 10 ms


def singular(cases: list[Case], adapter: Path | None) -> tuple[float, list[str]]:
    """The mean seconds of a call, and each factor with its input and multiplicity."""
    characteristic = Field.parse(cases[0].field).characteristic
    script = f"""
        ring R = {characteristic}, ({",".join(cases[0].vars)}), lp;
        ideal F = {",".join(case.poly for case in cases)};
        list L; int N, I, J; int T = timer;
        while (timer - T < {REPEAT_MICROSECONDS}) {{
            for (I = 1; I <= ncols(F); I++) {{ L[I] = factorize(F[I]); N++; }}
        }}
        string("time ", timer - T, " ", N);
        for (I = 1; I <= ncols(F); I++) {{
            for (J = 1; J <= ncols(L[I][1]); J++) {{ string(I, " ", L[I][2][J], " ", L[I][1][J]); }}
        }}
        quit;"""
    lines = subprocess.run(
        ["Singular", "-q", "--no-rc", "--ticks-per-sec=1000000"],
        input=script,
        env={**os.environ, "LD_PRELOAD": str(adapter or "")},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    ).stdout.splitlines()
    if not lines or not lines[0].startswith("time ") or any("?" in line for line in lines):
        raise RuntimeError(f"Singular failed: {lines[:3]}")
    ticks, calls = map(int, lines[0].split()[1:])
    return ticks / calls / 1e6, sorted(lines[1:])


def main() -> bool:
    # Singular gives FLINT its polynomials over Q and over small prime fields.
    fields = {family.name: Field.parse(family.field) for family in FAMILIES}
    named = {
        family.name: family
        for family in FAMILIES
        if fields[family.name].modulus is None and fields[family.name].characteristic < 2**29
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("adapter", type=Path, help="the path of libsparsefac-flint.so")
    parser.add_argument("names", nargs="*", default=DEFAULTS, metavar="FAMILY")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(named):
        parser.error(f"no family over Q or a small prime field is named {unknown.pop()}")
    adapter = arguments.adapter.resolve(strict=True)
    print(f"{'family':24}{'alone, ms':>12}{'adapter, ms':>12}{'gain':>8}")
    agree = True
    for name in arguments.names:
        cases = list(instances(named[name], arguments.seed))
        (alone, expected), (adapted, found) = singular(cases, None), singular(cases, adapter)
        agree &= found == expected
        row = f"{name:24}{alone * 1e3:12.3f}{adapted * 1e3:12.3f}{alone / adapted:8.1f}"
        print(row if found == expected else f"{row}  DIFFERENT FACTORS", flush=True)
    return agree


if __name__ == "__main__":
    sys.exit(not main())
