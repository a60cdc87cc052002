"""F0: the minutes at a base temperature that would kill as much as the recorded course did."""

import math

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.tracks import paces_s

_PAUSE_S = 60.0
_SLOPE_S = 20.0  # the stretch at each end of a recording from which its course is carried on
_SLOWEST_C_PER_S = 0.01


def minutes(seconds: Floats, celsius: Floats, base_c: float, z: float) -> float:
    """By trapezoids. A missing reading earns nothing, and neither does a pause in the records."""
    rates, steps_s = _rates(celsius, base_c, z), np.diff(seconds)
    means = np.where(steps_s > np.maximum(_PAUSE_S, 3 * paces_s(seconds)), 0, (rates[:-1] + rates[1:]) / 2)
    return float(means @ steps_s / 60)


def unrecorded_minutes(seconds: Floats, celsius: Floats, base_c: float, z: float) -> float:
    """What the rise before the first record and the fall after the last would have added."""
    seconds, celsius = seconds[np.isfinite(celsius)], celsius[np.isfinite(celsius)]
    ends_c, inner_c = celsius[[0, -1]], np.interp([seconds[0] + _SLOPE_S, seconds[-1] - _SLOPE_S], seconds, celsius)
    slopes = np.maximum((inner_c - ends_c) / _SLOPE_S, _SLOWEST_C_PER_S)
    is_ramp = inner_c > ends_c  # A chamber that idles warm is on no ramp.
    return float((_rates(ends_c, base_c, z) * z / math.log(10) / slopes) @ is_ramp / 60)


def _rates(celsius: Floats, base_c: float, z: float) -> Floats:
    return np.asarray(np.nan_to_num(10 ** np.minimum((celsius - base_c) / z, 30)))
