"""Meshes of any size for the shipped cylinder and sphere, as the text of a Gmsh file."""

import math
from itertools import product

Point = tuple[float, float, float]
# Gmsh's element type for each number of corners.
TYPES = {2: 1, 4: 3, 8: 5}


def msh(dimension: int, groups: dict[str, list[list[Point]]]) -> str:
    """The text of a mesh in Gmsh's format 2.2.

    Each group is a list of elements, and each element a list of its corners. The last group holds
    the cells, and the others are boundaries.
    """
    numbers: dict[tuple[float, ...], int] = {}
    names: list[str] = []
    elements: list[str] = []
    for tag, (name, members) in enumerate(groups.items(), 1):
        names.append(f'{dimension - (tag < len(groups))} {tag} "{name}"')
        for corners in members:
            keys = (tuple(round(part, 10) + 0.0 for part in corner) for corner in corners)
            nodes = " ".join(str(numbers.setdefault(key, len(numbers) + 1)) for key in keys)
            elements.append(f"{len(elements) + 1} {TYPES[len(corners)]} 2 {tag} {tag} {nodes}")
    points = [f"{number} {x} {y} {z}" for (x, y, z), number in numbers.items()]
    sections = {"PhysicalNames": names, "Nodes": points, "Elements": elements}
    parts = ("\n".join([f"${k}", str(len(v)), *v, f"$End{k}\n"]) for k, v in sections.items())
    return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(parts)


def radius(cosine: float, depth: float, stretch: float) -> float:
    """The radius of a node, from the wall at `depth` 0 to the far field at `depth` 1.

    The far field is closer to the body upstream than downstream.
    """
    return 1 + (4.2 + 1.6 * cosine) * math.expm1(stretch * depth) / math.expm1(stretch)


def half_cylinder(around: int, outward: int) -> str:
    """Half a cylinder in quadrilaterals, with boundaries `cylinder`, `farfield` and `axis`."""

    def node(i: int, j: int) -> Point:
        angle = math.pi * i / around
        reach = radius(math.cos(angle), j / outward, 4.5)
        return reach * math.cos(angle), reach * math.sin(angle), 0.0

    cells = product(range(around), range(outward))
    groups = {
        "cylinder": [[node(i, 0), node(i + 1, 0)] for i in range(around)],
        "farfield": [[node(i, outward), node(i + 1, outward)] for i in range(around)],
        "axis": [[node(i, j), node(i, j + 1)] for i in (0, around) for j in range(outward)],
        "gas": [[node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)] for i, j in cells],
    }
    return msh(2, groups)


def shells(across: int, outward: int, stretch: float) -> list[list[Point]]:
    """The hexahedra round a sphere, in six blocks, layer by layer from the wall."""

    def node(side: int, i: int, j: int, k: int) -> Point:
        slopes = [math.tan(math.pi * (index / across - 0.5) / 2) for index in (i, j)]
        way = [(-1.0) ** side, *slopes]
        x, y, z = (way[(axis + side) % 3] / math.hypot(*way) for axis in range(3))
        reach = radius(x, k / outward, stretch)
        return reach * x, reach * y, reach * z

    def layer(k: int) -> list[list[Point]]:
        squares = product(range(6), range(across), range(across))
        corners = ((0, 0), (1, 0), (1, 1), (0, 1))
        return [[node(side, i + p, j + q, k) for p, q in corners] for side, i, j in squares]

    layers = [layer(k) for k in range(outward + 1)]
    pairs = (zip(layers[k], layers[k + 1], strict=True) for k in range(outward))
    return [inner + outer for pair in pairs for inner, outer in pair]


def inner_and_outer(cells: list[list[Point]], outward: int) -> dict[str, list[list[Point]]]:
    """The boundaries `sphere` and `farfield` of cells that come in `outward` equal layers."""
    count = len(cells) // outward
    return {
        "sphere": [cell[:4] for cell in cells[:count]],
        "farfield": [cell[4:] for cell in cells[-count:]],
    }


def sphere(across: int, outward: int) -> str:
    """A whole sphere, with the boundaries `sphere` and `farfield`."""
    cells = shells(across, outward, 3.3)
    return msh(3, inner_and_outer(cells, outward) | {"gas": cells})


def quarter_sphere(across: int, outward: int) -> str:
    """The quarter of `sphere` with positive y and z. Its cut faces are the boundary `mirror`.

    `across` must be even. The layers are spaced as in `half_cylinder`.
    """
    cells = [cell for cell in shells(across, outward, 4.5) if is_in_quarter(cell)]
    sides = (
        [cell[n], cell[(n + 1) % 4], cell[4 + (n + 1) % 4], cell[4 + n]]
        for cell in cells
        for n in range(4)
    )
    mirror = [side for side in sides if is_on_mirror(side)]
    return msh(3, inner_and_outer(cells, outward) | {"mirror": mirror, "gas": cells})


def is_in_quarter(corners: list[Point]) -> bool:
    return all(min(y, z) > -1e-9 for _, y, z in corners)


def is_on_mirror(corners: list[Point]) -> bool:
    return any(all(abs(corner[axis]) < 1e-9 for corner in corners) for axis in (1, 2))
