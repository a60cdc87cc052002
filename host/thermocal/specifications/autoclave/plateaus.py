"""Finding a sterilizer's cycles in a recording, and laying a second recording of one cycle over the first."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.rounding import fixed, plain
from thermocal.reduction.tracks import Track, interval_s
from thermocal.reduction.worksheet import Worksheet
from thermocal.wording import say

_BETWEEN_CYCLES_C = 10.0  # A dip this far below the sterilization temperature ends a cycle.
_PULSE = 0.25  # A stay shorter than this part of the longest is a steam pulse, not a cycle.
EDGE_C = 5.0  # Two recordings are matched this far below the temperature, where both rise and fall steeply.


@dataclass(frozen=True)
class Cycle:
    """Record numbers: the first and last at or above a temperature, and the part of the file that is this cycle's."""

    first: int
    last: int
    whole: slice


def find(seconds: Floats, celsius: Floats, level: float, floor: float) -> list[Cycle]:
    hot = np.flatnonzero(celsius >= level)
    if not len(hot):
        return []
    dips = np.cumsum(celsius < floor)[hot]
    stays = [(int(part[0]), int(part[-1])) for part in np.split(hot, np.flatnonzero(np.diff(dips)) + 1)]
    longest_s = max(seconds[last] - seconds[first] for first, last in stays)
    stays = [(first, last) for first, last in stays if seconds[last] - seconds[first] >= _PULSE * longest_s]
    cuts = [last + int(np.nanargmin(celsius[last:first])) for (_, last), (first, _) in pairwise(stays)]
    return [Cycle(*stay, slice(*ends)) for stay, ends in zip(stays, pairwise([0, *cuts, len(celsius)]), strict=True)]


def chosen(sheet: Worksheet, key: str, track: Track, celsius: Floats, level: float, number: int | None) -> list[Cycle]:
    """The cycle with this number, or all of them. `celsius` is on the track's axis."""
    cycles = find(track.seconds, celsius, level, level - _BETWEEN_CYCLES_C)
    if not cycles:
        highest = fixed(np.nanmax(celsius), 2) if np.isfinite(celsius).any() else "—"
        raise sheet.error(key, say("autoclave.never-reached", file=track.file, at=plain(level), highest=highest))
    if number is not None and number > len(cycles):
        raise sheet.error(f"{key}.cycle", say("autoclave.no-such-cycle", file=track.file, found=len(cycles)))
    within = sum(int(np.count_nonzero(celsius[each.first : each.last + 1] >= level)) for each in cycles)
    if np.count_nonzero(celsius >= level) > within:
        sheet.warn(say("autoclave.pulse", file=track.file, at=plain(level)))
    return cycles if number is None else [cycles[number - 1]]


def aligned(sheet: Worksheet, key: str, device: Track, reference: Track, cycle: Cycle, level: float) -> Track | None:
    """The device's own file on the reference's axis, or None if it holds the plateau and nothing else."""
    edge = level - EDGE_C
    if (device.celsius >= edge).all():
        return None
    theirs = find(device.seconds, device.celsius, edge, level - _BETWEEN_CYCLES_C)
    ours = find(reference.seconds, reference.celsius, edge, level - _BETWEEN_CYCLES_C)
    number = next((n for n, each in enumerate(ours) if each.first <= cycle.first <= each.last), None)
    if number is None or len(theirs) != len(ours):
        raise sheet.error(key, say("autoclave.which-cycle", file=device.file, found=len(theirs), wanted=len(ours)))
    shifts = _crossings(reference, ours[number], edge) - _crossings(device, theirs[number], edge)
    shifts = shifts[np.isfinite(shifts)]
    slack_s = interval_s(device.seconds) + interval_s(reference.seconds)
    plateau_s = reference.seconds[cycle.last] - reference.seconds[cycle.first]
    if not len(shifts) or np.ptp(shifts) > 2 * slack_s + 0.1 * plateau_s:
        raise sheet.error(f"{key}.clock_offset", say("autoclave.unlike-cycles", file=device.file))
    shift_s, origin = float(shifts.mean()), device.series.origin
    if origin is not None and reference.series.origin is not None:
        by_clock_s = reference.series.offset(origin)
        if abs(shift_s - by_clock_s) <= slack_s / 2:  # The clocks agree as well as the curves can show.
            return device.shifted(by_clock_s)
        sheet.warn(say("autoclave.clock-moved", file=device.file, seconds=fixed(shift_s - by_clock_s, 0)))
    return device.shifted(shift_s)


def _crossings(track: Track, cycle: Cycle, level: float) -> Floats:
    """When the curve rose through `level` and fell through it again; NaN where the file does not show it."""
    return np.array(
        [
            np.interp(level, track.celsius[[cold, hot]], track.seconds[[cold, hot]])
            if 0 <= cold < len(track.seconds)
            else np.nan
            for cold, hot in ((cycle.first - 1, cycle.first), (cycle.last + 1, cycle.last))
        ]
    )
