"""From its job to results, budgets and deviations."""

import math
from collections.abc import Sequence

import numpy as np

from thermocal.reduction import checks, points, tables
from thermocal.reduction.budget import Term, bounded, repeatability_or_resolution, scatter
from thermocal.reduction.pairing import Pairs
from thermocal.reduction.readings import Meter
from thermocal.reduction.results import Limit, Result
from thermocal.reduction.rounding import fixed, places_for, plain
from thermocal.reduction.sprt import Reference
from thermocal.reduction.stability import Rule, Stability
from thermocal.reduction.standards import Bath
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.alarm import trips
from thermocal.specifications.alarm.job import Job
from thermocal.specifications.alarm.trips import Attempt
from thermocal.wording import listing, say

SCOPE_C = (-30.0, 50.0)  # 1
LIMIT = Limit.either_side(1.0)  # 5.1 and 5.2
TRIPS = 2  # 7.2.3
_AGREEMENT_C = 0.5  # Trips further apart get a warning.
# 7.2.2.2 gives no distance from the nominal point. These catch a point that was taken at another temperature.
RULES = {
    "bath": Rule("7.2.2.2", readings=4, stability=Stability(0.05), tolerance_c=1.0),
    "transfer": Rule("7.2.2.2", readings=4, stability=Stability(0.1), tolerance_c=1.0),
}


def reduce(sheet: Worksheet, alarm: Job) -> None:
    reference = Reference(sheet, alarm.rtp_after)
    meter = Meter(sheet, "transfer") if alarm.method == "transfer" else reference.meter
    taken = [points.take(meter, f"points[{n}]", each, RULES[alarm.method]) for n, each in enumerate(alarm.points, 1)]
    if taken:
        _check_points(sheet, alarm, taken)
        _indication_errors(sheet, alarm, reference, taken)
    alarms: dict[tuple[float, str], list[Attempt]] = {}
    for number, table in enumerate(alarm.trips, 1):
        known = alarms.setdefault((table.setpoint, table.direction), [])
        seen = {(each.time, each.celsius) for each in known if each.time}  # A ramp that two tables name counts once.
        attempts = trips.take(reference.meter, f"trips[{number}]", table)
        known += [each for each in attempts if (each.time, each.celsius) not in seen]
    for (setpoint, direction), attempts in alarms.items():
        _alarm_point(sheet, alarm, reference, setpoint, direction, attempts)
    sheet.evidence += trips.tables(alarms)
    _check_standards(sheet, alarm, reference)
    if alarm.appearance is False:
        sheet.deviate("appearance", "7.2.1", say("alarm.appearance"))


def _indication_errors(sheet: Worksheet, alarm: Job, reference: Reference, taken: Sequence[Pairs]) -> None:
    """Formulas (1) and (3), with the budgets of annexes C and D."""
    places, results = places_for(alarm.device.resolution), []
    for point, pairs in zip(alarm.points, taken, strict=True):
        repeatability = scatter(point.repeatability or pairs.errors) / math.sqrt(len(pairs.errors))
        terms = repeatability_or_resolution(repeatability, alarm.device.resolution)
        terms += _bath_terms(sheet, reference, point.nominal)
        if alarm.method == "transfer":
            terms.append(bounded("transfer_thermometer", sheet.figure_of("transfer", "mpe")))  # C.3.3.5
            terms.append(bounded("container", RULES["transfer"].stability.band_c))  # C.3.4
        error = pairs.errors.mean()
        results.append(
            sheet.add("indication_error", point.nominal, error, places, terms=terms, limit=LIMIT, actual=pairs.actual)
        )
    sheet.evidence += tables.indication_errors(alarm.points, taken, results, places)


