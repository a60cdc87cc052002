"""Measure each figure beside its baseline, as a Markdown table: `make benchmarks [ONLY="tcal report"]`."""

import importlib
import os
import platform
import sys
import tempfile
from pathlib import Path

from benchmarks.figure import Figure

TOPICS = ("tcal", "exports", "sensors", "report")  # tcal first: a child's peak memory starts from its parent's


def main(topics: list[str]) -> None:
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Measured | Baseline | Target | Met |\n|---|---|---|---|---|")
    for topic in topics:
        with tempfile.TemporaryDirectory() as scratch:
            figures: list[Figure] = importlib.import_module(f"benchmarks.{topic}").measure(Path(scratch))
        for each in figures:
            met = "yes" if each.met else "**no**"
            print(f"| {each.work} | {each.measured} | {each.baseline} | {each.target} | {met} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or list(TOPICS))
