"""A run as it goes: what to do now, the plot, and the readings so far. It is worked by keyboard alone."""

import math
import time
from collections.abc import Callable
from functools import partial

from nicegui import run as threads
from nicegui import ui
from nicegui.events import GenericEventArguments

from thermocal.bench.page import forms, typed
from thermocal.bench.page.plot import Plot
from thermocal.bench.page.widgets import box, button, reporting, shown, t
from thermocal.bench.run import Run
from thermocal.bench.station import Station
from thermocal.guided.status import Choice, Status

_PLOT_S = 1800.0
_PLOT_EVERY_S = 1.0  # of real time
# The text goes with the key press, so none can be left over for the next reading. A held key does not count twice.
_ON_ENTER = "e => { if (!e.isComposing && !e.repeat) { emit(e.target.value); e.target.value = '' } }"


class LivePanel:
    def __init__(self, run: Run, station: Station) -> None:
        self._run, self._station = run, station
        self._call: object = None
        self._taken: object = None
        self._plotted_at, self._plotted_s = -math.inf, -math.inf
        with box("prompt") as self._prompt:
            with box("grow"):
                self._message = ui.label().classes("headline").props("role=status")
                self._detail = ui.label().classes("detail")
                self._bar = ui.linear_progress(show_value=False, size="6px").props("rounded instant-feedback")
            self._left = ui.label().classes("countdown")
            self._entry = ui.element("input").classes("entry").props("inputmode=decimal autocomplete=off")
            self._entry.props["aria-label"] = t("reading")
            self._entry.on("keydown.enter", self._enter, js_handler=_ON_ENTER)
            self._confirm = button(t("done-enter"), partial(self._act, run.press), main=True).classes("confirm")
        self._query, self._problem = ui.label().classes("note warn"), box("stack")
        self._plot = Plot()
        self._readings = box("line wrap readings taken")
        self._controls()
        self.update()

    def _controls(self) -> None:
        run = self._run
        with box("line"):
            self._now, self._bath = ui.label().classes("now-value"), ui.label().classes("grow bath-value ellipsis")
            self._wait = button(t("keep-waiting"), partial(self._act, partial(run.choose, Choice.WAIT)))
            self._hurry = button(t("hurry"), partial(self._ask, "hurry", partial(run.choose, Choice.HURRY)))
            button(t("restart-step"), partial(self._ask, "restart-step", partial(run.abandon_step, skip=False)))
            button(t("skip-step"), partial(self._ask, "skip-step", partial(run.abandon_step, skip=True)))
            button(t("stop"), partial(self._ask, "stop", run.stop), "stop").props("color=negative")

    def update(self) -> None:
        run, status = self._run, self._run.status
        self._message.text = t("stopping") if run.over else shown(status.message)
        self._detail.text = self._details(status)
        self._left.visible = self._bar.visible = bool(status.whole_s)
        if status.whole_s and status.left_s is not None:
            self._left.text = "{}:{:02}".format(*divmod(math.ceil(status.left_s), 60))
            self._bar.value = round(1 - status.left_s / status.whole_s, 2)
        self._entry.visible = status.wants in ("reading", "ambient")
        self._confirm.visible = status.wants in ("confirmation", "alarm")
        self._confirm.text = t("alarm-enter" if status.wants == "alarm" else "done-enter")
        self._wait.visible, self._hurry.visible = status.wants == "attention", status.may_hurry
        query = run.query
        self._query.visible = query is not None
        self._query.text = t("query", reason=query.reason) if query else ""
        if (call := (status.wants, status.calls and status.message, run.live.recorder.connected)) != self._call:
            self._call = call
            trouble = status.wants == "attention" or not run.live.recorder.connected
            self._prompt.classes(replace="prompt " + ("trouble" if trouble else "calling" if status.calls else ""))
            ui.run_javascript("benchFocus()")
        self._show_readings()
        self._show_plot()

    def _details(self, status: Status) -> str:
        lines = [] if self._run.live.recorder.connected else [t("disconnected")]
        lines += [shown(status.detail)] if status.detail else []
        if self._station.virtual and status.wants == "reading":
            lines.append(t("virtual-display", value=f"{self._station.virtual.board.display():z.1f}"))
        return "\n".join(lines)

    def _show_readings(self) -> None:
        guide = self._run.guide
        values = guide.taking.values if guide else []
        if values != self._taken:
            self._taken = values
            with self._readings.clear():
                for index, value in enumerate(values):
                    typed.reading_button(index, value, partial(self._correct, index))
                if values:
                    ui.label(t("correct-hint")).classes("muted")

    def _show_plot(self) -> None:
        live, guide = self._run.live, self._run.guide
        if live.last_s != self._plotted_s and time.monotonic() - self._plotted_at >= _PLOT_EVERY_S:
            self._plotted_at, self._plotted_s, series = time.monotonic(), live.last_s, live.series
            self._plot.show(series, series.channels, self._plotted_s - _PLOT_S)
        if (celsius := self._run.source.celsius) is not None:
            self._bath.text = t("bath-now", celsius=f"{celsius:z.2f}")
        if guide:
            value = live.value(guide.reference)
            name = t("reference-now") if len(guide.probes) == 1 else t("reference-named", name=guide.reference)
            self._now.text = f"{name}  {'—' if value is None else f'{value:z.3f}'} °C"

    async def _enter(self, event: GenericEventArguments) -> None:
        if str(event.args).strip():
            await self._act(partial(self._run.enter, str(event.args)))

    async def _act(self, action: Callable[[], object]) -> None:
        """In a thread, since an answer may command the bath."""
        with reporting(self._problem):
            await threads.io_bound(action)

    def _ask(self, key: str, action: Callable[[], object]) -> None:
        with forms.dialog(t(key)) as opened:
            ui.label(t(f"{key}-help"))
            forms.dialog_buttons(opened, t(key), action)
        opened.on("hide", js_handler="() => benchFocus()")

    def _correct(self, index: int) -> None:
        if (guide := self._run.guide) and index < len(guide.taking.values):
            opened = typed.correction(index, guide.taking.values[index], partial(self._run.correct, guide.step, index))
            opened.on("hide", js_handler="() => benchFocus()")
