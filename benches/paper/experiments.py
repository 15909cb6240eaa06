"""The paper's four experiments, the times and memory that it reports, and how to run them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benches.runs import Augks
from vtu import Grid, read_grid

# The column of each field in the arrays of flow.vtu.
FIELDS = {
    "density": ("density", 0),
    "velocity_x": ("velocity", 0),
    "velocity_y": ("velocity", 1),
    "temperature": ("temperature", 0),
}

# The ending of a scheme's name in a run that skips the Boltzmann operator near equilibrium.
SHORTCUT = "-shortcut"

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Point:
    """A Knudsen number, what the paper reports there, and the targets for augks."""

    knudsen: float
    # The paper's CPU seconds for AUGKS and UGKS, and the share of UGKS's memory that AUGKS took.
    seconds: tuple[float, float] | None = None
    memory: float | None = None
    least_speedup: float | None = None
    most_memory: float | None = None


@dataclass(frozen=True)
class Experiment:
    case: str
    # The viscosity divided by the Knudsen number.
    viscosity: float
    points: tuple[Point, ...]
    schemes: tuple[str, ...]
    # The setting that cuts a run short for a smoke test.
    shortcut: str
    fields: tuple[str, ...] = tuple(FIELDS)
    is_boltzmann: bool = False


EXPERIMENTS = {
    "sod": Experiment(
        "sod",
        0.5539,
        (
            Point(1e-4, (2042.98, 7421.70), least_speedup=3.63),
            Point(1e-3, (3537.73, 7430.82)),
            Point(0.01, (4692.52, 7547.99)),
            Point(0.1, (5694.46, 7275.40)),
            Point(1),
        ),
        ("augks", "ugks"),
        "run.end_time=0.01",
        ("density", "velocity_x", "temperature"),
        is_boltzmann=True,
    ),
    "rayleigh": Experiment(
        "rayleigh",
        0.5539,
        (
            Point(0.00266, (1003.59, 7477.10), least_speedup=7.45),
            Point(0.0266, (2223.62, 7460.21)),
            Point(0.266, (3751.75, 7438.06)),
            Point(2.66, (4637.19, 7457.87)),
        ),
        ("augks", "ugks"),
        "run.end_time=0.01",
        is_boltzmann=True,
    ),
    "jet": Experiment(
        "jet",
        0.5539,
        (Point(1e-4, (526.25, 898.69), 0.53, least_speedup=1.7, most_memory=0.53),),
        ("augks", "ugks", "gks"),
        "run=Transient(end_time: 0.025, write_every: 0.0005)",
    ),
    "cylinder": Experiment(
        "paper-cylinder",
        0.7313,
        (Point(0.001, (36130.68, 117371.67), 0.47), Point(0.01, (22145.10, 75510.33), 0.67)),
        ("augks", "ugks", "gks"),
        "run.tolerance=0.03",
    ),
}


@dataclass(frozen=True)
class Run:
    """A finished run."""

    folder: Path
    viscosity: float
    cpu_seconds: float
    summary: dict[str, Any]

    def grid(self, snapshot: int | None = None) -> Grid:
        """The final flow field, or a snapshot of a transient run."""
        name = "flow.vtu" if snapshot is None else f"flow/flow_{snapshot:04}.vtu"
        return read_grid(self.folder / name)


# The runs of one experiment, by point and then by scheme.
Runs = dict[Point, dict[str, Run]]


def field(grid: Grid, name: str) -> Array:
    array, column = FIELDS.get(name, (name, 0))
    return grid.arrays[array][:, column]


@dataclass(frozen=True)
class Solver:
    """Runs the binary on one thread, so that its CPU time is the cost of the method."""

    augks: Augks
    quick: bool

    def solve(self, experiment: Experiment, knudsen: float, scheme: str, *settings: str) -> Run:
        """Raises OSError unless the run converges or reaches its end.

        As in the paper, the Boltzmann operator has no shortcut, unless `scheme` ends in SHORTCUT.
        """
        if experiment.is_boltzmann and not scheme.endswith(SHORTCUT):
            settings += ("collision.shortcut=false",)
        viscosity = experiment.viscosity * knudsen
        result = self.augks.solve(
            experiment.case,
            f"scheme={scheme.removesuffix(SHORTCUT).capitalize()}",
            f"gas.viscosity={viscosity:g}",
            *settings,
            *([experiment.shortcut] if self.quick else []),
            subfolder=f"{scheme}-kn{knudsen:g}",
        )
        return Run(result.folder, viscosity, result.cost.cpu_seconds, result.summary)

    def solve_all(self, experiment: Experiment) -> Runs:
        endings = ["", SHORTCUT] if experiment.is_boltzmann else [""]
        schemes = [name + ending for ending in endings for name in experiment.schemes]
        return {
            point: {name: self.solve(experiment, point.knudsen, name) for name in schemes}
            for point in (experiment.points[:1] if self.quick else experiment.points)
        }
