"""lab.toml as the page keeps it: the laboratory's details and its register of standards."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any, get_args

import tomlkit

from thermocal.bench import editing, entries
from thermocal.errors import InputError
from thermocal.reduction import lab
from thermocal.reduction.standards import AnyStandard, Standard
from thermocal.toml_files import Key, Tables
from thermocal.wording import Text, say

WARNING_DAYS = 60  # time enough to book a recalibration and have the standard back
KINDS: dict[str, type[Standard]] = {
    get_args(model.model_fields["kind"].annotation)[0]: model for model in get_args(get_args(AnyStandard)[0])
}
EVERY_CHANNEL = "*"


class Register:
    """Every change is checked as a whole first: a lab.toml that does not load would stop every job."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def tables(self) -> Tables:
        return editing.read(self.path) if self.path.exists() else {"format": 1}

    def load(self) -> lab.Lab:
        with editing.LOCK:
            return lab.load(self.path) if self.path.exists() else lab.Lab(format=1)

    def set(self, key: Key, value: object) -> None:
        with self._editing() as document:
            editing.put(document, key, value)

    def save_standard(self, name: str, values: Mapping[str, object], *, new: bool) -> None:
        """Keys that `values` does not name stay as they are, and None removes one."""
        if not name or not name.isprintable():
            raise InputError(say("bench.standard-unnamed"))
        with self._editing() as document:
            if new and name in document.get("standards", {}):
                raise InputError(say("bench.standard-exists", name=name))
            for key, value in values.items():
                editing.put(document, ("standards", name, key), value)

    def warnings(self, day: date) -> list[Text]:
        found = ((each.name or name, due(each, day)) for name, each in self.load().standards.items())
        return [say("bench.standard-warning", name=name, warning=warning) for name, warning in found if warning]

    @contextmanager
    def _editing(self) -> Iterator[tomlkit.TOMLDocument]:
        with editing.editing(self.path, if_missing="format = 1\n") as document:
            yield document
            lab.parse(tomlkit.dumps(document), self.path)


def due(standard: Standard, day: date) -> Text | None:
    """A warning if its certificate has run out on `day`, or soon will."""
    if standard.valid_until is None or (days := (standard.valid_until - day).days) > WARNING_DAYS:
        return None
    return say("bench.expired" if days < 0 else "bench.falls-due", day=standard.valid_until, days=days)


def show_corrections(standard: Mapping[str, Any]) -> str:
    """A thermometer's corrections, a line for each channel: `P2: 0.04`, or `P3: 0 -0.05; 10 0.03` for pairs."""
    lines = []
    for name, value in {EVERY_CHANNEL: standard.get("correction"), **standard.get("corrections", {})}.items():
        if value is not None:
            shown = "; ".join(f"{at} {by}" for at, by in value) if isinstance(value, list) else value
            lines.append(f"{name}: {shown}")
    return "\n".join(lines)


def parse_corrections(typed: str) -> dict[str, object]:
    """The keys `correction` and `corrections`, from lines as `show_corrections` writes them."""
    found: dict[str, object] = {}
    for line in filter(str.strip, typed.splitlines()):
        name, _, figures = line.replace("：", ":").rpartition(":")
        name = name.strip() or EVERY_CHANNEL
        groups = [entries.numbers(part) for part in figures.replace("；", ";").split(";") if part.strip()]
        sizes = [len(group) for group in groups]
        # One pair alone is more likely a decimal comma than a correction that is meant.
        if name in found or not (sizes == [1] or (len(sizes) > 1 and set(sizes) == {2})):
            raise InputError(say("bench.bad-correction", line=line[:60]))
        found[name] = groups[0][0] if sizes == [1] else groups
    return {"correction": found.pop(EVERY_CHANNEL, None), "corrections": found or None}
