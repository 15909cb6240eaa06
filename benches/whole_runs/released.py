"""The benchmarks against an earlier build of augks, on the same cases in the same run."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from benches.whole_runs import meshes
from benches.whole_runs.ranks import ORBITAL
from benches.whole_runs.rows import Bench, Row


@dataclass(frozen=True)
class Flow:
    name: str
    case: str
    wall: str
    settings: tuple[str, ...]
    # The aims for the speed-up, and for the memory relative to the earlier build's.
    speed: tuple[float, float]
    memory: tuple[float, float] | None = None
    # The builds take turns so many times, and each keeps its best time.
    tries: int = 1


def compare(bench: Bench, flow: Flow, *more: str) -> Iterator[Row]:
    name = f"{flow.name}: speed-up over the earlier build"
    if not bench.released:
        yield Row(name, None, flow.speed)
        return
    builds = (replace(bench.augks, binary=bench.released), bench.augks)
    rounds = [
        [build.solve(flow.case, *flow.settings, *more) for build in builds]
        for _ in range(flow.tries)
    ]
    old, new = (
        min(runs, key=lambda run: run.cost.cpu_seconds) for runs in zip(*rounds, strict=True)
    )
    source = f"{old.cost.cpu_seconds:.1f} s against {new.cost.cpu_seconds:.2f} s"
    yield Row(name, old.cost.cpu_seconds / new.cost.cpu_seconds, flow.speed, source)
    sizes = (old.cost.megabytes, new.cost.megabytes)
    source = "{:.0f} MB against {:.0f} MB; ".format(*sizes)
    source += f"{old.summary['velocities']} velocities against {new.summary['velocities']}"
    yield Row(f"{flow.name}: relative memory", sizes[1] / sizes[0], flow.memory, source)
    pairs = zip(new.loads(flow.wall), old.loads(flow.wall), strict=True)
    changes = [own / earlier - 1 for own, earlier in pairs]
    source = "drag {:+.2%}, heat {:+.2%}".format(*changes)
    yield Row(f"{flow.name}: change in the loads", max(map(abs, changes)), (0.01, 0), source)


CYLINDER = Flow(
    "Cylinder at Mach 10 and Kn 0.005",
    "cylinder",
    "cylinder",
    ("flow.mach=10", "flow.knudsen=0.005"),
    speed=(2.5, 5),
    tries=5,
)
AXISYMMETRIC = Flow(
    "Axisymmetric sphere at Mach 20 and Kn 0.03",
    "sphere-axisymmetric",
    "sphere",
    ("flow.mach=20", "flow.knudsen=0.03"),
    speed=(3, 10),
    memory=(0.7, 0.25),
    tries=5,
)
SPHERE = Flow("The shipped sphere", "sphere", "sphere", (), speed=(3, 10), memory=(0.5, 0.25))
ORBITER = replace(SPHERE, name="Sphere at Mach 17 in nitrogen", settings=ORBITAL)

GROUPS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "released-cylinder": lambda bench: compare(bench, CYLINDER),
    "released-axisymmetric": lambda bench: compare(bench, AXISYMMETRIC),
    "released-sphere": lambda bench: compare(bench, SPHERE),
    "released-hypersonic": lambda bench: compare(
        bench, ORBITER, bench.augks.mesh(meshes.sphere(10, 16))
    ),
}
