"""Where in a recording a point's readings are to be taken."""

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.stability import Rule, Stability
from thermocal.reduction.tracks import TIME_TOLERANCE_S, Indexes, Track, runs

READING_INTERVAL_S = 60.0
_SEARCH_C = 3.0  # A recording is searched this far from the nominal temperature.


def stable_stretches(reference: Track, nominal: float, rule: Rule) -> list[tuple[float, float]]:
    """The last stable stretch of each visit to the temperature, the likeliest first; else the steadiest minutes."""
    seconds, band_c, duration_s = reference.seconds, rule.stability.band_c, rule.stability.duration_s
    distance = np.abs(reference.celsius - nominal)
    near = np.arange(len(seconds))[reference.chosen][distance[reference.chosen] <= _SEARCH_C]
    if not len(near):
        return []
    # A neighbouring point is stable too, so only the records nearest to this one compete.
    near = near[distance[near] <= max(rule.tolerance_c, float(distance[near].min()) + band_c)]
    stable = np.zeros(len(seconds), dtype=bool)
    candidates = _with_history(seconds, near, duration_s)
    stable[candidates[rule.stability.changes(seconds, reference.celsius, candidates) <= band_c]] = True
    found = runs(stable)
    if not found:
        reading = Stability(band_c, (rule.readings - 1) * READING_INTERVAL_S)
        candidates = _with_history(seconds, near, reading.duration_s)[::-1]
        last = candidates[np.argmin(reading.changes(seconds, reference.celsius, candidates))]
        return [(max(seconds[last] - duration_s, reference.start_s), seconds[last])]
    best_c = min(distance[first] for first, _ in found)
    departures = np.cumsum(distance > best_c + rule.tolerance_c)
    visits = {departures[first]: (first, last) for first, last in found if distance[first] <= best_c + 2 * band_c}
    # A bath that was there as the recording began was probably idling.
    return [_span(reference, *visits[visit], duration_s) for visit in sorted(visits, key=lambda visit: visit == 0)]


def _span(reference: Track, first: int, last: int, duration_s: float) -> tuple[float, float]:
    seconds = reference.seconds
    if last + 1 < reference.chosen.stop:  # The stretch's last minute may hold the start of the next move.
        last = max(first, int(np.searchsorted(seconds, seconds[last] - READING_INTERVAL_S, side="right")) - 1)
    return max(seconds[first] - duration_s, reference.start_s), seconds[last]


def _with_history(seconds: Floats, records: Indexes, duration_s: float) -> Indexes:
    """The records that have so much of the recording before them, or else the last one."""
    whole = seconds[records] - seconds[0] >= duration_s - TIME_TOLERANCE_S
    return records[whole] if whole.any() else records[-1:]


def last_records(seconds: Floats, count: int) -> Floats:
    """The times of the last `count` records a minute apart or, if there are too few for that, evenly spread."""
    seconds = np.unique(seconds)
    chosen = list(seconds[-1:])
    while chosen and len(chosen) < count:
        earlier = int(np.searchsorted(seconds, chosen[0] - READING_INTERVAL_S + TIME_TOLERANCE_S))
        if not earlier:
            return np.unique(seconds[np.linspace(0, len(seconds) - 1, count).round().astype(int)])
        chosen.insert(0, seconds[earlier - 1])
    return np.array(chosen)


def stable_levels(reference: Track, nominal: float, rule: Rule) -> Floats:
    """The readings near the temperature that follow a stable stretch, within the job's window."""
    near = np.arange(len(reference.seconds))[reference.chosen]
    near = near[np.abs(reference.celsius[near] - nominal) <= rule.tolerance_c]
    near = near[reference.seconds[near] - reference.seconds[0] >= rule.stability.duration_s]
    if not len(near):
        return np.empty(0)
    changes_c = rule.stability.changes(reference.seconds, reference.celsius, near)
    return np.asarray(reference.celsius[near[changes_c <= rule.stability.band_c]])
