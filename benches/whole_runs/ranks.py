"""The benchmarks on several MPI ranks, with one thread each."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from benches.runs import Result
from benches.whole_runs import meshes
from benches.whole_runs.rows import Bench, Row

# The flow of cases/satellite.ron.
ORBITAL = ("gas=Nitrogen", "flow=(mach: 17, temperature: 470, density: 8e-9)")


def traffic(run: Result) -> tuple[float, float]:
    """The bytes per cell and the messages that rank 0 sent, per kinetic iteration.

    The traffic of the GKS stage is included, spread evenly over the kinetic iterations.
    """
    if not (found := re.search(r"sent (\d+) bytes in (\d+) messages", run.log)):
        raise OSError("the ranks reported no traffic. Give --mpi a build with the feature mpi")
    iterations = run.summary["kinetic_iterations"]
    return int(found[1]) / iterations / run.summary["cells"], int(found[2]) / iterations


def ranks(bench: Bench, name: str, case: str, *settings: str) -> Iterator[Row]:
    if not (binary := bench.mpi):
        yield Row(f"{name}: on several ranks", None)
        return

    def solve(count: int) -> Result:
        launcher = ["mpirun", "--oversubscribe", "-n", str(count)] if count > 1 else []
        return replace(bench.augks, binary=binary, launcher=launcher).solve(case, *settings)

    one, two, four = (solve(count) for count in (1, 2, 4))
    wall = "cylinder" if case == "cylinder" else "sphere"
    source = "{cells} cells, {velocities} velocities".format_map(one.summary)
    counts = ", ".join(str(run.summary["kinetic_iterations"]) for run in (one, two, four))
    pairs = (zip(run.loads(wall), one.loads(wall), strict=True) for run in (two, four))
    error = max(abs(own / serial - 1) for pair in pairs for own, serial in pair)
    yield Row(
        f"{name}: relative difference of the loads from one rank's",
        error,
        (1e-4, 0),
        f"{source}; {counts} iterations",
    )
    times = [run.cost.wall_seconds for run in (one, two)]
    source = "{:.1f} s against {:.1f} s".format(*times)
    yield Row(f"{name}: speed-up on 2 ranks", times[0] / times[1], (1.6, 2), source)
    yield Row(f"{name}: serial fraction implied by that speed-up", 2 * times[1] / times[0] - 1)
    sizes = [run.cost.megabytes for run in (four, two, one)]
    source = "{:.0f} MB on 4 ranks, {:.0f} MB on 2 and {:.0f} MB on 1".format(*sizes)
    aims = (0.35, 0.25) if one.summary["dimension"] == 3 else None
    yield Row(f"{name}: memory per rank, 4 ranks relative to 1", sizes[0] / sizes[2], aims, source)
    for count, run in ((2, two), (4, four)):
        size, messages = traffic(run)
        label = f"{name}: bytes sent per rank, cell and iteration, on {count} ranks"
        yield Row(label, size, None, f"{messages:.0f} messages an iteration")


def hypersonic(bench: Bench) -> Iterator[Row]:
    mesh = bench.augks.mesh(meshes.sphere(10, 16))
    return ranks(bench, "Sphere at Mach 17 in nitrogen", "sphere", mesh, *ORBITAL)


GROUPS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "ranks-hypersonic": hypersonic,
    "ranks-sphere": lambda bench: ranks(bench, "The shipped sphere", "sphere"),
    "ranks-cylinder": lambda bench: ranks(bench, "The shipped cylinder", "cylinder"),
}
