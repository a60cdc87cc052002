"""From the time columns to one axis that never runs backwards."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo

import numpy as np

from thermocal.recordings.exports import dates, units, words
from thermocal.recordings.exports.blocks import Indexes, Row
from thermocal.recordings.exports.body import Body
from thermocal.recordings.exports.calendar import EPOCH, Calendar
from thermocal.recordings.exports.cells import Cells
from thermocal.recordings.exports.clock import Clock, noted_interval_s
from thermocal.recordings.exports.dates import DAY_S
from thermocal.recordings.exports.header import Label
from thermocal.recordings.exports.remarks import Remarks, quoted, spans
from thermocal.recordings.exports.stamps import Stamps
from thermocal.recordings.series import Floats

_LONGEST_S = 100 * 366 * DAY_S
_LABVIEW_FROM_S = 3.3e9  # 2008 by LabVIEW's count from 1904, and 2074 by Unix's
_ZULU = timezone(timedelta(0), "Z")


@dataclass(frozen=True, eq=False)
class Times:
    """Each row's time, in the file's order."""

    origin: datetime | None
    seconds: Floats


class Timeline:
    def __init__(
        self, body: Body, clock: Clock, labels: Sequence[Label], first: Row, calendar: Calendar, remarks: Remarks
    ) -> None:
        self._body, self._clock, self._labels, self._first = body, clock, labels, first
        self._calendar, self._remarks = calendar, remarks
        self._title = words.plain(labels[clock.anchor].text)

    def read(self) -> Times:
        anchor, date = self._clock.anchor, self._clock.date
        if anchor not in self._body.stamps:
            return self._from_numbers(self._body.cells[anchor])
        stamps = self._body.stamps[anchor]
        if not stamps["has_time"].any() and re.search(r"\d:\d\d", unread := self._first.at(anchor + 1)):
            raise self._remarks.refusal("unknown-time", line=self._first.line, time=quoted(unread))
        days = self._days(anchor if stamps["has_date"].any() or date is None else date, stamps["seconds"])
        if np.isnan(days).all():
            return self._from_times_of_day(stamps["seconds"])
        return self._dated(days, stamps["seconds"], stamps)

    def _days(self, column: int, seconds: Floats) -> Floats:
        if column in self._body.stamps:
            stamps = self._body.stamps[column].copy()
            stamps["seconds"] = seconds  # A run through midnight tells the order of day and month.
            return self._calendar.days(stamps, self._first.at(column), self._body.lines)
        numbers = self._body.cells[column].numbers
        days = dates.compact(numbers)[0] if (numbers > 1e5).any() else dates.serials(numbers)[0]
        if (unknown := np.isnan(days) & ~self._body.cells[column].blank).any():
            raise self._remarks.refusal("no-such-date", line=self._body.lines[unknown][0], order="ymd")
        return days

    def _dated(self, days: Floats, seconds: Floats, stamps: Stamps | None = None) -> Times:
        """A row with no date has that of the row above, or the next day's if midnight has passed."""
        dated = np.isfinite(days)
        if not dated.any():
            raise self._remarks.refusal("no-time")
        if not dated.all():
            source = np.maximum.accumulate(np.where(dated, np.arange(len(days)), dated.argmax()))
            midnights = np.cumsum(np.diff(seconds, prepend=seconds[0]) < -DAY_S / 2)
            days = days[source] + midnights - midnights[source]
        zone = self._zone_in_header()
        if stamps is not None and (zoned := stamps["has_zone"]).any():
            minutes = stamps["zone_min"].astype(int)
            first = int(minutes[zoned][0])
            seconds = seconds - 60 * np.where(zoned, minutes - first, 0)
            zone = _ZULU if self._first.at(self._clock.anchor).endswith("Z") else timezone(timedelta(minutes=first))
        since_first_day_s = (days - days[0]) * DAY_S + seconds + self._fractions(seconds)
        return self._from(EPOCH.replace(tzinfo=zone), since_first_day_s, days[0])

    def _from(self, start: datetime, seconds: Floats, days: float = 0) -> Times:
        if abs(days) * DAY_S + np.abs(seconds).max() > 3 * _LONGEST_S:
            raise self._remarks.refusal("no-time")
        return Times(start + timedelta(days=float(days)), seconds)

    def _fractions(self, seconds: Floats) -> Floats | float:
        """Some recorders put the seconds, or their thousandths or millionths, in a column of their own."""
        column = self._clock.anchor + 1
        if column not in self._body.cells or (seconds % 1).any():
            return 0.0
        label = self._labels[column]
        unit = units.parse(label.unit) or units.parse(label.name) or units.split(label.name)[1]
        if not unit or unit.base != "s" or unit.scale > 1:
            return 0.0
        fractions = self._body.cells[column].numbers * unit.scale
        return fractions if ((fractions >= 0) & (fractions < (1 if (seconds % 60).any() else 60))).all() else 0.0

    def _zone_in_header(self) -> tzinfo | None:
        zone = re.search(r"[(\[](?:UTC|GMT)(?:([+-])(0?\d|1[0-4])(?::?([0-5]\d))?)?[)\]]", self._title)
        if zone is None:
            return None
        offset = timedelta(hours=int(zone[2] or 0), minutes=int(zone[3] or 0))
        return timezone(-offset if zone[1] == "-" else offset)

    def _from_times_of_day(self, written: Floats) -> Times:
        seconds = written
        example = self._first.at(self._clock.anchor)
        period_s = 3600 if re.fullmatch(r"\d\d?:\d\d[.,]\d+", example) else DAY_S
        if re.fullmatch(r"\d+:\d\d", example) and re.search(r"(?<!:)(mm|min):s|分:秒", self._title.lower()):
            seconds, period_s = seconds / 60, 3600
        elif re.fullmatch(r"\d+:\d\d", example) and not seconds[0] and not re.search("h:m|时:分", self._title.lower()):
            self._remarks.warn("hours-assumed", time=example)
        if seconds.max() <= period_s:
            seconds = np.unwrap(seconds, period=period_s) if _crosses(seconds, period_s) else seconds
        start = self._calendar.start(with_time=True)
        if words.ELAPSED.within(self._title) or (not seconds.min() and period_s == DAY_S and start):
            return self._elapsed(seconds)
        if period_s == DAY_S and (start := start or self._calendar.start(with_time=False)):
            midnight = start.replace(hour=0, minute=0, second=0, microsecond=0)
            if seconds.min() + DAY_S / 2 < (start - midnight).total_seconds():  # The heading is from before midnight.
                midnight += timedelta(days=1)
            self._remarks.warn("date-from-notes", date=midnight.date())
            days = self._calendar.days_between(self._body.lines, (midnight - EPOCH).days)
            return self._dated(days, written) if np.isfinite(days[1:]).any() else self._from(midnight, seconds)
        if seconds.min():
            self._remarks.warn("no-date", time=quoted(example))
        return Times(None, seconds - seconds.min())

    def _from_numbers(self, cells: Cells) -> Times:
        numbers, label = cells.numbers, self._labels[self._clock.anchor]
        unit = units.parse(label.unit) or units.split(label.name)[1] or units.parse(label.name)
        unit = unit or next(map(units.parse, cells.words[1:]), None)
        unit_s = unit.scale if unit and unit.base == "s" else None
        if not (np.abs(numbers) < 1e15).all():
            raise self._remarks.refusal("no-time")
        if words.ROW_NUMBER.are(label.name):
            return self._counted(numbers)
        if self._clock.date is not None and unit_s is None and (seconds := self._of_day(numbers)) is not None:
            return self._dated(self._days(self._clock.date, seconds), seconds)
        if dates.are_serials(numbers, may_be_elapsed=unit_s is not None or words.ELAPSED.within(self._title)):
            self._remarks.warn("excel-serials", number=quoted(self._first.at(self._clock.anchor)))
            return self._dated(*dates.serials(numbers))
        if np.isfinite((compact := dates.compact(numbers))[0]).all():
            return self._dated(*compact)
        if (seconds := dates.unix_seconds(numbers)) is not None:
            is_labview = seconds.min() > _LABVIEW_FROM_S
            self._remarks.warn("labview-time" if is_labview else "unix-time")
            return self._from(EPOCH.replace(year=1904 if is_labview else 1970, tzinfo=UTC), seconds)
        if unit_s is None and (not words.TIME.within(self._title) or words.DATE.are(label.name)):
            raise self._remarks.refusal("no-time")
        if unit_s is None:
            self._remarks.warn("seconds-assumed", name=quoted(label.name))
        scales = [each.scale if each and each.base == "s" else unit_s or 1 for each in map(units.parse, cells.words)]
        return self._elapsed(numbers * np.array(scales)[cells.codes])

    def _of_day(self, numbers: Floats) -> Floats | None:
        """Seconds since midnight from numbers beside a date, which may also be 0930 or 9.30."""
        seconds, example = dates.of_day(numbers), self._first.at(self._clock.anchor)
        is_clock = numbers[0] and re.fullmatch(r"\d{3,4}|\d\d?\.\d\d", example)
        if seconds is None and is_clock and not words.ELAPSED.within(self._title):
            seconds = dates.of_day((numbers * (10_000 if "." in example else 100)).round())
            if seconds is not None:
                self._remarks.warn("clock-assumed", time=example)
        return seconds

    def _counted(self, numbers: Floats) -> Times:
        interval_s = noted_interval_s(self._body.notes)
        if not interval_s:
            raise self._remarks.refusal("no-time")
        self._remarks.warn("interval-from-notes", seconds=f"{interval_s:g}")
        return self._elapsed((numbers - min(numbers.min(), 1)) * interval_s)

    def _elapsed(self, seconds: Floats) -> Times:
        if np.abs(seconds).max() > _LONGEST_S:
            raise self._remarks.refusal("no-time")
        if start := self._calendar.start(with_time=True):
            self._remarks.warn("start-from-notes", start=start)
        return Times(start, seconds)


def _crosses(seconds: Floats, period_s: float) -> bool:
    """Whether the times wrap round, and do not merely pause for more than half a day."""
    steps = np.diff(seconds)
    return bool((steps > 0).any() and (steps < 0).any()) or len(steps) == 1


def in_order(seconds: Floats, lines: Indexes, remarks: Remarks) -> Indexes | slice:
    """The rows by their times. Each keeps the time that the file gave it."""
    steps = np.diff(seconds)
    rows: Indexes | slice = slice(None)
    if (steps < 0).sum() > (steps > 0).sum():
        remarks.warn("newest-first")
        rows = slice(None, None, -1)
        steps = np.diff(seconds[rows])
    if (back := steps < 0).any():
        remarks.fault_clock("steps-back", lines=spans(lines[rows][1:][back].tolist()), seconds=f"{-steps.min():.10g}")
        rows = np.arange(len(seconds))[rows][np.argsort(seconds[rows], kind="stable")]
    if (same := np.diff(seconds[rows]) == 0).any():
        remarks.warn("same-time", count=int(same.sum()), lines=spans(lines[rows][1:][same].tolist()))
    return rows
