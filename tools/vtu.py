"""Reads a .vtu file of results with VTK's own reader."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from vtkmodules.vtkCommonCore import vtkCommand
from vtkmodules.vtkCommonDataModel import vtkPlane
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkCutter
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader


@dataclass(frozen=True)
class Grid:
    """Points, the point numbers of each cell, and cell data with a row for each cell."""

    points: NDArray[np.float64]
    cells: list[NDArray[np.int64]]
    arrays: dict[str, NDArray[np.float64]]


def read_grid(path: Path, cut_at: float | None = None) -> Grid:
    """Raises OSError if the file is missing or VTK reports an error or a warning.

    A 3-D grid is cut by the plane z = `cut_at`, if that is given. Otherwise it gains the array
    `Volume`, as VTK measures it.
    """
    if not path.is_file():
        raise OSError(f"there is no file {path}")
    reader = vtkXMLUnstructuredGridReader()
    faults: list[str] = []
    for event in (vtkCommand.ErrorEvent, vtkCommand.WarningEvent):
        reader.AddObserver(event, lambda _, name: faults.append(name))
    reader.SetFileName(str(path))
    reader.Update()
    if faults:
        raise OSError(f"VTK cannot read {path}")

    grid = reader.GetOutput()
    if grid.GetNumberOfCells() > 0 and grid.GetCell(0).GetCellDimension() == 3:
        last: vtkCellSizeFilter | vtkAppendFilter
        if cut_at is None:
            last = vtkCellSizeFilter()
            last.SetInputData(grid)
        else:
            # A plane through nodes would cut cells into lines.
            z = cut_at + 1e-7 * (grid.GetBounds()[5] - grid.GetBounds()[4])
            # VTK 9.3 takes no keywords in its constructors.
            plane, cutter, last = vtkPlane(), vtkCutter(), vtkAppendFilter()
            plane.SetOrigin(0, 0, z)
            plane.SetNormal(0, 0, 1)
            cutter.SetInputData(grid)
            cutter.SetCutFunction(plane)
            cutter.GenerateTrianglesOff()
            last.SetInputConnection(cutter.GetOutputPort())
        last.Update()
        grid = last.GetOutput()
    if grid.GetNumberOfCells() == 0:
        return Grid(np.empty((0, 3)), [], {})
    data = grid.GetCellData()
    arrays = {}
    for index in range(data.GetNumberOfArrays()):
        array = data.GetArray(index)
        values = np.array(memoryview(array), dtype=np.float64)
        arrays[array.GetName()] = values.reshape(-1, array.GetNumberOfComponents())
    corners = np.array(memoryview(grid.GetCells().GetConnectivityArray()), dtype=np.int64)
    offsets = np.array(memoryview(grid.GetCells().GetOffsetsArray()), dtype=np.int64)
    points = np.array(memoryview(grid.GetPoints().GetData()), dtype=np.float64)
    return Grid(points, np.split(corners, offsets[1:-1]), arrays)
