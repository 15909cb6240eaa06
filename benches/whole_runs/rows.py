"""The benchmarks of a single process. Each yields rows of the table, with their targets."""

import json
import subprocess
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from benches.runs import ROOT, Augks, Result
from benches.whole_runs import meshes, peers

# The cavity's viscosity divided by its Knudsen number.
CAVITY = 0.5539
GAUSS = ("scheme=Ugks", "velocities=GaussHermite(points: [28, 28])")
# The n of each n × n mesh of the half cylinder. The last two give the Richardson limit.
LADDER = (16, 20, 24, 32, 40, 48, 64, 128)
# The cells across each block of the sphere, and outwards from it.
SOLID_LADDER = ((6, 12), (8, 16), (10, 20), (12, 24), (14, 28), (16, 32))


@dataclass(frozen=True)
class Row:
    name: str
    # None if the benchmark was not run.
    figure: float | None
    # The target, which the figure must meet, and a more ambitious goal. The target is an upper
    # bound if the goal is below it, and a lower bound otherwise.
    aims: tuple[float, float] | None = None
    source: str = ""

    def fails(self) -> bool:
        if self.figure is None or self.aims is None:
            return False
        target, goal = self.aims
        return self.figure > target if goal < target else self.figure < target

    def __str__(self) -> str:
        figure = "not run" if self.figure is None else f"{float(f'{self.figure:.3g}'):g}"
        aims = [f"{aim:g}" for aim in self.aims] if self.aims else ["", ""]
        cells = [self.name, figure + " **target not met**" * self.fails(), *aims, self.source]
        return f"| {' | '.join(cells)} |"


@dataclass(frozen=True)
class Bench:
    augks: Augks
    ugks2d: Path | None
    sparta: Path | None
    reuse: bool
    patience: int | None
    mpi: Path | None = None
    released: Path | None = None

    def peer(self, name: str, run: Callable[[Path], tuple[float, ...]]) -> list[float]:
        """Runs another solver and returns its figures, which are saved for --reuse."""
        record = self.augks.out / name / "figures.json"
        if not (self.reuse and record.is_file()):
            record.write_text(json.dumps(run(record.parent)), encoding="utf-8")
        return [float(figure) for figure in json.loads(record.read_text(encoding="utf-8"))]

    def half_cylinder(self, around: int, outward: int, *settings: str, tries: int = 1) -> Result:
        mesh = self.augks.mesh(meshes.half_cylinder(around, outward))
        return self.augks.solve(
            "cylinder", mesh, "boundaries.axis=Symmetry", *settings, tries=tries
        )


def cavity(bench: Bench) -> Iterator[Row]:
    names = ["Cavity to steady state: speed-up over UGKS2D", "One explicit step: speed-up"]
    aims = [(2000, 5000), (12, 25)]
    if not (program := bench.ugks2d):
        yield from (Row(name, None, aim) for name, aim in zip(names, aims, strict=True))
        return
    theirs, steps = bench.peer("ugks2d", lambda folder: peers.ugks2d(program, folder))
    ours = bench.augks.solve("cavity", *GAUSS, tries=5).cost.cpu_seconds
    yield Row(names[0], theirs / ours, aims[0], f"{theirs:.0f} s against {ours:.2f} s")
    run = bench.augks.solve("cavity", *GAUSS, "run.end_time=1", tries=3)
    theirs, ours = (
        1e3 * theirs / steps,
        1e3 * run.cost.cpu_seconds / run.summary["kinetic_iterations"],
    )
    yield Row(names[1], theirs / ours, aims[1], f"{theirs:.0f} ms against {ours:.1f} ms")


