"""An alarm contact's edges on its table's time axis, from the logger's timestamps or from a column of a file."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from thermocal.recordings.series import Channel, Edge, Series
from thermocal.reduction import clocks, doubts
from thermocal.reduction.readings import find_channel
from thermocal.reduction.tracks import Track, Values, interval_s
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.alarm.job import Trips
from thermocal.specifications.alarm.trips import CLAUSE
from thermocal.wording import listing, say

SAMPLED, KEY_PRESS = "sampled", "key"  # sources, beside the logger's own
_SETTLED_S = 20.0


@dataclass(frozen=True)
class Contact:
    """It was watched from `first_s` to `last_s`, and looked at every `pace_s` if it was sampled."""

    track: Track
    closed_at_first: bool
    edges: list[Edge]
    first_s: float
    last_s: float
    pace_s: float = 0.0

    def closed_at(self, seconds: float) -> bool:
        return next((edge.closed for edge in reversed(self.edges) if edge.seconds <= seconds), self.closed_at_first)

    def changes(self, start_s: float, end_s: float) -> list[Edge]:
        """The first edge of each change. What follows closely is chatter, or a contact that beats with a beeper."""
        later = [edge for before, edge in pairwise(self.edges) if edge.seconds - before.seconds >= _SETTLED_S]
        return [edge for edge in (*self.edges[:1], *later) if start_s < edge.seconds <= end_s]

    def spells(self, closed: bool, start_s: float, end_s: float) -> list[tuple[Edge, float]]:
        """Each edge into this state within a window, and how long the contact is known to have stayed so."""
        ends_s = [*(edge.seconds for edge in self.edges[1:]), self.last_s]
        return [
            (edge, until_s - edge.seconds)
            for edge, until_s in zip(self.edges, ends_s, strict=False)
            if edge.closed == closed and start_s < edge.seconds <= end_s
        ]


def read(sheet: Worksheet, key: str, table: Trips, name: str | int) -> Contact:
    source = table.contact_source
    series = clocks.series_of(sheet, key, table, source)
    is_timed = name in series.contacts
    channel = (
        Channel(str(name), "", np.zeros(len(series.seconds)), 0) if is_timed else _column(sheet, key, series, name)
    )
    values = Values(channel.values, "", channel.values)
    track = Track(channel.name, channel.column, source.file or "", series, series, series.seconds, values)
    track = clocks.placed(sheet, key, table, source, track, by_shape=False)
    if not is_timed:
        sheet.channels[track.file, channel.column, channel.name] = say("alarm.signal-column")
    for code, doubt in doubts.about(series, channel):
        sheet.doubt(code, say("readings.in-file", file=track.file, text=doubt))
    return _timed(sheet, track) if is_timed else _sampled(sheet, key, track)


def _column(sheet: Worksheet, key: str, series: Series, name: str | int) -> Channel:
    if series.contacts and not any(name in (each.name, each.column) for each in series.channels):
        raise sheet.error(key, say("alarm.no-contact", name=name, known=", ".join(series.contacts)))
    return find_channel(sheet, key, series, name)


def _timed(sheet: Worksheet, track: Track) -> Contact:
    series, name = track.series, track.name
    edges = [replace(edge, seconds=edge.seconds + track.shift_s) for edge in series.edges if edge.contact == name]
    for warning in series.warnings:
        if warning.key == "tcal.edges-lost" and warning.fields["name"] == name:
            sheet.deviate("gap", CLAUSE, say("readings.in-file", file=track.file, text=warning))
    if not edges and (others := sorted({edge.contact for edge in series.edges})):
        sheet.deviate("contact-unclear", CLAUSE, say("alarm.other-contacts", name=name, others=listing(others)))
    return _watched(track, series.contacts[name], edges)


def _sampled(sheet: Worksheet, key: str, track: Track) -> Contact:
    """A column of two levels, such as 0 and 1 or 0 V and 5 V. A change lies midway between two records."""
    track = track.valid()
    seconds, values = track.seconds, track.values.read
    if not len(values) or np.mean(np.abs(values - values.min() - np.ptp(values) / 2) < np.ptp(values) / 4) > 0.05:
        raise sheet.error(key, say("alarm.not-a-contact", channel=track.name))
    closed = values > values.min() + np.ptp(values) / 2 if np.ptp(values) else values > 0.5
    edges = [
        Edge(track.name, seconds[at : at + 2].mean(), bool(closed[at + 1]), np.ptp(seconds[at : at + 2]) / 2, SAMPLED)
        for at in np.flatnonzero(np.diff(closed))
    ]
    return replace(_watched(track, bool(closed[0]), edges), pace_s=interval_s(seconds))


def _watched(track: Track, closed_at_first: bool, edges: list[Edge]) -> Contact:
    known_s = [*track.seconds[[0, -1]], *(edge.seconds for edge in edges)]
    return Contact(track, closed_at_first, edges, max(min(known_s), track.start_s), min(max(known_s), track.end_s))
