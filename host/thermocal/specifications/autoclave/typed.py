"""Typed readings of a sterilizer's plateau: which of them are on it, and whether they can stand for it."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction import clocks, job
from thermocal.reduction.evidence import Table
from thermocal.reduction.rounding import fixed
from thermocal.reduction.tables import cells, counted
from thermocal.reduction.tracks import Indexes, Values, slowest_s
from thermocal.reduction.worksheet import Worksheet, headings
from thermocal.specifications.autoclave import budgets, stays
from thermocal.specifications.autoclave.plateaus import DISPLAY_INTERVAL_S, REFERENCE_INTERVAL_S, Plateau, Records
from thermocal.wording import Text, say

_OFF_PLATEAU_C = 0.5  # A reading further below the plateau's edge was taken on a ramp.
_SWING_C, _DRIFT_C = 2.0, 0.4  # table 1's ±1 °C; and ours, from each third of the plateau to the next
_PACES = {"reference": (REFERENCE_INTERVAL_S, "6.2.2"), "device": (DISPLAY_INTERVAL_S, "6.2.3")}
_TAIL_C, _TAIL_S = np.array([4.8, 1.2, 0.3]), 35.0  # below its level: a lag takes as long over both parts
_SHAPE = 6  # Fewer kept readings than two for each third have no shape.
_FEWEST = 5  # The shortest programme has six readings at 30 s.


def both(
    sheet: Worksheet,
    key: str,
    name: Text,
    sides: tuple[Values, Values],
    times: Sequence[datetime | float] | None,
    level: float,
) -> Plateau:
    """Two lists. If they are as long as each other, they were read together."""
    reference, device = map(Records.untimed, sides)
    if times:
        device = Records(device.values, clocks.typed_instants(sheet, f"{key}.times", times), job.printed(times))
        check_pace(sheet, name, device.seconds)
    if len(reference) == len(device):
        on = reference_on_plateau(sheet, name, reference, level)
        reference, device = reference.take(on), device.take(on)
    else:
        reference = reference.take(reference_on_plateau(sheet, name, reference, level))
        device = device.take(display_on_plateau(sheet, name, device, reference, level))
    if len(device) < _FEWEST:
        sheet.deviate("too-few-readings", "6.2.3", say("autoclave.few-device-records", run=name, found=len(device)))
    return Plateau(key, reference, reference, device)


def edge_c(reference: Records, level: float) -> float:
    """The lowest reference reading that is on the plateau."""
    return level if reference.hold_c >= level else reference.hold_c - stays.LEVEL_C


def display_on_plateau(sheet: Worksheet, name: Text, device: Records, reference: Records, level: float) -> Indexes:
    """The plateau's edge is where the device would show it."""
    least_c = edge_c(reference, level) + device.hold_c - reference.hold_c
    on = on_plateau(device, least_c, sheet.case.job.device.resolution)
    if on[0] > 1 and not device.times and reference.times and (len(on) + 1) * DISPLAY_INTERVAL_S < reference.span_s:
        has_room = on[-1] * DISPLAY_INTERVAL_S <= reference.span_s  # To leave them out might clear a slow device.
        sheet.deviate(
            "clock", "6.2.3", say("autoclave.all-counted" if has_room else "autoclave.slow-display", run=name)
        )
        on = np.arange(on[-1] + 1) if has_room else on
    elif on[0] > 0:
        check_quick(sheet, name, device, reference)
    return _noted(sheet, name, device, on)


def reference_on_plateau(sheet: Worksheet, name: Text, reference: Records, level: float) -> Indexes:
    return _noted(sheet, name, reference, on_plateau(reference, edge_c(reference, level)))


def _noted(sheet: Worksheet, name: Text, records: Records, on: Indexes) -> Indexes:
    if left_out := len(records) - len(on):
        sheet.note(say("autoclave.off-plateau", run=name, count=left_out))
    return on


