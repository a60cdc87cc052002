"""Readings as .csv and .xlsx: a header, then a row for each time. Our own reader gives the same series back."""

import csv
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from thermocal.errors import InputError
from thermocal.files import replacing
from thermocal.recordings.exports import units
from thermocal.recordings.series import Channel, Floats, Series
from thermocal.recordings.summary import Summary
from thermocal.wording import Language, Text, say

EXCEL_ROWS = 1_048_576
SUFFIXES = (".csv", ".xlsx")

_BLOCK_ROWS = 4096
_RECORDING_PLACES, _OHM_PLACES = 5, 6  # 10 µK and 1 µΩ: finer than the converter's step
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_EXCEL_EPOCH = datetime(1899, 12, 30)


def write(path: Path, summary: Summary, pieces: Iterable[Series], language: Language) -> None:
    """Write the `pieces` that gave `summary`, in the format that the path's suffix names."""
    is_workbook = path.suffix.lower() == ".xlsx"
    if is_workbook and summary.rows >= EXCEL_ROWS:
        raise InputError(say("inspect.too-many-rows", file=path.name, rows=summary.rows, most=EXCEL_ROWS - 1))
    with replacing(path) as scratch:
        (_workbook if is_workbook else _csv)(scratch, summary, _blocks(summary, pieces), language)


def _blocks(summary: Summary, pieces: Iterable[Series]) -> Iterator[tuple[Floats, Floats]]:
    """Times, and a row of readings for each: the channels, then the state of each timed contact."""
    contacts = []
    for name, closed in summary.first.contacts.items():
        edges = [edge for edge in summary.edges if edge.contact == name]
        contacts.append(([edge.seconds for edge in edges], np.array([closed, *(edge.closed for edge in edges)], float)))
    for series in pieces:
        for start in range(0, len(series.seconds), _BLOCK_ROWS):
            rows = slice(start, start + _BLOCK_ROWS)
            seconds = series.seconds[rows]
            columns = [_readings(channel, rows, recorded=bool(series.logger)) for channel in series.channels]
            columns += [states[np.searchsorted(changes, seconds, side="right")] for changes, states in contacts]
            yield seconds, np.column_stack(columns)


def _readings(channel: Channel, rows: slice, *, recorded: bool) -> Floats:
    """Nominal temperatures would pass for measured ones in the next program, so the resistances are written."""
    if channel.nominal and channel.ohms is not None:
        return channel.ohms[rows].round(_OHM_PLACES)
    return channel.values[rows].round(_RECORDING_PLACES) + 0.0 if recorded else channel.values[rows]


def _headers(summary: Summary, language: Language) -> list[str]:
    series = summary.first
    time = say("inspect.time" if series.origin else "inspect.elapsed")[language]
    if series.origin and (zone := f"{series.origin:%z}"):  # Excel takes a time with a zone for text.
        time += f" (UTC{zone[:3]}:{zone[3:5]})"
    if series.simulated:
        time += f" [{say('inspect.simulated')[language]}]"
    headers = [_header(channel, renamed=series.logger is None) for channel in series.channels]
    counts = Counter(headers)
    headers = [
        header if counts[header] == 1 else f"{channel.column}: {header}"
        for header, channel in zip(headers, series.channels, strict=True)
    ]
    return [time, *headers, *series.contacts]


def _header(channel: Channel, *, renamed: bool) -> str:
    """The name with the unit that the readings now have. A unit that was only assumed is not passed on as a fact."""
    if channel.nominal:
        return f"{channel.name} (Ω)"
    if not channel.unit or channel.unit_assumed:
        return channel.name
    name, unit = units.split(channel.name)
    if not (renamed and unit and name and name in channel.aliases):
        name = channel.name
    return f"{name} ({'kPa abs' if channel.unit == 'kPa' else channel.unit})"


def _csv(path: Path, summary: Summary, blocks: Iterable[tuple[Floats, Floats]], language: Language) -> None:
    # Without the byte-order mark, Excel reads the file in the system's code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        headers = _headers(summary, language)
        csv.writer(file).writerow(f"'{text}" if text.startswith(_FORMULA_STARTS) else text for text in headers)
        template = "%s" + ",%.12g" * (len(headers) - 1) + "\r\n"
        for seconds, values in blocks:
            rows = zip(_spelled(summary, seconds), values.tolist(), strict=True)
            file.write("".join(template % (time, *row) for time, row in rows).replace("nan", ""))


def _spelled(summary: Summary, seconds: Floats) -> list[str]:
    if (origin := summary.first.origin) is None:
        return [f"{each:.12g}" for each in seconds.tolist()]
    milliseconds = (seconds * 1000 + origin.microsecond / 1000).round().astype("timedelta64[ms]")
    moments = np.datetime64(origin.replace(tzinfo=None, microsecond=0)) + milliseconds
    spelled = np.datetime_as_string(moments, "s" if summary.whole_seconds else "ms")
    return [each.replace("T", " ") for each in spelled.tolist()]


def _workbook(path: Path, summary: Summary, blocks: Iterable[tuple[Floats, Floats]], language: Language) -> None:
    import tempfile

    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        book = xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        _readings_sheet(book, summary, blocks, language)
        sheet = book.add_worksheet(say("inspect.notes-sheet")[language])
        sheet.set_column(0, 0, 120, book.add_format({"text_wrap": True}))
        for row, note in enumerate(_notes(summary)):
            sheet.write_string(row, 0, note[language])
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from error


def _readings_sheet(book: Any, summary: Summary, blocks: Iterable[tuple[Floats, Floats]], language: Language) -> None:
    sheet, origin = book.add_worksheet(say("inspect.readings-sheet")[language]), summary.first.origin
    bold = book.add_format({"bold": True, "align": "right"})
    for column, header in enumerate(_headers(summary, language)):
        width = max(len(header.encode("gb18030", "replace")) + 2, 11 if column else 24)
        sheet.set_column(column, column, min(width, 50))
        sheet.write_string(0, column, header, bold)
    sheet.freeze_panes(1, 1)
    fraction = "" if summary.whole_seconds else ".000"
    time_format = book.add_format({"num_format": f"yyyy-mm-dd hh:mm:ss{fraction}" if origin else "General"})
    row = 0
    for seconds, values in blocks:
        times = ((origin.replace(tzinfo=None) - _EXCEL_EPOCH).total_seconds() + seconds) / 86400 if origin else seconds
        for time, readings in zip(times.tolist(), values.tolist(), strict=True):
            sheet.write_number(row := row + 1, 0, time, time_format)
            for column, value in enumerate(readings, 1):
                if value == value:  # not NaN
                    sheet.write_number(row, column, value)


def _notes(summary: Summary) -> Iterator[Text]:
    series = summary.first
    yield say("inspect.source", file=series.source.name)
    if series.simulated:
        yield say("inspect.simulated")
    yield from summary.warnings
    for edge in summary.edges:
        key = "inspect.edge-closed" if edge.closed else "inspect.edge-opened"
        yield say(key, contact=edge.contact, time=series.moment(edge.seconds), bound=f"{1e6 * edge.bound_s:.0f}")
