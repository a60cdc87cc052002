"""A calibration point's paired readings, typed or recorded, and what they must show to count."""

from collections.abc import Sequence
from datetime import datetime

from thermocal.reduction import clocks, slips
from thermocal.reduction.job import Point, printed
from thermocal.reduction.pairing import Pairs, Recorded, check_still
from thermocal.reduction.readings import Meter
from thermocal.reduction.rounding import EXACT_PLACES, fixed, plain
from thermocal.reduction.stability import Rule
from thermocal.reduction.tracks import Values
from thermocal.wording import say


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
    slips.check_point(sheet, pairs, rule, getattr(point, "repeatability", None))
    return pairs


def in_order_taken(points: Sequence[Pairs]) -> list[float]:
    """The nominal temperatures by the clock where every point has one, else as the job lists them."""
    timed = all(point.taken for point in points)
    return [point.nominal for point in (sorted(points, key=lambda p: p.taken or datetime.min) if timed else points)]
