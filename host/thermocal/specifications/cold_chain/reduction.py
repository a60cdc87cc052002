"""From its job to results, budgets and deviations."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from thermocal.reduction import checks, points, slips, tables
from thermocal.reduction.budget import bounded, repeatability_or_resolution, scatter
from thermocal.reduction.evidence import Cell, Table
from thermocal.reduction.pairing import Pairs
from thermocal.reduction.results import Limit, Result
from thermocal.reduction.rounding import Figure, fixed, places_for, plain
from thermocal.reduction.sprt import Reference
from thermocal.reduction.stability import Rule, Stability
from thermocal.reduction.standards import Bath
from thermocal.reduction.worksheet import Worksheet, headings
from thermocal.specifications.cold_chain import response
from thermocal.specifications.cold_chain.job import Job
from thermocal.wording import listing, say

SCOPE_C = (-50.0, 70.0)  # 1
INSULATION = Limit(low=20.0, places=0)  # 7.1.3, in MΩ
_UNIFORMITY_C = {"bath": 0.01, "chamber": 0.05}  # table 1
# 7.2 gives no figure for "stable", so table 1's fluctuation serves.
RULES = {
    "bath": Rule("7.2", readings=4, stability=Stability(0.02), tolerance_c=0.2),
    "chamber": Rule("7.2", readings=4, stability=Stability(0.04), tolerance_c=0.2),
}


def enclosure(bath: Bath) -> Literal["bath", "chamber"]:
    return "chamber" if bath.chamber else "bath"


def reduce(sheet: Worksheet, logger: Job) -> None:
    reference, kind = Reference(sheet, logger.rtp_after), enclosure(sheet.standard("bath", Bath))
    step = logger.response and response.measure(sheet, logger.response, logger.device)
    rule = replace(RULES[kind], lag_s=step.seconds / math.log(9) if step else 0.0)
    taken = [points.take(reference.meter, f"points[{n}]", each, rule) for n, each in enumerate(logger.points, 1)]
    if taken:
        _check_points(sheet, logger, taken)
        slips.check_together(sheet, taken, logger.device.range)
        _check_standards(sheet, logger, reference, kind)
        _indication_errors(sheet, logger, reference, taken)
    else:
        sheet.omit(say("quantities.indication_error"))
    if step:
        response.report(sheet, step, logger.device)
    else:
        sheet.omit(sheet.say("quantities.response_time"))
    _insulation(sheet, logger)


def _indication_errors(sheet: Worksheet, logger: Job, reference: Reference, taken: Sequence[Pairs]) -> None:
    """Formula (4), with the budget of annex C."""
    device, bath, results = logger.device, sheet.standard("bath", Bath), []
    places = places_for(device.resolution)
    for point, pairs in zip(logger.points, taken, strict=True):
        terms = [
            *repeatability_or_resolution(scatter(point.repeatability or pairs.errors), device.resolution),
            *reference.terms(point.nominal),
            bounded("bath_uniformity", bath.uniformity / 2),
            bounded("bath_fluctuation", bath.fluctuation / 2, "arcsine"),
        ]
        error = pairs.errors.mean()
        results.append(
            sheet.add(
                "indication_error", point.nominal, error, places, terms=terms, limit=device.limit, actual=pairs.actual
            )
        )
    sheet.evidence += [
        reference.table,
        *tables.indication_errors(logger.points, taken, results, places),
        *_ratios(reference, taken),
    ]


def _ratios(reference: Reference, taken: Sequence[Pairs]) -> list[Table]:
    """The figures of formula (3), from which an assessor can repeat the conversion by hand."""
    rows: list[list[Cell]] = [
        [
            plain(pairs.nominal, 1),
            plain(reference.rtp),
            fixed(pairs.reference.read.mean() / reference.rtp, 7),
            fixed(reference.ohms(pairs.nominal) / reference.rtp, 7),
            fixed(reference.slope(pairs.nominal) / reference.rtp, 8),
            fixed(pairs.reference.celsius.mean(), 3),
        ]
        for pairs in taken
        if pairs.reference.unit == "Ω"
    ]
    titles = [
        *headings("nominal"),
        *(say(f"cold_chain.{key}") for key in ("rtp", "w-measured", "w-nominal", "w-slope")),
    ]
    return [Table(say("cold_chain.ratios"), [*titles, *headings("reference-mean")], rows)] if rows else []


def _insulation(sheet: Worksheet, logger: Job) -> None:
    if logger.insulation is None:
        if logger.device.supply == "mains":
            sheet.deviate("insulation", "7.1.3", say("cold_chain.no-insulation"))
        return
    checks.traceable(sheet, "insulation_tester")
    for between, megohms in logger.insulation.model_dump(exclude={"tester_limit"}).items():
        top = logger.insulation.tester_limit
        figure = Figure(top, f">{plain(top)}") if top and megohms >= top else plain(megohms)
        holds = INSULATION.holds(figure.value)
        tags = {"between": between}
        sheet.results.append(
            Result(sheet.say, "insulation_resistance", None, figure, "MΩ", None, INSULATION, holds, tags=tags)
        )
        if not holds:
            sheet.deviate("insulation", "7.1.3", say(f"cold_chain.low-insulation-{between}", found=figure))


def _check_points(sheet: Worksheet, logger: Job, taken: Sequence[Pairs]) -> None:
    """7.2."""
    order, (low, high) = points.in_order_taken(taken), logger.device.range
    if logger.customer_points:
        sheet.note(say("points.customers-own"))
    if len(set(order)) < 3:
        sheet.deviate("too-few-points", "7.2", say("cold_chain.too-few-points", found=len(set(order))))
    elif (len(set(order)) < 5 or not {low, high, min(max(0, low), high)} <= set(order)) and not logger.customer_points:
        sheet.note(say("cold_chain.unusual-points"))  # 7.2 says "usually", and no figure depends on it.
    sides = [[abs(each) for each in order if each * sign > 0] for sign in (1, -1)]
    if any(side != sorted(side) for side in sides) or (0 in order and order[0] != 0):
        sheet.deviate(
            "point-order", "7.2", say("cold_chain.point-order", order=listing([str(plain(t)) for t in order]))
        )
    if outside := [str(plain(each)) for each in order if not low <= each <= high]:
        sheet.deviate("out-of-scope", "7.2", say("cold_chain.outside-range", found=listing(outside)))
    if logger.rtp_after is None:
        sheet.deviate("no-triple-point", "7.2", say("cold_chain.no-triple-point"))
    checks.scope(sheet, order, *SCOPE_C)


def _check_standards(sheet: Worksheet, logger: Job, reference: Reference, kind: str) -> None:
    """Table 1."""
    used = [point.nominal for point in logger.points]
    reference.check(used, "6.2", "6.2")
    checks.at_most(sheet, "readout", "relative_mpe", 3e-5, "6.2", unit="")
    checks.covers(sheet, "bath", used, "6.2")
    checks.at_most(sheet, "bath", "uniformity", _UNIFORMITY_C[kind], "6.2")
    checks.at_most(sheet, "bath", "fluctuation", RULES[kind].stability.band_c, "6.2")
    if logger.device.sensor == "internal" and kind != "chamber":
        sheet.deviate(
            "standard-inadequate", "7.1.1", say("cold_chain.not-a-chamber", name=checks.name_of(sheet, "bath"))
        )
