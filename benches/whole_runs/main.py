"""Times whole runs of augks, alone and against other solvers, and prints a Markdown table.

A comparison is marked "not run" unless you give the path of the program that it needs. The exit
code is 1 if a figure does not meet its target. A goal is a longer-term aim, and is not checked.

examples:
  tools/benchmark.py
  tools/benchmark.py cavity dsmc-0.1 --ugks2d ~/ugks/UGKS2D --sparta ~/sparta/spa_serial
  tools/benchmark.py ranks-hypersonic --mpi ~/.cargo/bin/augks
"""

import argparse
import os
import platform
import subprocess
from pathlib import Path

from benches.runs import Augks, build
from benches.whole_runs.ranks import GROUPS as RANK_GROUPS
from benches.whole_runs.rays import GROUPS as RAY_GROUPS
from benches.whole_runs.released import GROUPS as RELEASED_GROUPS
from benches.whole_runs.rows import GROUPS as OWN_GROUPS
from benches.whole_runs.rows import Bench

GROUPS = OWN_GROUPS | RELEASED_GROUPS | RAY_GROUPS | RANK_GROUPS


def hardware() -> str:
    """The processor's name, its widest SIMD instruction set and its number of cores."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text(encoding="utf-8").splitlines() if info.exists() else []
    facts = {key.strip(): value.strip() for key, _, value in (x.partition(":") for x in lines)}
    flags = facts.get("flags", "").split()
    simd = "AVX-512" if "avx512f" in flags else "AVX2" if "avx2" in flags else platform.machine()
    return f"{facts.get('model name', platform.processor())}, {simd}, {os.cpu_count()} cores"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help=f"of {', '.join(GROUPS)} (default: all)")
    add("--ugks2d", type=Path, help="the Fortran program UGKS2D, with its own cavity case")
    add("--sparta", type=Path, help="SPARTA's serial program")
    add("--mpi", type=Path, help="augks built with the feature mpi, for the rows on several ranks")
    add("--released", type=Path, help="an earlier build of augks, to compare with")
    add("--reuse", action="store_true", help="reuse the other solvers' earlier runs in --out")
    add("--patience", type=int, metavar="S", help="stop SPARTA after this many CPU seconds")
    add("--augks", type=Path, help="the binary (default: build it with cargo)")
    add("--out", type=Path, default=Path("results/benchmark"), help="default: results/benchmark")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in GROUPS]:
        parser.error(f"there is no benchmark {unknown[0]}. Choose from {', '.join(GROUPS)}")
    paths = (options.ugks2d, options.sparta, options.mpi, options.released)
    programs = [path and path.resolve() for path in paths]
    if missing := [path for path in programs if path and not path.is_file()]:
        parser.error(f"there is no program {missing[0]}. Give the path of its executable")

    failures = 0
    try:
        augks = Augks((options.augks or build()).resolve(), options.out.resolve())
        ugks2d, sparta, mpi, released = programs
        bench = Bench(augks, ugks2d, sparta, options.reuse, options.patience, mpi, released)
        print(f"{hardware()}\n\n| benchmark | figure | target | goal | details |")
        print("|---|---|---|---|---|")
        for name in options.names or GROUPS:
            for row in GROUPS[name](bench):
                failures += row.fails()
                print(row, flush=True)
    except (OSError, subprocess.CalledProcessError) as error:
        parser.exit(2, f"error: {error}\n")
    if failures:
        parser.exit(1, f"targets not met: {failures}\n")