def dsmc(bench: Bench, knudsen: float, aims: tuple[float, float]) -> Iterator[Row]:
    """Compares the time that augks and SPARTA take to get the loads within 1%.

    augks is timed on the coarsest mesh such that it and all finer meshes give loads within 1% of
    the Richardson limit.
    """
    name = f"Half cylinder at Kn {knudsen}: speed-up over SPARTA"
    if not (program := bench.sparta):
        yield Row(name, None, aims)
        return
    settings, flow = peers.CYLINDERS[knudsen], f"flow.knudsen={knudsen}"
    theirs, *loads = bench.peer(
        f"sparta-{knudsen}", lambda at: peers.sparta(program, at, settings, bench.patience)
    )
    found = {cells: bench.half_cylinder(cells, cells, flow).loads("cylinder") for cells in LADDER}
    # Richardson's extrapolation, at second order.
    limit = [(4 * fine - coarse) / 3 for coarse, fine in zip(found[64], found[128], strict=True)]
    errors = {
        cells: max(abs(own / exact - 1) for own, exact in zip(found[cells], limit, strict=True))
        for cells in LADDER
    }
    cells = min(n for n in LADDER if all(errors[m] < 0.01 for m in LADDER[:-1] if m >= n))
    ours = bench.half_cylinder(cells, cells, flow, tries=3).cost.cpu_seconds
    source = f"{theirs:.0f} s against {ours:.2f} s on {cells}² cells, {errors[cells]:.1%} from our"
    if loads:
        # At one Knudsen number the loads per unit depth do not depend on the radius.
        drag, heat = (own / (2 * exact) - 1 for own, exact in zip(loads, limit, strict=True))
        source += f" limit. SPARTA's drag is {drag:+.1%} from it, and its heat {heat:+.1%}"
    else:
        name += ", at least"
        source += " limit. SPARTA was stopped unfinished"
    yield Row(name, theirs / ours, aims, source)


def dsmc_sphere(bench: Bench, knudsen: float) -> Iterator[Row]:
    """Compares the time that augks and SPARTA take in 3-D, for drag to 1% and heat to 2%.

    Both solve a quarter of the sphere. The limit is that of the axisymmetric flow, and augks is
    timed on the first mesh that meets it.
    """
    name, aims = f"Sphere in 3-D at Kn {knudsen}: speed-up over SPARTA", (20, 200)
    if not (program := bench.sparta):
        yield Row(name, None, aims)
        return
    settings, flow = peers.SPHERES[knudsen], ("flow.mach=5", f"flow.knudsen={knudsen}")
    theirs, *loads = bench.peer(
        f"sparta-sphere-{knudsen}", lambda at: peers.sparta(program, at, settings, bench.patience)
    )

    def revolved(cells: int) -> tuple[float, float]:
        mesh = bench.augks.mesh(meshes.half_cylinder(cells, cells).replace("cylinder", "sphere"))
        finer = "velocities=Auto(refinement: 1.5)"
        return bench.augks.solve("sphere-axisymmetric", mesh, *flow, finer).loads("sphere")

    pairs = zip(revolved(48), revolved(96), strict=True)
    limit = [(4 * fine - coarse) / 3 for coarse, fine in pairs]

    def errors(found: Iterable[float]) -> list[float]:
        return [own / exact - 1 for own, exact in zip(found, limit, strict=True)]

    def is_accurate(drag: float, heat: float) -> bool:
        return abs(drag) < 0.01 and abs(heat) < 0.02

    for size in SOLID_LADDER:
        mesh = bench.augks.mesh(meshes.quarter_sphere(*size))
        run = bench.augks.solve("sphere", mesh, *flow, "boundaries.mirror=Symmetry")
        drag, heat = errors(4 * load for load in run.loads("sphere"))
        if is_accurate(drag, heat):
            break
    else:
        yield Row(name, 0, aims, f"the finest mesh is off by {drag:+.1%} and {heat:+.1%}")
        return
    source = f"{theirs:.0f} s against {run.cost.cpu_seconds:.1f} s on {run.summary['cells']} cells"
    source += f", whose drag is {drag:+.1%} from our limit and heat {heat:+.1%}"
    if loads:
        # At one Knudsen number the loads are in proportion to the radius.
        drag, heat = errors(load / peers.RADIUS for load in loads)
        source += f". SPARTA's are {drag:+.1%} and {heat:+.1%} from it"
    if not (loads and is_accurate(drag, heat)):
        name += ", at least"
    yield Row(name, theirs / run.cost.cpu_seconds, aims, source)


def iterations(bench: Bench) -> Iterator[Row]:
    flows = [
        ("cylinder", "flow.knudsen", 1, (0.0005, 0.005, 0.05, 0.5, 5)),
        ("cavity", "gas.viscosity", CAVITY, (0.001, 0.01, 0.1, 1, 10)),
    ]
    for case, key, factor, knudsens in flows:
        runs = (bench.augks.solve(case, f"{key}={factor * kn}", threads=2) for kn in knudsens)
        counts = [run.summary["kinetic_iterations"] for run in runs]
        source = ", ".join(
            f"{count} at Kn {kn}" for count, kn in zip(counts, knudsens, strict=True)
        )
        yield Row(f"Most kinetic iterations, {case}", max(counts), (100, 50), source)


