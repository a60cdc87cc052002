"""From dates and times, written out or as plain numbers, to days since 1970: NaN where there is no such date.

03/04/26 may be three different days. The order is never merely guessed.
"""

import re
from collections.abc import Sequence

import numpy as np

from thermocal.recordings.exports.remarks import Remarks
from thermocal.recordings.exports.stamps import NO_YEAR, Stamps, parse
from thermocal.recordings.series import Floats

DAY_S = 86400
_ORDERS = ("dmy", "mdy", "ymd")
_PATTERNS = {"ymd": r"y{2,4}\W?mm?\W?dd?|年\W?月\W?日", "dmy": r"(dd?|tt)\W(mm?)\W[yja]{2}", "mdy": r"mm?\Wdd?\Wyy"}
_A_JUMP_DAYS = 27  # The next day, read in the wrong order, is a month or a year away.
_SERIAL_OF_1970 = 25569
_EARLIEST_DAY, _LATEST_DAY = 7305, 47482  # 1990 and 2100


def days(stamps: Stamps, order: str, year: int = NO_YEAR) -> Floats:
    """Days since 1970, with NaN where there is no such date. `year` is for dates that have none."""
    is_open = stamps["first"] + stamps["second"] > 0
    has_year = stamps["third"] != NO_YEAR
    places = dict(zip(order, ("first", "second", "third"), strict=True))
    short = dict(zip(order.replace("y", "") + "y", ("first", "second", "third"), strict=True))
    y, m, d = (
        np.where(is_open, np.where(has_year, stamps[places[name[0]]], stamps[short[name[0]]]), stamps[name]).astype(int)
        for name in ("year", "month", "day")
    )
    y = np.where(y == NO_YEAR, year, np.where(y < 70, y + 2000, np.where(y < 100, y + 1900, y)))
    months = ((y - 1970) * 12 + m - 1).astype("datetime64[M]")
    dates = months.astype("datetime64[D]") + (d - 1)
    exists = (m >= 1) & (m <= 12) & (dates.astype("datetime64[M]") == months) & (y > 1900) & (y < 2200)
    return np.where(stamps["has_date"] & exists, dates.astype(float), np.nan)


def order_of(stamps: Stamps, noted: Sequence[Stamps], written: str, context: str, year: int, remarks: Remarks) -> str:
    """The order of day, month and year, by the rows, their header and the dates `noted` round the table.

    `written` is one of the dates as the file has it, and `context` is the text of the header and the lines above it.
    """
    readings = {order: days(stamps, order, year) for order in _ORDERS}
    if all(np.isnan(each[stamps["has_date"]]).any() for each in readings.values()):
        return min(_ORDERS, key=lambda order: np.isnan(readings[order]).sum())  # The caller names the bad date.
    possible = [order for order in _ORDERS if not np.isnan(readings[order][stamps["has_date"]]).any()]
    for evidence in (
        [order for order in possible if re.search(_PATTERNS[order], context, re.IGNORECASE)],
        [order for order in possible if not any(_is_impossible(each, order, year) for each in noted)],
        [order for order in possible if any(_is_near(each, readings[order], year) for each in noted)],
        [order for order in possible if _runs_through_midnight(readings[order], stamps["seconds"])],
    ):
        possible = [order for order in possible if order in evidence] or possible
    if not _agree([readings[order] for order in possible]):
        possible = [order for order in possible if order in _customary(written, context)] or possible
        if not _agree([readings[order] for order in possible]):
            options = " / ".join(f"--date-order {order}" for order in possible)
            raise remarks.refusal("date-order", date=written, options=options)
        first = np.datetime64(int(readings[possible[0]][stamps["has_date"]][0]), "D")
        remarks.warn("date-order-assumed", date=written, taken=first)
    return possible[0]


def _agree(readings: list[Floats]) -> bool:
    return all(np.array_equal(each, readings[0], equal_nan=True) for each in readings)


