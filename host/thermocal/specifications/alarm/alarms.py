"""From the trips of each alarm to formula (4). The specification has no budget for it; ours follows annex D."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations, product

import numpy as np

from thermocal.reduction.budget import Term, bounded, repeatability_or_resolution, scatter
from thermocal.reduction.pairing import Pairs
from thermocal.reduction.readings import Meter
from thermocal.reduction.results import Limit, Result
from thermocal.reduction.rounding import EXACT_PLACES, fixed, places_for, plain
from thermocal.reduction.tracks import Values
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.alarm import record, trips
from thermocal.specifications.alarm.job import Job
from thermocal.specifications.alarm.recorded import Recorded
from thermocal.specifications.alarm.trips import CLAUSE, LIMIT_C, WANTED, Alarm, Switch
from thermocal.wording import say

_LIMIT = Limit.either_side(LIMIT_C)
_USUAL_LAG_S = 30.0  # the longest time constant that we expect of a sheathed sensor in a stirred liquid
_SLOWER = 1.5  # A sensor that is shown to be so many times slower is beyond the budget.
_AGREEMENT_C = 0.5  # between an alarm's trips: half its limit
_OVERDUE_C = 0.3  # A quiet ramp that went this far beyond the others' trips should have tripped.


def reduce(meter: Meter, job: Job, bath_terms: Callable[[float], list[Term]], points: Sequence[Pairs]) -> None:
    sheet, lag_s = meter.sheet, job.device.time_constant or _USUAL_LAG_S
    alarms = _gather(meter, job, lag_s, points)
    results = [_alarm_point(sheet, each, bath_terms(each.setpoint)) for each in alarms]
    sheet.evidence += record.tables(alarms, results)
    _check_together(sheet, job, alarms)
    if any(each.trips for each in alarms):
        sheet.note(say("alarm.lag-given" if job.device.time_constant else "alarm.lag-assumed", lag=plain(lag_s)))
        shown_lag_s = max((each.fit_lag_s() for each in points if each.fit_lag_s and job.method == "bath"), default=0.0)
        if shown_lag_s > _SLOWER * lag_s:
            sheet.deviate("alarm-delay", CLAUSE, say("alarm.slower", found=fixed(shown_lag_s, 0), lag=plain(lag_s)))
    if not alarms:
        sheet.omit(sheet.say("quantities.alarm_point_deviation"))
    elif len(directions := {"high", "low"} - {each.direction for each in alarms}) == 1:
        sheet.omit(say(f"alarm.{directions.pop()}-point"))


def _gather(meter: Meter, job: Job, lag_s: float, points: Sequence[Pairs]) -> list[Alarm]:
    """Tables with the same set point and direction are one alarm. A ramp that two of them name counts once."""
    sheet, alarms = meter.sheet, dict[tuple[float, str], Alarm]()
    for number, table in enumerate(job.trips, 1):
        key = f"trips[{number}]"
        trips.check_keys(sheet, key, table)
        reference = meter.reference(key, table)
        if isinstance(reference, Values):
            attempts = trips.typed(sheet, key, table, reference, lag_s)
        else:
            attempts = Recorded(sheet, job, key, table, reference, lag_s, points).attempts()
        known = alarms.setdefault((table.setpoint, table.direction), Alarm(table.setpoint, table.direction)).attempts
        for attempt in attempts:
            same = next((index for index, each in enumerate(known) if attempt.repeats(each)), None)
            if same is None:
                known.append(attempt)
            else:
                known[same] = known[same] if known[same].trip else attempt
                sheet.note(say("alarm.named-twice", at=plain(table.setpoint)))
    return list(alarms.values())


def _alarm_point(sheet: Worksheet, alarm: Alarm, bath_terms: Sequence[Term]) -> Result:
    at, found, tags = plain(alarm.setpoint), alarm.trips, {"direction": alarm.direction}
    failed = [each for each in alarm.attempts if not found and alarm.height(each.celsius) > LIMIT_C]
    if len(found or failed) < WANTED:
        sheet.deviate("too-few-readings", CLAUSE, say("alarm.too-few-trips", at=at, found=len(found)))
    reached = max((each.celsius for each in alarm.attempts if not each.trip), key=alarm.height, default=None)
    if not found:
        return _no_figure(sheet, alarm, reached)
    celsius, resolution = [each.celsius for each in found], sheet.case.job.device.resolution
    if reached is not None and alarm.height(reached) > max(map(alarm.height, celsius)) + _OVERDUE_C:
        sheet.deviate("did-not-trip", CLAUSE, say("alarm.missed", at=at, reached=fixed(reached, 1)))
    if not _agree(found):
        sheet.deviate("trips-differ", CLAUSE, say("alarm.trips-differ", at=at, found=fixed(np.ptp(celsius), 2)))
    terms = [*_repeatability(celsius, resolution), *bath_terms, *_ramp_terms(found)]
    mean, places = float(np.mean(celsius)), places_for(resolution)
    deviation = mean - alarm.setpoint
    result = sheet.add(
        "alarm_point_deviation", alarm.setpoint, deviation, places, terms=terms, limit=_LIMIT, tags=tags, actual=mean
    )
    _differential(sheet, alarm, bath_terms)
    return result


def _no_figure(sheet: Worksheet, alarm: Alarm, reached: float | None) -> Result:
    note, within = say("alarm.not-found"), None
    if reached is not None:
        height = alarm.height(reached)
        note = say("alarm.did-not-trip" if height >= 0 else "alarm.not-reached", reached=fixed(reached, 1))
        within = False if height > LIMIT_C else None
        if 0 <= height < LIMIT_C:
            sheet.note(say("alarm.may-be-sound", at=plain(alarm.setpoint)))
    at, tags = plain(alarm.setpoint, 1), {"direction": alarm.direction}
    sheet.results.append(Result(sheet.say, "alarm_point_deviation", at, None, "°C", None, _LIMIT, within, note, tags))
    return sheet.results[-1]


def _differential(sheet: Worksheet, alarm: Alarm, bath_terms: Sequence[Term]) -> None:
    """An extra. Resets that disagree were made by hand, and give none."""
    pairs = [(each.trip, each.reset) for each in alarm.attempts if each.trip and each.reset]
    if not pairs or not _agree([reset for _, reset in pairs]):
        return
    sizes, resolution = [abs(trip.celsius - reset.celsius) for trip, reset in pairs], sheet.case.job.device.resolution
    moving_c = max(trip.half_width_c + reset.half_width_c for trip, reset in pairs)  # All may widen it at once.
    terms = [*_repeatability(sizes, resolution), *bath_terms, bounded("moving_bath", moving_c)]
    mean, tags = float(np.mean(sizes)), {"direction": alarm.direction}
    sheet.add("switching_differential", alarm.setpoint, mean, places_for(resolution), terms=terms, tags=tags)


def _agree(switches: Sequence[Switch]) -> bool:
    spread_c = float(np.ptp([each.celsius for each in switches]))
    return round(spread_c, EXACT_PLACES) <= _AGREEMENT_C + 2 * max(
        each.timing_c if each.edge else 0 for each in switches
    )


def _repeatability(values: Sequence[float], resolution: float) -> list[Term]:
    return repeatability_or_resolution(scatter(values) / math.sqrt(len(values)), resolution)


def _ramp_terms(found: Sequence[Switch]) -> list[Term]:
    """Each is that of the worst ramp."""
    is_typed, unseen_c = any(each.edge is None for each in found), max(each.unseen_c for each in found)
    return [
        replace(bounded("timing", max(each.timing_c for each in found)), refinement=is_typed),
        replace(bounded("sensor_lag", max(each.lag_c for each in found)), refinement=True),
        *([replace(bounded("unseen", unseen_c), refinement=True)] if unseen_c else []),
    ]


def _check_together(sheet: Worksheet, job: Job, alarms: Sequence[Alarm]) -> None:
    """A high alarm lies above a low one, and each has trips of its own."""
    for alarm in (each for each in alarms if _is_on_wrong_side(each, alarms, job.device.range)):
        which = {"at": plain(alarm.setpoint), "direction": say(f"alarm.{alarm.direction}")}
        sheet.deviate("suspect-reading", CLAUSE, say("alarm.wrong-side", **which))
    shown = [each for each in sheet.results if each.quantity == "indication_error"]
    errors = {each.at.value: each.figure.value for each in shown if each.at and each.figure}
    for alarm in (each for each in alarms if errors and len(each.trips) > 1):
        error_c = errors[min(errors, key=lambda at: abs(at - alarm.setpoint))]
        off_c = max(abs(each.celsius - alarm.setpoint) for each in alarm.trips)
        is_shown = not any(each.edge for each in alarm.trips) and off_c < 1.5 * job.device.resolution
        if is_shown and abs(error_c) > _OVERDUE_C + 3 * off_c:
            message = say("alarm.at-setpoint", at=plain(alarm.setpoint), found=fixed(error_c, 1))
            sheet.deviate("suspect-reading", CLAUSE, message)
    for first, second in combinations(alarms, 2):
        if any(
            one.edge and one.edge == other.edge and math.isclose(one.celsius, other.celsius)
            for one, other in product(first.trips, second.trips)
        ):
            sheet.deviate(
                "contact-unclear", CLAUSE, say("alarm.one-trip", at=plain(first.setpoint), other=plain(second.setpoint))
            )


def _is_on_wrong_side(alarm: Alarm, alarms: Sequence[Alarm], in_use: Sequence[float] | None) -> bool:
    """Whether it would sound at each opposite set point or, if there is none, all over the range in use."""
    if opposite := [each.setpoint for each in alarms if each.direction != alarm.direction]:
        return min(map(alarm.height, opposite)) > 0
    return in_use is not None and min(map(alarm.height, in_use)) >= 0
