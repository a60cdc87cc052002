"""Fitting a table to the page: sharing the width among its columns, splitting a wide one and condensing a long one."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import zip_longest
from unicodedata import east_asian_width

from thermocal.forms.blocks import Content, Table, phrase, words
from thermocal.wording import Language

PAGE_EM = 53.5  # 170 mm in the 9 pt type of tables
_PADDING_EM = 1.0
_WRAPPED_EM = 7.0  # Text may be wrapped down to this width,
_COMFORTABLE_EM = 26.0  # and gains little from more than this.
_KEY_EM = 15.0  # The most that a key column keeps when a table is split.
_UNBROKEN = re.compile(r"[!-.0-~°±−]+")
_LONG_ROWS = 60


@dataclass(frozen=True)
class Width:
    least_em: float
    cells_em: float  # at which no cell wraps
    wanted_em: float  # and nor does the header


def em(text: str) -> float:
    """About the width of the longest line of `text`."""
    if text.isascii() and "\n" not in text:
        return 0.56 * len(text)
    return max(sum(1 if east_asian_width(sign) in "WFA" else 0.56 for sign in line) for line in text.split("\n"))


def of(table: Table, language: Language) -> list[Width]:
    return [
        measure(words(header, language), [words(row[index], language) for row in table.rows])
        for index, header in enumerate(table.columns)
    ]


def measure(header: str, cells: Sequence[str]) -> Width:
    """A header wraps before a cell does, and a figure, a date or a word not at all."""
    distinct = set(cells)
    widest = max(map(em, distinct), default=0)
    word = max((em(word) for text in (header, *distinct) for word in _UNBROKEN.findall(text)), default=0)
    least = max(min(widest, _WRAPPED_EM), min(word, 10), min(em(header) / 3 + 1, _WRAPPED_EM), 2)
    sizes = (max(least, min(size, _COMFORTABLE_EM)) for size in (least, widest, max(widest, em(header))))
    return Width(*(size + _PADDING_EM for size in sizes))


def folded(header: str, width_em: float) -> str:
    """A header too long for one line breaks before its unit, unless that would leave a stray character."""
    name, stroke, unit = header.partition("/")
    room_em = width_em - _PADDING_EM
    folds = "\n" not in header and em(header) > room_em and (em(name) <= room_em or name.isascii())
    return f"{name}\n{stroke}{unit}" if folds and 0 < em(unit) <= _WRAPPED_EM else header


def split(widths: Sequence[Width], key_columns: int) -> list[list[int]]:
    """The columns of each part: as few parts as fit, of like size, each led by the key columns."""
    keys, others = list(range(key_columns)), range(key_columns, len(widths))
    needs = [min(width.cells_em, _KEY_EM) if index in keys else width.least_em for index, width in enumerate(widths)]
    if sum(width.least_em for width in widths) <= PAGE_EM:
        return [[*keys, *others]]
    for count in range(2, len(others) + 1):
        size = math.ceil(len(others) / count)
        parts = [[*keys, *others[start : start + size]] for start in range(0, len(others), size)]
        if size == 1 or all(sum(needs[index] for index in part) <= PAGE_EM for part in parts):
            return parts
    return [[*keys, *others]]


def share(widths: Sequence[Width]) -> list[float]:
    """Each column's part of the page. Spare room goes first to the columns that are nearest to not wrapping."""
    shares = [width.least_em for width in widths]
    for wishes in ([width.cells_em for width in widths], [width.wanted_em for width in widths]):
        neediest_last = sorted((wish - shares[index], index) for index, wish in enumerate(wishes))
        for done, (need, index) in enumerate(neediest_last):
            shares[index] += min(need, max(PAGE_EM - sum(shares), 0) / (len(widths) - done))
    even = PAGE_EM / len(widths)
    if max(shares) <= even:
        return [even] * len(widths)
    spare = max(PAGE_EM - sum(shares), 0) / len(widths)
    return [round(width + spare, 2) for width in shares]


def condense(table: Table, language: Language) -> list[Table]:
    """A table of readings on less paper, with none left out."""
    if len(table.rows) <= _LONG_ROWS:
        return [_date_in_header(table)]
    return [_side_by_side(_date_in_header(part), language) for part in _by_length(table)]


def _date_in_header(table: Table) -> Table:
    """A column of times that are all of one day gives that day once."""
    header, cells = list(table.columns), [list(column) for column in zip(*table.rows, strict=True)]
    for index, column in enumerate(cells):
        days = {cell.date() for cell in column if isinstance(cell, datetime)}
        if len(days) == 1:
            header[index] = (header[index], "\n", days.pop().isoformat())
            cells[index] = [
                words(cell, "en").partition(" ")[2] if isinstance(cell, datetime) else cell for cell in column
            ]
    return replace(table, columns=header, rows=list(zip(*cells, strict=True)))


def _by_length(table: Table) -> list[Table]:
    """Columns that end early, such as a display read less often than the reference, get a table of their own."""
    keys = list(range(table.key_columns))
    together: dict[int, list[int]] = {}
    for index in range(table.key_columns, len(table.columns)):
        length = max((count for count, row in enumerate(table.rows, 1) if row[index] != ""), default=1)
        together.setdefault(length, [*keys]).append(index)
    return [
        Table(
            phrase("continued", title=table.title) if number and table.title else table.title,
            [table.columns[index] for index in part],
            [[row[index] for index in part] for row in table.rows[:length]],
            table.key_columns,
        )
        for number, (length, part) in enumerate(together.items())
    ]


def _side_by_side(table: Table, language: Language) -> Table:
    """As many rows on each line as fit, to be read across."""
    count = int(PAGE_EM // sum(width.cells_em for width in of(table, language)))
    if count < 2 or len(table.rows) <= _LONG_ROWS:
        return table
    blank: Sequence[Content] = [""] * len(table.columns)
    lines = zip_longest(*(table.rows[start::count] for start in range(count)), fillvalue=blank)
    return Table(table.title, [*table.columns] * count, [[cell for row in line for cell in row] for line in lines])
