"""The page's words and small parts. Users' text only ever reaches the browser as an element's text or value."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Literal

from nicegui import app, ui

from thermocal.bench.fields import label_of
from thermocal.errors import ThermocalError
from thermocal.files import as_reported
from thermocal.forms.blocks import Content, words
from thermocal.specifications import PROCEDURES
from thermocal.wording import Language, Text, say

Tone = Literal["info", "good", "warn", "bad"]
_ICONS = {"info": "info", "good": "check_circle", "warn": "warning", "bad": "error"}


def language() -> Language:
    """One for all tabs: the page has one user."""
    chosen: Language = app.state.language
    return chosen


def shown(content: Content) -> str:
    return words(content, language())


def t(key: str, /, **fields: object) -> str:
    return shown(say(f"page.{key}", **fields))


def for_page(text: Text) -> Text:
    """A message with the page's own controls in place of flags, and its labels beside keys."""

    def change(said: Text) -> Text:
        if said.key == "toml.at-key":
            key = said.fields["key"]
            label = label_of(key.split("."), *(each.say for each in PROCEDURES.values()))
            labelled = label and say("bench.labelled-key", key=key, label=label)
            return say(said.key, **{**said.fields, "key": labelled}) if labelled else said
        ours = say.find(f"reworded.{said.key}") or say.find(said.key.replace(".", ".reworded.", 1))
        return ours.filled(**said.fields) if ours else said

    return text.reworded(change)


def box(classes: str) -> ui.element:
    return ui.element("div").classes(classes)


@contextmanager
def card(title: str = "", classes: str = "") -> Iterator[None]:
    with box(f"card {classes}"):
        if title:
            ui.label(title).classes("card-title")
        yield


def note(text: Text | str, tone: Tone = "info") -> None:
    with box(f"note {tone}"):
        ui.icon(_ICONS[tone], size="18px")
        ui.label(shown(for_page(text) if isinstance(text, Text) else text))


def button(label: str, on_click: Callable[[], object], icon: str | None = None, *, main: bool = False) -> ui.button:
    style = "unelevated" if main else "outline"
    return ui.button(label, on_click=on_click, icon=icon).props(f"no-caps no-wrap {style}")


def icon_button(label: str, on_click: Callable[[], object], icon: str) -> ui.button:
    made = ui.button(on_click=on_click, icon=icon).props("flat dense round size=sm").tooltip(label)
    made.props["aria-label"] = label
    return made


@contextmanager
def table(headers: Sequence[str]) -> Iterator[Callable[..., ui.element]]:
    """Yields the function that adds a row."""
    with ui.element("table").classes("grid"):
        with ui.element("tr"):
            for header in headers:
                with ui.element("th"):
                    ui.label(header)
        yield _row


def _row(*cells: "Content | Callable[[], object]") -> ui.element:
    """Each cell is its text, or a function that builds its content."""
    with ui.element("tr") as made:
        for cell in cells:
            with ui.element("td"):
                cell() if callable(cell) else ui.label(shown(cell))
    return made


def chip(text: Text | str, tone: Tone | Literal[""] = "") -> ui.label:
    return ui.label(shown(text)).classes(f"chip {tone}")


@contextmanager
def reporting(place: ui.element | None = None) -> Iterator[None]:
    """Show a failure that the user can mend: in `place`, which is cleared first, or else as a passing notice."""
    where = place.clear() if place else ui.context.client
    try:
        yield
    except (ThermocalError, OSError) as error:
        text = as_reported(error).text
        with where:
            if place:
                note(text, "bad")
            else:
                ui.notify(shown(for_page(text)), type="negative", multi_line=True, timeout=12_000, close_button="×")
