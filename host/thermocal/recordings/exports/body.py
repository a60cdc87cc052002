"""Reading the table's rows, a block at a time, into columns. Every line that is left out is named in a warning."""

from collections import Counter
from dataclasses import dataclass
from itertools import chain

import numpy as np

from thermocal.recordings.exports import finder, words
from thermocal.recordings.exports.blocks import Block, Indexes, Mask, Row, in_blocks
from thermocal.recordings.exports.cells import READINGS, CellReader, Cells, Kind, decimal_sign, kind
from thermocal.recordings.exports.clock import Clock
from thermocal.recordings.exports.finder import Sheet, Table
from thermocal.recordings.exports.header import Header
from thermocal.recordings.exports.remarks import Remarks, quoted, spans
from thermocal.recordings.exports.stamps import Stamps

_MOST_NOTES = 200
_ROWS_JUDGED = 100


@dataclass(frozen=True, eq=False)
class Body:
    lines: Indexes
    stamps: dict[int, Stamps]  # the columns of written dates and times
    cells: dict[int, Cells]  # the others
    notes: list[Row]  # the lines round the table and between its rows


def read_body(sheet: Sheet, table: Table, header: Header, clock: Clock, remarks: Remarks) -> Body:
    start = max(header.places) + 1 if header.places else table.data[0]
    preamble = [row for n, row in enumerate(sheet.sample[:start]) if n not in header.places and row.text]
    if preamble:
        remarks.warn("preamble", lines=spans(row.line for row in preamble))
    reader = _Reader(sheet.sample, table, len(header.labels), clock)
    for block in chain(in_blocks(sheet.sample[start:]), sheet.rest):
        reader.add(block)
        if reader.other_table:
            break
    margins = [Row(sheet.sample[n].line, sheet.sample[n].cells[: clock.anchor + 1]) for n in header.places]
    body = reader.finish(preamble + margins)
    if reader.skipped:
        example = next((row for row in reader.notes if any(map(str.isdigit, row.text))), reader.notes[0])
        fields = {"lines": spans(reader.skipped), "line": example.line, "text": quoted(example.text)}
        remarks.warn("skipped", count=len(reader.skipped), **fields)
    if reader.other_table:
        remarks.warn("other-table", line=reader.other_table)
    for column, cells in reader.cells.items():
        for doubt, cell in cells.assumed.items():
            remarks.warn(doubt, column=column + 1, cell=cell)
    return body


class _Reader:
    def __init__(self, sample: list[Row], table: Table, width: int, clock: Clock) -> None:
        self.skipped: list[int] = []
        self.notes: list[Row] = []
        self.other_table: int | None = None  # the line at which one begins
        self._width, self._clock = width, clock
        self._row_labels = Counter(cell for n in table.data for cell in sample[n].cells[: clock.anchor])
        self._above = {finder.fingerprint(row) for row in sample[: table.data[0]]}
        self._readings = [column for column in table.readings if column not in clock.columns]
        self._lines: list[Indexes] = []
        self._stamps: dict[int, list[Stamps]] = {column: [] for column in clock.written}
        written = {column for each in clock.written.values() for column in each.columns}
        rows = [sample[n] for n in table.data[:: len(table.data) // _ROWS_JUDGED + 1]]
        signs = {n: decimal_sign(row.cells[n] for row in rows if n < len(row.cells)) for n in range(width)}
        usual = max(".,", key=list(signs.values()).count) if any(signs.values()) else None
        self.cells = {n: CellReader(signs[n] or usual) for n in range(width) if n not in written}

    def add(self, block: Block) -> None:
        stamps = {column: written.parse(block) for column, written in self._clock.written.items()}
        kept = self._readings_among(block, stamps)
        for place in np.flatnonzero(~kept).tolist():
            row = block.row(place)
            if self._is_date_line(row):
                kept[place] = True
            elif finder.is_header(row, self._clock.anchor) and finder.fingerprint(row) not in self._above:
                self.other_table, kept[place:] = row.line, False
                break
            elif row.text:
                self.skipped.append(row.line)
                self.notes += [row] * (len(self.notes) < _MOST_NOTES)
        block = block.take(kept)
        self._lines.append(block.lines)
        for column, each in stamps.items():
            self._stamps[column].append(each[kept])
        for column, reader in self.cells.items():
            reader.add(block.strip(column))

    def finish(self, preamble: list[Row]) -> Body:
        cells = {column: reader.finish() for column, reader in self.cells.items()}
        stamps = {column: np.concatenate(blocks) for column, blocks in self._stamps.items() if blocks}
        return Body(np.concatenate([np.empty(0, np.intp), *self._lines]), stamps, cells, preamble + self.notes)

    def _readings_among(self, block: Block, stamps: dict[int, Stamps]) -> Mask:
        """The rows that have a time, and readings or nothing where the readings go."""
        own = stamps.get(self._clock.anchor)
        kept = _are(block, self._clock.anchor, Kind.NUMBER) if own is None else own["has_time"] | own["has_date"]
        kept &= ~_are(block, self._width, Kind.NUMBER)  # A number too many may have shifted the others.
        for column in range(self._clock.anchor):
            labelled = np.flatnonzero(_are(block, column, Kind.TEXT))
            labels = block.strip(column).texts(labelled)
            summaries = {
                label for label in set(labels) if self._row_labels[label] < 2 and words.STATISTIC.within(label)
            }
            kept[labelled] &= np.array([label not in summaries for label in labels], bool)
        unread, worded = kept.copy(), np.zeros_like(kept)
        for column in self._readings:
            unread &= ~_are(block, column, *READINGS)
            if not unread.any():
                break
            worded |= ~_are(block, column, Kind.EMPTY)
        return np.logical_and(kept, ~(unread & worded))

    def _is_date_line(self, row: Row) -> bool:
        """A date on a line of its own, for the times below it."""
        date, written = self._clock.date, self._clock.written
        if date is None or date not in written or self._clock.anchor not in written:
            return False
        return kind(row.at(date)) is Kind.DATE and row.text == row.at(date)


def _are(block: Block, column: int, *kinds: Kind) -> Mask:
    found = np.zeros(len(block.lines), bool)
    for shape, rows in block.strip(column).shapes():
        found[rows] = kind(shape) in kinds
    return found
