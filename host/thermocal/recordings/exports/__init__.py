"""Other makers' files and people's own spreadsheets (docs/exports.md).

One reader serves them all. `text`, `workbook` and `markup` make rows of cells; `finder` finds the table among them;
`header`, `body` and `timeline` read it; `columns` and `channels` decide what each column is. `assembly` joins these.
"""

import io
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from thermocal.recordings.exports import encoding, limits, text
from thermocal.recordings.exports.assembly import assemble
from thermocal.recordings.exports.finder import Sheet
from thermocal.recordings.exports.remarks import Remarks, quoted, some
from thermocal.recordings.series import ReadOptions, Series

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx and .xls
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|head|meta|style|table|div|body)", re.IGNORECASE)


def read(file: BinaryIO, path: Path, options: ReadOptions) -> Series:
    remarks = Remarks(path.name)
    if file.seek(0, os.SEEK_END) > limits.FILE_BYTES:
        raise remarks.refusal("too-large")
    file.seek(0)
    try:
        sheets = [sheet.upright() for sheet in _sheets(file, options, remarks)]
        sheet = _chosen(sheets, remarks)
        elsewhere = [row for each in sheets if each.name != sheet.name and not each.table for row in each.sample[:100]]
        if sheet.turned_from is not None:
            remarks.warn("turned")
            elsewhere += sheet.turned_from
        return replace(assemble(path, sheet, elsewhere, options, remarks), sheet=sheet.name)
    except MemoryError as error:
        raise remarks.refusal("no-memory") from error


def _sheets(file: BinaryIO, options: ReadOptions, remarks: Remarks) -> list[Sheet]:
    start = file.read(4)
    file.seek(0)
    if start in _WORKBOOKS:
        from thermocal.recordings.exports import workbook

        return workbook.sheets(file, options.sheet, remarks)
    codec = encoding.detect(file, remarks)
    file.seek(0)
    decoded = io.TextIOWrapper(file, codec, errors="replace")
    opening = decoded.read(1000)
    controls = len(re.findall("[\0-\x08\x10-\x19]", opening.rstrip("\0")))
    if opening.startswith("%PDF") or controls > 30 or not opening.strip("\0"):
        raise remarks.refusal("not-text" if opening else "empty")
    decoded.seek(0)
    if _MARKUP.match(opening):
        from thermocal.recordings.exports import markup

        return [Sheet.of("", markup.rows(decoded, remarks))]
    return [text.sheet(decoded, remarks)]


def _chosen(sheets: list[Sheet], remarks: Remarks) -> Sheet:
    """The sheet with the table. A much shorter table on another is taken for a summary."""
    tables = sorted((sheet for sheet in sheets if sheet.table), key=lambda sheet: -sheet.rows)
    if not tables and any(len(row.cells) > limits.COLUMNS for sheet in sheets for row in sheet.sample):
        raise remarks.refusal("too-many-channels", most=limits.CHANNELS)
    if not tables:
        raise remarks.refusal("no-table")
    if len(tables) > 1:
        if 2 * tables[1].rows > tables[0].rows:
            raise remarks.refusal("which-sheet", names=some(sheet.name for sheet in sheets if sheet.table))
        remarks.warn("other-sheets", sheet=quoted(tables[0].name), names=some(sheet.name for sheet in tables[1:]))
    return tables[0]
