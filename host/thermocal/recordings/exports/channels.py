"""From a column to a channel: its quantity, its unit, and its readings without their marks."""

import re
from collections.abc import Sequence

import numpy as np

from thermocal.recordings.exports import units, words
from thermocal.recordings.exports.blocks import Indexes, Mask, Row
from thermocal.recordings.exports.cells import is_mark, state
from thermocal.recordings.exports.columns import Column, cell_unit
from thermocal.recordings.exports.remarks import Remarks, some, spans
from thermocal.recordings.exports.units import TEMPERATURES, Unit
from thermocal.recordings.series import Channel, Floats

_ATMOSPHERE_KPA = 101.325
_NEAR_ZERO_KPA = 5.0
_LARGEST_TEMPERATURE = 2000
_COLDEST_LIKELY_K = 173.15
_CONVERTED = ("°C", "kPa", "Ω")
_NO_UNIT = Unit("", "")
_STATED_UNIT = re.compile(
    r"(?i:units?|einheit|unité|unidade?|scale|单位|單位|単位|温标)[ :=为是,]*(?i:in )?([^ ,;。、]+(?: [CFK]\b)?)"
)
_OVERLOAD = 99_999_998  # SCPI's 9.9E+37, and a recorder's row of nines
_POSSIBLE_C = (-270.0, 3000.0)  # The lower end is where thermocouple tables stop, and so where an open one reads.
# Rows of nines and eights, the ends of 16-bit ranges, a missing DS18B20, and the ends of Pt100 and type K ranges.
_NINES = (99.99, 199.9, 199.99, 999, 999.9, 999.99, 1999, 1999.9, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999)
_ENDS = (888.8, 888.88, 8888, 327.67, 327.68, 3276.7, 3276.8, 32767, 32768, 655.35, 6553.5, 65535)
_SUSPECTS = np.array(
    [*_NINES[1:], *_ENDS, *(-each for each in _NINES + _ENDS), -99, -99.9, -100, -127, -200, -270, 1372]
)
_ORDINARY = 98  # No suspect is nearer to zero.
_NEIGHBOURHOOD = 5.0
_SPIKE_C = 50.0


