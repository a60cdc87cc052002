"""Choosing one of a job's files, with what it cannot tell about itself, and which of its columns is which reading."""

from collections.abc import Callable
from typing import Any

from nicegui import run, ui

from thermocal.bench import by_hand, entries
from thermocal.bench.folder import JobFolder
from thermocal.bench.page import forms
from thermocal.bench.page.widgets import box, icon_button, note, reporting, shown, t
from thermocal.errors import InputError
from thermocal.guided.steps import Step
from thermocal.recordings.series import Channel, ReadOptions, Series
from thermocal.wording import say

_ORDERS = ("ymd", "dmy", "mdy")
_MOST_WARNINGS = 3  # The results list them all.
_TYPED, _OWN_FILE, _NONE = -1, -2, -3  # beside the columns' numbers


class FileChoice:
    """`changed` is called when `series` has: it is None while the file is being read, or if it cannot be."""

    def __init__(self, folder: JobFolder, label: str, changed: Callable[[], object]) -> None:
        self._folder, self._changed = folder, changed
        self.series: Series | None = None
        self._file = forms.select(label, {}, None)
        with box("line tight options"):
            self._order = forms.select(t("date-order"), {"": t("auto")} | {each: t(each) for each in _ORDERS}, "")
            self._unit = forms.select(t("unit"), {"": t("auto"), "C": "°C", "F": "°F", "K": "K"}, "")
            self._sheet = forms.text_input(t("sheet")).props("debounce=600")
        self.notes = box("stack")
        self.choose(None)
        for each in (self._file, self._order, self._unit, self._sheet):
            each.on_value_change(self._read)

    def choose(self, name: str | None) -> None:
        self._file.set_options({each: each for each in by_hand.data_files(self._folder)}, value=name)

    @property
    def keys(self) -> dict[str, Any]:
        """As a job has them."""
        inputs: dict[str, ui.select | ui.input]
        inputs = {"file": self._file, "date_order": self._order, "unit": self._unit, "sheet": self._sheet}
        return {key: each.value for key, each in inputs.items() if each.value}

    async def _read(self) -> None:
        asked, self.series = self.keys, None
        self._changed()
        options = ReadOptions(asked.get("date_order"), asked.get("unit"), asked.get("sheet"))
        if "file" not in asked:
            return
        with reporting(self.notes):
            series = await run.io_bound(by_hand.read, self._folder, asked["file"], options)
            if asked == self.keys and not self.notes.is_deleted:
                with self.notes:
                    for warning in (*series.clock_faults, *series.warnings)[:_MOST_WARNINGS]:
                        note(warning, "warn")
                self.series = series
                self._changed()


def _named(series: Series) -> dict[Any, str]:
    return {each.column: by_hand.channel_label(each) for each in series.measured}


class Columns:
    """Nothing is guessed: a wrong column would give a plausible wrong number."""

    def __init__(self, folder: JobFolder, step: Step, series: Series, changed: Callable[[], object]) -> None:
        self._series, self._say = series, step.kind.say
        self._selects: dict[str, ui.select] = {}
        self._others: dict[str, _OtherSource] = {}
        for role in step.kind.columns:
            self._add(folder, step, role)
            self._selects[role].on_value_change(lambda: changed())
        self._ohms = ui.checkbox(t("in-ohms")).props("dense")
        self._ohms.visible = "reference" in self._selects and folder.takes_ohms

    def _add(self, folder: JobFolder, step: Step, role: str) -> None:
        choices, label = _named(self._series), shown(self._say(f"page.role-{role}"))
        if role == "probes":
            with box("line tight"):
                probes = self._selects[role] = forms.multiple(label, choices, []).classes("grow")
                temperatures = [each.column for each in self._series.measured if each.unit == "°C"]
                icon_button(t("all-columns"), lambda: probes.set_value(temperatures), "done_all")
            return
        choices |= {name: name for name in self._series.contacts} if role == "contact" else {}
        choices |= {_NONE: t("none")} if role in step.kind.optional else {}
        has_others = role in step.kind.free
        choices |= {_TYPED: t("typed-values"), _OWN_FILE: t("own-file")} if has_others else {}
        self._selects[role] = forms.select(
            label, choices, _NONE if role in step.kind.optional and not has_others else None
        )
        if has_others:
            self._others[role] = _OtherSource(folder, self._selects[role])

    def chosen(self) -> list[Channel]:
        columns = [each for select in self._selects.values() for each in _as_list(select.value)]
        return [channel for channel in self._series.channels if channel.column in columns]

    def readings(self) -> dict[str, Any]:
        found = {role: self._value(role) for role in self._selects}
        columns = [
            each for role, select in self._selects.items() if role != "centre" for each in _as_list(select.value)
        ]
        if any(columns.count(channel.column) > 1 for channel in self._series.channels):
            raise InputError(say("page.column-twice"))
        if self._ohms.value:
            found["reference_ohms"] = found.pop("reference")
        return found

    def _value(self, role: str) -> Any:
        value = self._selects[role].value
        if value is None or value == []:
            raise InputError(say("bench.choose", what=self._say(f"page.role-{role}")))
        if value in (_TYPED, _OWN_FILE):
            return self._others[role].value()
        if value == _NONE or isinstance(value, str):
            return None if value == _NONE else value
        keys = [by_hand.channel_key(self._series, self._series.channel(column)) for column in _as_list(value)]
        return keys if isinstance(value, list) else keys[0]


class _OtherSource:
    """The inputs for readings that are typed, or that are in a file of their own, such as the device's export."""

    def __init__(self, folder: JobFolder, select: ui.select) -> None:
        self._select = select
        self._typed = forms.text_input(t("typed-values"), kind=ui.textarea).props("rows=2")
        self._typed.bind_visibility_from(select, "value", value=_TYPED)
        with box("stack inset").bind_visibility_from(select, "value", value=_OWN_FILE):
            self._file = FileChoice(folder, t("own-file"), self._file_changed)
            with box("line tight options"):
                self._channel, self._offset = forms.select(t("column"), {}, None), forms.text_input(t("clock-offset"))

    def _file_changed(self) -> None:
        self._channel.set_options(_named(self._file.series) if self._file.series else {}, value=None)

    def value(self) -> Any:
        if self._select.value == _TYPED:
            return entries.column(self._typed.value)
        if (series := self._file.series) is None or self._channel.value is None:
            raise InputError(say("bench.choose", what=say("page.own-file")))
        key = by_hand.channel_key(series, series.channel(self._channel.value))
        offset = {"clock_offset": entries.number(self._offset.value)} if self._offset.value.strip() else {}
        return {**self._file.keys, "channel": key, **offset}


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
