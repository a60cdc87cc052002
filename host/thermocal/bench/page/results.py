"""Results, budgets and deviations as the procedure gives them, and the documents. No figure is made here."""

from collections.abc import Callable
from functools import partial
from urllib.parse import urlencode

from nicegui import run, ui

from thermocal import documents
from thermocal.bench import jobs
from thermocal.bench.folder import DOCUMENTS, JobFolder
from thermocal.bench.page import forms, typed
from thermocal.bench.page.shell import Bench
from thermocal.bench.page.widgets import box, button, card, chip, icon_button, note, reporting, shown, t, table
from thermocal.errors import InputError
from thermocal.forms.tables import name_of
from thermocal.guided import steps
from thermocal.reduction.results import Reduction, Result, Uncertainty
from thermocal.wording import listing, say


class Results:
    def __init__(self, bench: Bench, folder: JobFolder, show_steps: Callable[[], object]) -> None:
        self._bench, self._folder, self._show_steps = bench, folder, show_steps
        if not any(step.entry for step in folder.steps()):
            ui.label(t("no-results")).classes("empty")
            return
        self._spinner, self._body = ui.spinner(size="lg").classes("waiting-sign"), box("stack")
        ui.timer(0, self._reduce, once=True)

    async def _reduce(self) -> None:
        with reporting(self._body):
            reduction = await run.io_bound(self._folder.reduce)
            with self._body, box("columns main"):
                self._results(reduction)
                with box("stack"):
                    self._documents(reduction)
                    _remarks(reduction)
        self._spinner.visible = False

    def _results(self, reduction: Reduction) -> None:
        with card():
            with box("line"):
                ui.label(t("tab-results")).classes("card-title")
                if reduction.verdict:
                    chip(say(f"facts.{reduction.verdict}"), "good" if reduction.verdict == "pass" else "bad")
                if reduction.simulated:
                    chip(say("facts.simulated"), "warn")
                box("grow")
                with button(t("repeat-a-step"), lambda: None, "replay"), ui.menu().props("transition-duration=0"):
                    for step in (step for step in self._folder.steps() if step.entry):
                        ui.menu_item(shown(step.label), partial(typed.repeat, self._folder, step, self._show_steps))
            for failed in reduction.failed:
                note(t("failed-item", item=failed), "bad")
            with box("results"), table([*map(t, ("quantity", "at", "value", "expanded", "limit")), "", ""]) as row:
                for result in reduction.results:
                    row(*_cells(result))
            if self._folder.procedure.valid_months is None:
                ui.label(shown(say("documents.for-reference"))).classes("muted")

    def _documents(self, reduction: Reduction) -> None:
        with card(t("documents")):
            if waiting := steps.surely_waiting(self._folder.steps()):
                note(t("steps-left", count=len(waiting), first=waiting[0].label), "warn")
            if reduction.missing:
                note(t("draft", missing=listing([each.label for each in reduction.missing])), "warn")
            with box("line"):
                languages = {"zh": "中文", "en": "English"}
                self._language = forms.select(t("document-language"), languages, "zh").classes("grow")
                self._button = button(t("write-documents"), self._write, "description", main=True)
            self._notices, self._links = box("stack"), box("line wrap")
            self._show_links()

    def _show_links(self) -> None:
        with self._links.clear():
            if jobs.summary(self._folder.workspace, self._folder.name).state == "changed":
                note(t("documents-stale"), "warn")
            for name in (name for name in DOCUMENTS if self._folder.file(name).is_file()):
                url = f"/documents?{urlencode({'job': self._folder.name, 'name': name})}"
                ui.link(t(f"document-{name.replace('.', '-')}"), url, new_tab=True).classes("document")

    async def _write(self, *, amend: bool = False) -> None:
        folder = self._folder
        with reporting(self._notices):
            self._button.props("loading")
            try:
                if self._bench.run_of(folder):
                    raise InputError(say("page.report-during-run"))
                report = await run.io_bound(folder.report, self._language.value, amend=amend)
            except documents.AlreadyIssued:
                self._offer_amendment()
                return
            finally:
                self._button.props(remove="loading")
            with self._notices:
                note(t("written-draft" if report.draft else "written", folder=folder.path), "good")
                for notice in report.notices:
                    note(notice)
            self._show_links()

    def _offer_amendment(self) -> None:
        with self._notices:
            note(t("already-issued"), "warn")
            button(t("amend"), partial(self._write, amend=True))


def _cells(result: Result) -> tuple[object, ...]:
    def with_unit(figure: object) -> str:
        return "" if figure is None else f"{figure} {result.unit}"

    name, uncertainty = shown(name_of(result)), result.uncertainty
    value = with_unit(result.figure) or result.note or ""
    outside = partial(chip, t("outside-limit"), "bad") if result.within_limit is False else ""
    show_budget = uncertainty and partial(_budget, name, result.unit, uncertainty)
    budget = partial(icon_button, t("budget"), show_budget, "functions") if show_budget else ""
    expanded = with_unit(uncertainty and uncertainty.expanded)
    return name, f"{result.at} °C" if result.at else "", value, expanded, with_unit(result.limit), outside, budget


def _budget(name: str, unit: str, uncertainty: Uncertainty) -> None:
    def word(key: str) -> str:
        return shown(say(f"documents.{key}"))

    with forms.dialog(f"{t('budget')} · {name}", "large") as opened:
        with table([*map(word, ("source", "evaluation", "distribution")), f"u/{unit}", ""]) as row:
            for term in uncertainty.budget:
                used = "" if term.used else t("not-counted")
                row(term.label, term.evaluation, word(term.distribution), term.figure, used)
            row(word("combined"), "", "", uncertainty.combined, "").classes("total")
            row(word("expanded-reported"), "", "", uncertainty.expanded, "").classes("total")
        with box("line end"):
            button(t("close"), opened.close)


def _remarks(reduction: Reduction) -> None:
    with card(t("deviations")):
        for deviation in reduction.deviations:
            note(t("deviation", clause=deviation.clause, message=deviation.message), "warn")
        if not reduction.deviations:
            note(t("no-deviations"), "good")
        for warning in (*reduction.notes, *reduction.warnings):
            note(warning)
