"""From its job to results, budgets and deviations."""

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction import checks
from thermocal.reduction.budget import Term, bounded, repeatability_or_resolution, scatter
from thermocal.reduction.results import Limit
from thermocal.reduction.rounding import fixed, places_for, plain
from thermocal.reduction.tables import scatter_table
from thermocal.reduction.tracks import Values
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.fridge.job import RECORDS, Job
from thermocal.specifications.fridge.records import take
from thermocal.wording import say

_DRIFT_C = 1.5  # from the first third of the records to the last: more than a compressor's cycle explains
_SWING_C = 0.2  # Where most probes move this much, one that never moves is suspect.


def probes_needed(volume_m3: float) -> int | None:
    """7.2.1. Above 2 m³ the user decides."""
    return 5 if volume_m3 <= 0.5 else 9 if volume_m3 <= 2 else None


def reduce(sheet: Worksheet, fridge: Job) -> None:
    readings = fridge.readings
    records = take(sheet, readings)
    live = np.array([probe.celsius for probe in records.probes.values() if np.isfinite(probe.celsius).any()])
    if not len(live):
        raise sheet.error("readings.probes", say("fridge.no-readings"))
    _check_method(sheet, fridge, live)
    _check_plausible(sheet, records.probes, live)
    _distribution(sheet, fridge, live)
    if records.display is not None and records.centre is not None:
        _display_error(sheet, fridge, records.display, records.probes[records.centre].celsius)
    sheet.evidence += records.evidence(readings.positions)
    sheet.evidence += scatter_table(sheet.say("record.setpoint"), [(fridge.setpoint, readings.repeatability)])


def _distribution(sheet: Worksheet, fridge: Job, celsius: Floats) -> None:
    """Formulas (1) to (4). `celsius` has a row for each probe."""
    limits, places = fridge.device.limits, places_for(fridge.device.resolution)
    highest, lowest, at = np.nanmax(celsius, axis=1), np.nanmin(celsius, axis=1), fridge.setpoint
    for quantity, extremes, probe, limit in (
        ("upper_deviation", highest, np.argmax(highest), Limit(high=limits.deviation)),
        ("lower_deviation", lowest, np.argmin(lowest), Limit(low=-limits.deviation)),
    ):
        # The specification has no budget for these. It follows C.5, for one reading of the probe that held the extreme.
        terms = repeatability_or_resolution(_noise(celsius[probe]), sheet.figure_of("reference", "resolution"))
        sheet.add(quantity, at, extremes[probe] - at, places, terms=[*terms, *_scanner_terms(sheet)], limit=limit)
    sheet.add("uniformity", at, highest.max() - lowest.min(), places, limit=Limit(high=limits.uniformity))
    sheet.add("fluctuation", at, (highest - lowest).max(), places, limit=Limit(high=limits.fluctuation))


def _noise(readings: Floats) -> float:
    """One reading's scatter, from second differences: the compressor's slow swing is the result, not its error."""
    bends = np.diff(readings, 2)[np.isfinite(np.diff(readings, 2))]
    return float(np.sqrt(np.mean(bends**2) / 6)) if len(bends) else 0.0


def _display_error(sheet: Worksheet, fridge: Job, display: Floats, centre: Floats) -> None:
    """Formula (5), with the budget of annex C."""
    errors = (display - centre)[np.isfinite(display - centre)]
    if not len(errors):
        raise sheet.error("readings.centre", say("fridge.no-pairs"))
    device = fridge.device
    terms = repeatability_or_resolution(scatter(fridge.readings.repeatability or errors), device.resolution)
    limit = Limit.either_side(device.limits.display_error)
    terms += _scanner_terms(sheet)
    sheet.add("display_error", fridge.setpoint, errors.mean(), places_for(device.resolution), terms=terms, limit=limit)


def _scanner_terms(sheet: Worksheet) -> list[Term]:
    """C.5.2."""
    return [bounded(f"scanner_{key}", sheet.figure_of("reference", key)) for key in ("mpe", "stability")]


def _check_method(sheet: Worksheet, fridge: Job, celsius: Floats) -> None:
    checks.covers(sheet, "reference", [0, 10, np.nanmin(celsius), np.nanmax(celsius)], "6.3")  # table 2
    checks.at_most(sheet, "reference", "resolution", 0.01, "6.3")
    checks.at_most(sheet, "reference", "mpe", 0.15, "6.3")
    (probes, records), needed = celsius.shape, probes_needed(fridge.device.volume)
    if needed and probes < needed:
        message = say("fridge.too-few-probes", volume=plain(fridge.device.volume), wanted=needed, found=probes)
        sheet.deviate("too-few-probes", "7.2.1", message)
    if records < RECORDS:
        sheet.deviate("too-few-readings", "7.2.2", say("fridge.too-few-records", found=records))
    if fridge.readings.positions is None and (needed is None or probes > needed):
        sheet.warn(say("fridge.no-positions"))
    checks.scope(sheet, [fridge.setpoint], 2, 8)


def _check_plausible(sheet: Worksheet, probes: dict[str, Values], celsius: Floats) -> None:
    """7.2.2 has no figure for "stable", so these are warnings."""
    chamber, third = celsius.mean(axis=0), max(celsius.shape[1] // 3, 1)
    if abs(change := chamber[-third:].mean() - chamber[:third].mean()) > _DRIFT_C:
        sheet.warn(say("fridge.drift", change=fixed(change, 1)))
    if np.median(np.ptp(celsius, axis=1)) > _SWING_C:
        for name in (name for name, probe in probes.items() if np.ptp(probe.read) == 0):
            sheet.warn(say("fridge.stuck", channel=name))