class Interpreter:
    """Makes the channels of one table. `option` is the user's unit for temperatures that have none."""

    def __init__(self, notes: Sequence[Row], option: str | None, lines: Indexes, remarks: Remarks) -> None:
        self._option = TEMPERATURES[option] if option else None
        self._lines, self._remarks = lines, remarks
        self._notes = [row.text[:400] for row in notes]
        self._stated = {
            unit for text in self._notes for word in _STATED_UNIT.findall(text) if (unit := cell_unit(word))
        }
        self._mentioned = {unit for text in self._notes for unit in units.mentioned(text)}
        titles = (units.split(text)[1] for text in self._notes if words.TEMPERATURE.within(text))
        self._mentioned |= {unit for unit in titles if unit and unit.symbol != "K"}

    def channel(self, column: Column) -> Channel:
        aliases = _aliases(column)
        if (states := self._states(column)) is not None:
            self._report_missing(column, states, np.zeros(len(states), bool))
            return Channel(column.name, "", states, column.number, aliases)
        numbers, in_cells = column.cells.numbers, column.cells.words_in(np.isfinite(column.cells.numbers))
        most_have_one = in_cells and 2 * np.count_nonzero(column.cells.codes[np.isfinite(numbers)]) >= column.count
        stated = cell_unit(in_cells[0]) if most_have_one else None
        if not stated or (column.unit and column.unit.base in _CONVERTED):  # "45 %RH" may stand under "%".
            stated = column.unit or self._group_unit(column)
        unit, assumed = (self._checked(column, stated), False) if stated else self._inferred(column)
        values, is_marked = self._converted(column, numbers, unit)
        for word in in_cells:
            own = cell_unit(word) or unit
            if own.base != unit.base:
                raise self._remarks.refusal("mixed-units", name=some([column.name]), units=some([unit.symbol, word]))
            if own != unit:
                rows = np.array([each == word for each in column.cells.words])[column.cells.codes]
                values[rows], is_marked[rows] = self._converted(column, numbers[rows], own)
        self._report_missing(column, values, is_marked)
        if unit.base == "°C" and len(spikes := _spikes(values)):
            self._remarks.warn("spikes", name=some([column.name]), lines=spans(self._lines[spikes].tolist()))
        return Channel(column.name, unit.base, values, column.number, aliases, unit_assumed=assumed)

    def _states(self, column: Column) -> Floats | None:
        """The column as 0 and 1, if it is a contact's. A probe that is OPEN throughout is not."""
        cells, name = column.cells, column.label.name
        if column.unit or column.says_temperature or not column.is_whole or (np.abs(cells.numbers - 0.5) > 0.5).any():
            return None
        states = np.array([np.nan if state(word) is None else state(word) for word in cells.words])[cells.codes]
        states = np.where(np.isnan(cells.numbers), states, cells.numbers)
        if np.isnan(states).all() or cells.words_in(np.isfinite(cells.numbers)):
            return None
        says_so = words.CONTACT.within(name) or any(not is_mark(w) and w.lower() != "off" for w in cells.texts)
        return states if says_so or (np.nanmax(states) == 1 and np.nanmin(states) == 0) else None

    def _group_unit(self, column: Column) -> Unit | None:
        """The unit in a title over several columns, unless the column's own name speaks of something else."""
        titles = [text for text in column.label.context if len(text) > 1]
        unit = next(filter(None, (units.parse(text) or units.split(text)[1] for text in titles)), None)
        if unit is None or unit.base == "s":
            return None
        differs = column.is_other_quantity() if unit.base == "°C" else column.says_temperature
        return None if differs else unit

    def _checked(self, column: Column, unit: Unit) -> Unit:
        if (unit.base == "kPa" or unit.zero) and words.DIFFERENTIAL.within(column.label.text):
            return Unit(unit.symbol, f"{unit.symbol} (Δ)")
        if unit.whole and not column.is_whole:  # Above 20.1, "0.1 °C" is the resolution.
            return unit.whole
        if unit.whole:
            self._remarks.warn_of(column.name, "fractions", unit=unit.symbol)
        if unit.symbol == "K" and _typical(column.cells.numbers) < _COLDEST_LIKELY_K:
            if self._option is None:
                raise self._remarks.refusal("kelvin-or-type-k", name=some([column.name]))
            return self._option
        if self._option and unit.base == "°C" and unit != self._option:
            self._remarks.warn_of(column.name, "unit-kept", unit=unit.symbol)
        return unit

    def _inferred(self, column: Column) -> tuple[Unit, bool]:
        """The unit of a column that states none, and whether it is a mere assumption of °C."""
        label = column.label
        titles = [t for t in (label.name, *label.context) if words.TEMPERATURE.within(t) or column.is_other_quantity(t)]
        title = titles[0] if titles else ""
        if label.unit.strip("-/ ") and not words.TEMPERATURE.within(title):  # a unit that we do not know
            return Unit(label.unit, label.unit), False
        if column.is_other_quantity(title) or abs(_typical(column.cells.numbers)) > _LARGEST_TEMPERATURE:
            unit = self._from_notes(column, self._stated, "kPa") if words.PRESSURE.within(title) else None
        elif not title and len(self._stated) == 1 and next(iter(self._stated)).base in ("Ω", "V", "mV", "%RH"):
            unit = self._from_notes(column, self._stated, next(iter(self._stated)).base)
        else:
            return self._temperature_unit(column)
        if unit is None:
            self._remarks.warn_of(column.name, "no-unit")
        return unit or _NO_UNIT, False

    def _temperature_unit(self, column: Column) -> tuple[Unit, bool]:
        """The one that the lines round the table state, else the user's, else the one that those lines use."""
        stated, mentioned = ({unit for unit in each if unit.base == "°C"} for each in (self._stated, self._mentioned))
        if len(stated) == 1:
            return self._checked(column, stated.pop()), False
        if self._option:
            return self._option, False
        if len(stated or mentioned) > 1:
            symbols = some(sorted(unit.symbol for unit in stated or mentioned))
            raise self._remarks.refusal("which-unit", name=some([column.name]), units=symbols)
        if unit := self._from_notes(column, mentioned - {TEMPERATURES["C"]}, "°C"):
            return unit, False
        self._remarks.warn_of(column.name, "unit-assumed")
        return TEMPERATURES["C"], True

    def _from_notes(self, column: Column, noted: set[Unit], base: str) -> Unit | None:
        found = [unit for unit in noted if unit.base == base]
        if len(found) != 1:
            return None
        self._remarks.warn_of(column.name, "unit-from-notes", unit=found[0].symbol)
        return found[0]

    def _converted(self, column: Column, numbers: Floats, unit: Unit) -> tuple[Floats, Mask]:
        is_marked = _marks(numbers, unit) if unit.base else np.abs(numbers) > 1e30
        values = np.where(is_marked, np.nan, numbers)
        if unit.base == "s":
            return values * unit.scale, is_marked
        if (unit.zero, unit.scale) != (0, 1):
            values = ((values - unit.zero) * unit.scale).round(9)  # so that 39.2 °F is 4 °C exactly
        if unit.base == "kPa" and self._is_gauge(column, unit, values):
            values = (values + _ATMOSPHERE_KPA).round(9)
        return values, is_marked

    def _is_gauge(self, column: Column, unit: Unit, kpa: Floats) -> bool:
        texts = [column.label.text, *(t for t in self._notes if words.PRESSURE.within(t) or re.search("表压|绝压", t))]
        said = next((t for t in texts if words.GAUGE.within(t) != words.ABSOLUTE.within(t)), "")
        datum: str = unit.datum or (said and ("gauge" if words.GAUGE.within(said) else "absolute"))
        if not datum:  # No run starts in a vacuum, and no absolute pressure is below zero.
            readings = kpa[np.isfinite(kpa)]
            is_gauge = len(readings) and (readings.min() < 0 or readings[0] < _NEAR_ZERO_KPA)
            datum = "gauge-assumed" if is_gauge else "absolute-assumed"
        if datum != "absolute":
            self._remarks.warn_of(column.name, datum)
        return datum.startswith("gauge")

    def _report_missing(self, column: Column, values: Floats, is_marked: Mask) -> None:
        cells, missing = column.cells, np.isnan(values)
        if not missing.any():
            return
        if (blank := missing & cells.blank).any():
            self._remarks.warn(
                "blank", name=some([column.name]), count=int(blank.sum()), lines=spans(self._lines[blank].tolist())
            )
        if (marked := missing & ~blank).any():
            found = [f"{number:.10g}" for number in np.unique(cells.numbers[is_marked])[:20]]
            found += cells.words_in(marked & ~is_marked)[:20]
            fields = {"count": int(marked.sum()), "marks": some(found), "lines": spans(self._lines[marked].tolist())}
            self._remarks.warn("marks", name=some([column.name]), **fields)


