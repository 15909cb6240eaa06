"""Reads summary.json and surface.csv from a folder of results. A missing number is NaN."""

import csv
import json
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from tables import as_csv_text

Vector = tuple[float, float, float]


class InputError(Exception):
    """A mistake in the command or in the files that it names, worded for the user."""


@dataclass(frozen=True)
class Face:
    """A row of surface.csv."""

    center: Vector
    normal: Vector
    area: float
    pressure: float
    shear: Vector
    heat_flux: float


@dataclass(frozen=True)
class Loads:
    """The loads on a boundary or on a part of one, named as in summary.json."""

    area: float
    force: Vector
    pressure_force: Vector
    moment: Vector
    heat: float
    peak_heat_flux: float
    mass_flow: float
    cd: float
    cl: float


@dataclass(frozen=True)
class Flow:
    """The case's `flow`."""

    density: float
    pressure: float
    velocity: Vector
    mach: float
    knudsen: float


@dataclass(frozen=True)
class Result:
    """One run. Its surface.csv is read when first needed.

    `moment_center` and `reference_area` are None unless the summary records the case.
    """

    folder: Path
    status: str
    scheme: str
    dimension: int
    axisymmetric: bool
    cells: int
    time: float
    seconds: float
    flow: Flow
    moment_center: Vector | None
    reference_area: float | None
    boundaries: dict[str, Loads]
    warnings: list[str]

    @property
    def is_final(self) -> bool:
        """Whether the run converged, or reached its end time."""
        return self.status in ("converged", "finished")

    @property
    def shape(self) -> str:
        if self.axisymmetric:
            return "axisymmetric"
        return "plane" if self.dimension == 2 else f"{self.dimension}-D"

    @property
    def spellings(self) -> dict[str, str]:
        """Maps each boundary's name, and its formula-guarded form in CSV files, to that name."""
        return {text: name for name in self.boundaries for text in (name, as_csv_text(name))}

    @cached_property
    def walls(self) -> dict[str, list[Face]]:
        """The faces of each wall, by its name in summary.json."""
        path = self.folder / "surface.csv"
        if len(set(map(as_csv_text, self.boundaries))) < len(self.boundaries):
            raise InputError(f"{path} cannot tell apart two names that differ by a leading '")
        names = self.spellings
        walls: dict[str, list[Face]] = {}
        with reading(path), path.open(encoding="utf-8-sig", newline="") as file:
            rows = csv.DictReader(file)
            if "boundary" not in (rows.fieldnames or []):
                raise KeyError("boundary")
            for row in rows:
                if None in row or None in row.values():
                    raise ValueError(f"line {rows.line_num} has the wrong number of fields")
                if row["boundary"] not in names:
                    raise ValueError(f"summary.json has no boundary {row['boundary']!r}")
                walls.setdefault(names[row["boundary"]], []).append(parse_face(row))
            for name, faces in walls.items():
                if not math.isclose(sum(face.area for face in faces), self.boundaries[name].area):
                    raise ValueError(f"the area of {name!r} is not that in summary.json")
        return walls


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns whatever is wrong with a file into an InputError that names it."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except KeyError as error:
        raise InputError(f"{path} is not as augks writes it: it has no {error}") from error
    except (ValueError, TypeError, AttributeError, OverflowError, csv.Error) as error:
        raise InputError(f"{path} is not as augks writes it: {error}") from error


def number(value: str | float | None) -> float:
    return math.nan if value is None or value == "" else float(value)


def vector(values: Iterable[str | float | None]) -> Vector:
    x, y, z = map(number, values)
    return x, y, z


def parse_face(row: dict[str, str]) -> Face:
    center, normal, shear = (vector(row[p + axis] for axis in "xyz") for p in ("", "n", "shear_"))
    area, pressure, heat_flux = (number(row[key]) for key in ("area", "pressure", "heat_flux"))
    return Face(center, normal, area, pressure, shear, heat_flux)


def parse_loads(entry: dict[str, Any]) -> Loads:
    force, pressure_force, moment = (
        vector(entry[k]) for k in ("force", "pressure_force", "moment")
    )
    scalars = (number(entry[key]) for key in ("heat", "peak_heat_flux", "mass_flow", "cd", "cl"))
    return Loads(number(entry["area"]), force, pressure_force, moment, *scalars)


def read_result(folder: Path) -> Result:
    """Raises InputError unless `folder` holds the results of a run."""
    path = folder / "summary.json"
    with reading(path):
        if not folder.is_dir():
            raise InputError(f"{folder} is not a folder. Give the one that `augks solve` wrote")
        if not path.exists():
            inner = min(folder.glob("*/summary.json"), default=None)
            hint = f"Did you mean {inner.parent}?" if inner else "A run writes it when it ends"
            raise InputError(f"{folder} has no summary.json. {hint}")
        summary = json.loads(path.read_text(encoding="utf-8-sig"))
        if summary["format"] != 1:
            raise InputError(f"{path} has format {summary['format']}, and this script reads 1")
        if summary["dimension"] not in (1, 2, 3) or summary["cells"] < 1:
            raise ValueError("no mesh has that dimension and that many cells")
        flow = summary["flow"]
        reference = (summary.get("case") or {}).get("reference")
        return Result(
            folder=folder,
            status=str(summary["status"]),
            scheme=str(summary["scheme"]),
            dimension=int(summary["dimension"]),
            axisymmetric=bool(summary["axisymmetric"]),
            cells=int(summary["cells"]),
            time=number(summary["time"]),
            seconds=number(summary["seconds"]),
            flow=Flow(
                density=number(flow["density"]),
                pressure=number(flow["pressure"]),
                velocity=vector(flow["velocity"]),
                mach=number(flow["mach"]),
                knudsen=number(flow["knudsen"]),
            ),
            moment_center=vector(reference["moment_center"]) if reference else None,
            reference_area=number(reference["area"]) if reference else None,
            boundaries={name: parse_loads(x) for name, x in summary["boundaries"].items()},
            warnings=[str(warning) for warning in summary["warnings"]],
        )
