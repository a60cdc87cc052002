"""What the alarm's own display shows of its lag and delay, where it is in one file with the ramps."""

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.job import FromFile, OwnFile
from thermocal.reduction.tracks import Track
from thermocal.specifications.alarm.job import Job, Trips
from thermocal.specifications.alarm.ramps import Ramp
from thermocal.specifications.alarm.trips import Switch

_HOLD_S, _LAST_C = 60.0, 1.0  # The display's error before the ramp is compared with that over its last degree.
_LAG_MARGIN_C = 0.05
_LATE_C = 0.5  # An alarm switches on what it shows, give or take this.


def heights(job: Job, table: Trips, reference: Track) -> Floats | None:
    """The display at each record of the reference, if a point names its channel in that file."""
    for point in job.points:
        source: FromFile = point.device if isinstance(point.device, OwnFile) else point
        name = point.device.channel if isinstance(point.device, OwnFile) else point.device
        if (source.file, source.sheet) == (reference.file, table.reference_source.sheet) and not isinstance(name, list):
            series = reference.series
            shown = series.channel(name)
            if shown.unit == "°C" and (known := np.isfinite(shown.values)).any():
                seconds = series.seconds[known] + reference.shift_s
                celsius = np.interp(reference.seconds, seconds, shown.values[known], np.nan, np.nan)
                return table.sign * (celsius - table.setpoint)
    return None


def excess_lag_c(shown: Floats, ramp: Ramp, trip: Switch, instant_s: float, resolution: float) -> float | None:
    """How far it was behind the reference before the trip, if that is more than the budget allows for."""
    errors, seconds = shown - ramp.heights, ramp.seconds
    held = errors[(seconds >= ramp.start_s - _HOLD_S) & (seconds <= ramp.start_s)]
    last = errors[
        (seconds > ramp.start_s) & (seconds <= instant_s) & (ramp.heights > ramp.height_at(instant_s) - _LAST_C)
    ]
    lag_c = float(held.mean() - last.mean()) if len(last) else 0.0
    return lag_c if lag_c > trip.lag_c + resolution + _LAG_MARGIN_C else None


def late_c(shown: Floats, ramp: Ramp, trip: Switch, instant_s: float, resolution: float) -> float | None:
    """How far it had passed the set point at the trip, if a prompt alarm would have sounded before."""
    height = float(np.interp(instant_s, ramp.seconds, shown))
    return height if height > max(_LATE_C, 1.5 * resolution) + trip.timing_c + trip.unseen_c else None
