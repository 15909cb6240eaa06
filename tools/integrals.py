"""Sums the loads on wall faces, by the same rules as the solver."""

import math
from collections.abc import Iterable, Sequence

from result_folder import Face, Loads, Result, Vector, vector

ORIGIN: Vector = (0.0, 0.0, 0.0)
UNKNOWN: Vector = (math.nan, math.nan, math.nan)


def scaled(factor: float, a: Vector) -> Vector:
    return factor * a[0], factor * a[1], factor * a[2]


def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def vector_sum(vectors: Iterable[Vector]) -> Vector:
    return vector(map(math.fsum, zip(ORIGIN, *vectors, strict=True)))


def unit(a: Vector, otherwise: Vector) -> Vector:
    length = math.hypot(*a)
    return scaled(1 / length, a) if length else otherwise


def net(result: Result, a: Vector) -> Vector:
    """The part of a vector that remains after summing around the axis of an axisymmetric case."""
    return (a[0], 0.0, 0.0) if result.axisymmetric else a


def pressure_force(result: Result, face: Face, datum: float) -> Vector:
    """The force on a face from the pressure in excess of `datum`."""
    return scaled((face.pressure - datum) * face.area, net(result, face.normal))


def force(result: Result, face: Face, datum: float) -> Vector:
    friction = scaled(face.area, net(result, face.shear))
    return vector_sum([pressure_force(result, face, datum), friction])


def drag_and_lift(result: Result, faces: Sequence[Face]) -> tuple[float, float]:
    """The drag and lift from p − p∞. Lift is 90° anticlockwise from the flow, about z."""
    along = unit(result.flow.velocity, otherwise=UNKNOWN)
    across = unit(cross((0, 0, 1), along), otherwise=(0, 1, 0))
    gauge = vector_sum(force(result, face, result.flow.pressure) for face in faces)
    return dot(gauge, along), dot(gauge, across)


def reference_force(result: Result) -> float:
    """q · reference.area, or NaN if the flow is at rest.

    If the summary does not record the area, this is recovered as the force on the most loaded wall
    divided by its coefficient. It is NaN if that force is only round-off.
    """
    if result.reference_area:
        flow = result.flow
        return (
            flow.density * dot(flow.velocity, flow.velocity) / 2 * result.reference_area or math.nan
        )
    sizes = {name: math.hypot(wall.cd, wall.cl) for name, wall in result.boundaries.items()}
    name = max(result.walls, key=lambda name: sizes[name])
    faces = result.walls[name]
    resultant = math.hypot(*drag_and_lift(result, faces))
    round_off = 1e-12 * math.fsum(abs(face.pressure) * face.area for face in faces)
    return resultant / sizes[name] if sizes[name] and resultant > round_off else math.nan


def peak(values: Iterable[float]) -> float:
    """The value of the largest magnitude, with its sign."""
    return max(values, key=lambda value: math.inf if math.isnan(value) else abs(value))


def integrate(result: Result, faces: Sequence[Face], center: Vector, datum: float = 0) -> Loads:
    """The loads on some wall faces, with the moment about `center` and pressures above `datum`."""
    forces = [force(result, face, datum) for face in faces]
    arms = (minus(net(result, face.center), center) for face in faces)
    drag, lift = drag_and_lift(result, faces)
    divisor = reference_force(result)
    return Loads(
        area=math.fsum(face.area for face in faces),
        force=vector_sum(forces),
        pressure_force=vector_sum(pressure_force(result, face, datum) for face in faces),
        moment=vector_sum(map(cross, arms, forces)),
        heat=math.fsum(face.heat_flux * face.area for face in faces),
        peak_heat_flux=peak(face.heat_flux for face in faces),
        mass_flow=0.0,
        cd=drag / divisor,
        cl=lift / divisor,
    )


def moved_moment(loads: Loads, old: Vector, new: Vector) -> Vector:
    """The moment about `new`, of loads whose moment is about `old`."""
    return vector_sum([loads.moment, cross(minus(old, new), loads.force)])


def total(parts: Sequence[Loads]) -> Loads:
    return Loads(
        area=math.fsum(part.area for part in parts),
        force=vector_sum(part.force for part in parts),
        pressure_force=vector_sum(part.pressure_force for part in parts),
        moment=vector_sum(part.moment for part in parts),
        heat=math.fsum(part.heat for part in parts),
        peak_heat_flux=peak(part.peak_heat_flux for part in parts),
        mass_flow=math.fsum(part.mass_flow for part in parts),
        cd=math.fsum(part.cd for part in parts),
        cl=math.fsum(part.cl for part in parts),
    )
