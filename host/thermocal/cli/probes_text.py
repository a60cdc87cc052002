"""What `probes` prints: one table of figures, as text or as JSON."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from rich import box
from rich.table import Table

from thermocal.cli.console import console, language, print_json, tell
from thermocal.probes.comparison import Point
from thermocal.probes.tasks import ChannelCalibration, Check, FrontEndCalibration
from thermocal.wording import Text, listing, say

# The columns that the table shows, by their keys in the JSON. Their headings are `probes.KEY`.
_FORMATS = {
    "certified_ohms": "",
    "range_ohms": "",
    "before_ppm": "+z.1f",
    "after_ppm": "+z.1f",
    "channel": "",
    "reference": "z.3f",
    "reading": "z.3f",
    "corrected": "z.3f",
    "error": "+z.3f",
    "error_before": "+z.3f",
    "correction": "+z.4f",
    "within_tolerance": "",
}


@dataclass
class Printout:
    task: FrontEndCalibration | ChannelCalibration | Check
    rows: list[dict[str, Any]]
    facts: dict[str, object] = field(default_factory=dict)  # for the JSON
    lines: list[Text] = field(default_factory=list)  # the same for people

    def saved(self, lab: Path, save: Callable[[], Path | None] | None) -> Self:
        """Call `save`, unless this is a dry run, and note what came of it."""
        backup = save and save()
        self.facts |= {"lab": str(lab), "written": bool(backup), "backup": backup and str(backup)}
        outcome = "saved" if backup else "unchanged" if save else "dry-run"
        self.lines.append(say(f"probes.{outcome}", file=lab, backup=backup and backup.name))
        return self

    def show(self, as_json: bool) -> None:
        task = self.task
        if as_json:
            warnings = [warning[language()] for warning in task.warnings]
            head = {"format": 1, "logger": task.logger, "simulated": task.simulated}
            print_json(head | self.facts | {"results": self.rows, "warnings": warnings})
            return
        if task.simulated:
            tell(say("probes.simulated"))
        console().print(self._table())
        for line in (*self.lines, *(say("probes.warning", text=warning) for warning in task.warnings)):
            tell(line)

    def _table(self) -> Table:
        keys = [key for key in self.rows[0] if key in _FORMATS]
        table = Table(box=box.SIMPLE_HEAD, show_edge=False)
        for key in keys:
            table.add_column(say(f"probes.{key}")[language()], justify="right", overflow="fold")
        for row in self.rows:
            table.add_row(*(_cell(row[key], _FORMATS[key]) for key in keys))
        return table


def front_end(calibration: FrontEndCalibration) -> Printout:
    found = calibration.front_end
    rows = [
        {
            "certified_ohms": reading.certified_ohms,
            "range_ohms": reading.nominal_ohms,
            "before_ppm": round(reading.error_ppm(calibration.former), 2),
            "after_ppm": round(reading.error_ppm(found), 2),
        }
        for reading in sorted(calibration.readings, key=lambda each: (each.nominal_ohms, each.certified_ohms))
    ]
    standards = {"standard_25_ohms": found.standard_25_ohms, "standard_100_ohms": found.standard_100_ohms}
    cubics = listing([say("probes.cubic", gain=gain, ppm=ppm) for gain, ppm in found.nonlinearity] or ["—"])
    line = say("probes.front-end", logger=calibration.logger, **standards, nonlinearity=cubics)
    return Printout(calibration, rows, {**standards, "nonlinearity": found.nonlinearity}, [line])


def channels(calibration: ChannelCalibration) -> Printout:
    rows = [
        _row(point, reading=point.reading_celsius, error_before=point.error_k, correction=point.correction_k)
        for point in calibration.points
    ]
    return Printout(calibration, rows)


def check(outcome: Check) -> Printout:
    rows = [
        _row(
            point,
            corrected=_finite(point.corrected_celsius),
            error=_finite(point.error_k),
            within_tolerance=outcome.passed(point),
        )
        for point in outcome.points
    ]
    verdict = "probes.failed" if outcome.failed else "probes.passed"
    line = say(verdict, channels=listing(outcome.failed), tolerance=outcome.tolerance_k)
    return Printout(outcome, rows, {"tolerance": outcome.tolerance_k, "passed": not outcome.failed}, [line])


def _row(point: Point, **figures: object) -> dict[str, Any]:
    return {"file": point.file, "channel": point.channel, "reference": point.reference_celsius, **figures}


def _finite(value: float) -> float | None:
    return None if math.isnan(value) else value


def _cell(value: object, form: str) -> str:
    if isinstance(value, bool):
        return say("probes.ok" if value else "probes.not-ok")[language()]
    return "—" if value is None else format(value, form)
