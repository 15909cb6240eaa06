"""Coarse cases of each shape, solved by the real program once in a test run."""

import functools
import os
import subprocess
from pathlib import Path

TESTS = Path(__file__).parent
ROOT = TESTS.parent.parent
AUGKS = os.environ.get("AUGKS", ROOT / "target/release/augks")

SHAPES = ["1-D", "plane", "axisymmetric", "3-D"]
ROOF = "=roof, chauffé"
CENTER = "0.3,-0.2,0.1"
GAS_CONSTANT = 0.5
GAS = f"Custom(gas_constant: {GAS_CONSTANT}, viscosity: 0.05, temperature: 1, omega: 1)"


def boundaries(shape, split, still):
    """The boundary conditions. The walls are hot or sliding, unless `still` is set."""
    slide = {"1-D": "0, 0.4", "3-D": "0.4, 0, 0.2"}.get(shape, "0.4")
    hot = "Wall(temperature: 1)" if still else "Wall(temperature: 1.5)"
    moving = hot if still else f"Wall(temperature: 0.8, velocity: [{slide}])"
    if shape == "1-D":
        return {"left": moving, "right": hot}
    return {
        "inlet": "Freestream",
        "outlet": "Freestream",
        "floor": moving,
        ROOF: hot,
        **({"rear": hot} if split else {}),
        **({"sides": hot} if shape == "3-D" else {}),
    }


class Solver:
    def __init__(self, scratch):
        self.scratch = scratch
        self.solve = functools.cache(self.solve)
        self.mesh = functools.cache(self.mesh)

    def new_path(self, name):
        return self.scratch / f"{len(list(self.scratch.iterdir()))}-{name}"

    def mesh(self, dimension, split, cells):
        geo = ROOT / "meshes/sod.geo" if dimension == 1 else TESTS / "duct.geo"
        path = self.new_path("mesh.msh")
        command = ["gmsh", f"-{dimension}", geo, "-o", path]
        for name, value in {"dimension": dimension, "split": int(split), "cells": cells}.items():
            command += ["-setnumber", name, str(value)]
        subprocess.run(command, check=True, capture_output=True)
        return path

    def solve(self, shape, *settings, split=False, still=False, cells=20, exit_code=0):
        """The folder of results. Each setting is a KEY=VALUE for --set."""
        mesh = self.mesh({"1-D": 1, "3-D": 3}.get(shape, 2), split, cells)
        velocity = {"1-D": "0, -0.3", "axisymmetric": "1.5"}.get(shape, "1.5, 0.2")
        conditions = ", ".join(f'"{k}": {v}' for k, v in boundaries(shape, split, still).items())
        case = self.new_path("case.ron")
        case.write_text(
            f"""(
                mesh: "{mesh.name}",
                axisymmetric: {str(shape == "axisymmetric").lower()},
                gas: {GAS},
                flow: (density: 3, temperature: 1, velocity: [{0 if still else velocity}]),
                reference: (length: 0.5, area: 0.7, moment_center: [{CENTER}]),
                boundaries: {{{conditions}}},
                velocities: Auto(refinement: 0.75),
                run: Steady(tolerance: 1e-4),
            )""",
            encoding="utf-8",
        )
        out = self.new_path(shape)
        command = [AUGKS, "solve", case, "--out", out, "--threads", "1", "--quiet"]
        command += [word for setting in settings for word in ("--set", setting)]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == exit_code, done.stderr
        return out

    def series(self, shape):
        """A transient run, with snapshots at 0, 0.05 and 0.1."""
        return self.solve(shape, "run=Transient(end_time: 0.1, write_every: 0.05)")

    def unconverged(self):
        return self.solve("plane", "run.max_iterations=1", "run.tolerance=1e-12", exit_code=3)

    def without_walls(self):
        return self.solve("1-D", "boundaries.left=Freestream", "boundaries.right=Vacuum")
