"""A specification's rule for "stable": the temperature stays within a band for a time."""

from dataclasses import dataclass

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.rounding import EXACT_PLACES
from thermocal.reduction.tracks import TIME_TOLERANCE_S, Indexes

_SURE = 8  # standard errors, as four readings know little of their own scatter
_NEARLY = 0.85  # of the band: readings that have already used so much need only half as many


@dataclass(frozen=True)
class Stability:
    band_c: float
    duration_s: float = 600.0

    def changes(self, seconds: Floats, celsius: Floats, at: Indexes) -> Floats:
        """Highest minus lowest over the rule's time up to each record in `at`, or as much of it as there is.

        The stretch begins at the last record that is a full duration old. `celsius` must hold no NaN.
        """
        first = np.maximum(np.searchsorted(seconds, seconds[at] - self.duration_s + TIME_TOLERANCE_S) - 1, 0)
        bounds, padded = np.column_stack([first, at + 1]).ravel(), np.append(celsius, celsius[-1])
        spread = np.maximum.reduceat(padded, bounds)[::2] - np.minimum.reduceat(padded, bounds)[::2]
        return np.asarray(np.round(spread, EXACT_PLACES))

    def change_c(self, seconds: Floats, celsius: Floats, at: Indexes) -> float:
        """The largest of `changes`. Records shorter than the rule's time may show a trend that would break it."""
        change_c = float(self.changes(seconds, celsius, at).max())
        seconds, celsius = seconds[: at[-1] + 1], celsius[: at[-1] + 1]
        if len(np.unique(seconds)) < 4 or np.ptp(seconds) >= self.duration_s or change_c <= self.band_c / 2:
            return change_c
        (trend_c, _), covariance = np.polyfit((seconds - seconds[0]) / self.duration_s, celsius, 1, cov=True)
        errors = _SURE / 2 if change_c > _NEARLY * self.band_c else _SURE
        is_sure = abs(trend_c) > max(2 * self.band_c, errors * np.sqrt(abs(covariance[0, 0])))
        return max(change_c, abs(float(trend_c))) if is_sure else change_c

    def seconds_to_go(self, seconds: Floats, celsius: Floats) -> float:
        """How much longer a live trace must stay as it is: 0 once it is stable. A faulty reading restarts the wait."""
        if not len(seconds):
            return self.duration_s
        backwards = celsius[::-1]
        spread = np.round(np.maximum.accumulate(backwards) - np.minimum.accumulate(backwards), EXACT_PLACES)
        steady = int(np.count_nonzero(spread <= self.band_c))
        held_s = float(seconds[-1] - seconds[-steady]) if steady else 0.0
        return 0.0 if held_s >= self.duration_s - TIME_TOLERANCE_S else self.duration_s - held_s


@dataclass(frozen=True)
class Rule:
    """How a specification wants a point taken."""

    clause: str
    readings: int
    stability: Stability
    tolerance_c: float  # of the reference from the nominal temperature
    averaged: bool = True  # False where each reading is a result, so that their scatter is the device's own fault
    lag_s: float = 0.0  # the device's time constant, if the job has measured it
