"""A step from a file: choose or drop it, say which column is which, and pick the stretch on the plot."""

from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from nicegui import run, ui
from nicegui.events import UploadEventArguments

from thermocal.bench import by_hand
from thermocal.bench.folder import JobFolder
from thermocal.bench.page import forms, typed
from thermocal.bench.page.columns import Columns, FileChoice
from thermocal.bench.page.plot import Plot
from thermocal.bench.page.widgets import box, button, reporting, shown, t, table
from thermocal.errors import InputError
from thermocal.guided.steps import Step
from thermocal.recordings.series import Channel, Series
from thermocal.wording import say

_LARGEST_BYTES = 1 << 30
_PREVIEW_ROWS, _PREVIEW_CHANNELS = 3, 24


class Import:
    def __init__(self, folder: JobFolder, step: Step, changed: Callable[[], object]) -> None:
        self._folder, self._step, self._changed = folder, step, changed
        self._columns: Columns | None = None
        with forms.dialog(t("import-title", step=step.label), "huge") as opened:
            with box("columns side"):
                with box("stack"):
                    self._file_inputs()
                    self._roles = box("stack")
                with box("stack"):
                    self._file.notes.move(box("stack"))
                    with box("stack") as self._view:
                        self._plot = Plot(self._pick)
                        self._window_inputs()
                        self._preview = box("preview")
            forms.dialog_buttons(opened, t("use-these"), self._save)
        self._view.visible = False

    def _file_inputs(self) -> None:
        self._upload = ui.upload(
            label=t("drop-file"), on_upload=self._uploaded, auto_upload=True, max_file_size=_LARGEST_BYTES
        )
        self._upload.props("flat bordered no-thumbnails").classes("drop")
        self._file = FileChoice(self._folder, t("file"), self._file_changed)

    def _window_inputs(self) -> None:
        with box("line"):
            self._start, self._end = (forms.text_input(t(key)).props("debounce=400") for key in ("from", "to"))
            self._end.visible = not self._step.kind.span_s
            button(t("whole-file"), self._whole)
            ui.label(shown(self._step.kind.page_word("pick"))).classes("muted grow")
        for each in (self._start, self._end):
            each.on_value_change(self._draw)

    async def _uploaded(self, event: UploadEventArguments) -> None:
        with reporting(self._file.notes), TemporaryDirectory() as scratch:
            await event.file.save(Path(scratch, "upload"))
            name = await run.io_bound(by_hand.add_file, self._folder, Path(scratch, "upload"), event.file.name)
            self._file.choose(name)
        self._upload.reset()

    def _file_changed(self) -> None:
        series, self._columns = self._file.series, None
        self._view.visible = series is not None
        with self._roles.clear():
            if series:
                self._columns = Columns(self._folder, self._step, series, self._draw)
                self._extras = typed.extras(self._step, typed=False)
                self._whole()

    def _whole(self) -> None:
        self._start.value = self._end.value = ""
        self._draw()

    def _pick(self, start_s: float, end_s: float) -> None:
        if series := self._file.series:
            self._start.value = by_hand.instant_text(series, start_s)
            self._end.value = by_hand.instant_text(series, end_s) if self._end.visible else ""

    def _draw(self) -> None:
        if not (series := self._file.series) or not self._columns:
            return
        try:
            start, end = (by_hand.instant(series, each.value) for each in (self._start, self._end))
        except InputError:  # It is being typed; saving will say so if it stays wrong.
            return
        start_s = -np.inf if start is None else series.offset(start)
        end_s = np.inf if end is None else series.offset(end)
        if span_s := self._step.kind.span_s:
            end_s = start_s + span_s if start is not None else np.inf
        channels = series.measured[:_PREVIEW_CHANNELS]
        self._plot.show(series, self._columns.chosen() or channels, start_s, end_s)
        with self._preview.clear():
            _preview(series, channels, int(series.seconds.searchsorted(start_s)))

    def _save(self) -> None:
        if not (series := self._file.series) or not self._columns:
            raise InputError(say("page.choose-file"))
        window = {
            key: by_hand.instant(series, each.value) for key, each in (("start", self._start), ("end", self._end))
        }
        readings = {**self._file.keys, **window, **self._columns.readings(), **self._extras()}
        by_hand.store(self._folder, self._step, readings)
        self._changed()


def _preview(series: Series, channels: Sequence[Channel], first: int) -> None:
    with table([t("time"), *map(by_hand.channel_label, channels)]) as row:
        for index in range(first, min(first + _PREVIEW_ROWS, len(series.seconds))):
            values = ("—" if np.isnan(each.values[index]) else f"{each.values[index]:.6g}" for each in channels)
            row(by_hand.instant_text(series, series.seconds[index]), *values)
