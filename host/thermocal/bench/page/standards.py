"""The laboratory and its register of standards."""

from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import ui

from thermocal.bench import fields, register
from thermocal.bench.page import forms
from thermocal.bench.page.shell import Bench, standards_url
from thermocal.bench.page.widgets import box, button, card, chip, icon_button, reporting, shown, t, table
from thermocal.bench.register import Register
from thermocal.bench.workspace import Workspace
from thermocal.errors import InputError
from thermocal.reduction.lab import Lab
from thermocal.reduction.standards import Standard
from thermocal.specifications import PROCEDURES
from thermocal.wording import listing, say


def show(bench: Bench, folder_name: str) -> None:
    """The register that a job in this folder uses."""
    kept = bench.folder(folder_name).register

    @ui.refreshable
    def listed() -> None:
        _list(kept, listed.refresh)

    with card():
        with box("line"):
            ui.label(t("register")).classes("card-title grow")
            _other_registers(bench.workspace, kept)
            with button(t("add-standard"), lambda: None, "add", main=True), ui.menu().props("transition-duration=0"):
                for kind in register.KINDS:
                    ui.menu_item(_kind(kind), partial(_edit, kept, kind, None, listed.refresh))
        listed()
    with box("columns two"):
        with card(t("laboratory")):
            forms.form(fields.tables(Lab)["lab"], kept.tables(), kept.set)
        with card(t("draft-numbers")):
            ui.label(t("draft-numbers-help")).classes("muted")
            for name in (name for name, procedure in PROCEDURES.items() if procedure.number is None):
                _number_input(kept, name)


def _other_registers(workspace: Workspace, kept: Register) -> None:
    def folder_of(path: Path) -> str:
        return path.parent.relative_to(workspace.root).as_posix()

    names = {folder_of(path): str(path.relative_to(workspace.root)) for path in workspace.lab_paths()}
    if len(names) > 1:
        chooser = forms.select(t("which-register"), names, folder_of(kept.path)).classes("port")
        chooser.on_value_change(lambda event: ui.navigate.to(standards_url(event.value)))


def _number_input(kept: Register, procedure: str) -> None:
    def save() -> None:
        with reporting():
            kept.set(("specifications", procedure), number.value.strip() or None)

    label = shown(PROCEDURES[procedure].say("page.device-kind"))
    number = forms.text_input(label, kept.load().specifications.get(procedure, ""))
    number.on("blur", save)


def _kind(kind: str) -> str:
    return shown(say(f"form.kind-{kind}"))


def _list(kept: Register, refresh: Callable[[], object]) -> None:
    standards = kept.load().standards
    if not standards:
        ui.label(t("no-standards")).classes("empty")
        return
    with table([*map(t, ("short-name", "name", "serial", "accuracy", "certificate", "valid-until")), ""]) as row:
        for name, standard in standards.items():
            kind = standard.model_dump()["kind"]
            edit = partial(icon_button, t("edit"), partial(_edit, kept, kind, name, refresh), "edit")
            described = standard.name or _kind(kind), standard.serial, standard.accuracy(), standard.certificate
            row(name, *described, partial(_validity, standard), edit)


def _validity(standard: Standard) -> None:
    warning = register.due(standard, date.today())
    if warning and standard.valid_until:
        chip(warning, "bad" if standard.valid_until < date.today() else "warn")
    else:
        ui.label(str(standard.valid_until or "—"))


def _edit(kept: Register, kind: str, name: str | None, refresh: Callable[[], object]) -> None:
    known = kept.tables()["standards"][name] if name else {}
    changes: dict[str, Any] = {"kind": kind}

    def save() -> None:
        if not all([each.commit() for each in inputs.values()]):  # noqa: C419 (each shows its own cause)
            raise InputError(say("page.mend-fields"))
        if blank := [field.label for field in inputs if field.required and (known | changes).get(field.key[0]) is None]:
            raise InputError(say("page.fill-in", fields=listing(blank)))
        if corrections:
            changes.update(register.parse_corrections(corrections.value))
        kept.save_standard(name or key.value.strip(), changes, new=name is None)
        refresh()

    with forms.dialog(_kind(kind), "large") as opened:
        key = forms.text_input(t("short-name"), name or "").props("readonly" if name else "autofocus")
        described = fields.of(register.KINDS[kind], without={"simulated"})
        inputs = forms.form(described, known, lambda key, value: changes.update({key[0]: value}))
        corrections = None
        if kind == "thermometer":
            corrections = forms.text_input(t("corrections"), register.show_corrections(known), ui.textarea)
            corrections.props("rows=4")
            ui.label(t("corrections-help")).classes("muted")
        forms.dialog_buttons(opened, t("save"), save)
