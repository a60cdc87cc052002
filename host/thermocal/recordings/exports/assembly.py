"""From a sheet with a table to a series."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np

from thermocal.recordings.exports import columns as table_columns
from thermocal.recordings.exports import limits, words
from thermocal.recordings.exports.blocks import Mask, Row
from thermocal.recordings.exports.body import Body, read_body
from thermocal.recordings.exports.calendar import Calendar
from thermocal.recordings.exports.cells import Kind, is_fault
from thermocal.recordings.exports.channels import Interpreter
from thermocal.recordings.exports.clock import Clock
from thermocal.recordings.exports.columns import Column, Readings
from thermocal.recordings.exports.finder import Sheet, Table
from thermocal.recordings.exports.header import Header, Label, read_header
from thermocal.recordings.exports.remarks import Remarks, some, spans
from thermocal.recordings.exports.stamps import Stamps
from thermocal.recordings.exports.timeline import Timeline, in_order
from thermocal.recordings.series import Floats, ReadOptions, Series


def assemble(path: Path, sheet: Sheet, elsewhere: list[Row], options: ReadOptions, remarks: Remarks) -> Series:
    """`elsewhere` has the rows of a workbook's sheets without a table, which may give the unit or the date."""
    table = sheet.table
    assert table
    header = read_header(sheet.sample, table)
    _check_header(sheet.sample, table, header, remarks)
    clock = Clock.of(sheet.sample, table, header.labels)
    body = read_body(sheet, table, header, clock, remarks)
    if not len(body.lines):
        raise remarks.refusal("no-table")
    body = replace(body, notes=body.notes + [Row(0, row.cells) for row in elsewhere])
    calendar = Calendar(body.notes, " ".join(label.text for label in header.labels), options.date_order, remarks)
    times = Timeline(body, clock, header.labels, sheet.sample[table.data[0]], calendar, remarks).read()
    readings, events_s = _readings(body, clock, header.labels, times.seconds, remarks)
    readings = readings.take(in_order(readings.seconds, readings.lines, remarks))
    interpreter = Interpreter(body.notes, options.unit, readings.lines, remarks)
    channels = tuple(map(interpreter.channel, readings.columns))
    if sum(bool(channel.unit) for channel in channels) > limits.CHANNELS:
        raise remarks.refusal("too-many-channels", most=limits.CHANNELS)
    zero_s = float(readings.seconds[0]) if times.origin else 0.0
    return Series(
        path,
        times.origin and times.origin + timedelta(seconds=zero_s),
        (readings.seconds - zero_s).round(6),
        channels,
        remarks.warnings,
        tuple(remarks.clock_faults),
        simulated=_is_simulated(header.labels[clock.anchor].text, body.notes),
        events=tuple((events_s - zero_s).round(6).tolist()),
    )


def _is_simulated(time_header: str, notes: list[Row]) -> bool:
    """Our own mark: beside the time in an export, or alone in a row of a raw record. A simulated load is not meant."""
    alone = (row.cells[0] for row in notes if row.cells and not any(row.cells[1:]))
    return words.SIMULATED.within(time_header) or any(words.SIMULATED.are(text.split("  ")[0]) for text in alone)


def _check_header(sample: list[Row], table: Table, header: Header, remarks: Remarks) -> None:
    numeric = table.columns(Kind.NUMBER)
    others = (words.CONTACT, words.ROW_NUMBER, words.TIME)
    channels = [n for n in numeric if not any(each.within(header.labels[n].name) for each in others)]
    if len(channels) > limits.CHANNELS + 1 or len(header.labels) > limits.COLUMNS:  # One may number the rows.
        raise remarks.refusal("too-many-channels", most=limits.CHANNELS)
    unnamed = [n for n in numeric if n > table.anchor and not header.labels[n].text]
    if not header.places:
        remarks.warn("no-header")
        return
    is_short = bool(unnamed) and unnamed[-1] == numeric[-1]
    rows = [sample[n] for n in table.data]
    longer = rows if is_short else [row for row in rows if row.at(len(header.labels)).isdigit()]  # 22 among 22,5
    cells = (row.at(n) for row in rows for n in numeric if n > table.anchor)
    if (is_short or len(longer) > 1) and all(cell.lstrip("+-").isdigit() or not cell for cell in cells):
        raise remarks.refusal("split-decimals", line=longer[0].line)
    if is_short:
        remarks.warn("short-header", columns=some(str(n + 1) for n in unnamed))


