"""One job, in four tabs: details, set-up, measuring, results."""

import json
from datetime import date
from functools import partial

from nicegui import ui

from thermocal.bench import fields, register
from thermocal.bench.folder import JobFolder
from thermocal.bench.page import forms
from thermocal.bench.page.measure import Measure
from thermocal.bench.page.results import Results
from thermocal.bench.page.setup import SetUp
from thermocal.bench.page.shell import Bench, job_url, standards_url
from thermocal.bench.page.widgets import box, button, card, note, reporting, shown, t
from thermocal.reduction.standards import Other
from thermocal.toml_files import Tables, get

TABS = ("details", "setup", "measure", "results")
_ROLES_IN_ONE_COLUMN = 4


class JobPage:
    def __init__(self, bench: Bench, name: str, tab: str) -> None:
        self._bench, self._folder = bench, bench.folder(name)
        procedure = self._folder.procedure
        with box("line job-bar"):
            with box("grow ellipsis"):
                ui.label(name).classes("job-name ellipsis")
                ui.label(shown(procedure.specification)).classes("muted ellipsis")
            with ui.tabs().props("no-caps dense inline-label active-color=primary") as self._tabs:
                for number, key in enumerate(TABS, 1):
                    ui.tab(key, f"{number}  {t(f'tab-{key}')}")
        self._body = box("stack body")
        self._tabs.on_value_change(self._show)
        self._tabs.value = self._first(tab)

    def _first(self, tab: str) -> str:
        if tab in TABS:
            return tab
        listed = self._folder.steps()
        done = [step.entry is not None for step in listed]
        return "results" if done and all(done) else "measure" if any(done) or self._folder.plan().recording else TABS[0]

    def _show(self) -> None:
        tab, go = str(self._tabs.value), self._tabs.set_value
        ui.run_javascript(f"history.replaceState(null, '', {json.dumps(job_url(self._folder.name, tab))})")
        with reporting(self._body), self._body:
            if tab == "details":
                _details(self._folder)
            elif tab == "setup":
                SetUp(self._bench, self._folder)
            elif tab == "measure":
                Measure(self._bench, self._folder, partial(go, "results"))
            else:
                Results(self._bench, self._folder, partial(go, "measure"))
            if tab in TABS[:2]:
                with box("line end"):
                    ui.label(t("saved-at-once")).classes("muted grow")
                    button(t("next"), partial(go, TABS[TABS.index(tab) + 1]), "arrow_forward", main=True)


def _details(folder: JobFolder) -> None:
    tables, described = folder.tables(), fields.of_job(folder.procedure)
    first, last = ("customer", "device"), ("environment", "certificate")
    between = dict.fromkeys(["method", "standards", *(name for name in described if name not in first + last)])
    with box("columns three"):
        for names in (first, between, last):
            with box("stack"):
                for name in (name for name in names if described[name]):
                    with card(shown(folder.procedure.say(f"page.form-{name}"))):
                        if name == "standards":
                            _standards(folder, tables, described[name])
                        else:
                            forms.form(described[name], tables, folder.set)


def _standards(folder: JobFolder, saved: Tables, roles: list[fields.Field]) -> None:
    known, kinds = folder.register.load().standards, folder.procedure.roles

    @ui.refreshable
    def warnings() -> None:
        tables = folder.tables()
        day = get(tables, ("certificate", "date"))
        for standard in filter(None, (known.get(str(get(tables, role.key))) for role in roles)):
            if warning := register.due(standard, day if type(day) is date else date.today()):
                note(f"{standard.name} {shown(warning)}", "warn")

    def choose(role: fields.Field, name: str | None) -> None:
        folder.set(role.key, name)
        warnings.refresh()

    with box("form roles" if len(roles) <= _ROLES_IN_ONE_COLUMN else "form"):
        for role in roles:
            suited = {
                key: f"{each.name or key} {each.serial}"
                for key, each in known.items()
                if isinstance(each, kinds.get(role.key[1], Other))
            }
            label, chosen = shown(role.label) + " *" * role.required, get(saved, role.key)
            forms.select(label, suited, chosen, partial(choose, role)).props("" if role.required else "clearable")
    ui.link(t("open-register" if known else "add-standards-first"), standards_url(folder.name))
    warnings()
