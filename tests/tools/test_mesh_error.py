"""The mesh error of exact sequences, and of real solves of a flow with an exact solution."""

import math

import pytest
from pytest import approx
from scripts import edited, parse, refusal, rows, run

from richardson import estimate

MESHES = [(1, 2, 4), (1, 1.5, 2), (1, 1.3, 4), (0.01, 0.03, 0.04)]


@pytest.mark.parametrize("sizes", MESHES)
@pytest.mark.parametrize("order", [0.3, 1, 1.7, 2])
@pytest.mark.parametrize("factor", [0.2, -5])
def test_a_power_law_gives_its_order_and_limit(sizes, order, factor):
    found = estimate(sizes, [7 + factor * size**order for size in sizes])
    assert found.convergence == "monotone"
    assert (found.order, found.extrapolated) == approx((order, 7), rel=1e-8)
    assert found.gci == approx(1.25 * abs(factor) * sizes[0] ** order)


def test_an_order_above_two_does_not_narrow_the_band():
    found = estimate((1, 2, 4), (1, 16, 256))
    assert (found.order, found.extrapolated, found.gci) == approx((4, 0, 1.25 * 15 / 3))


@pytest.mark.parametrize("sizes", MESHES)
@pytest.mark.parametrize("law", [lambda h: 1 / h, lambda h: h**-0.1, math.log])
def test_a_sequence_without_a_limit_is_divergent(sizes, law):
    found = estimate(sizes, [law(size) for size in sizes])
    assert found.convergence == "divergent"
    assert math.isnan(found.extrapolated) and math.isnan(found.gci)


@pytest.mark.parametrize(
    ("values", "convergence"),
    [
        ((1.01, 0.96, 1.16), "oscillatory"),
        ((1.3, 0.9, 1.0), "oscillatory"),
        ((1.1, 1, 1), "divergent"),
        ((1, 1, 1.1), "unknown"),
        ((1, math.nan, 2), "unknown"),
        ((0, 0, 0), "unchanged"),
        ((0.1 + 0.2, 0.3, 0.3), "unchanged"),
    ],
)
def test_other_sequences_get_no_band(values, convergence):
    found = estimate((1, 2, 4), values)
    assert found.convergence == convergence
    assert math.isnan(found.gci)


def study(solver, tmp_path, cells, flows):
    """Copies of a plane run, with these counts of cells and flows through the outlet."""
    folders = []
    for count, flow in zip(cells, flows, strict=True):

        def edit(facts, count=count, flow=flow):
            facts["cells"] = count
            facts["boundaries"]["outlet"]["mass_flow"] = flow

        folders.append(edited(solver.solve("plane"), tmp_path / str(count), edit))
    return [*folders, "-b", "outlet", "-q", "mass_flow"]


def test_sizes_come_from_the_cells_in_any_order(solver, tmp_path):
    cells = (900, 3600, 400)
    (row,) = rows("mesh_error", *study(solver, tmp_path, cells, [2 + 36 / n for n in cells]))
    found = [float(row[name]) for name in ("fine", "order", "extrapolated", "gci", "gci_percent")]
    assert found == approx([2.01, 2, 2, 0.0125, 1.25 / 2.01])


def test_given_sizes_replace_those_of_the_cells(solver, tmp_path):
    arguments = study(solver, tmp_path, (10, 11, 12), (2.9, 2.3, 2.1))
    (row,) = rows("mesh_error", *arguments, "--sizes", "9,3,1")
    assert (float(row["order"]), float(row["extrapolated"])) == approx((1, 2))
    assert "differ by only 1.04" in run("mesh_error", *arguments).stderr


def test_oscillation_is_reported(solver, tmp_path):
    done = run("mesh_error", *study(solver, tmp_path, (10, 40, 160), (1, 3, 2)), "--csv")
    (row,) = parse(done.stdout)
    assert (row["convergence"], row["extrapolated"], row["gci"]) == ("oscillatory", "", "")
    assert "mass_flow of 'outlet' has no estimate" in done.stderr


def test_an_unconverged_mesh_is_flagged(solver, tmp_path):
    first, *rest = study(solver, tmp_path, (10, 40, 160), (16, 4, 1))
    first = edited(first, tmp_path / "cut", lambda facts: facts.update(status="interrupted"))
    assert rows("mesh_error", first, *rest, exit_code=3)[0]["status"] == "interrupted"


def test_only_three_meshes_of_one_case_will_do(solver):
    one, two = solver.solve("1-D"), solver.solve("1-D", cells=10)
    other = solver.solve("1-D", "flow.density=4", cells=40)
    assert "three folders, not 2" in refusal("mesh_error", one, two)
    assert "same cell size" in refusal("mesh_error", one, two, one)
    assert "Only the mesh may differ" in refusal("mesh_error", one, two, other)
    assert "three positive numbers" in refusal("mesh_error", one, two, one, "--sizes", "2,1,0")


def test_real_solves_extrapolate_to_fouriers_law(solver):
    settings = ["scheme=Gks", "gas.viscosity=1e-6", "gas.omega=0.5", "run.tolerance=1e-9"]
    # With a milder wall, the mesh's error would be as small as the neglected temperature jump.
    settings += ["boundaries.right.temperature=30"]
    folders = [solver.solve("1-D", *settings, still=True, cells=cells) for cells in (20, 30, 45)]
    (row,) = rows("mesh_error", *folders, "-b", "left", "-q", "heat")
    # The integral from T = 1 to 30 of the conductivity, (15/4) R μ √T, over a gap of 1.
    exact = 15 / 4 * 0.5 * 1e-6 * 2 / 3 * (30**1.5 - 1)
    error = abs(float(row["fine"]) - exact)
    assert error < float(row["gci"]) < 3 * error
    assert abs(float(row["extrapolated"]) - exact) < error / 3