def _readings(
    body: Body, clock: Clock, labels: Sequence[Label], seconds: Floats, remarks: Remarks
) -> tuple[Readings, Floats]:
    """The columns and rows that hold readings, and the times of the rows that note an event instead."""
    found = table_columns.of({n: cells for n, cells in body.cells.items() if n not in clock.columns}, labels)
    key = table_columns.key_of(found, seconds)
    found = table_columns.with_units([c for c in found if c is not key and _is_measured(c, clock.anchor, remarks)])
    columns = [each for each in found if table_columns.has_readings(each, found)]
    texts = [each for each in found if each not in columns and not each.cells.blank.all()]
    if (other := _other_clock(body, clock, columns, seconds)) is not None:
        remarks.warn("other-clock", column=other + 1, names=some(c.name for c in columns if c.number > other))
        columns = [each for each in columns if each.number <= other]
    _report_texts(texts, remarks)
    is_date, is_event = _without_readings(body, clock, columns, texts, remarks)
    if (left_out := is_date | is_event).all():
        raise remarks.refusal("no-table")
    readings = Readings(seconds, body.lines, [*columns, key] if key else columns)
    readings = readings.take(np.flatnonzero(~left_out)) if left_out.any() else readings
    return table_columns.spread(readings, remarks) if key else readings, seconds[is_event]


def _is_measured(column: Column, anchor: int, remarks: Remarks) -> bool:
    """Row numbers that are headed as such are all that is left out without a word."""
    by_header, by_values = table_columns.is_bookkeeping(column), table_columns.counts_rows(column, anchor)
    if by_header != by_values:
        remarks.warn_of(column.name, "bookkeeping" if by_header else "row-numbers")
    return not (by_header or by_values)


def _other_clock(body: Body, clock: Clock, readings: list[Column], seconds: Floats) -> int | None:
    """A later column of times that disagree with the first: a second table, set beside the first."""
    own = body.stamps.get(clock.anchor)
    for column, stamps in body.stamps.items():
        is_between = readings and clock.anchor < readings[0].number - 1 < column < readings[-1].number
        if own is not None and is_between and stamps["has_time"].any():
            apart = np.abs(stamps["seconds"] - own["seconds"])[stamps["has_time"]]
            if (dated := stamps["has_date"] & own["has_date"]).any() and _other_days(stamps[dated], own[dated]):
                return column
            if len(seconds) > 1 and np.median(apart) >= max(np.median(np.abs(np.diff(seconds))), 1):
                return column
    return None


def _other_days(stamps: Stamps, own: Stamps) -> bool:
    """Whether most of these dates differ, though spelled alike."""
    fields = ["year", "month", "day", "first", "second", "third"]
    is_alike = bool(stamps["first"][0]) == bool(own["first"][0])
    return is_alike and bool((stamps[fields] != own[fields]).mean() > 0.5)


def _report_texts(texts: list[Column], remarks: Remarks) -> None:
    for column in texts:
        remarks.warn_of(column.name, "text-column")
        if faults := [word for word in column.cells.texts[:50] if is_fault(word) and len(set(word)) > 1]:
            remarks.warn("faults-in-remarks", name=some([column.name]), marks=some(faults))


def _without_readings(
    body: Body, clock: Clock, columns: list[Column], texts: list[Column], remarks: Remarks
) -> tuple[Mask, Mask]:
    """The rows that only give the date for those below, and those that only note an event."""
    blank = np.ones(len(body.lines), bool)
    for column in columns:
        blank &= column.cells.blank
    is_date = blank & ~body.stamps[clock.anchor]["has_time"] if clock.anchor in body.stamps else blank & False
    is_event = blank & ~is_date & np.any([~column.cells.blank for column in texts], axis=0) if columns else blank
    if is_event.any():
        remarks.warn("events", count=int(is_event.sum()), lines=spans(body.lines[is_event].tolist()))
    return is_date, is_event