def _alarm_point(
    sheet: Worksheet, alarm: Job, reference: Reference, setpoint: float, direction: str, attempts: Sequence[Attempt]
) -> None:
    """Formula (4). The specification has no budget for it; this one follows annex D."""
    tripped, tags = [each for each in attempts if each.tripped], {"direction": direction}
    if len(tripped) < TRIPS:
        sheet.deviate("too-few-readings", "7.2.3", say("alarm.too-few-trips", at=plain(setpoint), found=len(tripped)))
    missed = [each.celsius for each in attempts if not each.tripped]
    reached = (max if direction == "high" else min)(missed, default=setpoint)
    past_c = reached - setpoint if direction == "high" else setpoint - reached
    failed = past_c > (LIMIT.high or 0)
    if not tripped:
        note = say("alarm.did-not-trip" if past_c >= 0 else "alarm.not-reached", reached=fixed(reached, 1))
        within = False if failed else None
        result = Result(
            sheet.say, "alarm_point_deviation", plain(setpoint, 1), None, "°C", None, LIMIT, within, note, tags
        )
        sheet.results.append(result)
        return
    if failed:
        sheet.deviate("did-not-trip", "7.2.3", say("alarm.missed", at=plain(setpoint), reached=fixed(reached, 1)))
    celsius, places = np.array([each.celsius for each in tripped]), places_for(alarm.device.resolution)
    if np.ptp(celsius) > _AGREEMENT_C:
        sheet.warn(say("alarm.trips-differ", at=plain(setpoint), found=fixed(np.ptp(celsius), 2)))
    terms = repeatability_or_resolution(scatter(celsius) / math.sqrt(len(celsius)), alarm.device.resolution)
    terms += _bath_terms(sheet, reference, setpoint)
    if timing := [each.timing_c for each in tripped if each.timing_c is not None]:
        terms.append(bounded("timing", max(timing)))
    sheet.add("alarm_point_deviation", setpoint, celsius.mean() - setpoint, places, terms=terms, limit=LIMIT, tags=tags)
    if resets := [abs(each.celsius - each.reset_celsius) for each in tripped if each.reset_celsius is not None]:
        sheet.add("switching_differential", setpoint, float(np.mean(resets)), places, tags=tags)


def _bath_terms(sheet: Worksheet, reference: Reference, celsius: float) -> list[Term]:
    """D.3.3 to D.3.6 take each whole figure as a half-width."""
    bath = sheet.standard("bath", Bath)
    terms = [bounded("bath_uniformity", bath.uniformity), bounded("bath_fluctuation", bath.fluctuation)]
    return [*reference.terms(celsius), *terms]


def _check_points(sheet: Worksheet, alarm: Job, taken: Sequence[Pairs]) -> None:
    if alarm.method == "transfer":
        return  # 7.2.2.1: only the temperature in use.
    order = points.in_order_taken(taken)
    if order != sorted(order):
        sheet.deviate("point-order", "7.2.2.2", say("alarm.point-order", order=listing([str(plain(t)) for t in order])))
    lacks_an_end = alarm.device.range and not set(alarm.device.range) <= set(order)
    if (len(set(order)) < 3 or lacks_an_end) and not alarm.customer_points:
        sheet.deviate("too-few-points", "7.2.2.1", say("alarm.too-few-points"))


def _check_standards(sheet: Worksheet, alarm: Job, reference: Reference) -> None:
    """Table 1."""
    used = [*(point.nominal for point in alarm.points), *(table.setpoint for table in alarm.trips)]
    checks.scope(sheet, used, *SCOPE_C)
    reference.check([*SCOPE_C, *used], "6.2", "6.2")
    checks.at_most(sheet, "readout", "relative_mpe", 2e-4, "6.2", unit="")
    checks.covers(sheet, "bath", [*SCOPE_C, *used], "6.2")
    checks.at_most(sheet, "bath", "uniformity", 0.05, "6.2")
    checks.at_most(sheet, "bath", "fluctuation", 0.05, "6.2")
    if alarm.method == "transfer":
        checks.covers(sheet, "transfer", [*SCOPE_C, *used], "6.2")
        checks.at_most(sheet, "transfer", "resolution", 0.01, "6.2")
        checks.at_most(sheet, "transfer", "mpe", 0.1, "6.2")
        if sheet.uncorrected["transfer"]:
            sheet.deviate(
                "no-correction", "7.2.2.2", say("alarm.no-correction", name=checks.name_of(sheet, "transfer"))
            )
        if alarm.trips:
            sheet.deviate("out-of-scope", "7.2.3", say("alarm.trips-in-place"))
