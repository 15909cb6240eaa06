"""Runs the solvers that augks is compared with: UGKS2D and SPARTA."""

import math
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from statistics import fmean

from benches.runs import UnfinishedError, measure

RADIUS = 0.01


def ugks2d(program: Path, folder: Path) -> tuple[float, int]:
    """Runs Wang and Xu's Fortran code on its built-in cavity. Returns CPU seconds and steps."""
    cost = measure([str(program)], folder)
    (history,) = folder.glob("*.hst")
    return cost.cpu_seconds, int(history.read_text(encoding="utf-8").splitlines()[-1].split()[0])


@dataclass(frozen=True)
class Dsmc:
    """SPARTA's settings for half of the Mach 5 cylinder, or a quarter of the Mach 5 sphere."""

    number_density: float
    # The least and the greatest x, and the greatest y and z.
    box: tuple[float, float, float]
    cells: tuple[int, int]
    molecules_per_particle: float
    time_step: float
    settling_steps: int
    # The loads are averaged over `windows` windows of `window` steps, except the first `dropped`.
    windows: int
    window: int
    dropped: int
    is_sphere: bool = False

    def script(self) -> str:
        """SPARTA's input script.

        The flow first settles with a quarter of the particles and twice the time step, while the
        grid adapts. The loads are then sampled at full resolution.
        """
        left, right, top = self.box
        quarter = self.settling_steps // 4
        along, across = self.cells
        plane = ["dimension 2", "boundary o ro p", f"create_box {left} {right} 0 {top} -0.5 0.5"]
        space = ["dimension 3", "boundary o ro ro", f"create_box {left} {right} 0 {top} 0 {top}"]
        gas = [
            *(space if self.is_sphere else plane),
            f"create_grid {along} {across} {across if self.is_sphere else 1}",
            f"global nrho {self.number_density} fnum {4 * self.molecules_per_particle}",
            "global gridcut -1.0 surfmax 400 particle/reorder 20",
            "species argon.species Ar",
            "mixture stream Ar vstream 1539.08 0 0 temp 273",
            "read_surf body.surf",
            "surf_collide diffusely diffuse 273 1.0",
            "surf_modify all collide diffusely",
            "collide vss stream argon.vss",
            "collide_modify nearcp yes 6 vremax 500 yes",
            "fix supply emit/face stream xlo xhi yhi" + " zhi" * self.is_sphere,
            "create_particles stream n 0",
        ]
        settling = [
            f"timestep {2 * self.time_step}",
            f"stats {self.window}",
            f"run {quarter}",
            "adapt_grid all refine particle 30 0 maxlevel 6 iterate 2",
            f"run {quarter}",
            "adapt_grid all refine coarsen particle 30 8 maxlevel 6 iterate 2",
            f"run {2 * quarter}",
            "scale_particles all 4.0",
            f"global fnum {self.molecules_per_particle}",
            f"timestep {self.time_step}",
            "run 200",
            "adapt_grid all refine coarsen particle 40 12 maxlevel 7 iterate 3",
        ]
        sampling = [
            "reset_timestep 0",
            "compute faces surf all all fx etot norm flow",
            f"fix windows ave/surf all 1 {self.window} {self.window} c_faces[*]",
            "compute loads reduce sum f_windows[1] f_windows[2]",
            "stats_style step np c_loads[1] c_loads[2]",
            f"run {self.windows * self.window}",
        ]
        return "\n".join(["seed 1", *gas, *settling, *sampling])


# At Kn 0.1 these are the cheapest settings found that meet the accuracy. At Kn 0.01 they fall short
# of it, so the time that SPARTA needs is longer still.
CYLINDERS = {
    0.1: Dsmc(1.2944e21, (-0.04, 0.06, 0.05), (100, 50), 2e13, 1e-7, 1200, 8, 200, 0),
    0.01: Dsmc(1.2944e22, (-0.02, 0.04, 0.035), (120, 70), 2.8e13, 2.5e-8, 3200, 12, 400, 5),
}
# At Kn 0.1 these meet the accuracy, and at Kn 0.01 they fall far short of it.
SPHERES = {
    0.1: Dsmc(1.2944e21, (-0.022, 0.022, 0.022), (44, 22), 2e10, 1.5e-7, 400, 6, 50, 1, True),
    0.01: Dsmc(1.2944e22, (-0.016, 0.018, 0.019), (51, 28), 5e10, 4e-8, 1000, 6, 50, 2, True),
}


