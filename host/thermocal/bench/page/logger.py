"""The logger in the field: finding it, its state, arming it, and fetching its runs."""

from collections.abc import Callable
from functools import partial

from nicegui import run as threads
from nicegui import ui

from thermocal.bench import entries, jobs, recording
from thermocal.bench.page import forms
from thermocal.bench.page.shell import REFRESH_S, Bench, job_url
from thermocal.bench.page.widgets import box, button, card, note, reporting, shown, t
from thermocal.errors import InputError
from thermocal.instruments.logger import Logger, Run, find_ports, telling
from thermocal.wording import Text, say


class LoggerPage:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._station = bench, bench.station
        self._fraction = 0.0
        names = [each.name for each in jobs.summaries(bench.workspace) if not each.problem]
        with box("columns main"):
            with card():
                with box("line"):
                    ui.label(t("logger")).classes("card-title grow")
                    self._ports = box("line")
                    button(t("find-logger"), self._find, "refresh")
                self._bar = ui.linear_progress(show_value=False).props("instant-feedback")
                self._notes, self._state = box("stack"), box("stack")
            with card(t("on-its-own")):
                self._job = forms.select(
                    t("for-job"), {name: name for name in names}, names[0] if len(names) == 1 else None
                )
                self._arm_inputs()
                button(t("open-job"), self._open_job, "arrow_forward")
        self._bar.visible = False
        ui.timer(REFRESH_S, lambda: self._bar.set_value(self._fraction))
        ui.timer(0, self._find, once=True)

    def _arm_inputs(self) -> None:
        ui.label(t("arm-help")).classes("muted")
        with box("form"):
            self._interval, self._duration = forms.text_input(t("interval")), forms.text_input(t("duration"))
            self._interval.props["placeholder"], self._duration.props["placeholder"] = t("auto"), t("until-stopped")
        self._start = forms.select(t("start-when"), {"now": t("start-now"), "button": t("start-button")}, "now")
        button(t("arm"), partial(self._do, self._arm), "radio_button_checked", main=True)

    async def _find(self) -> None:
        if not self._station.virtual and not self._station.activity:
            found = {port.device: shown(telling.port_line(port)) for port in await threads.io_bound(find_ports)}
            with self._ports.clear():
                choices = {"": t("any-port")} | found
                forms.select(t("port"), choices, self._station.port or "", self._choose_port).classes("port")
        await self._do(lambda _: None)

    def _choose_port(self, port: str) -> None:
        self._station.port = port or None

    async def _do(self, action: Callable[[Logger], Text | None]) -> None:
        """Do something with the logger, and then show its state."""

        def work() -> tuple[Text | None, list[Text], list[Run]]:
            with self._station.logger() as logger:
                said, ahead_s, runs = action(logger), logger.clocks().ahead_s, logger.runs()
                return said, list(telling.status_lines(logger, logger.status(), ahead_s, runs)), runs

        self._fraction, self._bar.visible = 0.0, True
        with reporting(self._notes):
            said, lines, runs = await threads.io_bound(work)
            with self._notes:
                if said:
                    note(said, "good")
            with self._state.clear():
                self._show(lines, runs)
        self._bar.visible = False

    def _show(self, lines: list[Text], runs: list[Run]) -> None:
        """The last of the status lines are the runs'."""
        first = len(lines) - len(runs)
        for line in lines[:first]:
            ui.label(shown(line))
        for line, run in reversed(list(zip(lines[first:], runs, strict=True))):
            with box("line run"):
                ui.label(shown(line)).classes("grow")
                if run.is_active:
                    button(t("stop"), partial(self._do, partial(Logger.stop, run=run.number)), "stop")
                button(t("download"), partial(self._do, partial(self._download, run)), "download", main=not run.saved)
                button(t("erase"), partial(self._ask_to_erase, run), "delete").props("color=negative")

    def _job_name(self) -> str:
        if not self._job.value:
            raise InputError(say("page.choose-job"))
        return str(self._job.value)

    def _open_job(self) -> None:
        with reporting(self._notes):
            ui.navigate.to(job_url(self._job_name(), "measure"))

    def _arm(self, logger: Logger) -> Text:
        interval_s, minutes = (
            entries.positive(each.value) if each.value.strip() else None for each in (self._interval, self._duration)
        )
        duration_s = minutes and 60 * minutes
        lasts_s = recording.arm(logger, self._bench.folder(self._job_name()), interval_s, duration_s, self._start.value)
        key = "armed-short" if duration_s and lasts_s < duration_s else "armed"
        return say(f"page.{key}", start=telling.start_line(self._start.value), span=telling.span(lasts_s))

    def _download(self, run: Run, logger: Logger) -> Text:
        def progress(done: int, total: int) -> None:
            self._fraction = done / max(total, 1)

        name = recording.fetch(logger, self._bench.folder(self._job_name()), run.number, progress)
        return say("page.downloaded-so-far" if run.is_active else "page.downloaded", file=name, job=self._job_name())

    def _ask_to_erase(self, run: Run) -> None:
        async def erase() -> None:
            opened.close()
            await self._do(lambda logger: logger.erase(run.number, force=not run.saved))

        with forms.dialog(t("erase")) as opened:
            note(t("erase-saved" if run.saved else "erase-unsaved", run=run.number), "info" if run.saved else "bad")
            with box("line end"):
                button(t("cancel"), opened.close, main=True)
                button(t("erase"), erase).props("color=negative")
