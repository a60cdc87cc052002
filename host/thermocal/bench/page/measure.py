"""The job's steps, and the guided run."""

from collections.abc import Callable
from functools import partial

from nicegui import run as threads
from nicegui import ui

from thermocal.bench.folder import JobFolder
from thermocal.bench.page import typed
from thermocal.bench.page.importing import Import
from thermocal.bench.page.live import LivePanel
from thermocal.bench.page.shell import REFRESH_S, Bench
from thermocal.bench.page.widgets import box, button, card, icon_button, note, reporting, shown, t
from thermocal.bench.run import Run
from thermocal.guided import steps
from thermocal.guided.steps import Step

_ICONS = {"done": "check_circle", "now": "play_circle", "waiting": "radio_button_unchecked"}


class Measure:
    def __init__(self, bench: Bench, folder: JobFolder, show_results: Callable[[], object]) -> None:
        self._bench, self._folder, self._show_results = bench, folder, show_results
        self._run: Run | None = None
        self._step: str | None = None
        self._panel: LivePanel | None = None
        with box("columns side fill"):
            with card(t("steps")):
                self._steps = box("steps")
            self._main = box("card")
        self._draw()
        ui.timer(REFRESH_S, self._look)

    def _look(self) -> None:
        run = self._bench.run_of(self._folder)
        if run is not self._run:
            self._draw()
        elif run and self._panel:
            guide = run.guide
            if (guide and guide.step.key) != self._step:
                self._draw_steps()
            self._panel.update()

    def _draw(self) -> None:
        self._run = self._bench.run_of(self._folder)
        self._draw_steps()
        with reporting(self._main), self._main:
            self._panel = LivePanel(self._run, self._bench.station) if self._run else None
            if not self._run:
                self._idle()

    def _draw_steps(self) -> None:
        guide = self._run and self._run.guide
        self._step = guide.step.key if guide else None
        with reporting(self._steps), self._steps:
            for step in self._folder.steps():
                self._line(step)

    def _line(self, step: Step) -> None:
        state = "done" if step.entry else "now" if step.key == self._step else "waiting"
        with box(f"line step {state}"):
            ui.icon(_ICONS[state], size="18px")
            ui.label(shown(step.label)).classes("grow")
            changed = self._draw_steps if self._run else self._draw
            if step.entry:
                icon_button(t("open-step"), partial(typed.review, self._folder, step, changed), "edit_note")
                icon_button(t("repeat"), partial(typed.repeat, self._folder, step, changed), "replay")
            elif not self._run:
                icon_button(t("from-file"), partial(Import, self._folder, step, changed), "upload_file")
                if step.kind.rows or step.kind.figures:
                    icon_button(t("type-in"), partial(typed.enter, self._folder, step, changed), "keyboard")

    def _idle(self) -> None:
        listed, outcome = self._folder.steps(), self._bench.station.outcome
        waiting, interrupted = [step for step in listed if not step.entry], self._folder.plan().recording
        if outcome and outcome.job == self._folder.name:
            if outcome.problem:
                note(outcome.problem, "bad")
            if outcome.ramp_left:
                note(t("ramp-left"), "bad")
        with box("idle"):
            self._problem = box("stack")
            if not listed:
                ui.label(t("no-steps")).classes("headline")
            elif not waiting:
                ui.icon("task_alt", size="56px", color="positive")
                ui.label(t("all-done")).classes("headline")
            elif len(steps.surely_waiting(listed)) < len(waiting):
                note(t("perhaps-done"))
            if interrupted or any(step.table in self._folder.routine.scripts for step in waiting):
                ui.label(t("interrupted" if interrupted else "with-logger")).classes("headline")
                label = t("resume" if interrupted else "start")
                self._start_button = button(label, self._start, "play_arrow", main=True).props("size=lg")
            if waiting:
                self._other_ways(waiting[0])
            if len(waiting) < len(listed):
                button(t("see-results"), self._show_results, "arrow_forward", main=not waiting)

    def _other_ways(self, step: Step) -> None:
        ui.label(shown(step.kind.page_word("other-ways", step=step.label))).classes("muted")
        with box("line"):
            button(t("from-file"), partial(Import, self._folder, step, self._draw), "upload_file")
            if step.kind.rows or step.kind.figures:
                button(t("type-in"), partial(typed.enter, self._folder, step, self._draw), "keyboard")

    async def _start(self) -> None:
        pressed = self._start_button.props("loading")
        with reporting(self._problem):
            await threads.io_bound(self._bench.station.start_run, self._folder)
            if not self._bench.run_of(self._folder) and not self._main.is_deleted:  # It was over at once.
                self._draw()
        if not pressed.is_deleted:
            pressed.props(remove="loading")
