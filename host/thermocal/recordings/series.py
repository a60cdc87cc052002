"""The series: readings against time, whatever file they came from."""

import difflib
import hashlib
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from thermocal.errors import InputError
from thermocal.wording import Text, listing, say

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class ReadOptions:
    """What a file may be unable to tell, and the part of it that is wanted.

    `start` and `end` only let a reader skip work: it may return more. `unit` is for temperatures that have none.
    """

    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    unit: Literal["C", "F", "K"] | None = None
    sheet: str | int | None = None
    start: datetime | None = None
    end: datetime | None = None


@dataclass(frozen=True, eq=False)
class Channel:
    """One column of readings. A missing or faulty reading is NaN.

    Temperatures are in "°C", pressures in "kPa" absolute and resistances in "Ω". Anything else keeps its own
    unit, or "" if it has none, as a contact's 0 and 1. `unit_assumed` marks a "°C" that the file did not state.
    """

    name: str
    unit: str
    values: Floats
    column: int  # from 1, as the user counts them in the file
    aliases: tuple[str, ...] = ()  # other spellings of the name, such as the header without its unit
    unit_assumed: bool = False
    ohms: Floats | None = None  # the resistances behind a platinum thermometer's temperatures
    nominal: bool = False  # The temperatures are only a guide, for want of the thermometer's coefficients.
    housekeeping: bool = False  # about the logger itself, such as its battery, and not what it measures


@dataclass(frozen=True)
class Edge:
    """A contact's change, timed by the logger apart from its scans."""

    contact: str
    seconds: float
    closed: bool
    bound_s: float  # the true instant is within this of `seconds`
    source: str  # what stamped it: "pio", "mcpwm", "irq"


@dataclass(frozen=True)
class Gap:
    """A stretch in which the logger is known to have lost scans."""

    start_s: float
    end_s: float


@dataclass(frozen=True, eq=False)
class Series:
    """Readings of several channels on one time axis.

    `seconds` counts from `origin` and never decreases. `origin` is the time as the file wrote it, with a zone
    only if the file gave one, and None if the file has elapsed times alone.
    """

    source: Path
    origin: datetime | None
    seconds: Floats
    channels: tuple[Channel, ...]
    warnings: tuple[Text, ...] = ()
    clock_faults: tuple[Text, ...] = ()  # a clock that stopped, stepped back or is implausible
    edges: tuple[Edge, ...] = ()
    contacts: dict[str, bool] = field(default_factory=dict)  # each timed contact: closed before its first edge?
    gaps: tuple[Gap, ...] = ()
    simulated: bool = False
    logger: str | None = None  # the board's identifier, for a recording of ours
    events: tuple[float, ...] = ()  # the seconds of an export's rows that note an event and hold no reading
    sheet: str = ""  # the one that was read, of a workbook

    @property
    def measured(self) -> list[Channel]:
        """The channels that are not housekeeping."""
        return [channel for channel in self.channels if not channel.housekeeping]

    @cached_property
    def digest(self) -> bytes:
        """Of its times and readings: the same for a copy of the file."""
        summed = hashlib.sha256(str(self.origin).encode())
        for column in (self.seconds, *(channel.values for channel in self.channels)):
            summed.update(column.tobytes())
        return summed.digest()

    def without_repeats(self) -> "Series":
        """Without each row that is the row before over again, time and all, as where two exports were joined."""
        rows = np.flatnonzero(np.diff(self.seconds) == 0) + 1
        for values in (channel.values for channel in self.channels):
            rows = rows[np.isclose(values[rows], values[rows - 1], rtol=0, atol=0, equal_nan=True)]
        if not len(rows):
            return self
        channels = tuple(
            replace(
                each,
                values=np.delete(each.values, rows),
                ohms=None if each.ohms is None else np.delete(each.ohms, rows),
            )
            for each in self.channels
        )
        return replace(self, seconds=np.delete(self.seconds, rows), channels=channels)

    def channel(self, key: str | int) -> Channel:
        """The channel with this header (with or without its unit) or column number."""
        if isinstance(key, int):
            found = [channel for channel in self.channels if channel.column == key]
        else:
            found = [channel for channel in self.channels if channel.name == key.strip()]
            found = found or [channel for channel in self.channels if key.strip() in channel.aliases]
        if len(found) == 1:
            return found[0]
        if found:
            columns = listing([str(channel.column) for channel in found])
            raise InputError(say("series.ambiguous-channel", file=self.source.name, key=key, columns=columns))
        names = [channel.name for channel in self.channels]
        near = difflib.get_close_matches(str(key), names, n=8, cutoff=0)
        choices = listing([name for name in names if name in near] or ["—"])
        raise InputError(say("series.no-channel", file=self.source.name, key=key, choices=choices))

    def offset(self, moment: datetime | float) -> float:
        """Seconds from the origin, to a clock time or to so many seconds after the first record.

        Unless a clock time and the origin both have a zone, they are compared as clock readings.
        """
        if not isinstance(moment, datetime):
            return float(self.seconds[0]) + moment
        if self.origin is None:
            raise InputError(say("series.no-clock", file=self.source.name))
        if moment.tzinfo is None or self.origin.tzinfo is None:
            return (moment.replace(tzinfo=None) - self.origin.replace(tzinfo=None)).total_seconds()
        return (moment - self.origin).total_seconds()

    def moment(self, seconds: float) -> datetime | None:
        """The clock time at `seconds`, if the file has a clock."""
        return None if self.origin is None else self.origin + timedelta(seconds=float(seconds))