def _typical(numbers: Floats) -> float:
    """The median of a few hundred readings, without marks; NaN if there is none."""
    sample = numbers[:: len(numbers) // 500 + 1]
    sample = np.sort(sample[np.isfinite(sample) & ~_marks(sample, None)])
    return float(sample[len(sample) // 2]) if len(sample) else np.nan


def _aliases(column: Column) -> tuple[str, ...]:
    """The name without its unit, with °C for ℃ and the like, with its unit or group, and its other rows' labels."""
    name, label = words.plain(column.name), column.label
    spellings = [column.bare_name, name, name.replace("°C", "℃"), re.sub(r" ?\(.*\)$|, .*", "", column.bare_name)]
    spellings += [f"{name}{space}({label.unit})" for space in (" ", "") if label.unit]
    spellings += [spelling for text in label.context for spelling in (text, f"{text} {name}", f"{name} {text}")]
    return tuple(each for each in dict.fromkeys(spellings) if each and each != column.name)


def _marks(numbers: Floats, unit: Unit | None) -> Mask:
    """The numbers written for an open sensor or an overload. A suspect such as −127 is a reading if others are near."""
    is_ordinary = not ((numbers > _ORDINARY).any() or (numbers < -_ORDINARY).any())
    if is_ordinary and not (unit and unit.symbol == "K"):
        return np.zeros(len(numbers), bool)
    marks: Mask = np.abs(numbers) > _OVERLOAD
    if unit and unit.base == "°C":
        celsius = (numbers - unit.zero) * unit.scale
        marks |= (celsius <= _POSSIBLE_C[0] + 1e-9) | (celsius > _POSSIBLE_C[1])
    suspect = np.isin(numbers, _SUSPECTS)
    others = numbers[~suspect & ~marks]
    for value in np.unique(numbers[suspect]):
        if not (np.abs(others - value) <= max(_NEIGHBOURHOOD, abs(value) / 100)).any():
            marks |= numbers == value
    return marks


def _spikes(celsius: Floats) -> Indexes:
    """The readings far from both their neighbours, as from a loose wire or a mark that we do not know.

    Of several equal ones in a row, the first is given.
    """
    if not np.fmax.reduce(celsius) - np.fmin.reduce(celsius) > _SPIKE_C:
        return np.empty(0, np.intp)
    present = np.flatnonzero(np.isfinite(celsius))
    changed: Indexes = present[np.diff(celsius[present], prepend=np.nan) != 0]
    steps = np.diff(celsius[changed])
    is_large = np.abs(steps) > _SPIKE_C
    return changed[1:-1][is_large[:-1] & is_large[1:] & (steps[:-1] * steps[1:] < 0)]
