#!/usr/bin/env python3
"""Draws cell fields of a result to a PNG, one panel for each.

examples:
  tools/plot_flow.py results/cylinder temperature kinetic -o cylinder.png
  tools/plot_flow.py results/cavity velocity_x stress_xy --xlim 0 0.5 --edges
  tools/plot_flow.py results/cylinder mach density --log density
"""

import argparse
import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from numpy.typing import NDArray

from vtu import Grid, read_grid

UNITS = {
    "density": "kg/m³",
    "velocity": "m/s",
    "temperature": "K",
    "pressure": "Pa",
    "heat_flux": "W/m²",
    "stress": "Pa",
    "mean_free_path": "m",
}
COMPONENTS = {3: ["x", "y", "z"], 6: ["xx", "yy", "zz", "xy", "yz", "xz"]}
PANEL_INCHES = 4.5

Field = tuple[str, NDArray[np.float64]]


def scalar_fields(grid: Grid) -> dict[str, Field]:
    """The label and values of each field that can be drawn. A vector's name gives its magnitude."""
    fields = {}
    for name, values in grid.arrays.items():
        unit = f" [{UNITS[name]}]" if name in UNITS else ""
        label = name.replace("_", " ")
        axes = COMPONENTS.get(values.shape[1], [])
        if axes:
            # A symmetric tensor stores each entry off its diagonal only once.
            counts = [len(set(axis)) for axis in axes]
            fields[name] = (f"|{label}|{unit}", np.sqrt(values**2 @ counts))
        else:
            fields[name] = (f"{label}{unit}", values[:, 0])
        for index, axis in enumerate(axes):
            fields[f"{name}_{axis}"] = (f"{label} {axis}{unit}", values[:, index])
    return fields


def colour(cells: PolyCollection, name: str, in_view: NDArray[np.float64], log: bool) -> None:
    """Fits a colour scale to the values in view."""
    if name == "kinetic":
        cells.set_cmap(ListedColormap(["#d5dde6", "#d9531e"]))
        cells.set_norm(Normalize(-0.5, 1.5))
        return
    values = in_view[np.isfinite(in_view) & ((in_view > 0) | (not log))]
    if values.size == 0:
        raise ValueError(f"{name} has no {'positive ' if log else ''}values in view")
    low, high = values.min(), values.max()
    if low < 0 < high:
        cells.set_cmap("RdBu_r")
        cells.set_norm(Normalize(-max(-low, high), max(-low, high)))
    else:
        cells.set_cmap("inferno" if name == "temperature" else "viridis")
        cells.set_norm(LogNorm(low, high) if log else Normalize(low, high))


def draw_panel(axes: Axes, cells: PolyCollection, name: str, label: str) -> None:
    """Adds the cells, and their colour bar."""
    axes.add_collection(cells)
    axes.set(aspect="equal", xlabel="x [m]", title=label)
    bar = axes.figure.colorbar(cells, cax=axes.inset_axes((1.03, 0, 0.04, 1)))
    if name == "kinetic":
        bar.set_ticks([0, 1], labels=["continuum", "kinetic"], rotation=90, va="center")
        axes.set_title("kinetic cells")


def draw(grid: Grid, options: argparse.Namespace) -> Figure:
    """Raises ValueError for a field that cannot be drawn."""
    fields = scalar_fields(grid)
    for name in [*options.fields, *(options.log or [])]:
        if name not in fields:
            raise ValueError(f"there is no field {name}. Choose from {', '.join(fields)}")
    logarithmic = options.fields if options.log == [] else options.log or []

    x, y = grid.points[:, 0], grid.points[:, 1]
    xlim, ylim = options.xlim or (x.min(), x.max()), options.ylim or (y.min(), y.max())
    low, high = np.transpose([xlim, ylim])
    if (low >= high).any():
        raise ValueError("give each limit as MIN MAX, with MIN below MAX")
    outlines = [grid.points[cell, :2] for cell in grid.cells]
    in_view = [(xy.max(axis=0) > low).all() and (xy.min(axis=0) < high).all() for xy in outlines]

    width, height = PANEL_INCHES * (high - low) / (high - low).max()
    count = len(options.fields)
    columns = max(1, min(count, options.columns or 3))
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(columns * (width + 1.9), rows * (height + 1)), layout="constrained")
    for index, name in enumerate(options.fields):
        label, values = fields[name]
        cells = PolyCollection(outlines, array=values, linewidths=0, antialiased=options.edges)
        if options.edges:
            cells.set(edgecolor="#0008", linewidth=0.15)
        colour(cells, name, values[in_view], name in logarithmic)
        axes = figure.add_subplot(rows, columns, index + 1, xlim=xlim, ylim=ylim)
        draw_panel(axes, cells, name, label)
        if index % columns == 0:
            axes.set_ylabel("y [m]")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("result", type=Path, help="a folder of results, or its flow.vtu")
    add("fields", nargs="*", default=["mach", "temperature", "kinetic"], help="the fields to draw")
    add("-o", "--output", type=Path, help="the picture (default: flow.png beside flow.vtu)")
    for axis in "xy":
        add(f"--{axis}lim", type=float, nargs=2, metavar=("MIN", "MAX"), help="in metres")
    add("--z", type=float, default=0.0, help="where a 3-D flow is cut, in metres (default: 0)")
    add("--log", nargs="*", metavar="FIELD", help="a log scale for these fields, or for all")
    add("--edges", action="store_true", help="draw the mesh")
    add("--columns", type=int, help="panels in a row (default: 3)")
    add("--dpi", type=int, default=120, help="dots per inch (default: 120)")
    options = parser.parse_args()

    path = options.result / "flow.vtu" if options.result.is_dir() else options.result
    output = options.output or path.with_suffix(".png")
    try:
        grid = read_grid(path, cut_at=options.z)
        if not grid.cells:
            raise ValueError(f"the plane z = {options.z} misses the mesh. Give another with --z")
        draw(grid, options).savefig(output, dpi=options.dpi, bbox_inches="tight")
    except (OSError, ValueError) as error:
        parser.exit(2, f"error: {error}\n")
    print(output)


if __name__ == "__main__":
    main()
