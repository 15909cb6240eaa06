"""Loads reports in headless Chromium, and reads a sweep's table and plot.

Usage: check_pages.py SWEEP RESULTS...    Each case has one wall, whose name needs escaping.
"""

import csv
import html
import json
import os
import re
import subprocess
import sys
import tempfile
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from matplotlib.image import imread

WINDOW = (1200, 9000)

# A page that loads the report in a frame, and writes what the browser rendered as JSON.
INSPECTOR = """<!DOCTYPE html><link rel="icon" href="data:,"><output></output><script>
async function inspect(frame) {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  const pictures = [];
  for (const element of all("image")) {
    const image = new Image();
    await new Promise(done => {
      image.onload = image.onerror = done;
      image.src = element.getAttribute("href");
    });
    const {left, top, width, height} = element.getBoundingClientRect();
    const title = element.parentNode.getAttribute("aria-label");
    pictures.push({title, pixels: image.naturalWidth, box: [left, top, width, height]});
  }
  document.querySelector("output").textContent = JSON.stringify({
    pictures,
    fetched: frame.contentWindow.performance.getEntriesByType("resource").map(one => one.name),
    active: all("script, img, iframe, object, embed, [src], [onerror]").map(one => one.outerHTML),
    headings: all("h2, h3").map(one => one.textContent),
    cells: all("th").map(one => one.textContent),
    inputs: page.querySelector("pre").textContent,
    curves: all("svg svg polyline")
      .filter(one => one.getTotalLength() * one.getCTM().a > 50).length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  });
}
</script><iframe src="/report.html" onload="inspect(this)" style="border: 0" width=%d height=%d>"""


def require(condition: object, fault: str) -> None:
    if not condition:
        sys.exit(f"error: {fault}")


def chromium(*arguments: str) -> str:
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--window-size={},{}".format(*WINDOW),
    ]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = ["chromium", *flags, f"--user-data-dir={profile}", *arguments]
        done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
    require(done.returncode == 0, f"Chromium failed:\n{done.stderr}")
    return done.stdout


def inspect(report: str) -> tuple[dict[str, Any], list[str]]:
    """What the browser finds in a report, and the paths that it asks a local server for."""
    pages = {"/": INSPECTOR % WINDOW, "/report.html": report}
    asked: list[str] = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            self.send_response(200 if self.path in pages else 404)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(pages.get(self.path, "").encode())

        def log_request(self, code: int | str = "-", size: int | str = "-") -> None:
            asked.append(self.path)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/"
        dump = chromium("--virtual-time-budget=30000", "--dump-dom", address)
        server.shutdown()
    findings = dump.partition("<output>")[2].partition("</output>")[0]
    require(findings, "the report did not load")
    return json.loads(html.unescape(findings)), asked


def wall_of(folder: Path) -> str:
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    wall = str(summary["case"]["walls"][0])
    require(wall.startswith("=") and "<script>" in wall, f"{wall} is not an awkward name")
    return wall


def check_report(folder: Path) -> None:
    file, wall = folder / "report.html", wall_of(folder)
    # The security policy is removed, to show that the page fetches nothing even when it may.
    policy = r"<meta http-equiv=\"Content-Security-Policy\"[^>]*>"
    report, policies = re.subn(policy, "", file.read_text(encoding="utf-8"))
    require(policies == 1, f"{file} has no security policy")
    found, asked = inspect(report)
    require(asked == ["/", "/report.html"] and not found["fetched"], f"{file} fetches something")
    require(not found["active"], f"{file} has {found['active']}")
    for place in ("headings", "cells", "inputs"):
        require(wall in found[place], f"the wall's name is not in the {place} of {file}")
    require(found["curves"] >= 3, f"{file} has no curves")
    require(found["overflow"] <= 0, f"{file} is wider than its window")

    shot = folder / "screenshot.png"
    chromium(f"--screenshot={shot}", file.resolve().as_uri())
    screen = imread(shot)[..., :3]
    require(len(found["pictures"]) >= 7, f"{file} lacks pictures")
    for picture in found["pictures"]:
        left, top, width, height = map(round, picture["box"])
        area = screen[top : top + height, left : left + width]
        is_coloured = np.ptp(area, axis=2) > 0.1
        is_drawn = picture["pixels"] > 0 and area.size > 0 and is_coloured.mean() > 0.05
        require(is_drawn, f"the picture `{picture['title']}` of {file} is blank")
    for grid in folder.glob("*.vtu"):
        ElementTree.parse(grid)
    print(f"{file}: {len(found['pictures'])} pictures, {file.stat().st_size // 1000} kB")


def check_sweep(folder: Path) -> None:
    with (folder / "sweep.csv").open(encoding="utf-8", newline="") as table:
        rows = list(csv.DictReader(table))
    wall = wall_of(folder / rows[0]["folder"])
    require(not any(title.startswith("=") for title in rows[0]), "sweep.csv has a formula")
    require(all(row["cd"] == row[f"'{wall}.cd"] != "" for row in rows), "sweep.csv has no drag")
    plot = ElementTree.parse(folder / "sweep.svg").getroot()
    require(plot.tag == "{http://www.w3.org/2000/svg}svg", "sweep.svg is not SVG")
    require("Drag coefficient, cd" in plot.itertext(), "sweep.svg has no drag")
    print(f"{folder}: {len(rows)} points")


if __name__ == "__main__":
    check_sweep(Path(sys.argv[1]))
    for results in sys.argv[2:]:
        check_report(Path(results))
