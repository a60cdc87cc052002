"""Dates and times as text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from thermocal.recordings.exports.blocks import ZEROS, Indexes, Strip
from thermocal.recordings.exports.words import plain

# A date is `year`, `month`, `day`; or, where the text does not tell which is which, `first`, `second`, `third`.
STAMP = np.dtype(
    [(name, "i2") for name in ("year", "month", "day", "first", "second", "third", "zone_min")]
    + [("seconds", "f8"), ("has_date", "?"), ("has_time", "?"), ("has_zone", "?")]
)
Stamps = NDArray[np.void]
NO_YEAR = -1

_LONGEST = 64
_MONTHS = (
    "jan|jän|ene feb|fév|fev mar|mär|mrz apr|avr|abr may|mai jun|juin "
    "jul|juil aug|aoû|ago sep|set oct|okt|out nov dec|dez|déc|dic"
)
_HALF = r"[ap]\.? ?m\b\.?|[上下中]午|午[前後]|凌晨|早上|晚上|오[전후]|(?<=0)[ap]\b"
# An offset of hours alone must touch the time or "UTC": after a space, -14 is a reading.
_OFFSET = r"(?: ?(?=[+-]00:?00)|(?<=[0CT]))(?P<sign>[+-])(?P<zone_h>00?)(?::?(?P<zone_m>00))?(?![0/.-])"
_ZONE = rf"(?: ?(?P<utc>Z|UTC|GMT))?(?:{_OFFSET})?(?: ?[A-Z]{{1,3}}T\b)?"
_END = rf"(?: ?(?P<half>{_HALF}))?{_ZONE}"
_TIMES = (
    r"(?<![0:.])(?P<minute>00?):(?P<second>00)[.,](?P<fraction>0{1,3})$",
    rf"(?P<early>{_HALF})? ?(?<![0:])(?P<hour>0{{1,4}})[:时時点](?P<minute>00?)"
    rf"(?:[:分'](?P<second>00?)(?:(?:[.,]|:(?=000))(?P<fraction>0{{1,9}})0*)?秒?|分)?(?![0:]){_END}",
    r"(?<!\S)(?P<hour>0{1,4}) ?(?:h|小时) ?(?P<minute>00?)(?: ?(?:min|m|分钟?)(?: ?(?P<second>00?) ?[s秒])?)?$",
    r"^(?P<minute>00?) ?(?:min|m|分钟?) ?(?P<second>00?) ?[s秒]$",
    rf"(?<=00[ T_])(?P<hour>00?)([.-])(?P<minute>00)\2(?P<second>00)(?:[.,](?P<fraction>0{{1,9}}))?{_END}$",
    rf"(?<=00[T_ ])(?P<hour>00)(?P<minute>00)(?P<second>00)(?:\.(?P<fraction>0{{1,9}}))?{_ZONE}$",
)
_WEEKDAY = r"\([月火水木金土日]\)|\(?(?:\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b\.?|(?:星期|周)[一二三四五六日天])\)?"
_NAME = r"(?P<name>[^\W\d_]{3,9})\.?"
_DATES = (
    r"(?P<year>0000) ?[-/.年] ?(?P<month>00?) ?[-/.月] ?(?P<day>00?) ?[日号.]?",
    r"'(?P<year>00)[-/.](?P<month>00?)[-/.](?P<day>00?)",
    r"(?:(?P<year>00)年)?(?P<month>00?)月(?P<day>00?)[日号]",
    r"(?P<first>00?)([-/.]) ?(?P<second>00?)\2 ?(?P<third>0000|00)\.?",
    rf"(?P<day>00?)[-/. ]*{_NAME}[-/, ]*(?P<year>0000|00)",
    rf"{_NAME}[-/ ]*(?P<day>00?)(?:st|nd|rd|th)?[-/, ]+(?P<year>0000|00)",
    rf"(?P<year>0000)[-/ ]{_NAME}[-/ ](?P<day>00?)",
)
_ONLY_BESIDE_A_TIME = (
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
    r"(?P<first>00?)[-/](?P<second>00?)",
    r"(?P<days>0{1,3}) ?(?:d|days?|天|\.)",
)


@dataclass(frozen=True)
class Shape:
    """Where each field stands in text of this shape. Either may be empty."""

    date: dict[str, slice]
    time: dict[str, slice]

    @property
    def has_date(self) -> bool:
        return bool(self.date) and "days" not in self.date


@lru_cache(maxsize=4096)
def shape_of(zeroed: str) -> Shape | None:
    """The shape of a plain cell whose digits are all 0, or None if it is no date or time."""
    if len(zeroed) > _LONGEST or zeroed.count("0") < 2:
        return None
    rest = re.sub(_WEEKDAY, lambda day: " " * len(day[0]), zeroed, flags=re.IGNORECASE)
    time = next(filter(None, (re.search(pattern, rest, re.IGNORECASE) for pattern in _TIMES)), None)
    if time:
        rest = rest[: time.start()] + " " * len(time[0]) + rest[time.end() :]
        if not rest.strip(" '[]"):
            return Shape({}, _fields(time)) if not time.groupdict().get("sign") else None
    for pattern in _DATES + (_ONLY_BESIDE_A_TIME if time else ()):
        date = re.fullmatch(rf"[ ,'\[]*?{pattern}[ ,T_@\]-]*", rest)
        if date and ("name" not in date.groupdict() or _month(date["name"])):
            return Shape(_fields(date), _fields(time) if time else {})
    return None


def parse(cells: Strip | Sequence[str]) -> Stamps:
    """A stamp for each cell. One that is no date or time, or has no such hour, has neither."""
    strip = cells if isinstance(cells, Strip) else Strip.of(cells)
    stamps = np.zeros(len(strip), STAMP)
    for written, rows in strip.shapes():
        zeroed = plain(written).translate(ZEROS)
        if not (shape := shape_of(zeroed)):
            continue
        if zeroed.count("0") != written.count("0"):  # full-width digits
            stamps[rows] = parse([plain(cell) for cell in strip.texts(rows)])
        else:
            stamps[rows] = _read(shape, zeroed, _Digits(strip, rows, written, zeroed))
    return stamps


class _Digits:
    """The numbers in cells of one shape, by their places in its plain spelling."""

    def __init__(self, strip: Strip, rows: Indexes, written: str, zeroed: str) -> None:
        self.count = len(rows)
        self._strip, self._rows = strip, rows
        offsets = (zero.start() for zero in re.finditer(b"0", written.encode()))
        self._offsets = dict(zip((zero.start() for zero in re.finditer("0", zeroed)), offsets, strict=True))

    def __getitem__(self, place: slice | None) -> NDArray[np.int64]:
        offsets = [self._offsets[n] for n in range(place.start, place.stop)] if place else []
        return self._strip.number(self._rows, offsets)


def _fields(match: re.Match[str]) -> dict[str, slice]:
    return {name: slice(*match.span(name)) for name, text in match.groupdict().items() if text}


def _month(name: str) -> int:
    return next((n for n, start in enumerate(_MONTHS.split(), 1) if re.match(start, name.lower())), 0)


def _read(shape: Shape, zeroed: str, digits: _Digits) -> Stamps:
    stamps = np.zeros(digits.count, STAMP)
    stamps["year"] = stamps["third"] = NO_YEAR
    for name in shape.date.keys() - {"name", "days"}:
        stamps[name] = digits[shape.date[name]]
    if "name" in shape.date:
        stamps["month"] = _month(zeroed[shape.date["name"]])
    year = np.maximum(stamps["year"], stamps["third"])
    # 1899 and 1900 are what Excel and databases put before a time that has no date.
    stamps["has_date"] = shape.has_date & (year != 1899) & (year != 1900)
    if shape.time:
        seconds = _seconds(shape.time, zeroed, digits) + 86400 * digits[shape.date.get("days")]
        stamps["has_time"] = np.isfinite(seconds) & ~(stamps["has_date"] & (seconds > 86400))
        stamps["has_date"] &= stamps["has_time"]
        stamps["seconds"] = np.nan_to_num(seconds)
        zone_min = 60 * digits[shape.time.get("zone_h")] + digits[shape.time.get("zone_m")]
        stamps["zone_min"] = -zone_min if zeroed[shape.time.get("sign", slice(0))] == "-" else zone_min
        stamps["has_zone"] = ("sign" in shape.time or "utc" in shape.time) & (zone_min <= 14 * 60)
    return stamps


def _seconds(time: dict[str, slice], zeroed: str, digits: _Digits) -> NDArray[np.float64]:
    hour, minute, second, fraction = (digits[time.get(n)] for n in ("hour", "minute", "second", "fraction"))
    half = zeroed[time.get("half") or time.get("early") or slice(0)].lower()
    if half == "中午":  # from 11 to 1
        hour = np.where(hour < 10, hour + 12, hour)
    elif half:
        afternoon = half.startswith(("p", "下", "午後", "晚", "오후"))
        hour = np.where(hour > 12, hour, hour % 12 + 12 * afternoon)
    places = len(zeroed[time.get("fraction", slice(0))])
    return np.where((minute < 60) & (second <= 60), 3600 * hour + 60 * minute + second + fraction / 10**places, np.nan)
