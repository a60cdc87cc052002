"""What a user reads, in Chinese and English.

`say("checks.expired", name=...)` takes entry `expired` of section `checks`. A section lies with the part that uses it,
as `checks/words.toml` or `words/checks.toml`. An entry has `zh` and `en`, with the same `str.format` fields. Users'
text only ever fills a field, so it stays text.
"""

import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal

Language = Literal["zh", "en"]
LANGUAGES: tuple[Language, ...] = ("zh", "en")


@dataclass(frozen=True)
class Text:
    """One message in both languages. It keeps its entry's key and its fields, so that it can be worded again."""

    zh: str
    en: str
    key: str = field(default="", compare=False)
    template: "Text | None" = field(default=None, compare=False, repr=False)
    fields: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)

    def __getitem__(self, language: Language) -> str:
        return self.zh if language == "zh" else self.en

    def __str__(self) -> str:
        return self.en

    def filled(self, /, **fields: object) -> "Text":
        """A field that is itself a `Text` is given in the matching language."""
        zh, en = ({k: v[each] if isinstance(v, Text) else v for k, v in fields.items()} for each in LANGUAGES)
        return Text(self.zh.format(**zh), self.en.format(**en), self.key, self, fields)

    def reworded(self, change: "Callable[[Text], Text]") -> "Text":
        """With `change` applied to this message and to each one inside it."""
        fields = {k: v.reworded(change) if isinstance(v, Text) else v for k, v in self.fields.items()}
        return change(self.template.filled(**fields)) if self.template else self


@dataclass(frozen=True)
class Vocabulary:
    """Says a key in the words of the section `own` where that has a table for it, and else in the shared ones."""

    own: str = ""

    def find(self, key: str) -> Text | None:
        name, _, entry = key.partition(".")
        return section(self.own).get(key) or section(name).get(entry)

    def __call__(self, key: str, /, **fields: object) -> Text:
        if template := self.find(key):
            return template.filled(**fields)
        raise KeyError(key)


say = Vocabulary()


@cache
def files() -> dict[str, Path]:
    found = (path for path in Path(__file__).parent.rglob("*.toml") if "words" in (path.stem, path.parent.name))
    return {(path.parent if path.stem == "words" else path).stem: path for path in found}


@cache
def section(name: str) -> dict[str, Text]:
    """A section's entries, with their fields unfilled. Those in a table are "table.entry"."""
    entries = tomllib.loads(files()[name].read_text(encoding="utf-8")) if name in files() else {}
    for table in [key for key, entry in entries.items() if "zh" not in entry]:
        entries |= {f"{table}.{key}": entry for key, entry in entries.pop(table).items()}
    return {key: Text(**entry, key=f"{name}.{key}") for key, entry in entries.items()}


def verbatim(text: str) -> Text:
    """Words that read the same in both languages: a user's own, a name or a figure."""
    return Text(text, text)


def listing(items: Sequence[Text | str]) -> Text:
    """Join items with each language's own comma."""
    fields = {f"_{number}": item for number, item in enumerate(items)}
    places = [f"{{{name}}}" for name in fields]
    return Text("、".join(places), ", ".join(places)).filled(**fields)
