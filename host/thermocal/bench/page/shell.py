"""What every screen has: the header, and the call for the technician wherever they are."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from urllib.parse import urlencode

from nicegui import app, ui

from thermocal.bench.folder import JobFolder
from thermocal.bench.page.widgets import box, chip, language, reporting, shown, t
from thermocal.bench.register import Register
from thermocal.bench.run import Run
from thermocal.bench.station import Station
from thermocal.bench.workspace import Workspace

REFRESH_S = 0.2
_CALL_AGAIN_S = 15.0
_PLACES = {"/": "jobs", "/standards": "standards", "/logger": "logger"}


@dataclass(frozen=True)
class Bench:
    workspace: Workspace
    station: Station

    @property
    def register(self) -> Register:
        return Register(self.workspace.lab_path(self.workspace.root))

    def folder(self, name: str) -> JobFolder:
        return JobFolder(self.workspace, name)

    def run_of(self, folder: JobFolder) -> Run | None:
        run = self.station.activity
        return run if isinstance(run, Run) and run.folder.path == folder.path else None


def job_url(name: str, tab: str = "") -> str:
    return f"/job?{urlencode({'name': name, 'tab': tab})}"


def standards_url(folder_name: str) -> str:
    return f"/standards?{urlencode({'folder': folder_name})}"


@contextmanager
def frame(bench: Bench, place: str) -> Iterator[None]:
    ui.run_javascript(f"document.documentElement.lang = '{'zh-CN' if language() == 'zh' else 'en'}'")
    with ui.element("header").classes("top"):
        ui.icon("device_thermostat", size="24px")
        ui.label("thermocal").classes("brand")
        for path, key in _PLACES.items():
            link = ui.button(t(key), on_click=partial(ui.navigate.to, path), color=None).props("flat no-caps")
            link.classes("here" if path == place else "")
        _Caller(bench.station)
        chip(t("click-for-sound"), "bad").classes("muted-sound")
        if bench.station.virtual:
            chip(t("virtual"), "warn")
        other = "English" if language() == "zh" else "中文"
        ui.button(other, on_click=_other_language, color=None).props("flat no-caps")
    with box("stack screen"), reporting(box("stack")):
        yield


def _other_language() -> None:
    app.state.language = "en" if language() == "zh" else "zh"
    ui.navigate.reload()


class _Caller:
    """Shows the run in the header, and sounds when it needs the technician or has ended."""

    def __init__(self, station: Station) -> None:
        self._station, self._outcome = station, station.outcome
        self._call: object = None
        self._called_at = 0.0
        with box("grow running"):
            self._link = ui.button(on_click=self._go_to_run, color=None).props("flat no-caps no-wrap dense")
        self._look()
        ui.timer(REFRESH_S, self._look)

    def _go_to_run(self) -> None:
        if activity := self._station.activity:
            ui.navigate.to(job_url(activity.folder.name, "measure"))

    def _look(self) -> None:
        run, outcome = self._station.activity, self._station.outcome
        self._link.visible = isinstance(run, Run)
        if outcome and outcome is not self._outcome:
            ui.run_javascript(f"benchSound('{'alert' if outcome.problem else 'done'}')")
        self._outcome = outcome
        if isinstance(run, Run):
            self._link.text = f"● {run.folder.name} · {shown(run.status.message)}"
            self._sound(run)

    def _sound(self, run: Run) -> None:
        status = run.status
        trouble = status.wants == "attention" or run.query is not None or not run.live.recorder.connected
        call = ("alert", run.query) if trouble else ("prompt", status.message) if status.calls else None
        if call and (call != self._call or time.monotonic() - self._called_at > _CALL_AGAIN_S):
            self._called_at = time.monotonic()
            ui.run_javascript(f"benchSound('{call[0]}')")
        self._call = call
