"""Runs augks or another program, and measures the time and memory of its whole process."""

import json
import os
import resource
import signal
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


def build() -> Path:
    """Builds the binary of this checkout."""
    command = ["cargo", "build", "--release", "--target-dir", "target"]
    subprocess.run(command, cwd=ROOT, check=True)
    return ROOT / "target" / "release" / "augks"


@dataclass(frozen=True)
class Cost:
    """The time and peak memory of a run.

    Runs on one thread are compared by CPU time, which other programs disturb less than wall time.
    If a run has several processes, the memory is that of the largest.
    """

    cpu_seconds: float
    wall_seconds: float
    megabytes: float


class UnfinishedError(OSError):
    """The program reached its limit of CPU time."""


def measure(command: list[str], folder: Path, most_seconds: int | None = None) -> Cost:
    """Runs `command` in `folder`, with its output in the file `log`. Raises OSError if it fails."""

    def limit() -> None:
        if most_seconds:
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_CPU, (most_seconds, most_seconds + 10))

    folder.mkdir(parents=True, exist_ok=True)
    environment = os.environ | {"OMP_NUM_THREADS": "1"}
    with (folder / "log").open("wb") as log:
        start = time.perf_counter()
        child = subprocess.Popen(
            command, cwd=folder, stdout=log, stderr=log, env=environment, preexec_fn=limit
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
    if os.waitstatus_to_exitcode(status) == -signal.SIGXCPU:
        raise UnfinishedError(f"{command[0]} did not finish in {most_seconds} s")
    if status != 0:
        raise OSError(f"{' '.join(command)} failed: see {folder / 'log'}")
    return Cost(usage.ru_utime + usage.ru_stime, seconds, 1.024e-3 * usage.ru_maxrss)


@dataclass(frozen=True)
class Result:
    """A finished run of augks, with what it printed in `log`."""

    folder: Path
    cost: Cost
    summary: dict[str, Any]
    log: str = ""

    def loads(self, boundary: str) -> tuple[float, float]:
        """The drag and the heat of a boundary."""
        loads = self.summary["boundaries"][boundary]
        return loads["force"][0], loads["heat"]


@dataclass(frozen=True)
class Augks:
    binary: Path
    out: Path
    # The command that starts the binary, such as mpirun with its options.
    launcher: Sequence[str] = ()

    def solve(
        self, case: str, *settings: str, threads: int = 1, tries: int = 1, subfolder: str = ""
    ) -> Result:
        """Solves a shipped case `tries` times, and keeps the cost of the quickest run.

        Each setting is a KEY=VALUE for --set. Raises OSError unless the run converges or reaches
        its end time.
        """
        folder = self.out / case / subfolder
        command = [*self.launcher, str(self.binary), "solve", str(ROOT / "cases" / f"{case}.ron")]
        command += ["--threads", str(threads), "--out", ".", "--overwrite", "--quiet", "--timings"]
        command += [word for setting in settings for word in ("--set", setting)]
        cost = min((measure(command, folder) for _ in range(tries)), key=lambda c: c.wall_seconds)
        summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        return Result(folder, cost, summary, (folder / "log").read_text(encoding="utf-8"))

    def mesh(self, text: str) -> str:
        """Writes a mesh, and returns the setting that uses it."""
        self.out.mkdir(parents=True, exist_ok=True)
        path = self.out / "mesh.msh"
        path.write_text(text, encoding="utf-8")
        return f"mesh={path}"
