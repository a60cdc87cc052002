"""The raw record as an Excel workbook: a sheet for each section, numbers as numbers and never a formula."""

import math
from collections.abc import Sequence
from datetime import date, datetime, time
from io import BytesIO
from typing import Any

import xlsxwriter

from thermocal.documents import columns, pictures, typesetter
from thermocal.documents.characters import visible
from thermocal.documents.pdf import Document
from thermocal.forms.blocks import Block, Content, Fields, Line, Table, phrase, words
from thermocal.reduction.evidence import Layout, Plot
from thermocal.reduction.rounding import Figure
from thermocal.wording import Language

_A4 = 9
_LINE_POINTS = 15
_TALLEST_POINTS = 409
_VALUES = (Figure, float, datetime)
_CHARACTERS_PER_EM = 1.9  # Excel measures columns in digits.
_LEAST_SHEET_EM = 56
_NARROWEST_EM = 5.0
_MEASURED_ROWS = 200
_PICTURE_PPI = 144
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "mark": {"bold": True, "font_color": "#C01818"},
    "caption": {"bold": True},
    "header": {"border": 1, "bg_color": "#F2F2F2", "align": "center", "text_wrap": True},
    "label": {"border": 1, "bg_color": "#F2F2F2", "text_wrap": True},
    "cell": {"border": 1, "align": "center", "text_wrap": True},
    "value": {"border": 1, "align": "left", "text_wrap": True},
    "prose": {"text_wrap": True},
}


def build(
    document: Document, sheets: Sequence[tuple[Content, Sequence[Block]]], language: Language, day: date
) -> bytes:
    """`document` gives the title and the marks that head each of the named `sheets`. The clock is never read."""
    output = BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        title = visible(words((document.title, " ", document.number), language))
        book.set_properties({"title": title, "created": datetime.combine(day, time())})
        for name, blocks in sheets:
            sheet = _Sheet(book, words(name, language), language, blocks)
            sheet.write_head(document)
            for block in blocks:
                sheet.write(block)
    return output.getvalue()


