"""loads.py against the solver's own sums, and against a gas at rest."""

import math
import shutil

import pytest
from pytest import approx
from scripts import edited, parse, refusal, rows, run, summary, vector
from solves import CENTER, GAS_CONSTANT, ROOF, SHAPES

from tables import as_csv, as_table

DUCTS = SHAPES[1:]
PRESSURE = 3 * GAS_CONSTANT


def assert_equal(row, loads):
    for name, value in loads.items():
        found = vector(row, name) if isinstance(value, list) else float(row[name])
        assert found == approx(value, rel=1e-12, abs=1e-12), name


def assert_all_equal(found, folder):
    expected = summary(folder)["boundaries"]
    assert [row["boundary"].lstrip("'") for row in found] == [*expected, "(total)"]
    for row, loads in zip(found, expected.values(), strict=False):
        assert_equal(row, loads)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("centers", [[], ["--center", CENTER, "--case-center", CENTER]])
def test_every_boundary_equals_the_summary(solver, shape, centers):
    folder = solver.solve(shape)
    assert_all_equal(rows("loads", folder, "--all", *centers), folder)


@pytest.mark.parametrize("shape", SHAPES)
def test_moments_about_another_centre_are_those_of_a_solve_about_it(solver, shape):
    centers = ["--center", "-1,2,-3e-1", "--case-center", CENTER]
    found = rows("loads", solver.solve(shape), "--all", *centers)
    assert_all_equal(found, solver.solve(shape, "reference.moment_center=[-1, 2, -0.3]"))


@pytest.mark.parametrize("shape", DUCTS)
def test_a_box_has_the_loads_of_a_boundary_cut_to_it(solver, shape):
    folder = solver.solve(shape, split=True)
    expected = summary(folder)["boundaries"]

    # The same solve, with the two halves of the roof as one wall.
    def join(facts):
        facts["boundaries"][ROOF] = {
            key: expected[ROOF][key] + value if key in ("area", "cd", "cl") else value
            for key, value in facts["boundaries"].pop("rear").items()
        }

    joined = edited(folder, solver.new_path("joined"), join)
    text = (folder / "surface.csv").read_text(encoding="utf-8")
    (joined / "surface.csv").write_text(text.replace("\nrear,", f'\n"\'{ROOF}",'), encoding="utf-8")
    boxes = ["--box", "x=:1", "--box", "x=1:2,y=0.6:"]
    front, rear = rows("loads", joined, "-b", ROOF, *boxes, "--center", CENTER)
    assert_equal(front, expected[ROOF])
    assert_equal(rear, expected["rear"])
    assert rear["region"] == "x=1:2,y=0.6:"


@pytest.mark.parametrize(
    ("shape", "force", "moment"),
    [
        # The roof from (0, 1.5) to (1, 1.3), per unit pressure, and about (0, 1, 0).
        ("plane", [0.2, 1, 0], [0, 0, 0.5 - 0.4 * 0.2]),
        ("3-D", [0.1, 0.5, 0], [-0.25 * 0.5, 0.25 * 0.1, 0.5 * 0.5 - 0.4 * 0.1]),
        ("axisymmetric", [ring := math.pi * (1.5**2 - 1.3**2), 0, 0], [0, 0, ring]),
    ],
)
def test_a_gas_at_rest_presses_on_the_projected_area(solver, shape, force, moment):
    arguments = [solver.solve(shape, still=True), "-b", ROOF, "--box", "x=:1", "--center", "0,1"]
    (row,) = rows("loads", *arguments)
    assert vector(row, "force") == approx([PRESSURE * x for x in force], abs=1e-9)
    assert vector(row, "moment") == approx([PRESSURE * x for x in moment], abs=1e-9)
    assert row["cd"] == row["cl"] == ""
    (row,) = rows("loads", *arguments, "--gauge")
    assert vector(row, "force") + vector(row, "moment") == approx([0] * 6, abs=1e-9)


def test_the_total_is_over_the_walls_unless_all_are_asked_for(solver):
    folder = solver.solve("plane")
    walls = [summary(folder)["boundaries"][name] for name in ("floor", ROOF)]
    (row,) = rows("loads", folder, "--total")
    assert float(row["heat"]) == approx(sum(wall["heat"] for wall in walls))
    assert float(row["peak_heat_flux"]) == max((wall["peak_heat_flux"] for wall in walls), key=abs)
    assert float(row["moment_z"]) == approx(sum(wall["moment"][2] for wall in walls))
    # A steady flow gains no mass and no momentum.
    (row,) = rows("loads", folder, "--total", "--all")
    assert [*vector(row, "force"), float(row["mass_flow"])] == approx([0] * 4, abs=5e-3)


def test_a_case_without_walls_gives_its_other_boundaries(solver):
    assert_all_equal(rows("loads", solver.without_walls()), solver.without_walls())


