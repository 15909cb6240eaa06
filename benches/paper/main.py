"""Reruns the paper's four experiments, and makes its figures and tables from the results.

The exit code is 1 if a field of AUGKS differs from that of UGKS by more than 1% of its range, or if
AUGKS saves less time or memory than the paper reports in the densest case of a transient flow.

examples:
  tools/paper.py
  tools/paper.py sod jet --out figures
"""

import argparse
import subprocess
from pathlib import Path

from matplotlib.figure import Figure

from benches.paper import maps
from benches.paper import profiles as lines
from benches.paper.experiments import EXPERIMENTS, Runs, Solver
from benches.paper.tables import table, targets
from benches.runs import Augks, build


def figures(name: str, runs: Runs, solver: Solver) -> dict[str, Figure]:
    """The figures of an experiment, keyed by file name."""
    experiment = EXPERIMENTS[name]
    if name == "sod":
        mesh = solver.augks.out / "sod" / "fine.msh"
        mesh.write_text(lines.sod_mesh(1000), encoding="utf-8")
        continuum = solver.solve(experiment, 1e-4, "gks", f"mesh={mesh.resolve()}").grid()
        return {name: lines.profiles(experiment, runs, lines.free_sod, continuum)}
    if name == "rayleigh":
        return {name: lines.profiles(experiment, runs, lines.free_rayleigh)}
    if name == "jet":
        view, mapped = maps.JET, maps.jet_scenes(runs[experiment.points[0]], [1, 5, 20, 50])
        scenes = mapped[1:]
    else:
        view, mapped = maps.CYLINDER, maps.cylinder_scenes(runs)
        scenes = mapped
    return {
        f"{name}-contours": maps.contours(scenes, view),
        f"{name}-lines": maps.centre_lines(scenes, view),
        f"{name}-adaptation": maps.adaptation(mapped, view),
    }


def reproduce(name: str, solver: Solver) -> int:
    """Runs, draws and tabulates one experiment, and returns the number of targets not met."""
    experiment = EXPERIMENTS[name]
    print(f"\n== {name}", flush=True)
    runs = solver.solve_all(experiment)
    for file, figure in figures(name, runs, solver).items():
        figure.savefig(solver.augks.out / f"{file}.png", dpi=80, bbox_inches="tight")
    text = table(experiment, runs)
    (solver.augks.out / f"{name}.md").write_text(text, encoding="utf-8")
    print(text)
    verdicts = [] if solver.quick else list(targets(experiment, runs))
    for met, wording in verdicts:
        print(f"{'ok' if met else 'not met':8}{wording}")
    return sum(not met for met, _ in verdicts)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help=f"of {', '.join(EXPERIMENTS)} (default: all)")
    add("--out", type=Path, default=Path("results/paper"), help="default: results/paper")
    add("--augks", type=Path, help="the binary (default: build it with cargo)")
    add("--quick", action="store_true", help="a smoke test: shorten the runs, and check no targets")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in EXPERIMENTS]:
        parser.error(f"there is no experiment {unknown[0]}. Choose from {', '.join(EXPERIMENTS)}")
    try:
        augks = Augks((options.augks or build()).resolve(), options.out)
        solver = Solver(augks, options.quick)
        failures = sum(reproduce(name, solver) for name in options.names or EXPERIMENTS)
    except (OSError, subprocess.CalledProcessError) as error:
        parser.exit(2, f"error: {error}\n")
    print(f"\nThe figures and tables are in {options.out}")
    if failures:
        parser.exit(1, f"targets not met: {failures}\n")
