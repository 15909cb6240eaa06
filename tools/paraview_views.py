"""Opens a folder of results in ParaView, with a view of each main field.

examples:
  pvpython tools/paraview_views.py results/cylinder
  pvbatch tools/paraview_views.py results/sphere --screenshot sphere.png
  pvbatch tools/paraview_views.py results/sod --time 0.1 --fields density,mach -o sod.png
  pvbatch tools/paraview_views.py results/cone --fields mach,wall.cp --state cone.pvsm
  AUGKS_RESULT=results/cylinder paraview --script=tools/paraview_views.py

As a macro of the GUI it shows the folder of the selected flow.vtu or flow.pvd.
"""

# ParaView copies a macro out of this folder, so this file imports none of its neighbours.

from __future__ import annotations

import argparse
import json
import math
import os
import sys
from pathlib import Path
from typing import Any, NoReturn

try:
    from paraview import simple as pv  # type: ignore[import-not-found]
except ImportError:
    pv = None

# ParaView creates the classes of its sources, views and displays at run time.
Proxy = Any

UNITS = {
    "density": "kg/m³",
    "number_density": "1/m³",
    "incident_flux": "1/(m² s)",
    "velocity": "m/s",
    "temperature": "K",
    "rotational_temperature": "K",
    "pressure": "Pa",
    "heat_flux": "W/m²",
    "stress": "Pa",
    "shear": "Pa",
    "mean_free_path": "m",
    "area": "m²",
}
WALL = "wall."
BLACK, WHITE, GREY = [0.0, 0.0, 0.0], [1.0, 1.0, 1.0], [0.75, 0.75, 0.75]
CONTINUUM, KINETIC = [0.84, 0.87, 0.9], [0.85, 0.33, 0.12]
LINE_COLOURS = [("0.12", "0.35", "0.65"), ("0.85", "0.33", "0.12"), ("0.2", "0.55", "0.3")]
# A positive field that spans a greater ratio gets a logarithmic scale.
LOG_RATIO = 100
# The share of a view's width that is kept for its colour bar.
BAR_ROOM = 0.24
# A domain that is this many times larger than its walls is not shown whole.
FAR_FIELD = 10
# A 1-D mesh may number its cells in any order, and a chart joins its rows as they come.
SORT_BY_X = """
order = inputs[0].Points[:, 0].argsort()
output.RowData.append(inputs[0].Points[order, 0], "x")
for name in inputs[0].PointData.keys():
    output.RowData.append(inputs[0].PointData[name][order], name)
"""