@pytest.mark.parametrize("part", [["-b", "inlet", "--center", "1"], ["-b", ROOF, "--box", "x=:1"]])
def test_the_reference_is_read_from_the_summary_and_never_guessed(solver, tmp_path, part):
    case = {"reference": {"area": 0.7, "moment_center": [0.3, -0.2, 0.1]}}
    full = edited(solver.solve("plane"), tmp_path / "full", lambda s: s.setdefault("case", case))
    bare = edited(full, tmp_path / "bare", lambda s: s.pop("case"))
    done = run("loads", bare, *part, "--csv")
    assert parse(done.stdout)[0]["moment_z"] == ""
    assert "need --case-center" in done.stderr

    (told,), (read,) = (
        rows("loads", bare, *part, "--case-center", CENTER),
        rows("loads", full, *part),
    )
    assert_equal(read, {name: float(told[name]) for name in ("moment_x", "moment_z", "cd", "cl")})


def test_the_table_has_the_quantities_that_are_not_zero(solver):
    folder = solver.solve("axisymmetric")
    heading, row, _, units = run("loads", folder, "-b", "floor").stdout.splitlines()
    table = dict(zip(heading.split(), row.split(), strict=True))
    assert float(table["heat"]) == approx(summary(folder)["boundaries"]["floor"]["heat"], rel=1e-5)
    assert "force_x" in table and "force_y" not in table
    assert "full revolution" in units


def test_a_name_is_found_with_or_without_its_guard_and_written_with_it(solver):
    for name in (ROOF, f"'{ROOF}"):
        text = run("loads", solver.solve("plane"), "-b", name, "-q", "heat", "--csv").stdout
        assert f',"\'{ROOF}",' in text
    assert f"  {ROOF}  " in run("loads", solver.solve("plane")).stdout


def test_text_stays_text():
    row = {"a": '@x "y"', "b": "one\rtwo", "c": " -1", "d": -1.5, "e": math.nan, "f": "x;=1"}
    assert as_csv([row]) == 'a,b,c,d,e,f\n"\'@x ""y""","one\rtwo",\' -1,-1.5,,"x;=1"\n'
    assert as_table([{"name": "a\x1b[2J\nb"}]) == "name\na\\x1b[2J\\nb\n"


def test_an_unconverged_run_is_flagged(solver):
    done = run(
        "loads", solver.solve("plane"), solver.unconverged(), "--total", "--csv", exit_code=3
    )
    assert [row["status"] for row in parse(done.stdout)] == ["converged", "not_converged"]
    assert f"{solver.unconverged()} is not_converged" in done.stderr


def test_the_warnings_of_a_run_are_repeated(solver, tmp_path):
    folder = edited(solver.solve("1-D"), tmp_path / "run", lambda s: s.update(warnings=["beware"]))
    assert f"warning: {folder}: beware" in run("loads", folder).stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-b", "flor"], "no boundary 'flor'. It has"),
        (["-b", "inlet", "--box", "x=:1"], "is not a wall"),
        (["--all", "--gauge"], "is not a wall"),
        (["--box", "x=5:"], "has a face in x=5:"),
        (["--box", "r=0:1"], "is not AXIS=MIN:MAX"),
        (["--box", "x=1:0"], "MIN must not be above MAX"),
        (["--center", "1,2,3,4"], "one to three numbers"),
        (["--center", "nan"], "one to three numbers"),
        (["-q", "drag"], "'drag' is not one of area"),
    ],
)
def test_bad_options_are_refused(solver, arguments, message):
    assert message in refusal("loads", solver.solve("plane"), *arguments)


@pytest.mark.parametrize(
    ("file", "damage", "message"),
    [
        ("summary.json", None, "has no summary.json"),
        ("summary.json", lambda text: text[:200], "not as augks writes it"),
        ("summary.json", lambda _: "[]", "not as augks writes it"),
        ("summary.json", lambda text: text.replace('"heat"', '"h"'), "has no 'heat'"),
        ("summary.json", lambda _: '{"format": 2}', "has format 2"),
        ("surface.csv", None, "cannot read"),
        ("surface.csv", lambda _: "", "has no 'boundary'"),
        ("surface.csv", lambda text: text + "floor,1,2\n", "wrong number of fields"),
        ("surface.csv", lambda text: text.replace("floor", "lid"), "no boundary 'lid'"),
        ("surface.csv", lambda text: text[: text.rindex("\n", 0, -1)], "the area of"),
    ],
)
def test_a_damaged_folder_is_refused(solver, tmp_path, file, damage, message):
    path = shutil.copytree(solver.solve("plane"), tmp_path / "run") / file
    if damage:
        path.write_text(damage(path.read_text(encoding="utf-8")), encoding="utf-8")
    else:
        path.unlink()
    assert message in refusal("loads", path.parent)


def test_a_wrong_folder_is_refused(solver, tmp_path):
    assert "is not a folder" in refusal("loads", tmp_path / "none")
    assert "Did you mean" in refusal("loads", solver.solve("plane").parent)


@pytest.mark.parametrize("script", ["loads", "compare", "mesh_error"])
def test_help_has_examples(script):
    assert f"examples:\n  tools/{script}.py " in run(script, "--help").stdout
