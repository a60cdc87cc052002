"""Dialogs for typed readings: entering a step's, looking at them, correcting one, and repeating the step."""

from collections.abc import Callable
from functools import partial
from typing import Any

from nicegui import ui

from thermocal.bench import by_hand, entries
from thermocal.bench.folder import JobFolder, column_label
from thermocal.bench.page import forms
from thermocal.bench.page.widgets import box, button, shown, t
from thermocal.errors import InputError
from thermocal.guided.steps import Step
from thermocal.wording import listing, say

Changed = Callable[[], object]


def column(label: str, rows: int) -> ui.input:
    return forms.text_input(label, kind=ui.textarea).props(f"rows={rows}").classes("numbers")


def enter(folder: JobFolder, step: Step, changed: Changed) -> None:
    queried: list[object] = []

    def save() -> None:
        readings = collect()
        if (slips := list(by_hand.slips(step, readings))) and readings not in queried:
            queried.append(readings)
            raise InputError(say("page.query-typed", reasons=listing(slips)))
        by_hand.store(folder, step, readings)
        changed()

    with forms.dialog(shown(step.label), "huge" if "probes" in step.kind.columns else "") as opened:
        opened.props("no-esc-dismiss")  # It would drop what has been typed.
        if step.kind.figures:
            collect = _figures(step)
        else:
            ui.label(shown(step.kind.page_word("typing"))).classes("muted")
            collect = (_probes if "probes" in step.kind.columns else _pairs)(folder, step)
        forms.dialog_buttons(opened, t("save"), save)


def _figures(step: Step) -> Callable[[], dict[str, Any]]:
    inputs = {key: forms.text_input(shown(step.kind.say(f"page.figure-{key}"))) for key in step.kind.figures}
    return lambda: {key: entries.number(each.value) for key, each in inputs.items()}


def _probes(folder: JobFolder, step: Step) -> Callable[[], dict[str, Any]]:
    names = [wire.name for wire in folder.wires()]
    centre = names[len(names) // 2] if "centre" in step.kind.columns else None
    with box("line top tight"):
        singles = {key: column(shown(step.kind.say(f"page.typed-{key}")), step.kind.rows) for key in step.kind.free}
        probes = {
            name: column(t("centre-name", name=name) if name == centre else name, step.kind.rows) for name in names
        }

    def collect() -> dict[str, Any]:
        typed = {name: values for name, each in probes.items() if (values := entries.column(each.value))}
        others = {key: entries.column(each.value) or None for key, each in singles.items()}
        return {"probes": typed, "centre": centre, **others}

    return collect


def _pairs(folder: JobFolder, step: Step) -> Callable[[], dict[str, Any]]:
    rows = step.kind.rows
    with box("line top"):
        reference = column(shown(column_label("reference")), rows).props("autofocus")
        device = column(shown(column_label("device")), rows) if "device" in step.kind.columns else None
    ohms = ui.checkbox(t("in-ohms")).props("dense")
    ohms.visible = folder.takes_ohms
    further = extras(step, typed=True)

    def collect() -> dict[str, Any]:
        readings: dict[str, Any] = {"reference_ohms" if ohms.value else "reference": entries.column(reference.value)}
        readings |= {"device": entries.column(device.value)} if device else {}
        return readings | further()

    return collect


def extras(step: Step, *, typed: bool) -> Callable[[], dict[str, Any]]:
    """The inputs for what a step may have besides its readings. A file shows for itself what a tick would say."""

    def ask(label: str, how: str) -> Callable[[], object]:
        if how == "unless":
            tick = ui.checkbox(label).props("dense").set_visibility(typed)
            return lambda: False if tick.value else None
        entry, parse = forms.text_input(label), entries.celsius if how == "number" else entries.column
        return lambda: parse(entry.value) if entry.value.strip() else None

    asked = {key: ask(shown(step.kind.say(f"page.extra-{key}")), how) for key, how in step.kind.extras.items()}
    return lambda: {key: answer() for key, answer in asked.items()}


def reading_button(index: int, value: float, on_click: Callable[[], object]) -> None:
    made = ui.button(f"{value:.10}" if isinstance(value, float) else str(value), on_click=on_click, color=None)
    made.props("flat dense no-caps").classes("reading").props["title"] = t("correct-reading", number=index + 1)


def review(folder: JobFolder, step: Step, changed: Changed) -> None:
    def correct(key: tuple[str, ...], index: int, typed: str, reason: str) -> None:
        folder.correct(step, key, index, entries.celsius(typed), reason)
        opened.close()
        changed()

    entry = step.entry or {}
    with forms.dialog(shown(step.label), "large" if "probes" in step.kind.columns else "") as opened:
        if "file" in entry:
            ui.label(t("from-which-file", file=entry["file"])).classes("muted")
        for key, values in (lists := list(by_hand.typed_lists(entry))):
            with box("line wrap readings"):
                ui.label(shown(column_label(key[-1]))).classes("column-name")
                for index, value in enumerate(values):
                    reading_button(index, value, partial(correction, index, value, partial(correct, key, index)))
        with box("line end"):
            ui.label(t("click-to-correct") if lists else t("nothing-typed")).classes("muted grow")
            button(t("close"), opened.close)


def correction(index: int, old: float, save: Callable[[str, str], object]) -> ui.dialog:
    with forms.dialog(t("correct-reading", number=index + 1)) as opened:
        ui.label(t("correction-help", old=old)).classes("muted")
        new, reason = forms.text_input(t("new-value")).props("autofocus"), forms.text_input(t("reason"))
        new.on("keydown.enter", lambda: reason.run_method("focus"))
        reason.on("keydown.enter", forms.dialog_buttons(opened, t("save"), lambda: save(new.value, reason.value)))
    return opened


def repeat(folder: JobFolder, step: Step, changed: Changed) -> None:
    def save() -> None:
        folder.repeat(step, reason.value)
        changed()

    with forms.dialog(t("repeat-what", step=step.label)) as opened:
        ui.label(t("repeat-help")).classes("muted")
        reason = forms.text_input(t("reason")).props("autofocus")
        reason.on("keydown.enter", forms.dialog_buttons(opened, t("repeat"), save))
