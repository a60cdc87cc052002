"""What a cell holds, and columns of cells as arrays."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from thermocal.recordings.exports import stamps, units, words
from thermocal.recordings.exports.blocks import ZEROS, Indexes, Mask, Strip
from thermocal.recordings.exports.words import plain
from thermocal.recordings.series import Floats

_NUMBER = re.compile(
    r"'?(?P<sign>[+-]?) ?(?P<digits>[0-9]{1,3}(?:(?:,[0-9]{3})+\.|(?:\.[0-9]{3})+,|(?:[ '][0-9]{3})+[.,])[0-9]+"
    r"|[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?P<exponent>[eE][+-]?[0-9]{1,3})? ?(?P<unit>\D.{0,14})?"
)
_SIGN_ELSEWHERE = re.compile(r"\(([0-9.,]+)\)|([0-9.,]+)-")  # two of Excel's forms for a negative number
_FLAGGED = re.compile(r"([+-]?[0-9.,]+) ?[*!↑↓▲▼HL]")  # a reading beyond an alarm limit
_PLAIN_SHAPE = re.compile(r" *([+-]?) *(0+)(?:([.,])(0+))?(?:[eE]([+-]?)(00?))? *")
_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_FILLER = re.compile(r"[-_*/\\?#.,xX ]+(?:°?[CF]|%\w*)?")  # --.-, ****, /
_LONGEST_NUMBER = 48
_MOST_REMEMBERED = 20_000
_EXACT_DIGITS = 15
_EXACT_POWERS = np.array([float(10**n) for n in range(23)])


class Kind(IntEnum):
    EMPTY = auto()
    NUMBER = auto()
    MARK = auto()  # stands where a reading would: a fault, a dash, a contact's state
    STAMP = auto()
    DATE = auto()
    TIME = auto()
    TEXT = auto()


TIMES = (Kind.STAMP, Kind.TIME, Kind.DATE)
READINGS = (Kind.NUMBER, Kind.MARK)


def kind(cell: str) -> Kind:
    return _kind(cell.translate(ZEROS))


@lru_cache(maxsize=8192)
def _kind(cell: str) -> Kind:
    text = plain(cell).translate(ZEROS)
    if not text:
        return Kind.EMPTY
    if _match_number(text):
        return Kind.NUMBER
    if shape := stamps.shape_of(text):
        return Kind.TIME if not shape.has_date else Kind.STAMP if shape.time else Kind.DATE
    return Kind.MARK if is_mark(text) or state(text) is not None else Kind.TEXT


def is_fault(word: str) -> bool:
    return len(word) < _LONGEST_NUMBER and (words.FAULT.are(word) or re.fullmatch(r"[<>] ?-?[\d.,]+", word) is not None)


def is_mark(word: str) -> bool:
    """Whether this is written in place of a missing reading."""
    return is_fault(word) or words.NOTHING.are(word) or _FILLER.fullmatch(word) is not None


def state(word: str) -> float | None:
    """1 for a closed contact's word and 0 for an open one's."""
    return 1.0 if words.CLOSED.are(word) else 0.0 if words.OPEN.are(word) else None


def _match_number(text: str) -> re.Match[str] | None:
    if moved := _SIGN_ELSEWHERE.fullmatch(text):
        text = f"-{moved[1] or moved[2]}"
    elif flagged := _FLAGGED.fullmatch(text):
        text = flagged[1]
    match = _NUMBER.fullmatch(text) if len(text) < _LONGEST_NUMBER else None
    return match if match and (not match["unit"] or units.parse(match["unit"])) else None


def decimal_sign(cells: Iterable[str]) -> str | None:
    """Point or comma, by the cells that can be read in only one way."""
    votes: Counter[str] = Counter()
    for cell, count in Counter(cells).items():
        match = _match_number(plain(cell))
        if match and not match["exponent"] and not _MAY_BE_THOUSANDS.fullmatch(match["digits"]):
            for sign in re.findall("[.,]", match["digits"])[-1:]:
                votes[sign] += count
    return max(votes, key=votes.__getitem__, default=None)


@dataclass(frozen=True, eq=False)
class Cells:
    """A column. Each cell has a number or NaN, and a word: the unit after its number, all its text, or ""."""

    numbers: Floats
    codes: NDArray[np.int32]  # of each cell's word
    words: Sequence[str]  # the first is ""

    def take(self, rows: Mask | Indexes | slice) -> "Cells":
        return Cells(self.numbers[rows], self.codes[rows], self.words)

    def where(self, test: Callable[[str], object]) -> Mask:
        """The cells that have no number, and a word that passes the test."""
        if len(self.words) == 1:
            return np.zeros(len(self.codes), bool)
        passed: Mask = np.array([bool(word and test(word)) for word in self.words])[self.codes]
        return passed & np.isnan(self.numbers)

    def words_in(self, rows: Mask) -> list[str]:
        if len(self.words) == 1:
            return []
        return [self.words[code] for code in np.flatnonzero(np.bincount(self.codes[rows])).tolist() if code]

    @property
    def texts(self) -> list[str]:
        return self.words_in(np.isnan(self.numbers))

    @property
    def blank(self) -> Mask:
        blank: Mask = np.isnan(self.numbers) & (self.codes == 0)
        return blank


class CellReader:
    """Gathers a column block by block. `decimal` decides whether 1,234 is above a thousand; None means never."""

    def __init__(self, decimal: str | None) -> None:
        self.assumed: dict[str, str] = {}  # for each kind of doubt, a cell that raised it
        self._decimal = decimal
        self._numbers: list[Floats] = [np.empty(0)]
        self._codes: list[tuple[Indexes, Sequence[int]]] = []
        self._count = 0
        self._words = {"": 0}
        self._known: dict[str, tuple[float, int]] = {}

    def add(self, strip: Strip) -> None:
        numbers = np.full(len(strip), np.nan)
        for shape, rows in strip.shapes():
            if not shape:
                continue
            if (quick := self._plain_numbers(strip, shape, rows)) is not None:
                numbers[rows] = quick
                continue
            if len(self._known) > _MOST_REMEMBERED:
                self._known.clear()
            cells = strip.texts(rows)
            self._known.update({cell: self._read(cell) for cell in dict.fromkeys(cells) if cell not in self._known})
            numbers[rows], codes = zip(*map(self._known.__getitem__, cells), strict=True)
            self._codes.append((rows + self._count, codes))
        self._numbers.append(numbers)
        self._count += len(strip)

    def finish(self) -> Cells:
        numbers, self._numbers = np.concatenate(self._numbers), []
        all_codes = np.zeros(self._count, np.int32)
        for rows, codes in self._codes:
            all_codes[rows] = codes
        return Cells(numbers, all_codes, list(self._words))

    def _plain_numbers(self, strip: Strip, shape: str, rows: Indexes) -> Floats | None:
        """The quick way. A whole number times or over a power of ten, both exact, rounds just as `float` does."""
        match = _PLAIN_SHAPE.fullmatch(shape)
        if not match or (match[3] and self._decimal not in (None, match[3])):
            return None
        digits = [*range(*match.span(2)), *range(*match.span(4))]
        if len(digits) > _EXACT_DIGITS:
            return None
        whole, power = strip.number(rows, digits) * (-1 if match[1] == "-" else 1), -len(match[4] or "")
        if not match[6]:
            return whole / float(10**-power)
        powers = power + strip.number(rows, range(*match.span(6))) * (-1 if match[5] == "-" else 1)
        if np.abs(powers).max() >= len(_EXACT_POWERS):
            return None
        scales = _EXACT_POWERS.take(np.abs(powers))
        return np.asarray(np.where(powers < 0, whole / scales, whole * scales), np.float64)

    def _read(self, cell: str) -> tuple[float, int]:
        word, number = plain(cell), np.nan
        if match := _match_number(word):
            digits = match["digits"]
            for doubt, form in (("negative", _SIGN_ELSEWHERE), ("flagged", _FLAGGED)):
                if form.fullmatch(word):
                    self.assumed.setdefault(doubt, word)
            lacks_decimal_sign = self._decimal and self._decimal not in digits
            if lacks_decimal_sign and _MAY_BE_THOUSANDS.fullmatch(digits) and not match["exponent"]:
                digits = re.sub("[.,]", "", digits)
                self.assumed.setdefault("thousands", word)
            digits = re.sub(r"[ ']|[.,](?=.*[.,])", "", digits).replace(",", ".")
            if np.isfinite(value := float(match["sign"] + digits + (match["exponent"] or ""))):
                word, number = match["unit"] or "", value
        return number, self._words.setdefault(word, len(self._words))
