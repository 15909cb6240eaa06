"""The figures of the paper's 2-D experiments: contours, centre lines and adaptation maps."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import LinearTriInterpolator, Triangulation

from benches.paper.experiments import Array, Run, Runs, field
from benches.paper.profiles import STYLES
from plot_flow import colour
from vtu import Grid

LINE_FIELDS = ["density", "velocity_x", "temperature"]
# The collision time of the thin gas in the jet's box.
JET_TAU = 0.01 * math.sqrt(math.pi) / 2


@dataclass(frozen=True)
class Scene:
    """A flow at one time and Knudsen number, as computed by each scheme."""

    title: str
    viscosity: float
    grids: dict[str, Grid]


@dataclass(frozen=True)
class View:
    """The window to draw, symmetric about y = 0, and the x ranges of profiles along that line."""

    x: tuple[float, float]
    height: float
    lines: tuple[tuple[float, float], ...]

    def panels(self, rows: int, columns: int) -> tuple[Figure, list[list[Axes]]]:
        inches = 3.4 * self.height / (self.x[1] - self.x[0])
        figure = Figure(figsize=(4.4 * columns, (inches + 0.6) * rows), layout="constrained")
        frame = {"xlim": self.x, "ylim": (-self.height / 2, self.height / 2), "aspect": "equal"}
        return figure, figure.subplots(rows, columns, subplot_kw=frame, squeeze=False).tolist()


JET = View((0, 2.2), 1, ((0, 2.2),))
CYLINDER = View((-3, 5), 6, ((-2.5, -1), (1, 6)))


def jet_scenes(runs: dict[str, Run], snapshots: list[int]) -> list[Scene]:
    """The jet at the given snapshots, which are numbered from 0 to 50."""
    interval = runs["augks"].summary["time"] / 50 / JET_TAU
    return [
        Scene(
            f"t = {snapshot * interval:.2g} τ₀",
            runs["augks"].viscosity,
            {scheme: run.grid(snapshot) for scheme, run in runs.items()},
        )
        for snapshot in snapshots
    ]


def cylinder_scenes(all_runs: Runs) -> list[Scene]:
    return [
        Scene(
            f"Kn {point.knudsen:g}",
            runs["augks"].viscosity,
            {scheme: run.grid() for scheme, run in runs.items()},
        )
        for point, runs in all_runs.items()
    ]


def triangulate(grid: Grid, side: int = 0) -> Triangulation:
    """Cuts the cells into triangles. A nonzero `side` keeps only those whose y has its sign."""
    fans = [(cell[0], *cell[i : i + 2]) for cell in grid.cells for i in range(1, len(cell) - 1)]
    triangles = np.array(fans)
    x, y = grid.points[:, 0], grid.points[:, 1]
    return Triangulation(x, y, triangles, mask=side * y[triangles].mean(axis=1) < 0)


def at_nodes(grid: Grid, name: str) -> Array:
    """A field at the nodes, as the mean of the cells that meet at each."""
    corners = np.concatenate(grid.cells)
    values = np.repeat(field(grid, name), [len(cell) for cell in grid.cells])
    return np.asarray(np.bincount(corners, values) / np.maximum(np.bincount(corners), 1))


def contours(scenes: list[Scene], view: View) -> Figure:
    figure, panels = view.panels(len(scenes), 2)
    for row, scene in zip(panels, scenes, strict=True):
        upper, lower = (triangulate(scene.grids["augks"], side) for side in (1, -1))
        for axes, name in zip(row, ["velocity_x", "temperature"], strict=True):
            augks, ugks, gks = (at_nodes(scene.grids[s], name) for s in ("augks", "ugks", "gks"))
            # The levels lie between round values: a contour at the initial state would trace noise.
            ticks = np.array(MaxNLocator(14).tick_values(augks.min(), augks.max()))
            levels = (ticks[1:] + ticks[:-1]) / 2
            flood = axes.tricontourf(upper, augks, levels=levels, extend="both")
            axes.tricontourf(lower, gks, levels=levels, extend="both")
            lines = {"colors": "black", "linewidths": 0.4, "linestyles": "solid"}
            axes.tricontour(upper, ugks, levels=levels, **lines)
            axes.set_title(f"{name.replace('_', ' ')}, {scene.title}")
            figure.colorbar(flood, ticks=ticks[1:-1:2], cax=axes.inset_axes((1.03, 0, 0.04, 1)))
    figure.supxlabel("above: AUGKS in colour, UGKS in lines; below: GKS", fontsize="medium")
    return figure


def centre_lines(scenes: list[Scene], view: View) -> Figure:
    cuts = [(scene, line) for scene in scenes for line in view.lines]
    figure = Figure(figsize=(10, 2.1 * len(cuts) + 0.4), layout="constrained")
    panels = figure.subplots(len(cuts), len(LINE_FIELDS), squeeze=False)
    for row, (scene, line) in zip(panels, cuts, strict=True):
        x, triangles = np.linspace(*line, 80), triangulate(scene.grids["augks"])
        for axes, name in zip(row, LINE_FIELDS, strict=True):
            for scheme, grid in scene.grids.items():
                values = LinearTriInterpolator(triangles, at_nodes(grid, name))(x, 0 * x)
                axes.plot(x, values, **STYLES[scheme])
            axes.locator_params(axis="x", nbins=5)
            axes.set_title(f"{name.replace('_', ' ')} on y = 0, {scene.title}", fontsize="medium")
    handles, labels = panels[0, 0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=len(labels), frameon=False)
    return figure


def adaptation(scenes: list[Scene], view: View) -> Figure:
    """Maps of the criterion B, the collision time and the kinetic mask."""
    figure, panels = view.panels(len(scenes), 3)
    for row, scene in zip(panels, scenes, strict=True):
        grid = scene.grids["augks"]
        viscosity = scene.viscosity * field(grid, "temperature") ** 0.81
        maps = {
            "criterion B": field(grid, "breakdown").clip(1e-6),
            "collision time": viscosity / field(grid, "pressure"),
            "kinetic": field(grid, "kinetic"),
        }
        outlines = [grid.points[cell, :2] for cell in grid.cells]
        for axes, (name, values) in zip(row, maps.items(), strict=True):
            cells = PolyCollection(outlines, array=values, linewidths=0, antialiased=False)
            axes.add_collection(cells, autolim=False)
            if name == "kinetic":
                colour(cells, name, values, log=False)
                name = f"{values.sum():.0f} kinetic cells of {len(values)}"
            else:
                cells.set_norm(LogNorm())
                figure.colorbar(cells, cax=axes.inset_axes((1.03, 0, 0.04, 1)))
            axes.set_title(f"{name}, {scene.title}")
    return figure
