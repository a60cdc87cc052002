"""Setting a table of readings on less paper, without leaving any out."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import zip_longest

from thermocal.documents import columns
from thermocal.forms.blocks import Content, Table, phrase, words
from thermocal.wording import Language

_LONG_ROWS = 60


def condense(table: Table, language: Language) -> list[Table]:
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
    count = int(columns.PAGE_EM // sum(width.cells_em for width in columns.of(table, language)))
    if count < 2 or len(table.rows) <= _LONG_ROWS:
        return table
    blank: Sequence[Content] = [""] * len(table.columns)
    lines = zip_longest(*(table.rows[start::count] for start in range(count)), fillvalue=blank)
    return Table(table.title, [*table.columns] * count, [[cell for row in line for cell in row] for line in lines])
