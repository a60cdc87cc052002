"""Which columns hold readings, and which hold row numbers, units, remarks or the name of each row's channel."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from thermocal.recordings.exports import limits, units, words
from thermocal.recordings.exports.blocks import Indexes
from thermocal.recordings.exports.cells import Cells, is_fault, is_mark, state
from thermocal.recordings.exports.header import Label
from thermocal.recordings.exports.remarks import Remarks, quoted
from thermocal.recordings.exports.units import Unit
from thermocal.recordings.series import Floats

_FIRST_CHANNELS = (0, 1, 101, 201)


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # from 1
    label: Label
    cells: Cells
    lettered: bool = False  # among probes A, B, C …

    @property
    def name(self) -> str:
        return self.label.name or f"column {self.number}"

    @cached_property
    def bare_name(self) -> str:
        return units.split(self.name, lettered=self.lettered)[0]

    @cached_property
    def unit(self) -> Unit | None:
        """What the column's own header states."""
        in_name = units.split(self.label.name, lettered=self.lettered)[1]
        if in_row := units.parse(self.label.unit) or units.split(self.label.unit)[1]:
            return in_row
        return in_name or (units.parse(self.label.name) if len(self.label.name) > 1 else None)

    @cached_property
    def count(self) -> int:
        return len(self.cells.numbers) - int(np.isnan(self.cells.numbers).sum())

    @cached_property
    def is_whole(self) -> bool:
        return not any((numbers % 1 > 0).any() for numbers in (self.cells.numbers[:100], self.cells.numbers))

    def is_other_quantity(self, title: str | None = None) -> bool:
        """Whether its name, or this title above it, says that it is no temperature."""
        title = self.label.name if title is None else title
        if words.TEMPERATURE.within(title):
            return False
        if self.is_whole and (words.CONTACT.within(title) or words.CODE.within(title)):
            return True
        return words.NOT_TEMPERATURE.within(title) or words.PRESSURE.within(title)

    @property
    def says_temperature(self) -> bool:
        return self.unit.base == "°C" if self.unit else words.TEMPERATURE.within(self.label.name)


@dataclass(frozen=True, eq=False)
class Readings:
    seconds: Floats
    lines: Indexes
    columns: Sequence[Column]

    def take(self, rows: Indexes | slice) -> "Readings":
        columns = [replace(column, cells=column.cells.take(rows)) for column in self.columns]
        return Readings(self.seconds[rows], self.lines[rows], columns)


def of(cells: dict[int, Cells], labels: Sequence[Label]) -> list[Column]:
    lettered = any(re.search(r"(?<![A-Za-z])B\)?$", words.plain(label.name)) for label in labels)
    names = {label.name for label in labels}
    labels = [replace(each, context=_symbol(each.name, names) or each.context) for each in labels]
    return [Column(n + 1, labels[n], each, lettered) for n, each in cells.items()]


def _symbol(name: str, names: set[str]) -> tuple[str, ...]:
    """What H1 or V1 stands for beside T1."""
    is_symbol = re.fullmatch(r"[HV]\d*", name) and f"T{name[1:]}" in names
    return ("humidity" if name[0] == "H" else "voltage",) if is_symbol else ()


def is_bookkeeping(column: Column) -> bool:
    """Whether its header says that it holds row numbers, serial numbers or a further count of time."""
    name = column.label.name
    if column.says_temperature or not column.count:
        return False
    if column.unit:
        return column.unit.base == "s" and not words.STATISTIC.are(name)
    return words.TIME.within(name) or (column.is_whole and (words.ROW_NUMBER.are(name) or words.IDENTITY.within(name)))


def counts_rows(column: Column, anchor: int) -> bool:
    """Whether it goes up or down in ones as no temperature would. Less is asked of a table's first column."""
    if column.unit or column.says_temperature or not column.count or not column.is_whole:
        return False
    numbers = column.cells.numbers[np.isfinite(column.cells.numbers)]
    steps = np.diff(numbers)
    share = max((steps == 1).mean(), (steps == -1).mean()) if len(steps) else 1
    if words.ROW_NUMBER.are(column.label.name):
        return bool(share >= 0.6)
    if column.number == 1 and anchor:
        return bool(share >= 0.6 and (numbers.min() in (0, 1) or len(numbers) > 10 or not column.label.name))
    return bool(share == 1 and numbers.min() in (0, 1) and len(numbers) > (20 if column.label.name else 3))


def has_readings(column: Column, others: Sequence[Column]) -> bool:
    """A column with no number in it is still a channel if it is a contact's, or a probe's that never read."""
    cells = column.cells
    if column.says_temperature and (column.count or all(map(is_mark, cells.texts))):
        return True
    is_text = cells.where(lambda word: not is_mark(word) and state(word) is None)
    if column.count or is_text.any():
        is_mostly_dead = not column.is_whole and len(cells.texts) <= 2
        return bool(column.count >= is_text.sum() or is_mostly_dead) and not words.REMARK.are(column.label.name)
    if cells.blank.mean() < 0.5 and not words.REMARK.are(column.label.name):
        is_probe = not column.is_other_quantity()
        if any(state(word) is not None or (is_probe and is_fault(word)) for word in cells.texts):
            return True
    numbered = re.sub(r"\d+", "0", column.label.name)
    is_sibling = "0" in numbered and any(re.sub(r"\d+", "0", o.label.name) == numbered and o.count for o in others)
    return is_sibling or bool(column.unit and column.unit.base != "s")


