"""The paper's tables of time and memory from runs of augks, and the targets for them."""

from collections.abc import Iterator

import numpy as np

from benches.paper.experiments import SHORTCUT, Experiment, Run, Runs, field

MOST_DIFFERENCE = 0.01
COLUMNS = [
    "Kn",
    "CPU s: AUGKS",
    "UGKS",
    "GKS",
    "wall s: AUGKS",
    "UGKS",
    "speed-up",
    "paper's",
    "paper's AUGKS s",
    "kinetic cells",
    "AUGKS MB",
    "of UGKS's",
    "paper's",
    "fields differ",
    "with the shortcut, CPU s: AUGKS",
    "speed-up",
]


def speedup(runs: dict[str, Run], ending: str = "") -> float:
    return runs["ugks" + ending].cpu_seconds / runs["augks" + ending].cpu_seconds


def memory(runs: dict[str, Run]) -> float:
    """The peak memory of the distributions in AUGKS, relative to that in UGKS."""
    augks, ugks = (runs[name].summary["distribution_bytes"] for name in ("augks", "ugks"))
    return float(augks / ugks)


def difference(experiment: Experiment, runs: dict[str, Run]) -> float:
    """The largest difference of AUGKS from UGKS in any cell, relative to the field's range."""
    augks, ugks = runs["augks"].grid(), runs["ugks"].grid()
    pairs = [(field(augks, name), field(ugks, name)) for name in experiment.fields]
    return max(float(abs(ours - theirs).max() / np.ptp(theirs)) for ours, theirs in pairs)


def table(experiment: Experiment, all_runs: Runs) -> str:
    """A Markdown table with a row for each Knudsen number."""
    rows = [COLUMNS, ["---"] * len(COLUMNS)]
    for point, runs in all_runs.items():
        summary, paper = runs["augks"].summary, point.seconds
        cpu = {name: f"{run.cpu_seconds:.3g}" for name, run in runs.items()}
        rows.append(
            [
                f"{point.knudsen:g}",
                *(cpu.get(name, "") for name in ("augks", "ugks", "gks")),
                *(f"{runs[name].summary['seconds']:.3g}" for name in ("augks", "ugks")),
                f"{speedup(runs):.2f}",
                f"{paper[1] / paper[0]:.2f}" if paper else "",
                f"{paper[0]:,.0f}" if paper else "",
                f"{summary['kinetic_cells']} of {summary['cells']}",
                f"{summary['distribution_bytes'] / 1e6:.3g}",
                f"{memory(runs):.0%}",
                f"{point.memory:.0%}" if point.memory else "",
                f"{difference(experiment, runs):.3%}",
                cpu.get("augks" + SHORTCUT, ""),
                f"{speedup(runs, SHORTCUT):.2f}" if experiment.is_boltzmann else "",
            ]
        )
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def targets(experiment: Experiment, all_runs: Runs) -> Iterator[tuple[bool, str]]:
    """For each target, whether it is met and a line that describes it."""
    for point, runs in all_runs.items():
        label = f"{experiment.case}, Kn {point.knudsen:g}"
        apart = difference(experiment, runs)
        yield (
            apart <= MOST_DIFFERENCE,
            f"{label}: the fields differ by {apart:.3%}, at most {MOST_DIFFERENCE:.0%}",
        )
        if least := point.least_speedup:
            ratio = speedup(runs)
            yield ratio >= least, f"{label}: AUGKS is {ratio:.2f} times as fast, at least {least}"
        if most := point.most_memory:
            share = memory(runs)
            yield (
                share <= most,
                f"{label}: AUGKS takes {share:.1%} of the memory, at most {most:.0%}",
            )
