#!/usr/bin/env python3
"""Checks that VTK's own reader opens a folder of results, and finds every array complete."""

import argparse
import csv
import json
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from vtu import Grid, read_grid

# The number of components of each array.
FLOW_ARRAYS = {
    "density": 1,
    "velocity": 3,
    "temperature": 1,
    "pressure": 1,
    "mach": 1,
    "heat_flux": 3,
    "stress": 6,
    "mean_free_path": 1,
    "breakdown": 1,
    "kinetic": 1,
}
SURFACE_ARRAYS = {"boundary": 1, "normal": 3, "area": 1, "pressure": 1, "shear": 3, "heat_flux": 1}
COEFFICIENTS = {"cp": 1, "cf": 1, "ch": 1}


def array_faults(file: str, grid: Grid, cells: int, arrays: dict[str, int]) -> Iterator[str]:
    """Describes each array of `grid` that is missing, of the wrong size, or not finite."""
    if len(grid.cells) != cells:
        yield f"{file} has {len(grid.cells)} cells, not {cells}"
    for name, components in arrays.items():
        values = grid.arrays.get(name)
        if values is None:
            yield f"{file} has no {name}"
        elif values.shape != (cells, components):
            yield f"{name} in {file} has the shape {values.shape}, not {(cells, components)}"
        elif not np.isfinite(values).all():
            yield f"{name} in {file} is not finite everywhere"


def cell_volumes(grid: Grid, axisymmetric: bool) -> list[float]:
    """The volume of each cell, which is negative if the cell is inverted."""
    if "Volume" in grid.arrays:
        return list(grid.arrays["Volume"][:, 0])
    volumes = []
    for cell in grid.cells:
        start = grid.points[cell] - [grid.points[cell[0], 0], 0, 0]
        end = np.roll(start, -1, axis=0)
        # The shoelace formula, and Pappus's theorem.
        depths = 2 * np.pi * (start + end)[:, 1] / 3 if axisymmetric else 1
        volumes.append((np.cross(start, end)[:, 2] * depths).sum() / 2)
    return volumes


def faults(folder: Path) -> list[str]:
    """Describes any gap in the .vtu files, or disagreement with summary.json and surface.csv."""
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    with (folder / "surface.csv").open(encoding="utf-8", newline="") as file:
        faces = list(csv.DictReader(file))
    flow, surface = read_grid(folder / "flow.vtu"), read_grid(folder / "surface.vtu")
    on_walls = SURFACE_ARRAYS | (COEFFICIENTS if summary["flow"]["mach"] > 0 else {})
    found = [
        *array_faults("flow.vtu", flow, summary["cells"], FLOW_ARRAYS),
        *array_faults("surface.vtu", surface, len(faces), on_walls if faces else {}),
    ]
    if found:
        return found

    mass = flow.arrays["density"][:, 0] @ cell_volumes(flow, summary["axisymmetric"])
    # VTK triangulates a warped face differently from augks, so 3-D volumes agree less closely.
    if abs(mass / summary["totals"]["mass"] - 1) > (1e-3 if summary["dimension"] == 3 else 1e-6):
        found.append("the mass in flow.vtu is not that in summary.json")
    if flow.arrays["kinetic"].sum() != summary["kinetic_cells"]:
        found.append("the kinetic cells in flow.vtu are not those in summary.json")
    if faces and list(surface.arrays["pressure"].flat) != [float(f["pressure"]) for f in faces]:
        found.append("the pressures in surface.vtu are not those in surface.csv")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of results")
    folder = parser.parse_args().folder
    try:
        found = faults(folder)
    except OSError as error:
        found = [str(error)]
    if found:
        sys.exit("\n".join(f"error: {fault}" for fault in found))
    print(f"VTK reads flow.vtu and surface.vtu in {folder}, with every array")


if __name__ == "__main__":
    main()
