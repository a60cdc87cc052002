"""What the alarm's own display shows of its lag and delay, where it is in the file of the ramps or of the contact."""

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction import clocks
from thermocal.reduction.job import FromFile, OwnFile
from thermocal.reduction.tracks import Track
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.alarm.job import Job, Trips
from thermocal.specifications.alarm.ramps import Ramp
from thermocal.specifications.alarm.trips import Switch

_HOLD_S, _LAST_C = 60.0, 1.0  # The display's error before the ramp is compared with that over its last degree.
_LEAD_S, _STILL_C = 150.0, 0.1  # After a long hold it is taken so much earlier, as a display may lead.
_LAG_MARGIN_C = 0.05
_LATE_C = 0.5  # An alarm switches on what it shows, give or take this.


def heights(sheet: Worksheet, job: Job, key: str, table: Trips, reference: Track) -> Floats | None:
    """The display at each record of the reference, if a point names its channel in one of the table's files."""
    for point in job.points:
        source: FromFile = point.device if isinstance(point.device, OwnFile) else point
        name = point.device.channel if isinstance(point.device, OwnFile) else point.device
        own = next((each for each in table.sources if (each.file, each.sheet) == (source.file, source.sheet)), None)
        if own and not isinstance(name, list):
            series = clocks.series_of(sheet, f"{key}.contact", table, own)
            shown, by_s = series.channel(name), clocks.shift_s(table, own, series, reference.axis)
            if shown.unit == "°C" and by_s is not None and (known := np.isfinite(shown.values)).any():
                seconds = series.seconds[known] + by_s
                celsius = np.interp(reference.seconds, seconds, shown.values[known], np.nan, np.nan)
                return table.sign * (celsius - table.setpoint)
    return None


def excess_lag_c(shown: Floats, ramp: Ramp, trip: Switch, instant_s: float, resolution: float) -> float | None:
    """How far it was behind the reference before the trip, if that is more than the budget allows for, or ahead."""
    errors, seconds = shown - ramp.heights, ramp.seconds
    is_still = np.ptp(ramp.heights[(seconds >= ramp.start_s - 3 * _LEAD_S) & (seconds <= ramp.start_s)]) < _STILL_C
    until_s = ramp.start_s - _LEAD_S * (is_still and seconds[0] < ramp.start_s - 3 * _LEAD_S)
    held = errors[(seconds >= until_s - _HOLD_S) & (seconds <= until_s)]
    if not np.isfinite(held).any():
        return None
    last = errors[
        (seconds > ramp.start_s) & (seconds <= instant_s) & (ramp.heights > ramp.height_at(instant_s) - _LAST_C)
    ]
    lag_c = float(held.mean() - last.mean()) if len(last) else 0.0
    return lag_c if max(lag_c - trip.lag_c, -lag_c - _LAG_MARGIN_C) > resolution + _LAG_MARGIN_C else None


def late_c(shown: Floats, ramp: Ramp, trip: Switch, instant_s: float, resolution: float) -> float | None:
    """How far it had passed the set point at the trip, if a prompt alarm would have sounded before."""
    height = float(np.interp(instant_s, ramp.seconds, shown))
    return height if height > max(_LATE_C, 1.5 * resolution) + trip.timing_c + trip.unseen_c else None
