"""From its job to results, budgets and deviations."""

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction import checks
from thermocal.reduction.continuity import check_unit
from thermocal.reduction.results import Limit
from thermocal.reduction.rounding import fixed, places_for, plain
from thermocal.reduction.standards import Thermometer
from thermocal.reduction.tables import scatter_table
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.fridge import budgets, display, evidence, faults, layouts, parting, steadiness
from thermocal.specifications.fridge.job import CLAUSE, RECORDS, Job
from thermocal.specifications.fridge.records import Records, take
from thermocal.wording import say

_OFF_SETPOINT_C, _OFF_UNSHOWN_C = 2.0, 3.0  # for every reading and the display; and where there is no display
_ASTRAY_C = 8.0  # A chamber so far from its set point is in doubt whatever its display says.
_PROBE_LEEWAY_C = 0.2  # One probe feels draughts that the chamber's mean does not.
_COARSE_C = 0.5
_OFF_CENTRE = 0.25  # of the chamber's width, depth or height


def reduce(sheet: Worksheet, fridge: Job) -> None:
    readings = fridge.readings
    if readings.repeatability and readings.display is None:
        sheet.refuse("readings.repeatability", say("fridge.needs-display"))
    records = take(sheet, readings)
    if not records.live:
        raise sheet.error("readings.probes", say("fridge.no-readings"))
    celsius = np.array(list(records.live.values()))
    _check_method(sheet, fridge, celsius)
    _check_digits(sheet, records)
    _check_layout(sheet, fridge, records)
    _check_setpoint(sheet, fridge.setpoint, records, celsius)
    faulty = faults.faulty(sheet, records)
    is_steady = _check_steady(sheet, fridge, records, [name for name in records.live if name not in faulty])
    _distribution(sheet, fridge, celsius)
    _display_error(sheet, fridge, records, is_steady=is_steady and not faulty)
    sheet.evidence += evidence.of(records, readings)
    sheet.evidence += scatter_table(sheet.say("record.setpoint"), [(fridge.setpoint, readings.repeatability)])


def _distribution(sheet: Worksheet, fridge: Job, celsius: Floats) -> None:
    """Formulas (1) to (4). `celsius` has a row for each probe."""
    limits, at = fridge.device.limits, fridge.setpoint
    highest, lowest = np.nanmax(celsius, axis=1), np.nanmin(celsius, axis=1)
    top, bottom, widest = (budgets.noise(celsius, int(np.argmax(e))) for e in (highest, -lowest, highest - lowest))
    for quantity, value, terms, limit in (
        ("upper_deviation", highest.max() - at, budgets.extreme(sheet, top), Limit(high=limits.deviation)),
        ("lower_deviation", lowest.min() - at, budgets.extreme(sheet, bottom), Limit(low=-limits.deviation)),
        (
            "uniformity",
            highest.max() - lowest.min(),
            budgets.uniformity(sheet, top, bottom),
            Limit(high=limits.uniformity),
        ),
        ("fluctuation", (highest - lowest).max(), budgets.fluctuation(sheet, widest), Limit(high=limits.fluctuation)),
    ):
        sheet.add(quantity, at, value, places_for(fridge.device.resolution), terms=terms, limit=limit)


def _display_error(sheet: Worksheet, fridge: Job, records: Records, *, is_steady: bool) -> None:
    """Formula (5). Both means are of the records that have both values."""
    shown, name = records.display, records.centre
    if shown is None or name is None or not (both := np.isfinite(shown - records.probes[name].celsius)).any():
        sheet.omit(sheet.say("quantities.display_error"))
        return
    display.check(sheet, records, shown, name, is_steady=is_steady)
    if records.tracks and not records.display_track and not fridge.readings.times:
        sheet.note(say("fridge.display-untimed"))
    centre = records.probes[name].celsius[both]
    errors, limit = shown[both] - centre, Limit.either_side(fridge.device.limits.display_error)
    terms, places = budgets.display_error(sheet, fridge, errors), places_for(fridge.device.resolution)
    sheet.add("display_error", fridge.setpoint, errors.mean(), places, terms=terms, limit=limit, actual=centre.mean())


