"""An alarm contact's changes, from the logger's timestamps or from a column of a file."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from thermocal.recordings.series import Channel, Edge, Series
from thermocal.reduction.readings import find_channel
from thermocal.reduction.worksheet import Worksheet
from thermocal.wording import say

SAMPLED, KEY_PRESS = "sampled", "key"  # sources, beside the logger's own
_SETTLED_S = 20.0


@dataclass(frozen=True)
class Contact:
    closed_at_first: bool
    edges: list[Edge]

    def closed_at(self, seconds: float) -> bool:
        return next((edge.closed for edge in reversed(self.edges) if edge.seconds <= seconds), self.closed_at_first)

    @property
    def changes(self) -> list[Edge]:
        """The first edge of each change. What follows closely is chatter, or a contact that beats with a beeper."""
        later = [edge for before, edge in pairwise(self.edges) if edge.seconds - before.seconds >= _SETTLED_S]
        return [*self.edges[:1], *later]


def read(sheet: Worksheet, key: str, series: Series, name: str | int) -> Contact:
    if name in series.contacts:
        return Contact(series.contacts[str(name)], [edge for edge in series.edges if edge.contact == name])
    if series.contacts and not any(name in (each.name, each.column) for each in series.channels):
        raise sheet.error(key, say("alarm.no-contact", name=name, known=", ".join(series.contacts)))
    return _sampled(sheet, key, series, find_channel(sheet, key, series, name))


def _sampled(sheet: Worksheet, key: str, series: Series, channel: Channel) -> Contact:
    """A column of two levels, such as 0 and 1 or 0 V and 5 V. A change lies midway between two records."""
    known = np.isfinite(channel.values)
    seconds, values = series.seconds[known], channel.values[known]
    if not len(values) or np.mean(np.abs(values - values.min() - np.ptp(values) / 2) < np.ptp(values) / 4) > 0.05:
        raise sheet.error(key, say("alarm.not-a-contact", channel=channel.name))
    closed = values > values.min() + np.ptp(values) / 2
    edges = [
        Edge(channel.name, seconds[at : at + 2].mean(), bool(closed[at + 1]), np.ptp(seconds[at : at + 2]) / 2, SAMPLED)
        for at in np.flatnonzero(np.diff(closed))
    ]
    return Contact(bool(closed[0]), edges)
