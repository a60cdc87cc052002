"""Checks on one cycle's pair of series, however they were given."""

import numpy as np

from thermocal.reduction.continuity import check_stretch, check_unit
from thermocal.reduction.rounding import fixed, plain
from thermocal.reduction.tracks import Track, slowest_s
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.autoclave import budgets, faults, stays
from thermocal.specifications.autoclave.plateaus import Plateau
from thermocal.wording import Text, say

RECORDS = 10  # 6.2.2
_CLAUSE = "6.2.3"
_COVERED = 2 / 3  # Ours, as are the next: the least part of the plateau that the device's records must span.
_BELOW = 0.15  # the part of the plateau below the temperature that is more than a sag
_SLOWEST_LOG_S = 60.0
_LEVEL_RECORDS = 3
_CREEP = 0.6  # of U
_ASTRAY_C = 2.0  # how far one difference may be from the others, once the device has caught up


def with_means(sheet: Worksheet, plateau: Plateau) -> Plateau:
    for side, records in (("reference", plateau.reference), ("device", plateau.device)):
        if len(records) < 2:
            raise sheet.error(f"{plateau.key}.{side}", say("autoclave.no-records", found=len(records)))
    return plateau


def timed(sheet: Worksheet, name: Text, plateau: Plateau, *, is_one_clock: bool = False) -> Plateau:
    """Both series have times on one axis."""
    whole, device = with_means(sheet, plateau).whole, plateau.device
    differences = (device.celsius - whole.at(device).celsius)[max(len(device) // 4, 1) :]
    astray_c = float(np.abs(differences - np.median(differences)).max())
    if astray_c > _ASTRAY_C + sheet.case.job.device.resolution:
        sheet.deviate("suspect-reading", _CLAUSE, say("autoclave.astray", run=name, found=fixed(astray_c, 1)))
    elif step_c := faults.shift_c(differences, sheet.case.job.device.resolution):
        sheet.deviate("suspect-reading", _CLAUSE, say("autoclave.stepped", run=name, found=fixed(step_c, 1)))
    if not is_one_clock:
        check_in_step(sheet, name, plateau)
    if device.span_s + 2 * slowest_s(device.seconds) >= _COVERED * whole.span_s:
        return plateau.over_one_span()
    spans = {"found": fixed(device.span_s, 0), "seconds": fixed(whole.span_s, 0)}
    sheet.deviate("incomplete-cycle", _CLAUSE, say("autoclave.part-covered", run=name, **spans))
    return plateau.interpolated()


def check_in_step(sheet: Worksheet, name: Text, plateau: Plateau) -> None:
    """Readings at the pace of the chamber's swing all meet it in one phase, which only a shared clock tells."""
    whole, seconds = plateau.whole, plateau.device.seconds
    shifts_s = np.linspace(-0.5, 0.5, 13)[:, np.newaxis] * min(slowest_s(seconds), _SLOWEST_LOG_S)
    since_s = whole.seconds[0] + whole.span_s / 4
    seconds = seconds[(seconds + shifts_s[0] > since_s) & (seconds + shifts_s[-1] < whole.seconds[-2])]
    if len(seconds) >= _LEVEL_RECORDS:
        by_c = float(np.ptp(np.median(np.interp(seconds + shifts_s, whole.seconds, whole.celsius), axis=1)))
        if by_c > 2 * budgets.expanded_c(sheet, whole.kept, plateau.device.kept):
            sheet.deviate("clock", _CLAUSE, say("autoclave.in-step", run=name, found=fixed(by_c, 1)))


def check_recorded(sheet: Worksheet, name: Text, device: Track, reference: Track | None, plateau: Plateau) -> None:
    """A device's valid records, on the axis of the reference's if that has a file."""
    start_s, end_s = (plateau.whole if reference else plateau.device).seconds[[0, -1]]
    window = device.between(start_s, end_s)
    seconds = device.seconds[window]
    check_stretch(sheet, [device], seconds[0], seconds[-1], _CLAUSE, harmless_s=_SLOWEST_LOG_S)
    check_unit(sheet, device, float(plateau.device.kept.mean()), float(plateau.reference.kept.mean()))
    on = (seconds[0] < device.seconds) & (device.seconds <= seconds[-1])
    faults.check_wild(sheet, device, faults.wild(device.seconds, device.celsius, _digits(sheet)) & on, _CLAUSE)
    if len(seconds) < 3 or (len(seconds) < RECORDS and slowest_s(seconds) > _SLOWEST_LOG_S + 1):
        sheet.deviate("too-few-readings", _CLAUSE, say("autoclave.few-device-records", run=name, found=len(seconds)))
    if reference is None:
        return
    beside = np.interp(device.seconds, reference.seconds, reference.celsius, left=np.nan, right=np.nan)
    if faults.is_elsewhere(device.celsius[np.isfinite(beside)], beside):
        sheet.deviate("probe-fault", _CLAUSE, say("autoclave.elsewhere", file=device.file, channel=device.name))
    faults.check_stuck(sheet, device, beside, start_s, end_s, _CLAUSE)
    if faults.looks_like_display(sheet, reference, [device.take(window)], slice(None)):
        sheet.deviate("probe-fault", "6.2.1", say("autoclave.swapped", run=name, channel=reference.name))


def check_reference(sheet: Worksheet, name: Text, plateau: Plateau, level: float) -> None:
    """Enough records, of a chamber that held the temperature."""
    whole = plateau.whole
    if len(whole) < RECORDS:
        sheet.deviate("too-few-readings", "6.2.2", say("autoclave.too-few-records", run=name, found=len(whole)))
    mean_c, lowest_c, shares_s = whole.mean_c, float(whole.kept.min()), stays.shares_s(whole.seconds)[1:]
    figures = {"run": name, "found": fixed(mean_c, 2), "at": plain(level)}
    if mean_c < level or shares_s @ (whole.kept < level) > _BELOW * shares_s.sum() or lowest_c < level - stays.SAG_C:
        sheet.deviate("off-nominal", _CLAUSE, say("autoclave.held-below", **figures, lowest=fixed(lowest_c, 2)))
    elif mean_c > level + stays.NEAR_C:
        sheet.deviate("off-nominal", _CLAUSE, say("autoclave.off-level", **figures))


def check_settled(sheet: Worksheet, name: Text, plateau: Plateau) -> None:
    """A slow device is the device's error. A reference that climbs alone is in its sleeve; one that sinks is wet."""
    sides = plateau.reference, plateau.device
    if min(map(len, sides)) <= _LEVEL_RECORDS:
        return
    own, shown = (stays.thirds(each.seconds[1:], each.kept) - each.mean_c for each in sides)
    allowed_c = _CREEP * budgets.expanded_c(sheet, plateau.reference.kept, plateau.device.kept)
    climbs_c, sinks_c = own[-1] - max(shown[-1], 0), min(shown[-1], 0) - own[-1]
    is_late = own[1] - own[2] - max(shown[1] - shown[2], 0) > allowed_c  # An overshoot is over by then.
    for way, alone_c in (("creeps", climbs_c), ("sinks", sinks_c * is_late)):
        if alone_c > allowed_c:
            sheet.deviate("not-stable", _CLAUSE, say(f"autoclave.reference-{way}", run=name, found=fixed(alone_c, 1)))


def _digits(sheet: Worksheet) -> float:
    """A coarse display may flicker by its last digit."""
    return max(1.0, 2 * sheet.case.job.device.resolution)
