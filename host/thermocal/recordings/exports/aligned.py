"""Columns set apart by spaces, as on a printer's tape. A blank cell shows only in where its neighbours stand."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from thermocal.recordings.exports import limits, units, words
from thermocal.recordings.exports.blocks import Row
from thermocal.recordings.exports.cells import READINGS, TIMES, Kind, kind

_MOST_WORDS_A_STAMP = 6
_STARTS_A_STAMP = re.compile(r"\d\d?([-/]\d\d?)?|\d{8}|[A-Z][A-Za-z]{2,8}[.,]?|[上下]午")
_NEAR = 3  # characters by which a header may miss its column


class _Word(NamedTuple):
    start: int
    end: int
    text: str


class Columns:
    def __init__(self, sample: Sequence[str]) -> None:
        rows = [row for line in sample if _is_data(row := _words(line))]
        counts = Counter(map(len, rows))
        self._width = max((n for n, seen in counts.items() if 4 * seen >= max(counts.values())), default=0)
        self._spans = _spans([row for row in rows if len(row) <= self._width])

    def rows(self, lines: Iterable[tuple[int, str]]) -> Iterator[Row]:
        for number, line in lines:
            row = _words(line)
            is_data = _is_data(row) or (row and all(kind(word.text) in TIMES for word in row))
            yield Row(number, self._data(row, line) if is_data else self._labels(row, line))

    def _data(self, row: list[_Word], line: str) -> list[str]:
        """The cells; or the line as one cell, if it cannot be told which column each belongs to."""
        if len(row) == len(self._spans) and all(kind(word.text) is not Kind.TEXT for word in row):
            return [word.text for word in row]
        places = [self._place(word) for word in row if self._spans and word.start < self._spans[-1][1]]
        remark = " ".join(word.text for word in row[len(places) :])
        if places and None not in places and len(set(places)) == len(places):
            cells = dict(zip(places, row, strict=False))
            return [cells[n].text if n in cells else "" for n in range(len(self._spans))] + [remark] * bool(remark)
        in_order = len(row) >= self._width >= len(self._spans) and not any(map(_is_reading, row[self._width :]))
        return [word.text for word in row] if in_order else [line]

    def _labels(self, row: list[_Word], line: str) -> list[str]:
        width = len(self._spans) or self._width
        if any(kind(word.text) in TIMES for word in row):
            return [line]
        if len(row) > 1 and row[0].text == "#" and len(row) > width:
            return self._labels(row[1:], line.replace("#", " ", 1))
        for labels in (re.split(r"\s{2,}|\t", line.strip()), [w.text for w in row], _with_one_time_label(row)):
            if len(labels) == width:
                return labels
        if not self._spans:
            is_units = len(row) == width - 1 and all(units.parse(word.text) for word in row)
            return ["", *(word.text for word in row)] if is_units else [line]
        cells = [""] * width
        for word in row:
            if (place := self._place(word, _NEAR)) is None:
                return [line]
            cells[place] = f"{cells[place]} {word.text}".strip()
        return cells

    def _place(self, word: _Word, reach: int = 0) -> int | None:
        overlap, place = max(
            (min(word.end, end) - max(word.start, start), n) for n, (start, end) in enumerate(self._spans)
        )
        return place if overlap > -reach else None


def _words(line: str) -> list[_Word]:
    """Split at spaces, except within a date and time, after a sign, and before a unit."""
    line = line.expandtabs()
    found = list(re.finditer(r"[^\s=]+=(?=[\d+-])|\S+", line))[: 2 * limits.COLUMNS]
    row: list[_Word] = []
    first = 0
    while first < len(found):
        last = _last_of_cell(line, found, first)
        start, end = found[first].start(), found[last].end()
        row.append(_Word(_printed_width(line[:start]), _printed_width(line[:end]), line[start:end]))
        first = last + 1
    return row


def _last_of_cell(line: str, found: list[re.Match[str]], first: int) -> int:
    word = found[first][0]
    if kind(word) in TIMES or _STARTS_A_STAMP.fullmatch(word):
        for last in range(min(first + _MOST_WORDS_A_STAMP, len(found)) - 1, first, -1):
            joined = line[found[first].start() : found[last].end()]
            if "  " not in joined and not re.search(r" [+-]\S*$", joined) and kind(joined) in TIMES:
                return last
    if first + 1 < len(found) and found[first + 1].start() == found[first].end() + 1:
        after = found[first + 1][0]
        if kind(word) is Kind.NUMBER or after[0] in "([（":
            return first + bool(units.parse(after) and not units.parse(word))
    return first


def _printed_width(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(sign) in "WF") for sign in text)


def _is_reading(word: _Word) -> bool:
    return kind(word.text) in READINGS


def _is_data(row: list[_Word]) -> bool:
    """Readings, and not a sentence with a number in it, such as "17:30:00 PULSE 3 OF 4"."""
    kinds = [kind(word.text) for word in row]
    after_time = [each for each in kinds if each not in TIMES]
    if Kind.NUMBER not in kinds and not (Kind.MARK in kinds and kinds[0] in TIMES):
        return False
    has_decimals = any(re.search(r"\d[.,]\d", word.text) for word in row if _is_reading(word))
    is_lettered = len(row[0].text) == 1 and kinds[1:2] in ([Kind.TIME], [Kind.STAMP])  # a programme's phase
    return (is_lettered or kinds[0] in (Kind.NUMBER, *TIMES)) and (after_time[0] is not Kind.TEXT or has_decimals)


def _spans(rows: list[list[_Word]]) -> list[tuple[int, int]]:
    """The stretches of the line that the columns occupy, or none if the rows do not line up."""
    usual = Counter(sum(kind(word.text) is Kind.TEXT for word in row) for row in rows).most_common(1)
    rows = [row for row in rows if sum(kind(word.text) is Kind.TEXT for word in row) == usual[0][0]]
    spans: list[tuple[int, int]] = []
    for start, end in sorted({(word.start, word.end) for row in rows for word in row}):
        if spans and start < spans[-1][1]:
            spans[-1] = (spans[-1][0], max(end, spans[-1][1]))
        else:
            spans.append((start, end))
    is_padded = any(after.start - word.end > 1 for row in rows for word, after in pairwise(row))
    return spans if is_padded and len(spans) == max(map(len, rows)) else []


def _with_one_time_label(row: list[_Word]) -> list[str]:
    """A date and its time are one cell, so "Date" and "Time" above them are one label."""
    labels = [word.text for word in row]
    for n in range(len(labels) - 1):
        if words.DATE.are(labels[n]) and words.TIME.are(labels[n + 1]):
            return [*labels[:n], " ".join(labels[n : n + 2]), *labels[n + 2 :]]
    return labels
