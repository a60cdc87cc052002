"""The header: a name for each column from the rows above the table, and what else those rows say of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from thermocal.recordings.exports import limits, units, words
from thermocal.recordings.exports.blocks import Row
from thermocal.recordings.exports.cells import READINGS, TIMES, Kind, kind
from thermocal.recordings.exports.finder import Table
from thermocal.recordings.exports.words import Words, plain

_LONGEST_LABEL = 200
_ROWS_JUDGED = 20
_ROWS_SEARCHED = 60
_MOST_ROWS = 10
_RULE = "-=_*"


@dataclass(frozen=True)
class Label:
    """What stands above one column."""

    name: str = ""
    context: tuple[str, ...] = ()  # its cells in the header's other rows, such as the title of its group
    unit: str = ""  # from a row of units, or a list of channels

    @property
    def text(self) -> str:
        return " ".join(filter(None, (self.name, *self.context, self.unit)))


@dataclass(frozen=True)
class Header:
    labels: Sequence[Label]  # one for each column of the table
    places: Sequence[int]  # of its rows in the sample


def read_header(sample: list[Row], table: Table) -> Header:
    rows = _HeaderRows(sample, table)
    width = max([table.width, *map(_width, rows.names)])
    grid = [_spread(row, rows.names[n + 1 :], table, width) for n, row in enumerate(rows.names)]
    titles = grid or [_labels_in_rows([sample[n] for n in table.data[:_ROWS_JUDGED]], table, width)]
    listed = _listed_units(sample[: table.data[0]])
    labels = []
    for column, name in enumerate(_names(grid, table, width)):
        context = tuple(row[column] for row in reversed(titles) if row[column] and row[column] != name)
        unit = rows.units.at(column) or listed.get(plain(name), "")
        labels.append(Label(name, context, "" if words.UNIT.are(unit) else unit[:_LONGEST_LABEL]))
    return Header(labels, rows.places)


def _labels_in_rows(rows: list[Row], table: Table, width: int) -> list[str]:
    """A log with no header may say in every row what each reading is: "RH= 45.2 T= 20.1"."""
    labels = [""] * width
    for column in table.readings:
        if column and table.kinds[column - 1] is Kind.TEXT and len(texts := {row.at(column - 1) for row in rows}) == 1:
            text = texts.pop()
            quantities = (words.TEMPERATURE, words.NOT_TEMPERATURE, words.PRESSURE)
            if text.endswith((":", "=")) or any(each.are(text) for each in quantities):
                labels[column] = text.rstrip(" :=")[:_LONGEST_LABEL]
    return labels


def _spread(row: Row, below: list[Row], table: Table, width: int) -> list[str]:
    """A row's labels, with the title of a group, or a merged cell, repeated over the columns that it heads."""
    labels = [_written(row, column) for column in range(width)]
    readings = set(table.readings)
    for column in range(table.anchor + 2, width):
        heads_both = any(each.at(column - 1) and each.at(column) for each in below)
        if not labels[column] and heads_both and column in readings and table.kinds[column - 1] not in TIMES:
            labels[column] = labels[column - 1]
    return labels


def _written(row: Row, column: int) -> str:
    """A label as the file has it, but on one line and without the apostrophe that keeps Excel from calculating it."""
    cell = row.cells[column].replace("\ufeff", "") if row.at(column) else ""
    return re.sub(r"^'(?=[=+@-])", "", re.sub(r"\s*[\t\r\n]\s*", " ", cell.strip()[:_LONGEST_LABEL]))


def _names(grid: list[list[str]], table: Table, width: int) -> list[str]:
    """Names from the row that best tells the columns apart, joined with others until they are distinct."""
    if not grid:
        return [""] * width

    def joined(rows: list[int]) -> list[str]:
        return [" ".join(dict.fromkeys(filter(None, (grid[n][c] for n in sorted(rows))))) for c in range(width)]

    def distinct(rows: list[int]) -> int:
        names = joined(rows)
        return len({names[column] for column in table.readings if column < width} - {""})

    def merit(n: int) -> tuple[int, bool, bool, int]:
        says_channel = any(map(words.CHANNEL.are, grid[n][: table.anchor + 2]))
        return distinct([n]), words.TIME.within(grid[n][table.anchor]), says_channel, n

    chosen = [max(range(len(grid)), key=merit)]
    while distinct(more := max(([*chosen, n] for n in range(len(grid))), key=distinct)) > distinct(chosen):
        chosen = more
    return [_name(name, [row[column] for row in grid]) for column, name in enumerate(joined(chosen))]


