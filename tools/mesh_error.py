#!/usr/bin/env python3
"""Estimates the mesh error of the loads from one case solved on three meshes.

It gives the observed order, Richardson's extrapolation to zero cell size, and the grid convergence
index (GCI): an error band about the finest mesh's value. The refinement ratios may be unequal.

examples:
  tools/mesh_error.py results/coarse results/medium results/fine
  tools/mesh_error.py results/m1 results/m2 results/m3 -b cylinder -q cd,heat --csv
  tools/mesh_error.py results/m1 results/m2 results/m3 --sizes 0.04,0.02,0.01
"""

import argparse
import math
from collections.abc import Sequence
from itertools import pairwise

from command_line import Run, execute, formatted, new_parser, series, warn
from result_folder import InputError, Result
from richardson import estimate
from tables import Row, as_table

LEAST_RATIO = 1.3
DOUBTS = {
    "oscillatory": "it goes up and down with refinement",
    "divergent": "its changes do not shrink fast enough to have a limit",
    "unknown": "a value is missing, or only the two finest agree",
}


def parse_sizes(text: str) -> list[float]:
    try:
        sizes = [float(word) for word in text.split(",")]
    except ValueError:
        sizes = []
    if len(sizes) != 3 or not all(0 < size < math.inf for size in sizes):
        raise argparse.ArgumentTypeError(f"{text!r} is not three positive numbers, such as 4,2,1")
    return sizes


def check_one_case(results: Sequence[Result]) -> None:
    """Raises InputError if the summaries show that more than the mesh differs."""

    def facts(result: Result) -> dict[str, str]:
        flow = result.flow
        return {
            "shape": result.shape,
            "scheme": result.scheme,
            "Mach number": f"{flow.mach:.9g}",
            "Knudsen number": f"{flow.knudsen:.9g}",
            "pressure": f"{flow.pressure:.9g}",
            "velocity": ", ".join(f"{speed + 0:.9g}" for speed in flow.velocity),
            "time": f"{result.time:.9g}",
        }

    for one, other in pairwise(results):
        for name, value in facts(one).items():
            if value != facts(other)[name]:
                raise InputError(
                    f"the {name} is {value} in {one.folder} and {facts(other)[name]} in "
                    f"{other.folder}. Only the mesh may differ"
                )


def finest_first(runs: list[Run], given: list[float] | None) -> tuple[list[Run], list[float]]:
    """Sorts the runs from fine to coarse, and gives their cell sizes relative to the finest."""
    sizes = given or [run.result.cells ** (-1 / run.result.dimension) for run in runs]
    ordered = sorted(zip(sizes, runs, strict=True), key=lambda pair: pair[0])
    for (small, finer), (large, coarser) in pairwise(ordered):
        pair = f"{finer.result.folder} and {coarser.result.folder}"
        if math.isclose(small, large):
            raise InputError(f"{pair} have the same cell size. Give three different meshes")
        if large / small < LEAST_RATIO:
            warn(f"{pair} differ by only {large / small:.3g} in cell size: aim for {LEAST_RATIO}")
    return [run for _, run in ordered], [size / min(sizes) for size, _ in ordered]


def report(options: argparse.Namespace, runs: list[Run]) -> str:
    if len(runs) != 3:
        raise InputError(f"give three folders, not {len(runs)}")
    check_one_case([run.result for run in runs])
    runs, sizes = finest_first(runs, options.sizes)
    results = [run.result for run in runs]
    status = next((result for result in results if not result.is_final), results[0]).status

    rows: list[Row] = []
    for labels, values in series(options, runs):
        found = estimate(sizes, values)
        if found.convergence in DOUBTS:
            what = f"{labels['quantity']} of {labels['boundary']!r} {labels['region']}".rstrip()
            warn(f"{what} has no estimate: {DOUBTS[found.convergence]}")
        fine, medium, coarse = values
        rows.append(
            {
                **labels,
                "status": status,
                "coarse": coarse,
                "medium": medium,
                "fine": fine,
                "convergence": found.convergence,
                "order": found.order,
                "extrapolated": found.extrapolated,
                "gci": found.gci,
                "gci_percent": 100 * found.gci / abs(fine) if fine else math.nan,
            }
        )
    meshes: list[Row] = [
        {"mesh": name, "run": str(result.folder), "cells": result.cells, "cell_size": size}
        for name, result, size in zip(("fine", "medium", "coarse"), results, sizes, strict=True)
    ]
    return ("" if options.csv else as_table(meshes[::-1]) + "\n") + formatted(options, runs, rows)


if __name__ == "__main__":
    parser = new_parser(__doc__, folders="three folders of results, in any order")
    parser.add_argument(
        "--sizes",
        type=parse_sizes,
        metavar="A,B,C",
        help="the cell size of each folder, in any unit (default: cells^(-1/dimension))",
    )
    execute(parser, report)