def _is_impossible(noted: Stamps, order: str, year: int) -> bool:
    """Whether a date near the table cannot be in this order."""
    return bool(noted["first"][0] and np.isnan(days(noted, order, year)[0]))


def _is_near(noted: Stamps, readings: Floats, year: int) -> bool:
    """Whether a date that can be read in only one way falls on the rows' own days."""
    ways = {day for order in _ORDERS if np.isfinite(day := days(noted, order, year)[0])}
    return len(ways) == 1 and bool(np.nanmin(readings) <= ways.pop() <= np.nanmax(readings))


def _runs_through_midnight(readings: Floats, seconds: Floats) -> bool:
    dated = np.isfinite(readings)
    changes = np.diff(readings[dated]) != 0
    steps = np.abs(np.diff(readings[dated] + seconds[dated] / DAY_S))[changes]
    return bool(len(steps) and steps.min() < 0.9 and steps.max() < _A_JUMP_DAYS)


def _customary(written: str, context: str) -> tuple[str, ...]:
    """Dots go with day first; Chinese and Japanese put a short year first, and the others last."""
    if re.search(r"(?<!\d)\d\d\W\d\d?\W\d\d?(?![\d:])", written) and re.search("[\u3040-\u9fff]", context):
        return ("ymd",) if "-" in written else _ORDERS
    if re.search(r"\d\. ?\d\d?\. ?\d", written):
        return ("dmy",)
    return ("dmy", "mdy") if "/" in written else _ORDERS


def are_serials(numbers: Floats, *, may_be_elapsed: bool) -> bool:
    """Whether these are Excel's days, and not seconds since the start that happen to be some 45,000."""
    if np.isnan(serials(numbers)[0]).any():
        return False
    step = np.median(np.abs(np.diff(numbers))) if len(numbers) > 1 else 0
    return bool(step < 0.01 if may_be_elapsed else step <= 1)


def serials(numbers: Floats) -> tuple[Floats, Floats]:
    """Days and seconds from Excel's serial numbers."""
    since_1970 = numbers - _SERIAL_OF_1970
    numbers = np.where((since_1970 >= _EARLIEST_DAY) & (since_1970 < _LATEST_DAY), numbers, np.nan)
    return np.floor(numbers) - _SERIAL_OF_1970, _seconds(numbers)


def of_day(numbers: Floats) -> Floats | None:
    """Seconds since midnight from fractions of a day or from 093000, if the numbers are either."""
    if ((numbers >= 0) & (numbers < 1)).all():
        return _seconds(numbers)
    hours, minutes, seconds = numbers // 10000, numbers // 100 % 100, numbers % 100
    is_clock = (hours >= 0) & (hours < 24) & (minutes < 60) & (seconds < 60)
    return 3600 * hours + 60 * minutes + seconds if is_clock.all() and numbers.max() > 2400 else None


def compact(numbers: Floats) -> tuple[Floats, Floats]:
    """Days and seconds from 20260318, 202603180930 or 20260318093000."""
    if not (numbers > 1.9e7).any():
        return numbers * np.nan, numbers
    digits = [f"{number:.0f}" for number in numbers]
    parsed = parse([f"{each[:8]}T{each[8:]:0<6}" if len(each) in (8, 12, 14) else "" for each in digits])
    return days(parsed, "ymd"), parsed["seconds"]


def unix_seconds(numbers: Floats) -> Floats | None:
    """Seconds since 1970, if the numbers are those or milliseconds."""
    for seconds in (numbers, numbers / 1000):
        if seconds.min() >= _EARLIEST_DAY * DAY_S and seconds.max() < _LATEST_DAY * DAY_S:
            return seconds
    return None


def _seconds(days: Floats) -> Floats:
    """A number of days that was cut to a few decimals is a little off its second."""
    seconds = days % 1 * DAY_S
    places = next((n for n in range(5, 10) if np.allclose(days, days.round(n), rtol=0, atol=2e-11)), 10)
    is_whole = np.abs(seconds - seconds.round()).max() <= max(DAY_S / 10**places, 1e-3)
    return seconds.round(0 if is_whole else 3)