class _Sheet:
    """Blocks one below another, on columns wide enough for all of its tables."""

    def __init__(self, book: Any, name: str, language: Language, blocks: Sequence[Block]) -> None:
        self._book, self._sheet, self._language = book, book.add_worksheet(name), language
        self._formats: dict[tuple[str, str], Any] = {}
        self._row = 0
        self._widths_em = self._fit_columns([block for block in blocks if isinstance(block, Table)])
        for column, width_em in enumerate(self._widths_em):
            self._sheet.set_column(column, column, width_em * _CHARACTERS_PER_EM)

    def write_head(self, document: Document) -> None:
        """The marks stand in a frozen row and in the header of each printed page."""
        sheet, marks = self._sheet, "  ".join(mark.text for mark in document.marks)
        self._write_row([(document.title, "title")])
        self._write_row([(document.number, "prose")])
        if marks:
            self._write_row([(marks, "mark")])
            sheet.set_header(f"&C&B&14&KC01818{marks}")
        sheet.freeze_panes(self._row, 0)
        sheet.repeat_rows(0, self._row - 1)
        sheet.set_footer("&C" + self._words(phrase("page-of", page="&P", pages="&N")))
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.hide_gridlines(2)
        if sum(self._widths_em) > 1.2 * _LEAST_SHEET_EM:
            sheet.set_landscape()

    def write(self, block: Block) -> None:
        self._row += 1
        match block:
            case Line(style, content):
                self._write_row([(content, "caption" if style in ("heading", "caption") else "prose")])
            case Fields(_, rows, caption):
                if caption:
                    self._write_row([(caption, "caption")])
                for label, value in rows:
                    self._write_row([(label, "label"), (value, "value")])
            case Table(title, header, rows, _):
                if title:
                    self._write_row([(title, "caption")])
                self._write_row([(each, "header") for each in header], stretch=False)
                for row in rows:
                    self._write_row([(each, "cell") for each in row], stretch=False)
            case Plot() | Layout():
                self._draw(block)

    def _words(self, content: Content) -> str:
        return visible(words(content, self._language))

    def _fit_columns(self, tables: Sequence[Table]) -> list[float]:
        widths_em = [12.0, 8.0]
        for table in tables:
            widths_em += [_NARROWEST_EM] * (len(table.columns) - len(widths_em))
            for index, header in enumerate(table.columns):
                cells = [
                    self._words(row[index]) for row in table.rows[:_MEASURED_ROWS] if type(row[index]) is not float
                ]
                width = columns.measure(self._words(header), cells)
                widths_em[index] = max(widths_em[index], (width.least_em + width.wanted_em) / 2 + 0.5)
        spare_em = _LEAST_SHEET_EM - sum(widths_em)
        return [*widths_em, spare_em] if spare_em > 0 else widths_em

    def _write_row(self, cells: Sequence[tuple[Content, str]], *, stretch: bool = True) -> None:
        """With `stretch`, the last cell reaches across the sheet."""
        rooms_em = self._widths_em[: len(cells)]
        if stretch and len(cells) < len(self._widths_em):
            last, shape = len(cells) - 1, self._format(cells[-1][1])
            self._sheet.merge_range(self._row, last, self._row, len(self._widths_em) - 1, "", shape)
            rooms_em[last] = sum(self._widths_em[last:])
        # A spreadsheet finds no height for a merged row, and not every one does so for any row.
        worded = [
            (cell, room) for (cell, _), room in zip(cells, rooms_em, strict=True) if not isinstance(cell, _VALUES)
        ]
        if worded:
            lines = max(_lines(self._words(cell), room) for cell, room in worded)
            self._sheet.set_row(self._row, min(_TALLEST_POINTS, _LINE_POINTS * lines + 5))
        for column, (content, style) in enumerate(cells):
            self._write_cell(column, content, style)
        self._row += 1

    def _write_cell(self, column: int, content: Content, style: str) -> None:
        """A number is stored as the record prints it, so that Excel's own rounding never shows another digit."""
        if isinstance(content, Figure) and not content.text.startswith(">"):
            places = len(content.text.partition(".")[2])
            shape = self._format(style, "0." + "0" * places if places else "0")
            self._sheet.write_number(self._row, column, float(content.text), shape)
        elif isinstance(content, float):
            self._sheet.write_number(self._row, column, content, self._format(style, "0.000"))
        elif isinstance(content, datetime):
            shape = self._format(style, "yyyy-mm-dd hh:mm:ss" + (".000" if content.microsecond else ""))
            self._sheet.write_datetime(self._row, column, content.replace(tzinfo=None), shape)
        else:
            self._sheet.write_string(self._row, column, self._words(content), self._format(style, "@"))

    def _format(self, style: str, number_format: str = "@") -> Any:
        if (style, number_format) not in self._formats:
            shape = {**_STYLES[style], "num_format": number_format, "valign": "vcenter"}
            self._formats[style, number_format] = self._book.add_format(shape)
        return self._formats[style, number_format]

    def _draw(self, picture: Plot | Layout) -> None:
        data = {"language": self._language, "picture": pictures.describe(picture, self._language)}
        image = typesetter.png("picture", data, _PICTURE_PPI)
        height_points = int.from_bytes(image[20:24]) * 72 / _PICTURE_PPI  # PNG, 11.2.2: IHDR
        scale = 96 / _PICTURE_PPI  # typst writes no resolution, and Excel then assumes 96.
        options = {"x_scale": scale, "y_scale": scale, "description": self._words(picture.title)}
        self._sheet.insert_image(self._row, 0, "picture.png", {"image_data": BytesIO(image), **options})
        self._sheet.set_row(self._row, min(_TALLEST_POINTS, height_points))
        self._row += 1


def _lines(text: str, room_em: float) -> int:
    return sum(math.ceil(1.05 * columns.em(line) / room_em) or 1 for line in text.split("\n"))
