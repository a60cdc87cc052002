"""`report` on many jobs against one, and the record's plot of a week."""

import shutil
import statistics
import subprocess
import sys
import time
from datetime import datetime
from pathlib import Path

import numpy as np

from benchmarks.figure import Figure
from thermocal.documents import pictures, typesetter
from thermocal.reduction.evidence import Plot, Trace
from thermocal.wording import verbatim

_CASES = Path(__file__).parents[1] / "tests" / "procedures" / "data"
_ONE_OF_EACH = ("alarm-recorded-trips", "fridge-annex-c", "logger-annex-c", "autoclave-recorded", "ear-pass")
_JOBS = 100
_WEEK_S = 7 * 86400


def measure(scratch: Path) -> list[Figure]:
    return [_many_jobs(scratch / "report"), _week_plot()]


def _many_jobs(scratch: Path) -> Figure:
    jobs = [_job(scratch, number) for number in range(_JOBS)]
    shutil.copy(_CASES / "lab.toml", scratch)
    _report_s(jobs[:1], scratch / "warm-up")
    one_s = statistics.mean(_report_s([job], scratch / "alone" / job.name) for job in jobs[: len(_ONE_OF_EACH)])
    each_s = _report_s(jobs, scratch / "together") / _JOBS
    return Figure(
        f"`report` on {_JOBS} jobs of all five procedures",
        f"{each_s:.2f} s a job ({each_s / one_s:.2f} ×)",
        f"{one_s:.2f} s for a call with one",
        "at most 0.3 ×",
        each_s <= 0.3 * one_s,
    )


def _job(scratch: Path, number: int) -> Path:
    folder = scratch / f"job-{number}"
    shutil.copytree(_CASES / _ONE_OF_EACH[number % len(_ONE_OF_EACH)], folder)
    text = (folder / "job.toml").read_text(encoding="utf-8")
    (folder / "job.toml").write_text(text.replace('number = "', f'number = "{number}-'), encoding="utf-8")
    return folder


def _report_s(jobs: list[Path], out: Path) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "thermocal", "report", *jobs, "--out", out], check=True, capture_output=True)
    return time.perf_counter() - start


def _week_plot() -> Figure:
    _plot_s(60)
    short_s, week_s = _plot_s(900), _plot_s(_WEEK_S)
    work = "The record's plot of a week, 16 channels at 1 s"
    return Figure(work, f"{week_s:.2f} s", f"{short_s:.2f} s for 15 minutes", "under 1 s", week_s < 1)


def _plot_s(readings: int) -> float:
    seconds, noise = np.arange(readings, dtype=float), np.random.default_rng(readings)
    traces = [Trace(verbatim(f"P{n}"), seconds, n + noise.normal(0, 0.1, readings)) for n in range(16)]
    start = time.perf_counter()
    picture = pictures.describe(Plot(verbatim("Traces"), datetime(2026, 3, 18), traces), "zh")
    typesetter.png("picture", {"language": "zh", "picture": picture}, 144)
    return time.perf_counter() - start
