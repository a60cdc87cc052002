"""From its job to results, budgets and deviations."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from thermocal.reduction import checks, points, slips, tables
from thermocal.reduction.budget import Term, bounded, repeatability_or_resolution, scatter
from thermocal.reduction.pairing import Pairs
from thermocal.reduction.readings import Meter
from thermocal.reduction.results import Limit
from thermocal.reduction.rounding import places_for, plain
from thermocal.reduction.sprt import Reference
from thermocal.reduction.stability import Rule, Stability
from thermocal.reduction.standards import Bath
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.alarm import alarms
from thermocal.specifications.alarm.job import Job
from thermocal.wording import listing, say

SCOPE_C = (-30.0, 50.0)  # 1
LIMIT = Limit.either_side(1.0)  # 5.1
# 7.2.2.2 gives no distance from the nominal point. These catch a point that was taken at another temperature.
RULES = {
    "bath": Rule("7.2.2.2", readings=4, stability=Stability(0.05), tolerance_c=1.0),
    "transfer": Rule("7.2.2.2", readings=4, stability=Stability(0.1), tolerance_c=1.0),
}


def reduce(sheet: Worksheet, alarm: Job) -> None:
    _check_keys(sheet, alarm)
    reference = Reference(sheet, alarm.rtp_after)
    meter = Meter(sheet, "transfer") if alarm.method == "transfer" else reference.meter
    rule = replace(RULES[alarm.method], lag_s=alarm.device.time_constant or 0.0)
    taken = [points.take(meter, f"points[{n}]", each, rule) for n, each in enumerate(alarm.points, 1)]
    sheet.evidence.append(reference.table)
    if taken:
        _check_points(sheet, alarm, taken)
        slips.check_together(sheet, taken, None)
        _indication_errors(sheet, alarm, reference, taken)
    else:
        sheet.omit(say("quantities.indication_error"))
    alarms.reduce(reference.meter, alarm, partial(_bath_terms, sheet, reference), taken)
    _check_standards(sheet, alarm, reference)
    if alarm.appearance is False:
        sheet.deviate("appearance", "7.2.1", say("alarm.appearance"))


def _check_keys(sheet: Worksheet, alarm: Job) -> None:
    if alarm.method == "bath" and alarm.standards.transfer is not None:
        sheet.refuse("standards.transfer", say("alarm.unused-transfer"))
    if alarm.customer_points and not alarm.points:  # They may still be to come.
        sheet.warn(say("alarm.no-points-yet"))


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


def _bath_terms(sheet: Worksheet, reference: Reference, celsius: float) -> list[Term]:
    """D.3.3 to D.3.6 take each whole figure as a half-width."""
    bath = sheet.standard("bath", Bath)
    terms = [bounded("bath_uniformity", bath.uniformity), bounded("bath_fluctuation", bath.fluctuation)]
    return [*reference.terms(celsius), *terms]


def _check_points(sheet: Worksheet, alarm: Job, taken: Sequence[Pairs]) -> None:
    if alarm.customer_points:
        sheet.note(say("points.customers-own"))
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