class Scene:
    """The sources that the views share."""

    def __init__(self, folder: Path, options: argparse.Namespace) -> None:
        if not (folder / "summary.json").is_file():
            raise ValueError(f"{folder} has no summary.json. Give a folder of results")
        try:
            summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
            self.dimension: int = summary["dimension"]
            self.revolved: bool = summary["axisymmetric"]
            self.status: str = summary["status"]
            self.moving: bool = summary["flow"]["mach"] > 0
            self.from_below: bool = summary["flow"]["velocity"][1] > 0
        except (ValueError, LookupError, TypeError) as error:
            raise ValueError(f"{folder / 'summary.json'} is not as augks writes it") from error
        self.options = options

        series = folder / "flow.pvd"
        self.flow = read(series if series.is_file() else folder / "flow.vtu")
        if not self.flow.GetDataInformation().GetNumberOfCells():
            raise ValueError(f"ParaView finds no cells in the flow of {folder}")
        self.times: list[float] = list(self.flow.TimestepValues) if series.is_file() else []
        if options.time is not None and not self.times:
            raise ValueError(f"--time is for a transient run, and {folder} has no flow.pvd")
        wanted = max(self.times, default=0.0) if options.time is None else options.time
        self.time = min(self.times, key=lambda time: abs(time - wanted), default=0.0)
        self.walls = read(folder / "surface.vtu")
        self.has_walls = self.walls.GetDataInformation().GetNumberOfCells() > 0

        self.section, self.body = self.flow, self.walls
        if self.revolved:
            self.section = pv.Reflect(self.flow, Plane="Y", registrationName="both halves")
            if self.has_walls:
                self.body = revolve(self.walls)
        elif self.dimension == 3:
            self.section = self.cut()
        elif self.dimension == 1:
            self.section = profile(self.flow)

    @property
    def is_final(self) -> bool:
        return self.status in ("converged", "finished")

    def bounds(self, source: Proxy) -> list[float]:
        source.UpdatePipeline(self.time)
        return list(source.GetDataInformation().GetBounds())

    def cut(self) -> Proxy:
        """A plane of constant z: 0 if the mesh reaches it, and else the middle of the mesh."""
        low, high = self.bounds(self.flow)[4:]
        # A plane on the mesh's edge, or through its nodes, would lose cells.
        margin = 1e-5 * (high - low)
        z = self.options.z
        if z is None:
            z = 0 if low - margin <= 0 <= high + margin else (low + high) / 2
        if not low - margin <= z <= high + margin:
            raise ValueError(f"--z must be within the mesh, from {low:g} to {high:g}")
        plane = pv.Slice(self.flow, registrationName="slice", Triangulatetheslice=0)
        plane.SliceType.Origin = [0, 0, min(max(z, low) + margin, high - margin)]
        plane.SliceType.Normal = [0, 0, 1]
        return plane

    def window(self) -> list[float]:
        """The bounds of the section, or of the part near the walls if the domain is much larger."""
        whole = self.bounds(self.section)
        if self.options.window:
            return [*self.options.window, *whole[4:]]
        if not self.has_walls:
            return whole
        body = self.bounds(self.body)
        size = max(body[1] - body[0], body[3] - body[2])
        if max(whole[1] - whole[0], whole[3] - whole[2]) < FAR_FIELD * size:
            return whole
        for axis in (0, 2):
            whole[axis] = max(whole[axis], body[axis] - size)
            whole[axis + 1] = min(whole[axis + 1], body[axis + 1] + size)
        return whole

    def usual_fields(self) -> list[str]:
        if self.dimension == 1:
            return ["density", "velocity", "temperature", "kinetic"]
        speed = "mach" if self.moving else "velocity"
        if self.has_walls and self.dimension == 3:
            return [speed, "temperature", "wall.pressure", "wall.heat_flux"]
        on_body = self.has_walls and self.revolved
        return [speed, "temperature", "wall.heat_flux" if on_body else "pressure", "kinetic"]

    def all_fields(self) -> list[str]:
        on_walls = self.walls.CellData.keys() if self.has_walls and self.dimension > 1 else []
        return [*self.flow.CellData.keys(), *(WALL + name for name in on_walls)]


def read(path: Path) -> Proxy:
    if not path.is_file():
        raise ValueError(f"there is no file {path}")
    reader = pv.OpenDataFile(str(path.resolve()))
    if reader is None:
        raise ValueError(f"ParaView cannot read {path}")
    pv.RenameSource(path.name, reader)
    reader.UpdatePipeline()
    return reader


def revolve(walls: Proxy) -> Proxy:
    """The surface that the walls sweep about the x axis."""
    outline = pv.ExtractSurface(walls, registrationName="outline")
    body = pv.RotationalExtrusion(outline, registrationName="body", Resolution=72, Capping=0)
    body.RotationAxis = [1, 0, 0]
    return body


def profile(flow: Proxy) -> Proxy:
    """The cells of a 1-D flow as a table."""
    centres = pv.CellCenters(flow, registrationName="centres")
    return pv.ProgrammableFilter(
        centres, registrationName="profile", OutputDataSetType="vtkTable", Script=SORT_BY_X
    )


def label(field: str) -> str:
    unit = UNITS.get(field.removeprefix(WALL))
    return field.replace("_", " ").replace(".", " ") + (f" [{unit}]" if unit else "")


