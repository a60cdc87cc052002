"""A device's way to a point, as a first-order lag of the reference's with any gain, offset and clock.

The figures are ours.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.tracks import Indexes, Track

_LAGS_S, _SHIFTS_S = np.geomspace(2, 1200, 40), np.arange(-300.0, 301.0, 5)
_AGES = -np.log((np.arange(40) + 0.5) / 40)  # in time constants: each has the same share in a sensor's reading
_WAY_C, _WAY_S, _STAY_S, _MOST_RECORDS = 8.0, 1800.0, 900.0, 60
_LEAST_WAY_C, _LEAST_READINGS = 1.0, 5
_WORSE = 2.0  # A model is ruled out if its misfit is so many times the best.
_STAY_WORSE = 1.15  # The stay belongs to the way unless it spoils the best fit so many times.
_GRID_S = 5.0


@dataclass(frozen=True, eq=False)
class Approach:
    """The device had arrived by record `stop`, and stayed to `until_s`."""

    device: Track
    reference: Track
    stop: int
    until_s: float
    digit_c: float

    def short_c(self) -> float:
        """How far short it stopped, if the way is a sensor's but no sensor would stop there."""
        if not self._is_shown:
            return 0.0
        (misfits_c, ends_c), (with_stay_c, _) = self._fit(self._way_count), self._fit(len(self._rows))
        if with_stay_c.min() <= _STAY_WORSE * max(misfits_c.min(), self.digit_c / 3):
            return 0.0
        came = np.sign(self._celsius[-1] - self._celsius[0])
        return float(came * (ends_c.flat[np.argmin(misfits_c)] - self._celsius[-1]))

    def least_lag_s(self) -> float:
        """The shortest time constant that fits; 0 if none does."""
        if not self._is_shown:
            return 0.0
        misfits_c = self._fit(len(self._rows))[0].min(axis=1)
        is_likely = misfits_c <= _WORSE * misfits_c.min()
        return float(_LAGS_S[is_likely][0]) if misfits_c.min() <= self.digit_c / 2 + 0.02 else 0.0

    @cached_property
    def _rows(self) -> Indexes:
        since_s, celsius = self.device.seconds - self.device.seconds[self.stop], self.device.celsius
        is_far = (since_s < -_WAY_S) | (np.abs(celsius - celsius[self.stop]) > _WAY_C)
        first = np.flatnonzero(is_far[: self.stop]).max(initial=-1) + 1
        last = np.flatnonzero((since_s <= _STAY_S) & (self.device.seconds <= self.until_s)).max(initial=self.stop)
        spans = (first, max(first, self.stop - 1), _MOST_RECORDS), (self.stop, last, _MOST_RECORDS // 2)
        return np.unique(np.concatenate([np.linspace(*each).round() for each in spans])).astype(np.intp)

    @property
    def _way_count(self) -> int:
        return int(np.count_nonzero(self._rows < self.stop))

    @property
    def _celsius(self) -> Floats:
        return self.device.celsius[self._rows]

    @property
    def _is_shown(self) -> bool:
        way = np.unique(self._celsius[: self._way_count])
        return len(way) >= _LEAST_READINGS and bool(np.ptp(way) >= _LEAST_WAY_C)

    @cached_property
    def _models(self) -> Floats:
        """By lag, shift and record."""
        instants = self.device.seconds[self._rows] + _SHIFTS_S[:, np.newaxis]
        grid = np.arange(instants.min(), instants.max() + _GRID_S, _GRID_S)
        seconds, celsius = self.reference.seconds, self.reference.celsius
        seconds, celsius = seconds[seconds <= self.until_s], celsius[seconds <= self.until_s]
        lagged = (np.interp(grid[:, np.newaxis] - lag_s * _AGES, seconds, celsius).mean(axis=1) for lag_s in _LAGS_S)
        return np.array([np.interp(instants, grid, each) for each in lagged])

    def _fit(self, count: int) -> tuple[Floats, Floats]:
        """Each model's misfit to the first records, with a floor for chance fits, and its last reading."""
        models, celsius = self._models - self._models[..., :count].mean(axis=-1, keepdims=True), self._celsius[:count]
        part, centred = models[..., :count], celsius - celsius.mean()
        gains = part @ centred / np.maximum((part**2).sum(axis=-1), 1e-12)
        misfits_c = np.sqrt(((centred - gains[..., np.newaxis] * part) ** 2).mean(axis=-1))
        return np.hypot(misfits_c, self.digit_c / 8), celsius.mean() + gains * models[..., -1]