def adaptation(bench: Bench) -> Iterator[Row]:
    """The paper's cylinder, with the default threshold and with the paper's."""

    def solve(setting: str, threads: int = 1) -> Result:
        return bench.augks.solve("paper-cylinder", setting, threads=threads, tries=3)

    ugks, one, two = (
        solve("scheme=Ugks").cost,
        solve("adaptation=None"),
        solve("adaptation=None", 2),
    )
    ours, paper = one.cost, solve("scheme=Augks").cost
    source = f"{ugks.cpu_seconds:.1f} s against {ours.cpu_seconds:.1f} s"
    name = "The paper's cylinder: speed-up of AUGKS over UGKS"
    yield Row(name, ugks.cpu_seconds / ours.cpu_seconds, (3.3, 7), source)
    yield Row(
        "Peak memory of AUGKS, relative to UGKS", ours.megabytes / ugks.megabytes, (0.4, 0.14)
    )
    yield Row("Peak memory of AUGKS, in MB", ours.megabytes, (150, 50))
    source = f"with {paper.megabytes / ugks.megabytes:.2f} of the memory"
    yield Row(
        "Speed-up with the paper's threshold",
        ugks.cpu_seconds / paper.cpu_seconds,
        None,
        source,
    )
    yield Row("Speed-up on 2 threads", ours.wall_seconds / two.cost.wall_seconds, (1.7, 1.9))


def scaling(bench: Bench) -> Iterator[Row]:
    plane = [bench.half_cylinder(*size, tries=3) for size in ((75, 80), (237, 253))]
    sizes = ((6, 8), (12, 20))
    solid = [bench.augks.solve("sphere", bench.augks.mesh(meshes.sphere(*size))) for size in sizes]
    for space, (small, large), aims in (("2-D", plane, (12, 10)), ("3-D", solid, (20, 12))):
        name = f"Ten times the cells in {space}: factor on the"
        source = f"{small.summary['cells']} and {large.summary['cells']} cells"
        yield Row(f"{name} memory", large.cost.megabytes / small.cost.megabytes, (11, 10), source)
        yield Row(f"{name} time", large.cost.cpu_seconds / small.cost.cpu_seconds, aims)


def boltzmann(_: Bench) -> Iterator[Row]:
    command = ["cargo", "bench", "--quiet", "--features", "bench", "--bench", "boltzmann"]
    lines = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    *_rest, count, ours, theirs, ratio = lines.splitlines()[1].split()
    source = f"{ours} ms against {theirs} ms for {count} transforms"
    yield Row(
        "The Boltzmann operator at 32³: time relative to bare FFTs", float(ratio), (1, 0.5), source
    )


def thresholds(bench: Bench) -> Iterator[Row]:
    """The speed-up and the change in loads against UGKS, for each adaptation threshold."""
    for knudsen in (0.001, 0.01):
        flow = f"flow.knudsen={knudsen}"
        ugks = bench.augks.solve("cylinder", flow, "scheme=Ugks")
        for threshold in (0.0005, 0.005, 0.02, 0.05, 0.2, None):
            run = bench.augks.solve("cylinder", flow, f"adaptation.threshold={threshold}")
            pairs = zip(run.loads("cylinder"), ugks.loads("cylinder"), strict=True)
            drag, heat = (ours / theirs - 1 for ours, theirs in pairs)
            share = run.summary["kinetic_cells"] / run.summary["cells"]
            name = f"Kn {knudsen}, threshold {threshold or 'by default'}: speed-up over UGKS"
            source = f"{share:.0%} kinetic, drag {drag:+.2%}, heat {heat:+.2%}"
            yield Row(name, ugks.cost.cpu_seconds / run.cost.cpu_seconds, None, source)


GROUPS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "cavity": cavity,
    "dsmc-0.01": lambda bench: dsmc(bench, 0.01, (100, 1000)),
    "dsmc-0.1": lambda bench: dsmc(bench, 0.1, (10, 50)),
    "dsmc-sphere-0.01": lambda bench: dsmc_sphere(bench, 0.01),
    "dsmc-sphere-0.1": lambda bench: dsmc_sphere(bench, 0.1),
    "iterations": iterations,
    "adaptation": adaptation,
    "scaling": scaling,
    "boltzmann": boltzmann,
    "thresholds": thresholds,
}