def value_range(scene: Scene, source: Proxy, name: str) -> tuple[float, float]:
    """The range of a scalar or of a vector's magnitude, over a sample of the snapshots."""
    ends: list[float] = []
    for time in [*scene.times[:: -(len(scene.times) // 10 + 1)], scene.time]:
        source.UpdatePipeline(time)
        array = source.CellData[name]
        ends += array.GetRange(-1 if array.GetNumberOfComponents() > 1 else 0)
    low, high = min(ends), max(ends)
    return low, max(high, low + 1e-6 * (abs(low) or 1))


def colour(scene: Scene, view: Proxy, source: Proxy, field: str) -> Proxy:
    """Shows `source` in the colours of `field`, with a colour bar."""
    name = field.removeprefix(WALL)
    display = pv.Show(source, view)
    # The flow and the walls have arrays of the same name, which must not share a scale.
    pv.ColorBy(display, ("CELLS", name), separate=True)
    scale = pv.GetColorTransferFunction(name, display, separate=True)
    scale.AutomaticRescaleRangeMode = "Never"
    if name == "kinetic":
        scale.InterpretValuesAsCategories = 1
        scale.Annotations = ["0", "continuum", "1", "kinetic"]
        scale.IndexedColors = CONTINUUM + KINETIC
    else:
        low, high = value_range(scene, source, name)
        is_hot = "temperature" in name or name == "heat_flux"
        scale.ApplyPreset("Inferno (matplotlib)" if is_hot else "Viridis (matplotlib)", True)
        scale.RescaleTransferFunction(low, high)
        if field in ("density", "pressure", "mean_free_path") and high > LOG_RATIO * low > 0:
            scale.MapControlPointsToLogSpace()
            scale.UseLogScale = 1
    display.SetScalarBarVisibility(view, True)
    bar = pv.GetScalarBar(scale, view)
    bar.Title, bar.ComponentTitle = "", ""
    bar.WindowLocation, bar.Position = "Any Location", [1.02 - BAR_ROOM, 0.15]
    bar.ScalarBarLength = 0.65
    if name == "kinetic":
        bar.ScalarBarLength, bar.TextPosition = 0.25, "Ticks left/bottom, annotations right/top"
        bar.Position, bar.ScalarBarThickness = [1 - BAR_ROOM, 0.15], 12
    bar.DrawBackground, bar.BackgroundColor, bar.BackgroundPadding = 1, [*WHITE, 1], 6
    bar.LabelColor, bar.LabelFontSize = BLACK, 14
    bar.AutomaticLabelFormat, bar.LabelFormat, bar.RangeLabelFormat = 0, "%.4g", "%.4g"
    return display


def caption(scene: Scene, field: str) -> str:
    return label(field) + (
        "" if scene.is_final else f"  ({scene.status.replace('_', ' ').upper()})"
    )


def write(view: Proxy, source: Proxy, corner: str) -> None:
    display = pv.Show(source, view)
    display.WindowLocation, display.Color, display.FontSize = corner, BLACK, 16
    display.ShowBorder, display.BackgroundColor = "Always", [*WHITE, 1]
    display.BorderColor = WHITE


def aim(view: Proxy, bounds: list[float], towards: list[float], aspect: float) -> None:
    """Fits a box into a view, beside the colour bar. `towards` points at the camera."""

    def unit(vector: list[float]) -> list[float]:
        return [x / math.hypot(*vector) for x in vector]

    spans = list(zip(bounds[::2], bounds[1::2], strict=True))
    x, y, z = towards = unit(towards)
    right, up = unit([z, 0, -x]), unit([-x * y, 1 - y * y, -z * y])
    width, height = (
        sum(abs(share) * (high - low) for share, (low, high) in zip(way, spans, strict=True))
        for way in (right, up)
    )
    half = max(0.6 * height, 0.53 * width / (aspect * (1 - BAR_ROOM)))
    shift = half * aspect * BAR_ROOM
    focus = [sum(span) / 2 + shift * share for span, share in zip(spans, right, strict=True)]
    view.CameraParallelProjection, view.CameraParallelScale = 1, half
    view.CameraFocalPoint, view.CameraViewUp = focus, up
    view.CameraPosition = [f + 8 * half * way for f, way in zip(focus, towards, strict=True)]
    view.CenterOfRotation = [sum(span) / 2 for span in spans]


def picture(scene: Scene, field: str, aspect: float) -> Proxy:
    """A map of the flow's section, or a view of the walls from upstream."""
    view = pv.CreateView("RenderView")
    view.UseColorPaletteForBackground, view.Background = 0, WHITE
    view.OrientationAxesLabelColor = BLACK
    on_wall = field.startswith(WALL)
    oblique = on_wall and (scene.revolved or scene.dimension == 3)
    source = scene.body if on_wall else scene.section
    display = colour(scene, view, source, field)
    # Shading would falsify the colours, so a solid has only enough to show its shape.
    display.Ambient, display.Diffuse = (0.55, 0.5) if oblique else (1, 0)
    display.LineWidth = 5 if on_wall else 1
    if not on_wall and scene.dimension == 3 and scene.has_walls:
        # The near wall of a duct would hide the section, so walls are seen from the gas only.
        body = pv.Show(scene.body, view)
        body.ColorArrayName = ["CELLS", ""]
        body.DiffuseColor, body.BackfaceRepresentation = GREY, "Cull Frontface"
    view.OrientationAxesVisibility = int(oblique)
    view.InteractionMode = "3D" if oblique or scene.dimension == 3 else "2D"
    write(view, pv.Text(Text=caption(scene, field), registrationName=field), "Upper Left Corner")
    if scene.times and not on_wall:
        clock = pv.AnnotateTimeFilter(scene.flow, Format="t = {time:.4g}", registrationName="time")
        write(view, clock, "Upper Right Corner")
    elif scene.times:
        write(view, pv.Text(Text="last state", registrationName="time"), "Upper Right Corner")
    # The first render resets the camera.
    pv.Render(view)
    bounds = scene.bounds(source) if on_wall else scene.window()
    windward = [-0.8, -0.45 if scene.from_below else 0.45, 0.9]
    aim(view, bounds, windward if oblique else [0, 0, 1], aspect)
    return view


def chart(scene: Scene, field: str) -> Proxy:
    """A field of a 1-D flow against x."""
    view = pv.CreateView("XYChartView")
    display = pv.Show(scene.section, view)
    components = {1: [""], 3: ["_X", "_Y"], 6: ["_XX", "_YY", "_XY"]}
    names = [field + end for end in components[scene.flow.CellData[field].GetNumberOfComponents()]]
    display.UseIndexForXAxis, display.XArrayName = 0, "x"
    display.SeriesVisibility = names
    colours = zip(names, LINE_COLOURS, strict=False)
    display.SeriesColor = [word for name, rgb in colours for word in (name, *rgb)]
    view.ShowLegend = int(len(names) > 1)
    view.ChartTitle = caption(scene, field) + ("  t = {time:.4g}" if scene.times else "")
    view.BottomAxisTitle = "x [m]"
    view.ChartTitleFontSize, view.BottomAxisTitleFontSize, view.BottomAxisTitleBold = 16, 14, 0
    if field == "kinetic":
        view.LeftAxisUseCustomRange = 1
        view.LeftAxisRangeMinimum, view.LeftAxisRangeMaximum = -0.1, 1.1
    return view


def arrange(layout: Proxy, cell: int, views: list[Proxy], columns: int) -> None:
    """Fills a cell of the layout with rows of views."""
    if len(views) == 1:
        pv.AssignViewToLayout(views[0], layout, cell)
        return
    if len(views) > columns:
        first, count = layout.SplitVertical(cell, 1 / math.ceil(len(views) / columns)), columns
    else:
        first, count = layout.SplitHorizontal(cell, 1 / len(views)), 1
    arrange(layout, first, views[:count], columns)
    arrange(layout, first + 1, views[count:], columns)


def show(folder: Path, options: argparse.Namespace) -> tuple[Scene, Proxy]:
    """Builds the views, and returns their layout. Raises ValueError for bad input."""
    scene = Scene(folder, options)
    fields = options.fields.split(",") if options.fields else scene.usual_fields()
    for field in fields:
        if field not in scene.all_fields():
            raise ValueError(
                f"there is no field {field!r}. Choose from {', '.join(scene.all_fields())}"
            )
    columns = math.ceil(math.sqrt(len(fields)))
    width, height = options.size
    aspect = (width / columns) / (height / math.ceil(len(fields) / columns))
    animation = pv.GetAnimationScene()
    animation.UpdateAnimationUsingDataTimeSteps()
    animation.AnimationTime = scene.time

    layout = pv.CreateLayout(folder.resolve().name)
    flat = scene.dimension == 1
    views = [chart(scene, field) if flat else picture(scene, field, aspect) for field in fields]
    arrange(layout, 0, views, columns)
    pv.SetActiveView(views[0])
    pv.SetActiveSource(scene.flow)
    return scene, layout


def new_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="paraview_views.py",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("folder", type=Path, help="a folder of results")
    add("--fields", metavar="A,B", help="arrays of flow.vtu, and those of surface.vtu as wall.NAME")
    add("--time", type=float, help="show the snapshot nearest to this time (default: the last)")
    add("--z", type=float, help="where a 3-D flow is cut (default: 0, or the mesh's middle)")
    add(
        "--window", type=float, nargs=4, metavar=("X0", "X1", "Y0", "Y1"), help="what the maps show"
    )
    add("-o", "--screenshot", type=Path, metavar="PNG", help="default: FOLDER/paraview.png")
    add("--size", type=int, nargs=2, default=[1280, 900], metavar=("W", "H"), help="in pixels")
    add("--state", type=Path, metavar="PVSM", help="save the views, for File > Load State")
    return parser


def check_options(options: argparse.Namespace) -> None:
    x0, x1, y0, y1 = options.window or (0, 1, 0, 1)
    if not (0 < x1 - x0 < math.inf and 0 < y1 - y0 < math.inf):
        raise ValueError("--window needs X0 below X1, and Y0 below Y1")
    if not all(100 <= pixels <= 8000 for pixels in options.size):
        raise ValueError("--size is from 100 to 8000 pixels each way")
    for path, suffix in ((options.screenshot, ".png"), (options.state, ".pvsm")):
        if path and (path.suffix != suffix or path.is_dir()):
            raise ValueError(f"{path} must be a file whose name ends in {suffix}")
        if path and not path.parent.is_dir():
            raise ValueError(f"there is no folder {path.parent}")


def check_display() -> None:
    """Raises ValueError if there is no display, without which an X11 build of ParaView aborts."""
    from vtkmodules.vtkRenderingCore import vtkRenderWindow

    if not os.environ.get("DISPLAY") and vtkRenderWindow().IsA("vtkXOpenGLRenderWindow"):
        raise ValueError(
            "this ParaView needs a display. Put this before the command: "
            "xvfb-run -a -s '-screen 0 1600x1200x24 -noreset'"
        )


def is_in_gui() -> bool:
    if pv is None:
        return False
    program = pv.servermanager.vtkProcessModule.GetProcessModule().GetProgramPath()
    return Path(program).name.lower().startswith("paraview")


def run_in_gui() -> None:
    """Shows the selected result. The GUI passes no arguments, and an error must not close it."""
    opened = getattr(pv.GetActiveSource(), "FileName", None)
    if opened:
        folder = Path(opened if isinstance(opened, str) else opened[0]).parent
    else:
        folder = Path(os.environ.get("AUGKS_RESULT", "."))
    try:
        show(folder, new_parser().parse_args(["--", str(folder)]))
    except ValueError as error:
        print(f"error: {error}: open its flow.vtu, or set AUGKS_RESULT", file=sys.stderr)


def leave(code: int, message: str) -> NoReturn:
    """Exits at once. With a view open, sys.exit causes an X error that replaces the exit code."""
    print(message, file=sys.stderr, flush=True)
    os._exit(code)


def run_from_command_line() -> None:
    parser = new_parser()
    options = parser.parse_args()
    try:
        if pv is None:
            raise ValueError("run this script with ParaView's pvpython or pvbatch")
        check_options(options)
        check_display()
        scene, layout = show(options.folder, options)
    except (OSError, ValueError) as error:
        leave(2, f"error: {error}")
    layout.SetSize(*options.size)
    if not options.screenshot and not options.state:
        options.screenshot = options.folder / "paraview.png"
    if options.state:
        pv.SaveState(str(options.state))
    if options.screenshot and not pv.SaveScreenshot(str(options.screenshot), layout):
        leave(1, f"error: cannot write {options.screenshot}")
    print(*filter(None, [options.screenshot, options.state]), sep="\n", flush=True)
    if not scene.is_final:
        leave(3, f"warning: {options.folder} is {scene.status}: its flow is not final")


if __name__ in ("__main__", "__vtkconsole__"):
    if is_in_gui():
        run_in_gui()
    else:
        run_from_command_line()
