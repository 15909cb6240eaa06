"""The options, warnings and exit codes that loads.py, compare.py and mesh_error.py share."""

import argparse
import math
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from result_folder import InputError, Result, Vector, read_result, vector
from selection import QUANTITIES, TOTAL, Box, Part, Selection, select
from tables import Row, as_csv, as_table, printable

USUAL = [name for name in QUANTITIES if not name.startswith("pressure_force")]
UNITS = {
    "1-D": "per unit area",
    "plane": "per unit depth",
    "axisymmetric": "for the full revolution",
    "3-D": "for the meshed part",
}


def warn(message: str) -> None:
    print(f"warning: {printable(message)}", file=sys.stderr)


def parse_point(text: str) -> Vector:
    try:
        numbers = [float(word) for word in text.split(",")]
    except ValueError:
        numbers = []
    if not 1 <= len(numbers) <= 3 or not all(abs(x) < 1e100 for x in numbers):
        raise argparse.ArgumentTypeError(f"{text!r} is not one to three numbers, such as 0.25,0")
    return vector([*numbers, 0, 0][:3])


def parse_box(text: str) -> Box:
    limits = []
    for limit in text.split(","):
        try:
            axis, span = limit.split("=")
            start, end = span.split(":")
            low, high = float(start or "-inf"), float(end or "inf")
            limits.append((["x", "y", "z"].index(axis.strip()), low, high))
        except ValueError:
            message = f"{limit!r} is not AXIS=MIN:MAX. A box is like x=-1:0,y=0.5:"
            raise argparse.ArgumentTypeError(message) from None
        if not low <= high:
            raise argparse.ArgumentTypeError(f"in {limit!r}, MIN must not be above MAX")
    return Box(text, tuple(limits))


def parse_quantities(text: str) -> list[str]:
    names = []
    for word in text.split(","):
        found = [name for name in QUANTITIES if re.fullmatch(re.escape(word) + "(_[xyz])?", name)]
        if not found:
            raise argparse.ArgumentTypeError(f"{word!r} is not one of {', '.join(QUANTITIES)}")
        names += found
    return names


def new_parser(description: str | None, folders: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="exit: 0, or 2 for bad input, or 3 if a run did not converge or reach its end time",
    )
    # Before Python 3.14, argparse takes -1,0 for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    add, either = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    add("folders", type=Path, nargs="+", metavar="FOLDER", help=folders)
    either("-b", "--boundary", action="append", metavar="NAME", help="repeatable (default: walls)")
    either("--all", action="store_true", help="every boundary, wall or not")
    add(
        "--box",
        type=parse_box,
        action="append",
        help="only the wall faces whose centres are in a box such as x=-1:0,y=0.5: (repeatable)",
    )
    add("--total", action="store_true", help="only the sum over the boundaries")
    add(
        "--gauge",
        action="store_true",
        help="forces and moments with the pressure of flow taken off",
    )
    add("--center", type=parse_point, metavar="X,Y,Z", help="of moments (default: the case's)")
    add(
        "--case-center",
        type=parse_point,
        metavar="X,Y,Z",
        help="the case's moment_center, for a summary.json that does not record it",
    )
    add(
        "-q",
        "--quantities",
        type=parse_quantities,
        action="extend",
        metavar="A,B",
        help=f"of {', '.join(QUANTITIES)}. A vector's name gives its three components",
    )
    add("--csv", action="store_true", help="write CSV, with every digit")
    return parser


@dataclass(frozen=True)
class Run:
    """A result, and the parts of it that the options select."""

    result: Result
    parts: list[Part]


def read_runs(options: argparse.Namespace) -> list[Run]:
    selection = Selection(
        names=options.boundary or (),
        every_boundary=options.all,
        boxes=options.box or (),
        total_only=options.total,
        center=options.center,
        case_center=options.case_center,
        gauge=options.gauge,
    )
    return [Run(result, select(result, selection)) for result in map(read_result, options.folders)]


def quantities(options: argparse.Namespace, runs: Sequence[Run]) -> list[str]:
    """The quantities given with -q, or by default those that exceed round-off in some part."""
    if options.quantities:
        return list(dict.fromkeys(options.quantities))
    parts = [(part, run.result.dimension) for run in runs for part in run.parts]
    return [name for name in USUAL if not all(part.is_round_off(name, d) for part, d in parts)]


def series(options: argparse.Namespace, runs: Sequence[Run]) -> Iterator[tuple[Row, list[float]]]:
    """For each quantity of each part that all runs share, its labels and its value in each run."""
    by_place = [{(part.boundary, part.region): part for part in run.parts} for run in runs]
    places = dict.fromkeys(place for parts in by_place for place in parts)
    shared = [place for place in places if all(place in parts for parts in by_place)]
    if all(boundary == TOTAL for boundary, _ in shared) and not options.total:
        raise InputError("the runs have no boundary in common. --total sums each one's walls")
    for boundary, region in places:
        if (boundary, region) not in shared:
            warn(f"{boundary!r}{region and ' in ' + region} is left out: not every run has it")
            continue
        here = [Run(r.result, [p[boundary, region]]) for r, p in zip(runs, by_place, strict=True)]
        for name in quantities(options, here):
            values = [run.parts[0].values[name] for run in here]
            yield {"boundary": boundary, "region": region, "quantity": name}, values


def formatted(options: argparse.Namespace, runs: Sequence[Run], rows: list[Row]) -> str:
    """CSV, or a table without its empty columns and with a line on its units."""
    if not rows:
        raise InputError("every load there is zero. To see some anyway, name them with -q")
    if options.csv:
        return as_csv(rows)
    used = [heading for heading in rows[0] if any(row[heading] != "" for row in rows)]
    units = " or ".join(dict.fromkeys(UNITS[run.result.shape] for run in runs))
    table = as_table([{heading: row[heading] for heading in used} for row in rows])
    return f"{table}\nLoads are in the case's units, {units}.\n"


def warn_about(options: argparse.Namespace, runs: Sequence[Run]) -> None:
    wants_moments = any("moment" in name for name in options.quantities or USUAL)
    parts = (part for run in runs if not run.result.moment_center for part in run.parts)
    if wants_moments and any(math.isnan(part.values["moment_z"]) for part in parts):
        warn("some moments need --case-center, since summary.json does not record moment_center")
    for result in (run.result for run in runs):
        for warning in result.warnings:
            warn(f"{result.folder}: {warning}")
        if not result.is_final:
            warn(f"{result.folder} is {result.status}: its loads are not final")


def execute(
    parser: argparse.ArgumentParser, report: Callable[[argparse.Namespace, list[Run]], str]
) -> None:
    """Reads the folders named on the command line, prints their `report`, and exits."""
    options = parser.parse_intermixed_args()
    try:
        runs = read_runs(options)
        text = report(options, runs)
    except InputError as error:
        parser.exit(2, f"error: {printable(str(error))}\n")
    try:
        # CSV is UTF-8 everywhere, like the solver's own.
        encoding = "utf-8" if options.csv else sys.stdout.encoding
        sys.stdout.buffer.write(text.encode(encoding, errors="backslashreplace"))
        sys.stdout.buffer.flush()
    except OSError as error:
        # Python would try the write again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            parser.exit(1, f"error: cannot write the output: {error.strerror}\n")
    warn_about(options, runs)
    sys.exit(0 if all(run.result.is_final for run in runs) else 3)
