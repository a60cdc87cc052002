"""Sharing a page's width among a table's columns, and splitting a table that is too wide for it."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from unicodedata import east_asian_width

from thermocal.forms.blocks import Table, words
from thermocal.wording import Language

PAGE_EM = 53.5  # 170 mm in the 9 pt type of tables
_PADDING_EM = 1.0
_WRAPPED_EM = 7.0  # Text may be wrapped down to this width,
_COMFORTABLE_EM = 26.0  # and gains little from more than this.
_KEY_EM = 15.0  # The most that a key column keeps when a table is split.
_UNBROKEN = re.compile(r"[!-.0-~°±−]+")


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
