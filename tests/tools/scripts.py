"""Runs the scripts as a user does, and reads what they and the solver write."""

import csv
import io
import json
import shutil
import subprocess
import sys

from solves import ROOT


def run(script, *arguments, exit_code=0):
    """Runs a script of tools/. The flag -S leaves it only Python's standard library."""
    command = [sys.executable, "-S", ROOT / "tools" / f"{script}.py", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert "Traceback" not in done.stderr
    assert done.returncode == exit_code, done.stderr
    return done


def parse(text):
    return list(csv.DictReader(io.StringIO(text)))


def rows(script, *arguments, exit_code=0):
    return parse(run(script, *arguments, "--csv", exit_code=exit_code).stdout)


def refusal(script, *arguments):
    """Runs a script on bad input, and returns its error message."""
    done = run(script, *arguments, exit_code=2)
    assert done.stdout == ""
    return done.stderr


def vector(row, name):
    return [float(row[f"{name}_{axis}"]) for axis in "xyz"]


def summary(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def edited(folder, copy, edit):
    """A copy of a result, after `edit` has changed its summary."""
    shutil.copytree(folder, copy)
    facts = summary(copy)
    edit(facts)
    (copy / "summary.json").write_text(json.dumps(facts), encoding="utf-8")
    return copy
