"""The demo from end to end: the run, its job, and the documents."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import tomlkit

from thermocal import documents
from thermocal.demo import example, folder
from thermocal.guided.demo import Technician
from thermocal.instruments.logger import connect
from thermocal.reduction.results import Reduction
from thermocal.toml_files import Tables
from thermocal.wording import say

JOB, LAB = "job.toml", "lab.toml"


@dataclass(frozen=True)
class Outcome:
    reduction: Reduction
    certificate: Path
    device: dict[str, float]  # the errors that the scene gave it
    virtual_s: float


def calibrate(procedure: str, out: Path, on_file: Callable[[str], None] = lambda name: None) -> Outcome:
    """Nothing reaches `out` unless all of it does. `on_file` is told of each file that takes a while."""
    folder.check(out, (JOB, LAB))
    out.mkdir(parents=True, exist_ok=True)
    day = date.today() - timedelta(days=1)  # Virtual hours take seconds, and no reading may lie in the future.
    with tempfile.TemporaryDirectory(prefix="thermocal-demo-", ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        with connect(f"sim:{procedure}?start={day}T09:00") as logger:
            technician = Technician(logger, scratch, on_file)
            job = _job_text(procedure, example.details(procedure, day) | example.of(procedure).run(technician))
        (scratch / JOB).write_bytes(job.encode())
        (scratch / LAB).write_bytes(example.lab_text(day).encode())
        on_file("certificate.pdf")
        report = documents.report(scratch / JOB)
        folder.fill(out, {path.name: path.read_bytes() for path in scratch.iterdir()})
    board = technician.board
    return Outcome(report.reduction, out / report.certificate.name, board.device, board.clock.monotonic())


def _job_text(procedure: str, tables: Tables) -> str:
    heading = say("demo.job-heading", procedure=procedure)
    job = {"format": 1, "procedure": procedure, "simulated": True} | tables
    return f"# {heading.zh}\n# {heading.en}\n{tomlkit.dumps(job)}"
