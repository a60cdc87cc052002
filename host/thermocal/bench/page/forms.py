"""Inputs for the fields of job.toml, lab.toml and bench.toml, and the dialogs that hold inputs."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from nicegui import ui

from thermocal.bench.fields import Field
from thermocal.bench.page.widgets import box, button, reporting, shown, t
from thermocal.errors import InputError
from thermocal.toml_files import Key, get

Save = Callable[[Key, Any], object]
Changed = Callable[[Any], object] | None
_WIDE = {"name", "address", "remarks", "description", "accreditation", "issued_by"}


def text_input(label: str, value: str = "", kind: type[ui.input] = ui.input) -> ui.input:
    return kind(label or None, value=value).props("outlined dense stack-label hide-bottom-space autocomplete=off")


def select(label: str, options: Mapping[Any, str], value: Any, on_change: Changed = None) -> ui.select:
    """A value that is not among the options is shown as it is, not dropped."""
    value = value if isinstance(value, Hashable) else str(value)
    choices = dict(options) | ({} if value is None or value in options else {value: str(value)})
    return _styled(ui.select(choices, label=label or None, value=value), on_change)


def multiple(label: str, options: Mapping[Any, str], values: list[Any], on_change: Changed = None) -> ui.select:
    return _styled(ui.select(dict(options), label=label, value=values, multiple=True), on_change)


def _styled(made: ui.select, on_change: Changed) -> ui.select:
    def changed() -> None:
        with reporting():
            if on_change:
                on_change(made.value)

    made.props("outlined dense stack-label options-dense transition-duration=0 hide-bottom-space")
    return made.on_value_change(changed)


def form(fields: Iterable[Field], tables: Mapping[str, Any], save: Save) -> dict[Field, "Input"]:
    """Each value is checked and handed to `save` when its input is left."""
    with box("form"):
        return {field: Input(field, get(tables, field.key), save) for field in fields}


class Input:
    def __init__(self, field: Field, value: Any, save: Save) -> None:
        self._field, self._saved, self._save = field, value, save
        label = shown(field.label) + (" *" if field.required and not field.in_optional else "")
        self._element: ui.input | ui.select
        if field.kind == "choices":
            self._element = multiple(label, self._options(), list(value or ()), lambda _: self.commit())
            return
        if field.kind in ("choice", "flag"):
            chosen = field.default if value is None else value
            self._element = select(label, self._options(), chosen, lambda _: self.commit())
            return
        self._element = text_input(label, field.show(value)).on("blur", self.commit).on("keydown.enter", self.commit)
        self._element.props["placeholder"] = "YYYY-MM-DD" if field.kind == "date" else field.show(field.default)
        self._element.classes("wide" if field.key[-1] in _WIDE else "")

    def commit(self) -> bool:
        """Save the value if it has changed. False, with the cause under the input, if it is refused."""
        typed = self._element.value
        try:
            value = typed if isinstance(self._element, ui.select) else self._field.parse(typed or "")
            if value != self._saved and (value is not None or self._saved != ""):
                self._save(self._field.key, value)
                self._saved = value
        except InputError as error:
            self._element.props.update({"error": True, "error-message": shown(error.text)})
            return False
        if self._element.props.get("error"):
            self._element.props["error"] = None
        return True

    def _options(self) -> dict[Any, str]:
        say, key = self._field.say, self._field.key
        if self._field.kind == "flag":
            plain = {True: "yes", False: "no"}
            return {flag: shown(say.find(f"form.{key[0]}-{flag}".lower()) or t(word)) for flag, word in plain.items()}
        return {choice: shown(say(f"form.{key[-1]}-{choice}")) for choice in self._field.choices}


@contextmanager
def dialog(title: str, classes: str = "") -> Iterator[ui.dialog]:
    """Opened at once and gone when closed. It belongs to the page, so it outlives a redrawn panel."""
    with ui.context.client.content:
        made = ui.dialog().props("no-backdrop-dismiss transition-duration=0")
    with made, box(f"card dialog {classes}"):
        ui.label(title).classes("dialog-title")
        yield made
    made.on("hide", made.delete)
    made.open()


def dialog_buttons(opened: ui.dialog, label: str, action: Callable[[], object]) -> Callable[[], None]:
    """Cancel, and a button that closes the dialog if its action succeeds. Returns what that button does."""

    def act() -> None:
        with reporting(problem):
            action()
            opened.close()

    problem = box("stack")
    with box("line end"):
        button(t("cancel"), opened.close)
        button(label, act, main=True)
    return act
