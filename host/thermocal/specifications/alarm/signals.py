"""Which of a contact's edges is the trip of a ramp, and which its reset."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from thermocal.recordings.series import Edge
from thermocal.specifications.alarm.contacts import Contact
from thermocal.specifications.alarm.ramps import Ramp
from thermocal.specifications.alarm.trips import LIMIT_C

WIDEST_DIFFERENTIAL_C = 2.0  # that we expect of an alarm
_USUAL_DIFFERENTIAL_C = 0.5
_CHATTER_C = 0.15  # Edges that are this close in temperature are one change.
_RESET_S = 60.0  # A contact that stays quiet for so long has reset.


@dataclass
class Signal:
    """What the alarm did on one ramp."""

    trip: Edge | None = None
    reset: Edge | None = None
    pause_s: float = 0.0  # the longest of a contact that beats in alarm; the step of times, or of a silent record
    is_watched: bool = True  # from before the trip, or else all the way out
    is_latched: bool = False
    unclear: list[Edge] = field(default_factory=list)  # the changes that leave the trip in doubt


def others_reach(height: float | None) -> float:
    """Below this height, a change may be the reset of the opposite alarm, whose set point is given if it is known."""
    if height is None:
        return -LIMIT_C
    return min(height + LIMIT_C + WIDEST_DIFFERENTIAL_C, height / 2 + _USUAL_DIFFERENTIAL_C)


class Relay:
    """A contact with its polarity. `reach` is from `others_reach`."""

    def __init__(self, contact: Contact, ramps: Sequence[Ramp], state: str | None, reach: float) -> None:
        self._contact, self._reach = contact, reach
        first = min(ramps, key=lambda r: (r.start_s < contact.first_s, r.heights[r.peak] <= -LIMIT_C, r.is_passing))
        is_shared = state is None and self._starts_in_other_alarm(first)
        self._is_sure = state is not None or is_shared
        self._quiet = state == "open" if state else contact.closed_at(first.start_s) != is_shared

    def on(self, ramp: Ramp) -> Signal:
        contact, from_s = self._contact, max(ramp.start_s, self._contact.first_s)
        trip = self._trip(ramp, from_s)
        if trip is None:
            is_watched = contact.first_s <= ramp.start_s and contact.last_s >= ramp.peak_s
            changes = contact.changes(from_s, ramp.turn_s)
            is_latched = not changes and contact.closed_at(from_s) != self._quiet
            unclear = [edge for edge in changes if ramp.height_at(edge.seconds) > max(self._reach, -LIMIT_C)]
            return Signal(pause_s=contact.pace_s, is_watched=is_watched, is_latched=is_latched, unclear=unclear)
        pause_s, is_stray = self._pauses(ramp, trip)
        changes = contact.changes(from_s, max(ramp.turn_s, trip.seconds))
        unclear = changes or [trip] if is_stray or self._may_be_others(ramp, trip, changes) else []
        is_watched = from_s == ramp.start_s or ramp.height_at(from_s) < min(ramp.height_at(trip.seconds), 0) - LIMIT_C
        return Signal(trip, self._reset(ramp, trip, pause_s), pause_s, is_watched, unclear=unclear)

    def _trip(self, ramp: Ramp, from_s: float) -> Edge | None:
        """The first edge into alarm. On the way back that is a late trip, unless it is the opposite alarm's."""
        onsets = self._contact.spells(not self._quiet, from_s, min(ramp.end_s, self._contact.last_s))
        if not onsets:
            return None
        edge = onsets[0][0]
        if edge.seconds - edge.bound_s <= ramp.turn_s:
            return edge
        resets = [ramp.height_at(each.seconds) for each, _ in self._contact.spells(self._quiet, from_s, ramp.turn_s)]
        others = max(resets, default=ramp.heights[ramp.start] + _USUAL_DIFFERENTIAL_C)
        return edge if ramp.height_at(edge.seconds) > others + _CHATTER_C else None

    def _pauses(self, ramp: Ramp, trip: Edge) -> tuple[float, bool]:
        """The longest pause of a beeper while the bath is beyond the trip, and whether a stray pulse came first."""
        height, until_s = ramp.height_at(trip.seconds), min(ramp.end_s, self._contact.last_s)
        pauses = [
            (lasted_s, ramp.height_at(edge.seconds + lasted_s) - height)
            for edge, lasted_s in self._contact.spells(self._quiet, trip.seconds, until_s)
            if edge.seconds + lasted_s < until_s
        ]
        beyond = (pause for pause in pauses if pause[1] > -_CHATTER_C)
        *_, (second_s, _), (longest_s, gained_c) = sorted([(0.0, 0.0), (0.0, 0.0), *beyond])
        if longest_s <= 2 * second_s or sum(longest_s / 2 <= each_s <= _RESET_S for each_s, _ in pauses) > 1:
            return longest_s, False
        return longest_s if longest_s <= _RESET_S else second_s, gained_c > _CHATTER_C

    def _reset(self, ramp: Ramp, trip: Edge, pause_s: float) -> Edge | None:
        """The edge after which it stays quiet: a contact that follows a beeper opens and closes until then."""
        spells = self._contact.spells(self._quiet, trip.seconds, ramp.end_s)
        ended = [(edge, lasted_s) for edge, lasted_s in spells if lasted_s >= 2 * pause_s]
        for_good = (edge for edge, lasted_s in ended if lasted_s > _RESET_S and edge.seconds > ramp.peak_s)
        return next(for_good, ended[-1][0] if ended else None)

    def _may_be_others(self, ramp: Ramp, trip: Edge, changes: Sequence[Edge]) -> bool:
        """With the polarity only assumed, what looks like the trip may be the opposite alarm's reset."""
        if self._is_sure:
            return False
        height = ramp.height_at(trip.seconds)
        later = [ramp.height_at(edge.seconds) for edge in changes if edge.seconds > trip.seconds]
        is_followed = len(later) == 1 and later[0] > height + _USUAL_DIFFERENTIAL_C and abs(later[0]) < abs(height)
        return height < self._reach or is_followed

    def _starts_in_other_alarm(self, ramp: Ramp) -> bool:
        """Two changes on the way out, the second near the set point, and the second undone on the way back."""
        out = [ramp.height_at(edge.seconds) for edge in self._contact.changes(ramp.start_s, ramp.turn_s)]
        back = [ramp.height_at(edge.seconds) for edge in self._contact.changes(ramp.turn_s, ramp.end_s)]
        if len(out) != 2 or len(back) != 2:
            return False
        are_undone = all(
            -_CHATTER_C < there - home <= WIDEST_DIFFERENTIAL_C for there, home in zip(out, back[::-1], strict=True)
        )
        return are_undone and abs(out[1]) < abs(out[0])
