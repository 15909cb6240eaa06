"""The benchmarks of free-molecular flow, which is solved by rays."""

from collections.abc import Callable, Iterator

from benches.runs import ROOT, measure
from benches.whole_runs import meshes
from benches.whole_runs.rows import Bench, Row

# The satellite's own gas has collisions that matter. This is that of about 400 km.
ORBIT = "flow.density=3e-12"
ATTITUDES = range(0, 181, 5)


def against_velocities(bench: Bench) -> Iterator[Row]:
    """The default scheme, which takes rays, against the velocity set on the same case."""
    cases = [
        ("elbow", [], (5, 30)),
        ("intake", [], (5, 30)),
        ("satellite", [ORBIT], (30, 100)),
    ]
    for case, settings, aims in cases:
        rays = bench.augks.solve(case, *settings, tries=3).cost.cpu_seconds
        ugks = bench.augks.solve(case, *settings, "scheme=Ugks").cost.cpu_seconds
        source = f"{ugks:.1f} s against {rays:.2f} s"
        yield Row(f"Rays over UGKS, {case}: speed-up", ugks / rays, aims, source)


def polar(bench: Bench) -> Iterator[Row]:
    """What a sweep over attitudes gains by keeping its rays."""
    one = bench.augks.solve("satellite", ORBIT, tries=3).cost.cpu_seconds
    folder = bench.augks.out / "polar"
    for summary in folder.glob("*/summary.json"):
        summary.unlink()
    command = [str(bench.augks.binary), "sweep", str(ROOT / "cases" / "satellite.ron")]
    command += ["--out", ".", "--threads", "1", "--quiet", "--set", ORBIT]
    command += ["--vary", f"flow.angle_of_attack={','.join(map(str, ATTITUDES))}"]
    each = measure(command, folder).cpu_seconds / len(ATTITUDES)
    source = f"{each:.3f} s an attitude against {one:.2f} s"
    yield Row("A polar of 37 attitudes: speed-up over single runs", one / each, (2, 5), source)


def accommodation(bench: Bench) -> Iterator[Row]:
    """The cost of a wall that reflects some molecules specularly, with rays and with collisions."""
    cases = [
        ("intake", "wall", 0.1, []),
        ("satellite", "satellite", 0.8, [ORBIT]),
        ("sphere-axisymmetric", "sphere", 0.8, ["flow.mach=10", "flow.knudsen=1"]),
    ]
    for case, wall, share, settings in cases:
        diffuse, partial = (
            bench.augks.solve(case, *settings, f"boundaries.{wall}.accommodation={own}").cost
            for own in (1, share)
        )
        name = f"Accommodation {share}, {case}: time relative to a diffuse wall"
        yield Row(name, partial.cpu_seconds / diffuse.cpu_seconds, (1.5, 1))


def facets(bench: Bench) -> Iterator[Row]:
    small, large = (
        bench.augks.solve("sphere", bench.augks.mesh(meshes.sphere(across, 2)), "flow.knudsen=1e6")
        for across in (21, 66)
    )
    name, source = "Ten times the faces, from 5,292: factor on the", "a sphere, by rays"
    yield Row(f"{name} memory", large.cost.megabytes / small.cost.megabytes, (15, 10), source)
    yield Row(f"{name} time", large.cost.cpu_seconds / small.cost.cpu_seconds, (15, 10), source)


GROUPS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "rays": against_velocities,
    "rays-polar": polar,
    "rays-accommodation": accommodation,
    "rays-facets": facets,
}
