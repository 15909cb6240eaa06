"""paraview_views.py under the real pvbatch, pvpython and GUI. They need a display."""

import os
import subprocess

import matplotlib.image
import numpy as np
import pytest
from solves import ROOT

SCRIPT = ROOT / "tools/paraview_views.py"
SIZE = ["--size", "800", "560"]
# The colour of kinetic cells, and that of a chart's first line.
KINETIC, LINE = (0.85, 0.33, 0.12), (0.12, 0.35, 0.65)


def launch(*command, exit_code=0, **variables):
    done = subprocess.run(
        command, capture_output=True, text=True, timeout=120, env=os.environ | variables
    )
    assert done.returncode == exit_code, done.stderr
    for sign in ("Traceback", "ERR|"):
        assert sign not in done.stderr + done.stdout
    return done


def quarters(path):
    """The pixels of each of four views, row by row, without the strip of its colour bar."""
    picture = matplotlib.image.imread(path)[:, :, :3]
    views = [view for row in np.array_split(picture, 2) for view in np.array_split(row, 2, axis=1)]
    return [view[:, : int(0.75 * view.shape[1])].reshape(-1, 3) for view in views]


def share(pixels, colour):
    return (np.abs(pixels - colour).max(axis=1) < 0.05).mean()


def assert_is_a_map(pixels):
    coloured = pixels[np.ptp(pixels, axis=1) > 0.1]
    assert len(coloured) > 0.05 * len(pixels)
    assert coloured.std(axis=0).max() > 0.05


@pytest.mark.parametrize("shape", ["axisymmetric", "3-D"])
def test_pvbatch_draws_the_flow_and_the_walls(solver, tmp_path, shape):
    done = launch("pvbatch", SCRIPT, solver.solve(shape), "-o", tmp_path / "views.png", *SIZE)
    assert done.stderr == ""
    assert matplotlib.image.imread(tmp_path / "views.png").shape[:2] == (560, 800)
    for view in quarters(tmp_path / "views.png")[:3]:
        assert_is_a_map(view)


def test_pvpython_charts_the_snapshot_asked_for(solver, tmp_path):
    fields = ["--fields", "density,velocity,temperature,pressure", "--time", "0.06"]
    outputs = ["-o", tmp_path / "views.png", "--state", tmp_path / "views.pvsm"]
    launch("pvpython", SCRIPT, solver.series("1-D"), *fields, *outputs, *SIZE)
    assert all(share(view, LINE) > 1e-3 for view in quarters(tmp_path / "views.png"))

    (tmp_path / "load.py").write_text(
        "from paraview.simple import *\n"
        f"LoadState({str(tmp_path / 'views.pvsm')!r})\n"
        "print([view.ViewTime for view in GetViews()])\n"
    )
    assert launch("pvpython", tmp_path / "load.py").stdout.strip() == str([0.05] * 4)


def test_an_unconverged_flow_is_drawn_and_flagged(solver):
    folder = solver.unconverged()
    done = launch("pvbatch", SCRIPT, folder, *SIZE, exit_code=3)
    assert "is not_converged" in done.stderr
    *maps, kinetic = quarters(folder / "paraview.png")
    for view in maps:
        assert_is_a_map(view)
    assert share(kinetic, KINETIC) > 0.1


def test_the_gui_opens_the_folder_named_and_as_a_macro_the_file_selected(solver, tmp_path):
    named, selected = solver.solve("plane"), solver.series("plane")
    (tmp_path / "drive.py").write_text(f"""
import os, runpy, traceback
from paraview import simple as pv
try:
    runpy.run_path({str(SCRIPT)!r}, run_name="__main__")
    pv.OpenDataFile({str(selected / "flow.pvd")!r})
    runpy.run_path({str(SCRIPT)!r}, run_name="__main__")
    for name in {[named.name, selected.name]}:
        pv.SaveScreenshot(os.path.join({str(tmp_path)!r}, name + ".png"), pv.GetLayoutByName(name))
except BaseException:
    os.write(2, traceback.format_exc().encode())
os._exit(0)
""")
    script = f"--script={tmp_path / 'drive.py'}"
    launch("paraview", "--disable-registry", script, AUGKS_RESULT=str(named), HOME=str(tmp_path))
    for folder in (named, selected):
        for view in quarters(tmp_path / f"{folder.name}.png")[:3]:
            assert_is_a_map(view)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--fields", "mach,wall.mach"], "there is no field 'wall.mach'"),
        (["--z", "2"], "from 0 to 0.5"),
    ],
)
def test_bad_options_are_refused(solver, arguments, message):
    assert message in launch("pvbatch", SCRIPT, solver.solve("3-D"), *arguments, exit_code=2).stderr


def test_a_folder_without_results_is_refused(tmp_path):
    assert "has no summary.json" in launch("pvbatch", SCRIPT, tmp_path, exit_code=2).stderr


def test_a_missing_display_gets_a_remedy(solver):
    done = launch("pvbatch", SCRIPT, solver.solve("3-D"), exit_code=2, DISPLAY="")
    assert "xvfb-run" in done.stderr
