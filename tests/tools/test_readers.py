"""PyVista and meshio read the solver's VTK files, and find the values of its other files."""

from collections import Counter

import meshio
import numpy as np
import pytest
import pyvista
from pytest import approx
from scripts import parse, summary
from solves import GAS_CONSTANT, SHAPES

from check_results import FLOW_ARRAYS

# The cells of each shape, by their number of corners. A prism is a collapsed hexahedron.
CORNERS = {"1-D": {2: 20}, "3-D": {8: 96}}
PLANE_CORNERS = {4: 16, 3: 32}


def by_pyvista(path):
    grid = pyvista.read(path)
    return [cell.points for cell in grid.cell], dict(grid.cell_data)


def by_meshio(path):
    mesh = meshio.read(path)
    corners = [mesh.points[cell.astype(int)] for block in mesh.cells for cell in block.data]
    return corners, {
        name: np.concatenate(blocks).squeeze() for name, blocks in mesh.cell_data.items()
    }


def volume(corners, shape):
    if shape == "1-D":
        return np.ptp(corners[:, 0])
    # A cell of the 3-D duct is a prism along z, whose first corners are its base.
    start = corners[: len(corners) // 2] if shape == "3-D" else corners
    end = np.roll(start, -1, axis=0)
    ring = 2 * np.pi * (start + end)[:, 1] / 3
    depth = {"plane": 1, "axisymmetric": ring, "3-D": np.ptp(corners[:, 2])}[shape]
    return abs((np.cross(start, end)[:, 2] * depth).sum() / 2)


@pytest.mark.parametrize("read", [by_pyvista, by_meshio])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_flow_holds_the_totals_of_the_summary(solver, shape, read):
    folder = solver.solve(shape)
    cells, data = read(folder / "flow.vtu")
    assert Counter(map(len, cells)) == CORNERS.get(shape, PLANE_CORNERS)
    sizes = {name: values.size / len(cells) for name, values in data.items()}
    assert sizes == FLOW_ARRAYS | {"number_density": 1}

    facts = summary(folder)
    volumes = np.array([volume(corners, shape) for corners in cells])
    density, velocity, pressure = data["density"], data["velocity"], data["pressure"]
    energy = 1.5 * pressure + 0.5 * density * (velocity**2).sum(axis=1)
    assert volumes @ density == approx(facts["totals"]["mass"], rel=1e-9)
    assert volumes @ energy == approx(facts["totals"]["energy"], rel=1e-9)
    axes = 1 if shape == "axisymmetric" else 3
    assert ((volumes * density) @ velocity)[:axes] == approx(facts["totals"]["momentum"][:axes])
    assert np.allclose(pressure, density * GAS_CONSTANT * data["temperature"], rtol=1e-12)
    assert data["kinetic"].sum() == facts["kinetic_cells"]


@pytest.mark.parametrize("read", [by_pyvista, by_meshio])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_surface_is_that_of_the_csv_file(solver, shape, read):
    folder = solver.solve(shape)
    cells, data = read(folder / "surface.vtu")
    faces = parse((folder / "surface.csv").read_text(encoding="utf-8"))

    def columns(*names):
        return np.array([[float(face[name]) for name in names] for face in faces]).squeeze()

    for name in ("area", "pressure", "heat_flux", "cp", "cf", "ch"):
        assert np.array_equal(data[name], columns(name)), name
    assert np.array_equal(data["normal"], columns("nx", "ny", "nz"))
    assert np.array_equal(data["shear"], columns("shear_x", "shear_y", "shear_z"))
    # The mean of a trapezium's corners is close to its centre.
    assert np.allclose([corners.mean(axis=0) for corners in cells], columns(*"xyz"), atol=2e-3)
    names = [face["boundary"] for face in faces]
    assert len(set(zip(names, data["boundary"], strict=True))) == len(set(data["boundary"])) > 1


@pytest.mark.parametrize("shape", SHAPES)
def test_pyvista_plays_a_series_from_the_initial_state_to_the_last(solver, shape):
    folder = solver.series(shape)
    reader = pyvista.get_reader(folder / "flow.pvd")
    assert reader.time_values == [0, 0.05, 0.1]
    assert np.allclose(reader.read()[0]["density"], 3, rtol=1e-9)
    reader.set_active_time_value(0.1)
    last = reader.read()[0]["density"]
    assert np.ptp(last) > 0.01
    assert np.array_equal(last, pyvista.read(folder / "flow.vtu")["density"])


def test_pyvista_reads_the_empty_surface_of_a_case_without_walls(solver):
    assert pyvista.read(solver.without_walls() / "surface.vtu").n_cells == 0


@pytest.mark.parametrize("file", ["flow.vtu", "surface.vtu"])
def test_meshio_gets_point_numbers_that_can_index_the_points(solver, file):
    # meshio turns unsigned 64-bit connectivity into floats.
    blocks = meshio.read(solver.solve("plane") / file).cells
    assert {block.data.dtype.kind for block in blocks} == {"i"}