def outline(lines: int) -> str:
    """SPARTA's surface file for the upper half of the cylinder, drawn clockwise.

    The radius is slightly enlarged so that no point lies on a grid line.
    """
    angles = [math.pi * point / lines for point in range(lines + 1)]
    heights = [0.0, *map(math.sin, angles[1:-1]), 0.0]
    radius = 1.00001 * RADIUS
    points = [
        f"{number + 1} {-radius * math.cos(angle)} {radius * height}"
        for number, (angle, height) in enumerate(zip(angles, heights, strict=True))
    ]
    joins = [f"{number} {number} {number + 1}" for number in range(1, lines + 1)]
    head = ["cylinder", "", f"{lines + 1} points", f"{lines} lines"]
    return "\n".join([*head, "", "Points", "", *points, "", "Lines", "", *joins])


def quarter_sphere(lines: int) -> str:
    """SPARTA's surface file for the quarter of the sphere with positive y and z.

    It has `lines` rows of triangles from pole to pole, and half as many round the axis.
    """
    radius, around = 1.00001 * RADIUS, lines // 2
    numbers: dict[tuple[float, ...], int] = {}

    def point(row: int, column: int) -> int:
        polar, turn = math.pi * row / lines, 0.5 * math.pi * column / around
        way = (-math.cos(polar), math.sin(polar) * math.cos(turn), math.sin(polar) * math.sin(turn))
        place = tuple(radius * round(part, 12) + 0.0 for part in way)
        return numbers.setdefault(place, len(numbers) + 1)

    triangles: list[str] = []
    for i, j in product(range(lines), range(around)):
        a, b, c, d = point(i, j), point(i + 1, j), point(i + 1, j + 1), point(i, j + 1)
        for corners in ((a, c, b), (a, d, c)):
            if len(set(corners)) == 3:
                triangles.append(f"{len(triangles) + 1} {' '.join(map(str, corners))}")
    points = [f"{number} {x} {y} {z}" for (x, y, z), number in numbers.items()]
    head = ["sphere", "", f"{len(points)} points", f"{len(triangles)} triangles"]
    return "\n".join([*head, "", "Points", "", *points, "", "Triangles", "", *triangles])


def sparta(program: Path, folder: Path, run: Dsmc, patience: int | None) -> tuple[float, ...]:
    """Runs SPARTA, and returns its CPU seconds and the drag and heat of the whole body.

    If it is stopped after `patience` seconds, only that time is returned.
    """
    folder.mkdir(parents=True, exist_ok=True)
    files = {
        "argon.species": "Ar 39.93 6.63e-26 0 0 0 0 0 1.0 0.0",
        "argon.vss": "Ar 4.17e-10 0.81 273.0 1.0",
        "body.surf": quarter_sphere(48) if run.is_sphere else outline(360),
        "script": run.script(),
    }
    for name, text in files.items():
        (folder / name).write_text(text + "\n", encoding="utf-8")
    try:
        cost = measure([str(program), "-in", "script"], folder, patience)
    except UnfinishedError:
        if patience is None:
            raise
        return (patience,)
    table = (folder / "log").read_text(encoding="utf-8").rpartition("c_loads[2]")[2]
    rows = [line.split() for line in table.strip().splitlines()[1 : 1 + run.windows]]
    loads = (fmean(float(row[place]) for row in rows[run.dropped :]) for place in (2, 3))
    return cost.cpu_seconds, *((4 if run.is_sphere else 2) * load for load in loads)