def as_typed(name: Text, side: str, values: Values) -> Table:
    """For the raw record, where its table of the plateau does not hold them all."""
    rows = list(zip(counted(len(values)), cells(values.read, values.unit), strict=True))
    title = say("autoclave.as-typed", run=name, side=say(f"autoclave.{side}-trace"))
    return Table(title, [*headings("number"), say("autoclave.typed-reading", unit=values.unit)], rows)


def check_quick(sheet: Worksheet, name: Text, device: Records, reference: Records) -> None:
    """A slow display is still low when the plateau has begun. It shows by a long tail that the reference lacks."""
    hold_c, digit_c = max(device.hold_c, device.celsius[-2:].min()), sheet.case.job.device.resolution
    far_s, near_s, there_s = np.interp(hold_c - _TAIL_C, np.maximum.accumulate(device.celsius), device.seconds)
    arrives = int(np.argmax(reference.celsius >= reference.hold_c - _TAIL_C[-1]))
    own_s = reference.seconds[arrives] - reference.seconds[0] if reference.times else arrives * REFERENCE_INTERVAL_S
    rise_s, tail_s = near_s - far_s, there_s - near_s
    if digit_c < _TAIL_C[-1] and max(_TAIL_S, 0.6 * rise_s, 2 * own_s) < tail_s < 3 * rise_s:
        sheet.deviate("clock", "6.2.3", say("autoclave.slow-display", run=name))


def on_plateau(records: Records, least_c: float, digit_c: float = 0.0) -> Indexes:
    """Without the heat-up and the exhaust, if the readings hold any. The first may be anything, as it is dropped."""
    celsius, count = records.celsius, len(records)
    there = np.flatnonzero(celsius >= least_c)
    if count < 3 or not len(there):
        return np.arange(count)
    is_off = celsius < least_c - max(_OFF_PLATEAU_C, digit_c)
    first = there[0] if is_off[1 : there[0]].any() else 0
    last = there[-1] if is_off[there[-1] :].any() else count - 1
    return np.arange(first, last + 1)


def check_pace(sheet: Worksheet, name: Text, seconds: Floats, side: str = "device") -> None:
    """Readings by hand keep their pace only roughly."""
    allowed_s, clause = _PACES[side]
    if (found_s := slowest_s(seconds)) > 1.5 * allowed_s:
        paces = {"found": fixed(found_s, 0), "allowed": fixed(allowed_s, 0)}
        message = say("autoclave.typed-too-slow", run=name, side=say(f"autoclave.{side}-trace"), **paces)
        sheet.deviate("sampling-too-slow", clause, message)


def check_still(sheet: Worksheet, name: Text, reference: Records) -> None:
    """Once the rise and any overshoot are over, a typed reference must neither swing nor drift."""
    if len(reference) <= _SHAPE:
        return
    settled, steps = (
        reference.kept[len(reference) // 4 : -1],
        np.diff(stays.thirds(reference.seconds[1:], reference.kept)),
    )
    if np.ptp(settled) > _SWING_C or steps.min() > _DRIFT_C or steps.max() < -_DRIFT_C:
        sheet.deviate(
            "not-stable", "6.2.3", say("autoclave.not-still", run=name, found=fixed(np.ptp(reference.kept), 2))
        )


def check_same_course(sheet: Worksheet, name: Text, plateau: Plateau) -> None:
    """Without times, only their shapes can show that two series do not cover the same span."""
    reference, device = (stays.thirds(each.seconds[1:], each.kept) for each in (plateau.reference, plateau.device))
    allowed_c = budgets.expanded_c(sheet, plateau.reference.kept, plateau.device.kept)
    has_shape = min(len(plateau.reference), len(plateau.device)) > _SHAPE
    is_brief = not plateau.whole.times and len(plateau.whole) * REFERENCE_INTERVAL_S < plateau.device.span_s / 2
    if has_shape and (is_brief or np.ptp(reference) > allowed_c) and np.ptp(device - reference) > 1.5 * allowed_c:
        doubt_span(sheet, name, float(np.ptp(device - reference)))


def doubt_span(sheet: Worksheet, name: Text, by_c: float) -> None:
    sheet.deviate("clock", "6.2.3", say("autoclave.span-unknown", run=name, found=fixed(by_c, 1)))
