"""Telling that two tables of a job hold one and the same cycle."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from thermocal.reduction.continuity import is_noisy
from thermocal.reduction.tracks import Track

_SHARED = 5  # records, the fewest that show two files to be one recording


@dataclass(frozen=True, eq=False)
class Footprint:
    """The records that a cycle's results rest on: one track for each channel, cut to the sterilizing phase."""

    tracks: Sequence[Track] = ()

    def repeats(self, other: "Footprint") -> bool:
        """In one file or a copy of it, or in another export of the same records."""
        if not self.tracks or not other.tracks:
            return False
        pairs = [(ours, theirs) for ours in self.tracks for theirs in other.tracks]
        if any(_overlap(*pair) for pair in pairs):
            return True
        fewer, more = sorted((self.tracks, other.tracks), key=len)
        return all(any(_same_records(ours, theirs) for theirs in more) for ours in fewer)

    def shares_cycle(self, other: "Footprint") -> bool:
        """The same where the other has other channels, so that one in common is all there can be."""
        pairs = [(ours, theirs) for ours in self.tracks for theirs in other.tracks]
        return self.repeats(other) or any(_same_records(*pair) and is_noisy(pair[0].celsius) for pair in pairs)


def _overlap(ours: Track, theirs: Track) -> bool:
    (start_s, end_s), (other_start_s, other_end_s) = (each.seconds[[0, -1]] - each.shift_s for each in (ours, theirs))
    return ours.series.digest == theirs.series.digest and bool(start_s <= other_end_s and other_start_s <= end_s)


def _same_records(ours: Track, theirs: Track) -> bool:
    if ours.series.origin is None or theirs.series.origin is None:
        return False
    own_s, other_s = ours.seconds - ours.shift_s, theirs.seconds - theirs.shift_s
    other_s = other_s + ours.series.offset(theirs.series.origin)
    _, here, there = np.intersect1d(own_s.round(1), other_s.round(1), return_indices=True)
    return len(here) >= _SHARED and np.array_equal(ours.values.read[here], theirs.values.read[there], equal_nan=True)