def with_units(columns: list[Column]) -> list[Column]:
    """The columns without those of units, each of which gives its units to the readings beside it."""
    unit_columns = [column for column in columns if holds_units(column)]
    rest = {column.number: column for column in columns if column not in unit_columns}
    numeric = [number for number, column in rest.items() if column.count]
    side = -1 if unit_columns and unit_columns[0].number - 1 in numeric else 1
    for column in unit_columns:
        served = [column.number + side]
        if len(unit_columns) == 1:
            served += [n for n in numeric if not (rest[n].unit or rest[n].is_other_quantity())]
        for number in set(served) & rest.keys():
            rest[number] = replace(rest[number], cells=_joined(rest[number].cells, column.cells))
    return list(rest.values())


def cell_unit(word: str) -> Unit | None:
    """The unit in a cell such as "°F", or "T1 Temp F"."""
    return units.parse(word) or units.split(word)[1] or units.parse(word.rpartition(" ")[2])


def holds_units(column: Column) -> bool:
    texts = [text for text in column.cells.texts[:20] if not is_mark(text)]
    if column.count or not texts:
        return False
    if words.UNIT.within(column.label.name):
        return any(map(cell_unit, texts))
    could_be_names = all(len(text) == 1 and text.isalpha() and text.isascii() for text in texts)
    return all(map(units.parse, texts)) and not (could_be_names and column.label.name)


def _joined(readings: Cells, unit_cells: Cells) -> Cells:
    known = np.array([cell_unit(word) is not None for word in unit_cells.words])[unit_cells.codes]
    takes_unit = known & np.isfinite(readings.numbers) & (readings.codes == 0)
    codes = np.where(takes_unit, unit_cells.codes + len(readings.words), readings.codes)
    return Cells(readings.numbers, codes, [*readings.words, *unit_cells.words])


def key_of(columns: list[Column], seconds: Floats) -> Column | None:
    """The column that names each row's channel, if there is one. Read as one channel, the rows would mix probes."""
    named_first = sorted(columns, key=lambda column: not words.CHANNEL.are(column.label.name))
    for column in named_first:
        if any(other.count for other in columns if other is not column) and _is_key(column, columns[0], seconds):
            return column
    return None


def spread(readings: Readings, remarks: Remarks) -> Readings:
    """A column for each channel and a row for each time. The last of the given columns is the key."""
    *columns, key = readings.columns
    names, keys = _keys(key.cells)
    if len(names) * len(columns) > limits.CHANNELS:
        raise remarks.refusal("too-many-channels", most=limits.CHANNELS)
    instants = np.column_stack((readings.seconds, _repeats(readings.seconds, keys)))
    _, firsts, rows = np.unique(instants, axis=0, return_index=True, return_inverse=True)
    spread_out = []
    for (code, name), column in product(enumerate(names), columns):
        own, label = keys == code, column.label
        numbers, codes = np.full(len(firsts), np.nan), np.zeros(len(firsts), np.int32)
        numbers[rows[own]], codes[rows[own]] = column.cells.numbers[own], column.cells.codes[own]
        if len(columns) == 1:
            label = Label(name, (label.name, *label.context), column.unit.symbol if column.unit else label.unit)
        else:
            label = replace(label, name=f"{name} {column.name}")
        spread_out.append(replace(column, label=label, cells=Cells(numbers, codes, column.cells.words)))
    remarks.warn("stacked", name=quoted(key.name), count=len(names))
    return Readings(readings.seconds[firsts], readings.lines[firsts], spread_out)


def _repeats(seconds: Floats, keys: Indexes) -> Indexes:
    """For each reading, how many earlier ones its channel has at the same time: each needs a row of its own."""
    order, places = np.lexsort((seconds, keys)), np.arange(len(keys))
    is_repeat = np.append(False, (np.diff(keys[order]) == 0) & (np.diff(seconds[order]) == 0))
    repeats = np.empty_like(places)
    repeats[order] = places - np.maximum.accumulate(np.where(is_repeat, 0, places))
    return repeats


def _keys(cells: Cells) -> tuple[list[str], Indexes]:
    """The distinct names in the order in which they first come, and each row's place among them."""
    is_word = np.isnan(cells.numbers)
    values = np.where(is_word, -1.0 - cells.codes, np.abs(cells.numbers))
    _, firsts, keys = np.unique(values, return_index=True, return_inverse=True)
    names = [cells.words[cells.codes[n]] or "—" if is_word[n] else f"{cells.numbers[n]:.0f}" for n in np.sort(firsts)]
    return names, np.argsort(np.argsort(firsts))[keys]


def _is_key(column: Column, leftmost: Column, seconds: Floats) -> bool:
    is_named, numbers = words.CHANNEL.are(column.label.name), column.cells.numbers
    if column.unit or holds_units(column):
        return False
    if column.count:
        is_first = column is leftmost and not column.label.name and numbers[0] in _FIRST_CHANNELS
        if not (is_named or is_first) or not column.is_whole:
            return False
    elif not is_named and all(is_mark(word) or state(word) is not None for word in column.cells.texts[:10]):
        return False
    names, keys = _keys(column.cells)
    if not 2 <= len(names) <= len(keys) / 2 or column.cells.blank.mean() > 0.1:
        return False
    in_turn = (keys[len(names) :] == keys[: -len(names)]).mean() > 0.8 and (np.diff(keys) != 0).mean() > 0.8
    times = len(np.unique(seconds))
    shares_times = times < 0.7 * len(keys) and len(np.unique(np.column_stack((seconds, keys)), axis=0)) > 1.4 * times
    in_turn &= not column.count or np.nanmin(numbers) in _FIRST_CHANNELS
    return bool(in_turn or shares_times or (is_named and not column.count))
