"""Which columns tell the time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from thermocal.recordings.exports import stamps, units, words
from thermocal.recordings.exports.blocks import Block, Row
from thermocal.recordings.exports.cells import TIMES, Kind
from thermocal.recordings.exports.finder import Table
from thermocal.recordings.exports.header import Label
from thermocal.recordings.exports.stamps import Stamps

_FIELDS = ("{}年", "{}月", "{}日 ", "{}:", "{}", ":{}")
_MOST_NOTES = 2000


@dataclass(frozen=True)
class Written:
    """A date or time in text, made by putting the cells of some columns into a template."""

    columns: tuple[int, ...]
    template: str = "{}"

    def parse(self, block: Block) -> Stamps:
        if len(self.columns) == 1:
            return stamps.parse(block.strip(self.columns[0]))
        return stamps.parse(list(map(self.template.format, *(block.strip(column).texts() for column in self.columns))))


@dataclass(frozen=True)
class Clock:
    """`anchor` tells each row's time: in text if it is among those `written`, else as a number."""

    anchor: int
    date: int | None = None  # a column with the date, likewise
    written: dict[int, Written] = field(default_factory=dict)

    @property
    def columns(self) -> set[int]:
        parts = {column for each in self.written.values() for column in each.columns}
        return {self.anchor, *parts, *([] if self.date is None else [self.date])}

    @classmethod
    def of(cls, sample: list[Row], table: Table, labels: Sequence[Label]) -> "Clock":
        anchor, names = table.anchor, [label.name for label in labels]
        fields = [n for n, word in enumerate(words.TIME_FIELDS) if any(map(word.are, names[anchor + n :][:1]))]
        if fields[:5] == [0, 1, 2, 3, 4]:
            in_parts = Written(tuple(anchor + n for n in fields), "".join(_FIELDS[: len(fields)]))
            return cls(anchor, None, {anchor: in_parts})
        written = {n: Written((n,)) for n, each in enumerate(table.kinds) if each in TIMES}
        if anchor in written and anchor >= 3 and all(map(words.Words.are, words.TIME_FIELDS[:3], names[anchor - 3 :])):
            in_parts = Written(tuple(range(anchor - 3, anchor + 1)), "".join(_FIELDS[:3]) + "{}")
            return cls(anchor, None, {anchor: in_parts})
        halves = {sample[n].at(anchor + 1).upper() for n in table.data}
        if anchor in written and halves <= {"AM", "PM", "上午", "下午"}:
            written[anchor] = Written((anchor, anchor + 1), "{} {}")
        numbers = [n for n in (anchor, *table.columns(Kind.NUMBER)) if n not in written]
        is_date = words.DATE.are(names[anchor]) and not any(":" in sample[n].at(anchor) for n in table.data)
        if is_date and anchor + 1 in numbers and words.TIME.are(names[anchor + 1]):
            return cls(anchor + 1, anchor, written)
        dates = [n for n in written if n != anchor and table.kinds[n] is not Kind.TIME]
        dates += [n for n in numbers if n != anchor and words.DATE.are(names[n])]
        return cls(anchor, min(dates, key=lambda n: abs(n - anchor), default=None), written)


def noted_interval_s(notes: Sequence[Row]) -> float | None:
    """The time between rows, from a line such as "Interval: 5 min" or "采样间隔(s) 10"."""
    for text in (row.text[:200] for row in notes[:_MOST_NOTES] if words.INTERVAL.within(row.text[:200])):
        if clock := re.search(r"(?<![\d:])(\d\d?):(\d\d):(\d\d)$", text):
            return sum(int(part) * 60.0**power for power, part in enumerate(reversed(clock.groups())))
        numbers = re.findall(r"(\d+(?:[.,]\d+)?) ?([^\W\d]*)", text)
        unit = (units.parse(numbers[0][1]) or units.split(text)[1]) if len(numbers) == 1 else None
        if unit and unit.base == "s":
            return float(numbers[0][0].replace(",", ".")) * unit.scale
    return None
