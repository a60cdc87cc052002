"""What a device's readings at its points may betray: a typing slip, swapped columns, or a display that is stuck."""

from collections.abc import Sequence

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.budget import scatter
from thermocal.reduction.continuity import fits_another_scale
from thermocal.reduction.pairing import Pairs
from thermocal.reduction.rounding import fixed, plain
from thermocal.reduction.stability import Rule
from thermocal.reduction.worksheet import Worksheet
from thermocal.wording import Text, listing, say

_MOVING_C, _MOVING_DIGITS = 0.12, 1.5  # Readings that go one way by more than both are still settling;
_LEAP_DIGITS = 2.5  # in a single step, by more than this.
_ODD_C, _ODD_DIGITS = 0.45, 4.5  # One that stands this far from the others is in doubt,
_ODD_POINT_C = 2.0  # and so is a point this far from the straight line of the others.
_CLAMPED_DIGITS = 2.5


def check_point(sheet: Worksheet, pairs: Pairs, rule: Rule, repeatability: Sequence[float] | None) -> None:
    resolution, errors, at = sheet.case.job.device.resolution, pairs.errors, plain(pairs.nominal)
    shown_c, error_c = float(pairs.device.mean()), abs(float(errors.mean()))
    if _looks_swapped(pairs, resolution):
        sheet.doubt("suspect-reading", sheet.say("points.swapped", at=at))
    if fits_another_scale(shown_c, pairs.actual) or (
        error_c > _ODD_POINT_C and abs(shown_c + pairs.actual) < error_c / 4
    ):
        sheet.doubt("suspect-reading", say("points.sign-or-scale", at=at, found=fixed(shown_c, 1)))
    if not rule.averaged or len(errors) < 3:
        return
    away = np.abs(errors - np.median(errors))
    steps, moved_c = np.diff(pairs.device), float(np.ptp(errors))
    digits = _MOVING_DIGITS if np.count_nonzero(steps) > 1 else _LEAP_DIGITS
    if away.max() > max(_ODD_C, _ODD_DIGITS * resolution, 3 * np.sort(away)[-2]):
        odd = int(np.argmax(away))
        sheet.doubt("suspect-reading", say("points.odd-reading", at=at, number=odd + 1, found=plain(pairs.device[odd])))
    elif ((steps >= 0).all() or (steps <= 0).all()) and moved_c > max(_MOVING_C, digits * resolution):
        sheet.deviate("not-stable", rule.clause, say("points.device-moving", at=at, found=fixed(moved_c, 2)))
    elif repeatability and scatter(errors) > max(3 * scatter(repeatability), 1.5 * resolution):
        sheet.doubt("suspect-reading", say("points.scatter", at=at, found=fixed(scatter(errors), 2)))


def check_together(sheet: Worksheet, points: Sequence[Pairs], ends: Sequence[float] | None) -> None:
    """Each point beside the others. `ends` are those of the device's range, at which a display may stop."""
    points = sorted(points, key=lambda each: each.actual)
    actual, errors = np.array([[each.actual, each.errors.mean()] for each in points]).T
    is_stuck = np.abs(np.diff(actual + errors)) < np.diff(actual) / 10 - sheet.case.job.device.resolution
    if is_stuck.any():
        first = int(np.argmax(is_stuck))
        sheet.doubt("suspect-reading", say("points.stuck", at=_named(points[first : first + 2])))
    elif len(np.unique(actual.round())) >= 3:
        lines = [np.polyfit(np.delete(actual, n), np.delete(errors, n), 1) for n in range(1, len(points) - 1)]
        bends = [abs(errors[n] - np.polyval(line, actual[n])) for n, line in enumerate(lines, 1)]
        if max(bends) > _ODD_POINT_C:
            sheet.doubt("suspect-reading", say("points.odd-point", found=fixed(max(bends), 1)))
        for point in (each for number, each in enumerate(points) if _fits_other_sign(sheet, actual, errors, number)):
            sheet.doubt("suspect-reading", say("points.other-sign", at=plain(point.nominal)))
    for outer, inner, end, sign in ((0, 1, 0, -1), (-1, -2, 1, 1)) if ends and len(points) > 1 else ():
        assert ends
        beyond_c = sign * (errors[inner] - errors[outer])
        if (points[outer].device == ends[end]).all() and beyond_c > _CLAMPED_DIGITS * sheet.case.job.device.resolution:
            sheet.doubt("suspect-reading", say("points.clamped", at=plain(points[outer].nominal)))


def _fits_other_sign(sheet: Worksheet, actual: Floats, errors: Floats, number: int) -> bool:
    """Near 0 °C a lost sign is a small error, which only the agreement of all the other points betrays."""
    resolution, others = sheet.case.job.device.resolution, np.delete(errors, number)
    flipped_c = -errors[number] - 2 * actual[number]
    is_odd = np.abs(others - errors[number]).min() > max(_ODD_C, _ODD_DIGITS * resolution)
    return bool(is_odd and np.abs(others - flipped_c).max() <= 1.5 * resolution)


def _named(points: Sequence[Pairs]) -> Text:
    return listing([plain(each.nominal).text for each in points])


def _looks_swapped(pairs: Pairs, resolution: float) -> bool:
    """The reference reads like the device's display, and the device like a reference: finely, and at the point."""
    is_nearer = abs(pairs.device.mean() - pairs.nominal) < abs(pairs.actual - pairs.nominal)
    is_coarse = pairs.reference.unit == "°C" and _fits(pairs.reference.read, resolution)
    return bool(is_nearer and is_coarse and not _fits(pairs.device, resolution / 10))


def _fits(readings: Floats, step: float) -> bool:
    return bool(np.allclose(readings / step, np.round(readings / step), rtol=0, atol=1e-6))
