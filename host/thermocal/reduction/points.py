"""A calibration point's paired readings, typed or recorded, and what they must show to count."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction import clocks
from thermocal.reduction.job import Point, printed
from thermocal.reduction.pairing import Pairs, Recorded, check_still
from thermocal.reduction.readings import Meter
from thermocal.reduction.rounding import EXACT_PLACES, fixed, plain
from thermocal.reduction.stability import Rule
from thermocal.reduction.tracks import Values
from thermocal.reduction.worksheet import Worksheet
from thermocal.wording import say

_MOVING_C, _MOVING_DIGITS = 0.12, 2.5  # Readings that go one way by more than both are still settling.
_ODD_C, _ODD_DIGITS = 0.45, 4.5  # One that stands this far from the others is in doubt.


def take(meter: Meter, key: str, point: Point, rule: Rule) -> Pairs:
    """The point's readings, with each departure from `rule` noted."""
    sheet, at = meter.sheet, plain(point.nominal)
    reference, device = meter.pair(key, point, point.device)
    counts = [len(each) for each in (reference, device, point.times) if isinstance(each, Values | list)]
    if len(set(counts)) > 1:
        name = "device" if isinstance(reference, Values) and isinstance(device, Values) else "times"
        raise sheet.error(f"{key}.{name}", say("points.unequal", counts=" ≠ ".join(map(str, counts))))
    if isinstance(reference, Values) and isinstance(device, Values):
        pairs = Pairs(point.nominal, reference, device.celsius, printed(point.times))
        seconds = clocks.typed_instants(sheet, f"{key}.times", point.times) if point.times else None
        check_still(sheet, point.nominal, rule, reference.celsius, seconds)
    else:
        pairs = Recorded(sheet, key, point, rule).pairs(reference, device, counts[0] if counts else None)
    if len(pairs.device) < rule.readings:
        message = say("points.too-few-readings", at=at, found=len(pairs.device), wanted=rule.readings)
        sheet.deviate("too-few-readings", rule.clause, message)
    if round(abs(pairs.actual - point.nominal), EXACT_PLACES) > rule.tolerance_c:
        message = say("points.off-nominal", at=at, found=fixed(pairs.actual, 3), allowed=plain(rule.tolerance_c))
        sheet.deviate("off-nominal", rule.clause, message)
    _check_device(sheet, pairs, rule)
    return pairs


def in_order_taken(points: Sequence[Pairs]) -> list[float]:
    """The nominal temperatures by the clock where every point has one, else as the job lists them."""
    timed = all(point.taken for point in points)
    return [point.nominal for point in (sorted(points, key=lambda p: p.taken or datetime.min) if timed else points)]


def _check_device(sheet: Worksheet, pairs: Pairs, rule: Rule) -> None:
    resolution, errors, at = sheet.case.job.device.resolution, pairs.errors, plain(pairs.nominal)
    if _looks_swapped(pairs, resolution):
        sheet.doubt("suspect-reading", sheet.say("points.swapped", at=at))
    if not rule.averaged or len(errors) < 3:
        return
    away = np.abs(errors - np.median(errors))
    steps, moved_c = np.diff(pairs.device), float(np.ptp(errors))
    if away.max() > max(_ODD_C, _ODD_DIGITS * resolution, 3 * np.sort(away)[-2]):
        odd = int(np.argmax(away))
        sheet.doubt("suspect-reading", say("points.odd-reading", at=at, number=odd + 1, found=plain(pairs.device[odd])))
    elif ((steps >= 0).all() or (steps <= 0).all()) and moved_c > max(_MOVING_C, _MOVING_DIGITS * resolution):
        sheet.deviate("not-stable", rule.clause, say("points.device-moving", at=at, found=fixed(moved_c, 2)))


def _looks_swapped(pairs: Pairs, resolution: float) -> bool:
    """The reference reads like the device's display, and the device like a reference: finely, and at the point."""
    is_nearer = abs(pairs.device.mean() - pairs.nominal) < abs(pairs.actual - pairs.nominal)
    is_coarse = pairs.reference.unit == "°C" and _fits(pairs.reference.read, resolution)
    return bool(is_nearer and is_coarse and not _fits(pairs.device, resolution / 10))


def _fits(readings: Floats, step: float) -> bool:
    return bool(np.allclose(readings / step, np.round(readings / step), rtol=0, atol=1e-6))
