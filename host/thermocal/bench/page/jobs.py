"""The list of jobs, and new ones."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from nicegui import ui

from thermocal.bench import jobs, practice
from thermocal.bench.folder import JobFolder
from thermocal.bench.jobs import State, Summary
from thermocal.bench.page import forms
from thermocal.bench.page.shell import Bench, job_url
from thermocal.bench.page.widgets import Tone, box, button, card, chip, icon_button, note, reporting, shown, t, table
from thermocal.reduction import lab
from thermocal.specifications import PROCEDURES, USUAL
from thermocal.wording import say

_MOST_SHOWN = 60
_TONES: dict[State, Tone] = {"interrupted": "warn", "changed": "warn", "reported": "good", "broken": "bad"}
_SEARCHED = (("customer", "name"), ("device", "name"), ("device", "serial"), ("certificate", "number"))


def show(bench: Bench) -> None:
    root, found = bench.workspace.root, jobs.summaries(bench.workspace)
    with reporting(box("stack")):
        if warnings := bench.register.warnings(date.today()):
            note("\n".join(map(shown, warnings)), "warn")
    if (above := lab.find(root)) and not above.is_relative_to(root):
        note(say("bench.lab-above", lab=above, folder=above.parent), "warn")
    listed = ui.refreshable(partial(_list, bench, found))
    with card():
        with box("line"):
            ui.label(t("jobs")).classes("card-title")
            ui.label(str(root)).classes("muted grow ellipsis")
            search = forms.text_input("").props("debounce=200").on_value_change(lambda e: listed.refresh(e.value))
            search.props["placeholder"] = search.props["aria-label"] = t("search")
            button(t("new-job"), partial(_new, bench), "add", main=True)
        listed("")


def _list(bench: Bench, found: Sequence[Summary], search: str) -> None:
    if not found:
        ui.label(t("no-jobs")).classes("empty")
        return
    matching = [each for each in found if _matches(each, search)]
    with table([*map(t, ("job", "procedure", "customer", "serial", "certificate", "date", "state")), ""]) as row:
        for each in matching[:_MOST_SHOWN]:
            link = partial(ui.link, each.name, job_url(each.name))
            again = partial(icon_button, t("copy-job"), partial(_copy, bench, each), "content_copy")
            if each.problem:
                row(link, partial(note, each.problem, "bad")).default_slot.children[1].props("colspan=7")
                continue
            texts = [each.text(*key) for key in (_SEARCHED[0], *_SEARCHED[2:], ("certificate", "date"))]
            kind = PROCEDURES[each.text("procedure")].say("page.device-kind")
            row(link, kind, *texts, partial(_state, bench, each), again)
    if len(matching) > _MOST_SHOWN:
        ui.label(t("more-jobs", count=len(matching) - _MOST_SHOWN)).classes("muted")


def _matches(summary: Summary, search: str) -> bool:
    text = " ".join([summary.name, *(summary.text(*key) for key in _SEARCHED)]).lower()
    return all(word in text for word in search.lower().split())


def _state(bench: Bench, summary: Summary) -> None:
    if bench.run_of(bench.folder(summary.name)):
        chip(t("state-running"), "info")
    else:
        chip(t(f"state-{summary.state}", done=summary.done, steps=summary.steps), _TONES.get(summary.state, ""))


def _new(bench: Bench) -> None:
    board = bench.station.virtual and bench.station.virtual.board

    def create(name: str) -> JobFolder:
        folder = jobs.create(bench.workspace, name, chosen.value, date.today())
        if board and board.scene == chosen.value:
            practice.fill(folder, board, date.today())
        return folder

    kinds = {name: shown(each.say("page.device-kind")) for name, each in PROCEDURES.items()}
    with forms.dialog(t("new-job")) as opened:
        chosen = ui.radio(kinds, value=board.scene if board else USUAL)
        chosen.props("dense").classes("stack")
        _name_and_create(opened, "", create)


def _copy(bench: Bench, old: Summary) -> None:
    with forms.dialog(t("copy-job")) as opened:
        ui.label(t("copy-job-help", name=old.name)).classes("muted")
        create = partial(jobs.create_from, bench.folder(old.name), today=date.today())
        _name_and_create(opened, old.text("device", "serial"), create)


def _name_and_create(opened: ui.dialog, suggestion: str, create: Callable[[str], JobFolder]) -> None:
    name = forms.text_input(t("job-name"), f"{date.today()} {suggestion}").props("autofocus")
    act = forms.dialog_buttons(opened, t("create"), lambda: ui.navigate.to(job_url(create(name.value).name)))
    name.on("keydown.enter", act)