def _name(chosen: str, labels: list[str]) -> str:
    """A column of times or row numbers is called so, whatever stands above: "Ch." may be over "sec"."""
    roles = (label for label in labels if words.TIME.are(label) or words.ROW_NUMBER.are(label))
    return next(roles, None) or chosen or next(filter(None, labels), "")


def _listed_units(preamble: list[Row]) -> dict[str, str]:
    """Units from a list of channels, one a row: "CH1, TEMP, TC_K, degC" or "Channel 1: Temperature, °F"."""
    listed = {}
    for row in preamble:
        name, _, rest = row.at(0).partition(":")
        texts = [*rest.replace(",", " ").split()[-1:], *(row.at(n) for n in range(1, min(len(row.cells), 20)))]
        found = [text for text in texts if (len(text) > 1 or text in "CFV") and units.parse(text)]
        if name and not words.TIME.within(name) and len({units.parse(text) for text in found}) == 1:
            listed[name.strip()] = found[0]
    return listed


class _HeaderRows:
    """Which rows above a table are its header, and which gives the units. Rows go by their place in the sample."""

    def __init__(self, sample: list[Row], table: Table) -> None:
        self._table = table
        nearest_first = reversed(range(max(table.data[0] - _ROWS_SEARCHED, 0), table.data[0]))
        self._above = {n: row for n in nearest_first if self._may_label(row := self._fitted(sample[n]))}
        places = self._places()
        unit_place = next((n for n in self._above if self._gives_units(n, places)), None)
        self.places = sorted({*places, *([] if unit_place is None else [unit_place])})
        self.names = [self._above[n] for n in places if n != unit_place]
        self.units = Row(0, []) if unit_place is None else self._above[unit_place]

    def _fitted(self, row: Row) -> Row:
        """Mend a header that has one label for a date and a time in two columns, or two labels for them in one."""
        anchor, kinds = self._table.anchor, self._table.kinds
        spare, title = _width(row) - self._table.width, row.at(anchor)
        if spare == -1 and anchor and title and words.TIME.within(row.at(anchor - 1)) and not words.TIME.within(title):
            return Row(row.line, row.cells[:anchor] + row.cells[anchor - 1 :])
        has_one_cell = any(each in READINGS for each in kinds[anchor + 1 : anchor + 2])
        if spare == 1 and has_one_cell and words.DATE.are(title) and words.TIME.are(row.at(anchor + 1)):
            return Row(row.line, row.cells[:anchor] + row.cells[anchor + 1 :])
        return row

    def _may_label(self, row: Row) -> bool:
        """Not a row of readings or corrections, a ruled line, or a setting such as "Start, 09:30"."""
        cells = self._over_readings(row)
        if any(kind(cell) in TIMES for cell in (row.at(self._table.anchor), *cells)):
            return False
        decimals = sum(re.fullmatch(r"[+-]?\d+[.,]\d+", cell) is not None for cell in cells)
        is_assignment = any(cell.startswith("=") for cell in cells)  # "Range  =120.0  cm"
        if (2 * decimals >= len(cells) or is_assignment) and not self._names_the_times(row):
            return False
        return any(row.at(column).strip(_RULE) for column in range(len(self._table.kinds)))

    def _places(self) -> list[int]:
        """The nearest row that names the times, or else spans the readings, and its neighbours that go with it."""
        above = self._above
        spanning = [n for n, row in above.items() if self._cover(row) >= 0.5]
        titled = [n for n, row in above.items() if self._names_the_times(row)]
        titled = [n for n in titled if self._cover(above[n]) or n - 1 in spanning or n + 1 in spanning]
        if not titled and (not spanning or self._is_setting(above[spanning[0]])):
            return []
        top = bottom = (titled or spanning)[0]
        while bottom + 1 in above and bottom - top < _MOST_ROWS and self._goes_below(above[bottom + 1]):
            bottom += 1
        if not titled and self._are_units(above[top]) and top - 1 in spanning:
            top -= 1
        while (
            top - 1 in above and bottom - top < _MOST_ROWS and (self._belongs(above[top - 1]) or self._is_gap(top - 1))
        ):
            top -= 1
        return list(range(top, bottom + 1))

    def _goes_below(self, row: Row) -> bool:
        return self._belongs(row) or self._are_units(row)

    def _is_pair(self, row: Row) -> bool:
        """A key and its value, above a wider table."""
        return bool(row.at(0)) and _width(row) == 2 < self._table.width

    def _belongs(self, row: Row) -> bool:
        """Whether a row next to the header is part of it."""
        has_key = any(row.at(column).endswith(":") for column in range(len(self._table.kinds)))
        if not self._cover(row) or self._is_pair(row) or has_key:
            return False
        spans_several = self._cover(row) >= 0.5 and sum(map(bool, self._over_readings(row))) > 1
        untitled = not any(row.at(column) for column in range(self._table.anchor + 1))
        titled = self._names_the_times(row) or self._says(row, words.CHANNEL)
        return spans_several or untitled or titled or (self._says(row, words.UNIT) and self._are_units(row))

    def _is_gap(self, place: int) -> bool:
        """An empty row of a recorder's header, such as Tag, shortly below the row of channels."""
        rows = filter(None, (self._above.get(place - 1), self._above.get(place - 2)))
        return any(self._says(row, words.CHANNEL) and sum(map(bool, self._over_readings(row))) > 1 for row in rows)

    def _is_setting(self, row: Row) -> bool:
        """Whether a row above a table with no header is only "Serial number, 123"."""
        return [kind(cell) for cell in self._over_readings(row)] == [Kind.NUMBER] or row.at(0).endswith(":")

    def _gives_units(self, place: int, places: list[int]) -> bool:
        row = self._above[place]
        if not self._are_units(row):
            return False
        if place in places:  # Names such as "°C" or "RH" are still names if there are no others.
            is_accompanied = len(places) > 1 or self._says(row, words.UNIT)
            return is_accompanied and not (place == places[0] and self._names_the_times(row))
        is_below = bool(places) and place > places[-1]
        return is_below or (self._says(row, words.UNIT) and self._cover(row) >= 0.5 and not self._is_pair(row))

    def _are_units(self, row: Row) -> bool:
        """Units of time do not count: "sec" may be a column's name, and "Min" a minimum."""
        texts = [text for text in self._over_readings(row) if text and not words.UNIT.are(text)]
        found = [unit for unit in map(units.parse, texts) if not unit or unit.base != "s"]
        are_letters = "B" in texts and all(len(text) == 1 for text in texts)  # probes A, B, C
        are_most = any(found) and 2 * found.count(None) <= len(found)
        return are_most and not are_letters and not self._says(row, words.SENSOR_TYPE)

    def _names_the_times(self, row: Row) -> bool:
        return words.TIME.are(row.at(self._table.anchor))

    def _says(self, row: Row, wanted: Words) -> bool:
        """Whether the row has one of these words where the readings have not yet begun, as "Unit" or "Channel"."""
        return any(wanted.are(row.at(column)) for column in range(self._table.anchor + 2))

    def _over_readings(self, row: Row) -> list[str]:
        return [row.at(column) for column in self._table.readings]

    def _cover(self, row: Row) -> float:
        return sum(bool(cell.strip(_RULE)) for cell in self._over_readings(row)) / len(self._table.readings)


def _width(row: Row) -> int:
    return next((n + 1 for n in reversed(range(min(len(row.cells), limits.COLUMNS + 1))) if row.at(n)), 0)
