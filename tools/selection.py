"""Picks boundaries and regions out of a result, and gives the loads on each."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

from integrals import UNKNOWN, integrate, moved_moment, total
from result_folder import InputError, Loads, Result, Vector

TOTAL = "(total)"
QUANTITIES = [
    "area",
    *(f"{name}_{axis}" for name in ("force", "pressure_force", "moment") for axis in "xyz"),
    *("heat", "peak_heat_flux", "mass_flow", "cd", "cl"),
]
# A component below this fraction of its vector's magnitude counts as round-off.
ROUND_OFF = 1e-7


@dataclass(frozen=True)
class Box:
    """Inclusive limits on some axes. A box with no limits covers all of space."""

    text: str = ""
    limits: tuple[tuple[int, float, float], ...] = ()

    def holds(self, point: Vector) -> bool:
        return all(low <= point[axis] <= high for axis, low, high in self.limits)


@dataclass(frozen=True)
class Selection:
    """Which loads are wanted. The defaults are all walls, and the case's centre of moments."""

    names: Sequence[str] = ()
    every_boundary: bool = False
    boxes: Sequence[Box] = ()
    total_only: bool = False
    center: Vector | None = None
    case_center: Vector | None = None
    gauge: bool = False


@dataclass(frozen=True)
class Part:
    """The loads on one boundary, or on the total of several, within a box. See QUANTITIES."""

    boundary: str
    region: str
    values: dict[str, float]

    def is_round_off(self, quantity: str, dimension: int) -> bool:
        """Whether `quantity` is zero, unknown, or negligible beside the related loads."""
        values = self.values
        force = math.hypot(*(values[f"force_{axis}"] for axis in "xyz"))
        scale = 0.0
        if "force" in quantity:
            scale = force
        elif "moment" in quantity:
            scale = force * values["area"] ** (1 / max(1, dimension - 1))
        elif quantity in ("cd", "cl"):
            scale = math.hypot(values["cd"], values["cl"])
        return not abs(values[quantity]) > ROUND_OFF * scale


def components(loads: Loads) -> dict[str, float]:
    values: dict[str, float] = {}
    for name, value in asdict(loads).items():
        if isinstance(value, tuple):
            values |= {f"{name}_{axis}": x for axis, x in zip("xyz", value, strict=True)}
        else:
            values[name] = value
    return values


def chosen_names(result: Result, selection: Selection) -> list[str]:
    """The selected boundaries. A name may be spelt as in the mesh or as in a CSV file."""
    everything = list(result.boundaries)
    if selection.every_boundary:
        return everything
    if not selection.names:
        return [name for name in everything if name in result.walls] or everything
    known = result.spellings
    for name in selection.names:
        if name not in known:
            choices = ", ".join(map(repr, everything))
            raise InputError(f"{result.folder} has no boundary {name!r}. It has {choices}")
    return list(dict.fromkeys(known[name] for name in selection.names))


def loads_on(result: Result, name: str, box: Box, selection: Selection) -> Loads | None:
    """The loads on the faces of a boundary that lie in the box, or None if there are none."""
    whole = result.boundaries[name]
    case_center = result.moment_center or selection.case_center
    center = selection.center or case_center
    if name not in result.walls:
        if box.limits or selection.gauge:
            raise InputError(
                f"{name!r} in {result.folder} is not a wall, so surface.csv has none of its faces. "
                "--box and --gauge are for walls only"
            )
        if selection.center is None:
            return whole
        moment = moved_moment(whole, case_center or UNKNOWN, selection.center)
        return replace(whole, moment=moment)

    faces = [face for face in result.walls[name] if box.holds(face.center)]
    if not faces:
        return None
    datum = result.flow.pressure if selection.gauge else 0
    loads = integrate(result, faces, center or UNKNOWN, datum)
    if len(faces) < len(result.walls[name]):
        return loads
    moment = loads.moment if center or selection.gauge else whole.moment
    return replace(loads, moment=moment, cd=whole.cd, cl=whole.cl)


def select(result: Result, selection: Selection) -> list[Part]:
    """For each box, the boundaries that reach it, and their total if several were chosen."""
    names = chosen_names(result, selection)
    parts = []
    for box in selection.boxes or [Box()]:
        found = [(name, x) for name in names if (x := loads_on(result, name, box, selection))]
        if not found:
            raise InputError(f"no chosen wall of {result.folder} has a face in {box.text}")
        summed = [(TOTAL, total([loads for _, loads in found]))]
        if selection.total_only:
            found = summed
        elif len(names) > 1:
            found += summed
        parts += [Part(name, box.text, components(loads)) for name, loads in found]
    return parts