def _check_method(sheet: Worksheet, fridge: Job, celsius: Floats) -> None:
    checks.covers(sheet, "reference", [0, 10, np.nanmin(celsius), np.nanmax(celsius)], "6.3")  # table 2
    checks.at_most(sheet, "reference", "resolution", 0.01, "6.3")
    accuracy = "expanded_uncertainty" if sheet.standard("reference", Thermometer).mpe is None else "mpe"
    checks.at_most(sheet, "reference", accuracy, 0.15, "6.3")
    if (count := celsius.shape[1]) < RECORDS:
        sheet.deviate("too-few-readings", CLAUSE, say("fridge.too-few-records", found=count))
    low, high = fridge.device.range
    if low <= fridge.setpoint <= 8 and fridge.setpoint > high:
        sheet.deviate(
            "out-of-scope", "4", say("fridge.beyond-range", setpoint=plain(fridge.setpoint), high=plain(high))
        )
    checks.scope(sheet, [fridge.setpoint], 2, 8)


def _check_digits(sheet: Worksheet, records: Records) -> None:
    """An export may round what the scanner resolved."""
    read = np.array([records.probes[name].read for name in records.live])
    if records.tracks and np.nansum(np.abs(np.diff(read))) and not np.nansum(read % _COARSE_C):
        sheet.deviate("standard-inadequate", "6.3", say("fridge.coarse"))


def _check_layout(sheet: Worksheet, fridge: Job, records: Records) -> None:
    readings, volume = fridge.readings, plain(fridge.device.volume)
    needed = layouts.probes_needed(fridge.device.volume)
    if (found := len(records.live)) < (wanted := needed or layouts.FEWEST):
        sheet.deviate(
            "too-few-probes", "7.2.1", say("fridge.too-few-probes", volume=volume, wanted=wanted, found=found)
        )
    if needed is None and not (readings.layout or readings.positions):
        sheet.deviate("no-layout", "7.2.1.3", say("fridge.no-layout", volume=volume))
        sheet.warn(say("fridge.give-positions"))
    if readings.positions and records.centre and records.display is not None:
        place = readings.positions[list(records.probes).index(records.centre)]
        if max(abs(each - 0.5) for each in place) > _OFF_CENTRE:
            sheet.deviate("off-centre", "3.4", say("fridge.off-centre", channel=records.centre))


def _check_setpoint(sheet: Worksheet, setpoint: float, records: Records, celsius: Floats) -> None:
    """A fridge that is out while its display shows the set point is a failing one, and that is no deviation."""
    for name, track in records.tracks.items():
        if name in records.live:
            check_unit(sheet, track, float(np.nanmean(records.live[name])), setpoint)
    chamber_c = float(np.nanmedian(celsius))
    off_c = np.append(celsius, () if records.display is None else records.display) - setpoint
    allowed_c = _OFF_UNSHOWN_C if records.display is None else _OFF_SETPOINT_C
    if max(np.nanmin(off_c), -np.nanmax(off_c)) > allowed_c or abs(chamber_c - setpoint) > _ASTRAY_C:
        sheet.doubt("off-nominal", say("fridge.off-setpoint", found=fixed(chamber_c, 1), setpoint=plain(setpoint, 1)))


def _check_steady(sheet: Worksheet, fridge: Job, records: Records, names: list[str]) -> bool:
    """The chamber's mean, and then each probe alone. A display's record of the cycle speaks for typed probes."""
    chamber, shown = records.course(names or list(records.live)), records.display_course(fridge.device.resolution)
    found, setpoint = steadiness.disturbed(chamber), fridge.setpoint
    if records.tracks or not (shown and steadiness.vouches(shown, chamber, setpoint)):
        found = found or steadiness.unproven(chamber, setpoint)
    if found:
        sheet.deviate("not-stable", CLAUSE, say("fridge.chamber-unsteady", text=found))
        return False
    alone = {name: steadiness.disturbed(records.course([name]), _PROBE_LEEWAY_C) for name in names}
    if not any(alone.values()):
        alone |= parting.parted(records, names)
    for name in filter(alone.get, alone):
        sheet.deviate("not-stable", CLAUSE, say("fridge.probe-unsteady", channel=name, text=alone[name]))
    return not any(alone.values())
