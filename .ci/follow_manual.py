"""Follows the README's walk and the tutorial as a new user, each in an empty folder.

Usage: follow_manual.py AUGKS

A block of `sh` is run, and must succeed with no warning. A `diff` is applied to the file that it
names. The lines of a `text` block must be in the last output, in order and with the same figures.
"""

import csv
import math
import os
import re
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from matplotlib.image import imread

ROOT = Path(__file__).resolve().parent.parent
NUMBER = re.compile(r"-?\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?")
TOLERANCE = 0.01


def says(line: str, quoted: str) -> bool:
    """Whether `line` has the words and figures of `quoted`, in which a final … matches anything."""
    words, expected = line.split(), quoted.split()
    if expected[-1] == "…":
        expected.pop()
        words = words[: len(expected)]
    pair = " ".join(words), " ".join(expected)
    if NUMBER.sub("#", pair[0]) != NUMBER.sub("#", pair[1]):
        return False
    figures = ([float(n.replace(",", "")) for n in NUMBER.findall(text)] for text in pair)
    return all(math.isclose(a, b, rel_tol=TOLERANCE) for a, b in zip(*figures, strict=True))


def edit(folder: Path, diff: str) -> None:
    header, *lines = diff.splitlines()
    file = folder / header.removeprefix("--- ")
    text = file.read_text()
    removed, added = ([line[1:] for line in lines if line[0] == sign] for sign in "-+")
    for old, new in zip(removed, added, strict=True):
        assert text.count(old) == 1, f"{file.name} does not have, once: {old}"
        text = text.replace(old, new)
    file.write_text(text)


def follow(page: str, folder: Path, environment: dict[str, str]) -> None:
    folder.mkdir()
    output = ""
    for kind, block in re.findall(r"^```(\w*)\n(.*?)^```", page, flags=re.M | re.S):
        if kind == "sh":
            print(block, end="", flush=True)
            command = ["bash", "-euo", "pipefail", "-c", f"exec 2>&1\n{block}"]
            done = subprocess.run(command, cwd=folder, env=environment, capture_output=True)
            output = done.stdout.decode()
            assert done.returncode == 0 and "warning:" not in output, output
        elif kind == "diff":
            edit(folder, block)
        else:
            assert kind == "text", f"a block of {kind!r} cannot be followed"
            lines = iter(output.splitlines())
            for quoted in filter(None, block.splitlines()):
                assert any(says(line, quoted) for line in lines), f"{quoted}\nis not in\n{output}"
    for name in re.findall(r"`(results/[^`]*)`", page):
        assert (folder / name).exists(), f"the page names {name}, which is not there"


def check_polar(sweep: Path, sign: int) -> None:
    """Checks the trends in the polar of a symmetric body, which has no lift at 0°.

    With rising angle, lift and drag rise for a slender body (`sign` 1) and fall for a blunt one
    (`sign` -1).
    """
    with open(sweep / "sweep.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) >= 3 and all(row["status"] == "converged" for row in rows), rows
    cd, cl = ([float(row[name]) for row in rows] for name in ("cd", "cl"))
    assert min(cd) > 0 and all(sign * (late - early) > 0 for early, late in pairwise(cd)), cd
    assert abs(cl[0]) < 0.005 * cd[0] and all(sign * c > 0.01 * cd[0] for c in cl[1:]), cl
    plot = ElementTree.parse(sweep / "sweep.svg").getroot()
    assert "polar" in "".join(plot.itertext()).lower()


def check_pictures(folder: Path, reports: int, screenshots: int) -> None:
    pages, pictures = list(folder.rglob("report.html")), list(folder.rglob("paraview.png"))
    assert (len(pages), len(pictures)) == (reports, screenshots), (pages, pictures)
    for page in pages:
        assert page.read_text().count("data:image/png") >= 4, page
    for picture in pictures:
        is_coloured = np.ptp(imread(picture)[..., :3], axis=2) > 0.1
        assert is_coloured.mean() > 0.1, f"{picture} is nearly blank"


def main(augks: str, home: Path) -> None:
    (home / "augks").symlink_to(ROOT)
    (home / "bin").mkdir()
    (home / "bin/augks").symlink_to(augks)
    environment = os.environ | {
        "HOME": str(home),
        "AUGKS_CACHE": str(home / "cache"),
        "PATH": f"{home / 'bin'}{os.pathsep}{os.environ['PATH']}",
    }

    readme = (ROOT / "README.md").read_text()
    walk = readme.split("\n## From your geometry to a polar\n")[1].split("\n## ")[0]
    follow(walk, home / "readme", environment)
    check_polar(home / "readme/results/body", sign=1)
    check_pictures(home / "readme", reports=1, screenshots=0)

    follow((ROOT / "docs/tutorial.md").read_text(), home / "tutorial", environment)
    check_polar(home / "tutorial/results/polar", sign=1)
    check_polar(home / "tutorial/results/capsule", sign=-1)
    check_pictures(home / "tutorial", reports=2, screenshots=2)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
