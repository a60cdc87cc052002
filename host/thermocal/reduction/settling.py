"""How far a device still was from its final reading. A sensor inside its case settles long after the bath."""

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.approach import Approach
from thermocal.reduction.stability import Stability
from thermocal.reduction.tracks import Track, nearest, runs

_TIME_CONSTANTS_S = np.geomspace(1, 1200, 120)
_ARRIVED_C = 0.25  # From here on the reference is at the point, and the device's error is a plain decay.
_TAILS_C = (1.5, 0.5)  # A sheathed sensor ends more slowly than it begins, so the end is also fitted alone.
_MOST_RECORDS = 2000
_LEFT_C, _LEFT_S = 1.0, 600.0  # Any working display has answered such a move by then.
_LEVEL_S, _JUMP_C = 300.0, 0.25  # A device has settled if it holds so long; it has then moved if it is this far off.


def unsettled_c(device: Track, reference: Track | None, instants: Floats, resolution: float) -> float:
    """The mean distance, at these instants, from where the device's approach is heading; 0 if it shows none."""
    part = device.between(-np.inf, instants[-1])
    seconds, celsius = device.seconds[part], device.celsius[part]
    if not len(seconds):
        return 0.0
    followed = np.zeros(len(seconds)) if reference is None else np.interp(seconds, reference.seconds, reference.celsius)
    found = []
    for tail_c in _TAILS_C:
        is_near = np.abs(celsius - celsius[-1]) <= max(tail_c, 5 * resolution)
        is_near &= np.abs(followed - followed[-1]) <= _ARRIVED_C
        first = runs(is_near | (seconds >= instants[0]))[-1][0]
        found.append(remaining(seconds, celsius - followed, instants, resolution, since_s=seconds[first]))
    return max(found)


def lagging_c(reference: Track, instants: Floats, lag_s: float) -> float:
    """The same for a device with a known time constant that has followed the reference."""
    ago_s = lag_s * np.linspace(0, 12, 600)
    weights = np.exp(-ago_s / lag_s)
    history = np.interp(instants[:, np.newaxis] - ago_s, reference.seconds, reference.celsius)
    return float(abs(np.mean(history @ weights / weights.sum() - history[:, 0])))


def shown_lag_s(device: Track, reference: Track, until_s: float, resolution: float) -> float:
    """The least time constant that the device's way to the point allows."""
    device, reference = device.valid(), reference.valid()
    celsius = device.celsius[device.between(-np.inf, until_s)]
    away = np.flatnonzero(np.abs(celsius - celsius[-1:]) > _ARRIVED_C)
    return Approach(device, reference, int(away[-1]) + 1, until_s, resolution).least_lag_s() if len(away) else 0.0


def settled_before(device: Track, reference: Track, instants: Floats, resolution: float) -> float | None:
    """When the device had already settled at this point, clearly nearer to the reference or on its other side."""
    part = device.between(-np.inf, instants[-1])
    seconds = device.seconds[part]
    followed = np.interp(seconds, reference.seconds, reference.celsius)
    first = runs(np.abs(followed - followed[-1]) <= _ARRIVED_C)[-1][0]
    seconds, errors = seconds[first:], (device.celsius[part] - followed)[first:]
    rule, final_c = Stability(1.5 * resolution + 0.02, _LEVEL_S), float(np.interp(instants, seconds, errors).mean())
    is_level = rule.changes(seconds, errors, np.arange(len(seconds))) <= rule.band_c
    is_nearer = np.abs(errors) < abs(final_c) - max(_JUMP_C, 3.5 * resolution)
    has_crossed = (errors * final_c < 0) & (np.abs(errors) < _LEFT_C)
    has_crossed &= np.abs(errors - final_c) > 2 * max(_JUMP_C, 3 * resolution)
    found = seconds[is_level & (is_nearer | has_crossed) & (seconds - seconds[0] >= _LEVEL_S)]
    return float(found[-1]) if len(found) else None


def level_near(device: Track, celsius: float, reach_c: float) -> float | None:
    """The middle of the device's longest stay at a temperature, if it did more than pass through."""
    stays = runs(np.abs(device.celsius - celsius) <= reach_c)
    first, last = max(stays, key=lambda stay: stay[1] - stay[0], default=(0, 0))
    settled = device.celsius[(first + last) // 2 : last - (last - first) // 8]  # without its coming and going
    is_level = last - first >= 2 and np.ptp(settled) <= reach_c / 3
    return (
        float(device.seconds[[first, last]].mean())
        if is_level and np.ptp(device.seconds[[first, last]]) >= _LEVEL_S
        else None
    )


def remaining(seconds: Floats, errors: Floats, instants: Floats, resolution: float, since_s: float) -> float:
    """What is left of the best exponential through the errors, unless noise or one last digit explains it."""
    rows = np.unique(np.linspace(np.searchsorted(seconds, since_s), len(seconds) - 1, _MOST_RECORDS).astype(int))
    seconds, errors = seconds[rows], errors[rows]
    if len(np.unique(seconds)) < 4:
        return 0.0
    decays = np.exp(-(seconds - seconds[0]) / _TIME_CONSTANTS_S[:, np.newaxis])
    centred, errors = decays - decays.mean(axis=1, keepdims=True), errors - errors.mean()
    sizes = centred @ errors / (centred**2).sum(axis=1)
    misfits = ((errors - sizes[:, np.newaxis] * centred) ** 2).sum(axis=1)
    best = int(np.argmin(misfits))
    moved_c, noise_c = abs(sizes[best]) * (1 - decays[best, -1]), np.sqrt(misfits[best] / (len(seconds) - 3))
    if moved_c <= max(1.5 * resolution, (4 + 30 / (len(seconds) - 3)) * noise_c):
        return 0.0
    return float(abs(sizes[best]) * np.exp(-np.maximum(instants - seconds[0], 0) / _TIME_CONSTANTS_S[best]).mean())


def frozen_since(device: Track, reference: Track, instants: Floats, resolution: float) -> float | None:
    """When the display stood still, if that was before it or the reference arrived, or long after that left."""
    first, last = nearest(device.seconds, instants[[0, -1]])
    changes = np.flatnonzero(np.diff(device.celsius))
    if ((changes >= first) & (changes < last)).any():
        return None
    first, last = (
        changes[changes < first].max(initial=-1) + 1,
        changes[changes >= last].min(initial=len(device.seconds) - 1),
    )
    seconds = device.seconds[first : last + 1]
    away_c = np.interp(seconds, reference.seconds, reference.celsius)
    away_c -= np.interp(instants[-1], reference.seconds, reference.celsius)
    came = np.sign(device.celsius[first] - device.celsius[first - 1]) if first else 0.0
    digit_c = np.abs(np.diff(device.celsius)[changes]).min(initial=1.0)
    least_c = max(_JUMP_C, 3 * resolution, digit_c)
    # No sensor is ahead of its bath, but another clock may make it seem so.
    is_early = reference.series is device.series and -came * away_c[0] > least_c
    is_early = is_early or Approach(device, reference, int(first), instants[-1], resolution).short_c() > least_c
    left_s = seconds[(seconds > instants[-1]) & (np.abs(away_c) > max(_LEFT_C, 10 * resolution))]
    return float(seconds[0]) if is_early or (len(left_s) and np.ptp(left_s) >= _LEFT_S) else None
