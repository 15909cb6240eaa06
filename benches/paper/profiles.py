"""The figures of the paper's 1-D experiments: profiles, with the kinetic cells shaded."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from benches.paper.experiments import FIELDS, Array, Experiment, Runs, field
from vtu import Grid

STYLES: dict[str, dict[str, Any]] = {
    "augks": {"label": "AUGKS", "color": "#d9531e", "marker": "o", "ms": 2.5, "ls": ""},
    "ugks": {"label": "UGKS", "color": "black", "lw": 0.9},
    "gks": {"label": "GKS", "color": "#1f6fb2", "lw": 0.9, "ls": "--"},
    "free": {"label": "collisionless, exact", "color": "#2a9147", "lw": 0.9, "ls": "-."},
}


def faster(speed: Array, density: float, temperature: float, sliding: float = 0) -> Array:
    """The mass, two momenta and doubled energy of a Maxwellian's molecules with u above `speed`."""
    ratio = speed / math.sqrt(temperature)
    mass = 0.5 * density * np.array([math.erfc(value) for value in ratio])
    momentum = 0.5 * density * math.sqrt(temperature / math.pi) * np.exp(-(ratio**2))
    energy = mass * (1.5 * temperature + sliding**2) + momentum * speed
    return np.array([mass, momentum, mass * sliding, energy])


def mixed(speed: Array, first: tuple[float, ...], density: float, temperature: float) -> Array:
    """The density, velocity and temperature of a collisionless mixture of two Maxwellians.

    Molecules with u above `speed` come from the state `first`, and the rest from a gas at rest.
    """
    whole = np.array([[density], [0], [0], [1.5 * density * temperature]])
    mass, x, y, energy = whole - faster(speed, density, temperature) + faster(speed, *first)
    u, v = x / mass, y / mass
    return np.array([mass, u, v, (energy / mass - u**2 - v**2) / 1.5])


def free_sod(x: Array, time: float) -> Array:
    return mixed((x - 0.5) / time, (1, 2), 0.125, 1.6)


def free_rayleigh(x: Array, time: float) -> Array:
    """Collisionless Rayleigh flow, in which the plate emits as many molecules as strike it."""
    return mixed(x / time, (1.36**-0.5, 1.36, 0.0296), 1, 1)


def sod_mesh(cells: int) -> str:
    """The tube of meshes/sod.geo with another number of cells, in Gmsh's format 2.2."""
    elements = ["15 2 1 1 1", f"15 2 2 2 {cells + 1}"]
    elements += [f"1 2 {3 + 2 * i // cells} 1 {i + 1} {i + 2}" for i in range(cells)]
    sections = {
        "PhysicalNames": ['0 1 "left"', '0 2 "right"', '1 3 "driver"', '1 4 "driven"'],
        "Nodes": [f"{i + 1} {i / cells} 0 0" for i in range(cells + 1)],
        "Elements": [f"{i + 1} {element}" for i, element in enumerate(elements)],
    }
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for name, rows in sections.items():
        lines += [f"${name}", str(len(rows)), *rows, f"$End{name}"]
    return "\n".join(lines) + "\n"


def centres(grid: Grid) -> Array:
    return np.array([grid.points[cell, 0].mean() for cell in grid.cells])


def profiles(
    experiment: Experiment,
    all_runs: Runs,
    free: Callable[[Array, float], Array],
    continuum: Grid | None = None,
) -> Figure:
    """A column for each Knudsen number and a row for each field, with the kinetic cells shaded."""
    size = (2.5 * len(all_runs) + 0.5, 1.9 * len(experiment.fields) + 0.6)
    figure = Figure(figsize=size, layout="constrained")
    panels = figure.subplots(
        len(experiment.fields), len(all_runs), sharex=True, sharey="row", squeeze=False
    )
    for column, (point, runs) in zip(panels.T, all_runs.items(), strict=True):
        grids = {scheme: runs[scheme].grid() for scheme in experiment.schemes}
        x, kinetic = centres(grids["augks"]), field(grids["augks"], "kinetic")
        exact = dict(zip(FIELDS, free(x, runs["augks"].summary["time"]), strict=True))
        for axes, name in zip(column, experiment.fields, strict=True):
            shade = {"color": "#fbe6da", "lw": 0, "transform": axes.get_xaxis_transform()}
            axes.fill_between(x, kinetic, step="mid", label="kinetic cells", **shade)
            for scheme, grid in grids.items():
                axes.plot(x, field(grid, name), **STYLES[scheme])
            axes.plot(x, exact[name], **STYLES["free"])
            if continuum is not None:
                style = STYLES["gks"] | {"label": "GKS at Kn 0.0001, 1000 cells"}
                axes.plot(centres(continuum), field(continuum, name), **style)
            axes.set(ylabel=name.replace("_", " "), xlabel="x", xlim=(0, 1))
            axes.label_outer()
        column[0].set_title(f"Kn {point.knudsen:g}")
    handles, labels = panels[0, 0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=len(labels), frameon=False)
    return figure
