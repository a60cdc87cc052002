"""Laying readings over another thermometer's curve by their shape, where their clock is unknown or in doubt."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from thermocal.recordings.series import Floats
from thermocal.reduction.tracks import Track

_MOST_READINGS, _MOST_SHIFTS = 150, 300  # enough to tell the shape, and quick
_WORSE, _NOISE_C = 1.5, 0.01  # A shift is ruled out if its misfit is so many times the best, and this much more.


@dataclass(frozen=True, eq=False)
class Fit:
    """For each shift of the readings' times: how unlike the curve they are, and their mean error on the plateau."""

    shifts_s: Floats
    misfits_c: Floats
    errors_c: Floats  # NaN if fewer than two are on it
    counts: Floats

    @property
    def best(self) -> int:
        """Of several as good, the middle one."""
        equal = np.flatnonzero(self.misfits_c <= self.misfits_c.min() + 1e-9)
        equal = equal[self.counts[equal] == self.counts[equal].max()]
        return int(equal[len(equal) // 2])

    @property
    def best_s(self) -> float:
        return float(self.shifts_s[self.best])

    def index(self, shift_s: float) -> int:
        return int(np.argmin(np.abs(self.shifts_s - shift_s)))

    def allows(self, shift_s: float) -> bool:
        return bool(self._is_likely[self.index(shift_s)])

    def moves_c(self, shift_s: float) -> float:
        """How far the error at this shift is from that at the best."""
        return float(abs(self.errors_c[self.index(shift_s)] - self.errors_c[self.best]))

    def doubt_c(self, error_c: float) -> float:
        """How far from this error the shifts that fit as well would put it."""
        return float(np.nanmax(np.abs(self.errors_c[self._is_likely] - error_c), initial=0.0))

    @property
    def _is_likely(self) -> NDArray[np.bool_]:
        return np.asarray(self.misfits_c <= _WORSE * self.misfits_c.min() + _NOISE_C)


@dataclass(frozen=True, eq=False)
class Overlay:
    """Readings, and the curve on which the plateau runs from `start_s` to `end_s`."""

    curve: Track
    start_s: float
    end_s: float
    seconds: Floats
    celsius: Floats
    drops_first: bool = True  # of those on the plateau

    def fit(self, low_s: float, high_s: float, *also_s: float) -> Fit:
        """Shifts between these, to the second around the best, and those that a clock suggests."""
        step_s = np.ceil(max(high_s - low_s, 1) / _MOST_SHIFTS)
        coarse_s = np.arange(np.floor(low_s), high_s + step_s, step_s)
        fine_s = self._tried(coarse_s).best_s + np.arange(-step_s, step_s + 1)
        return self._tried(np.unique([*coarse_s, *fine_s, *also_s]))

    def anywhere(self, *also_s: float) -> Fit:
        """Every shift that puts some of the readings on the plateau."""
        return self.fit(self.start_s - self.seconds[-1], self.end_s - self.seconds[0], *also_s)

    def _tried(self, shifts_s: Floats) -> Fit:
        every = -(-len(self.seconds) // _MOST_READINGS)
        instants = self.seconds[::every] + shifts_s[:, np.newaxis]
        curve = np.interp(instants, self.curve.seconds, self.curve.celsius, left=np.nan, right=np.nan)
        differences = self.celsius[::every] - curve
        covered = np.isfinite(differences).sum(axis=1)
        middles = np.take_along_axis(np.sort(differences, axis=1), covered[:, np.newaxis] // 2, axis=1)
        misfits_c = np.nansum(np.abs(differences - middles), axis=1) / np.maximum(covered, 1)
        on = (self.start_s <= instants) & (instants <= self.end_s) & np.isfinite(differences)
        counts = on.sum(axis=1)
        kept = on & (np.cumsum(on, axis=1) > self.drops_first)
        errors_c = np.where(kept, differences, 0).sum(axis=1) / np.where(counts > 1, kept.sum(axis=1), np.nan)
        is_enough = (counts > 1) & (covered >= 0.6 * covered.max())
        return Fit(shifts_s, np.where(is_enough, misfits_c, np.inf), errors_c, counts)
