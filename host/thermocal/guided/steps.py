"""A job as a list of steps, each one table of job.toml, whether it is measured, imported or typed."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from thermocal.wording import Text, Vocabulary

_PARTS = {"start", "end", "cycle"}  # the keys that choose a part of a file


@dataclass(frozen=True)
class Kind:
    """A table of job.toml that holds readings, and how the page asks for them."""

    say: Vocabulary
    table: str
    columns: tuple[str, ...]  # the keys that name a file's columns
    subject: tuple[str, ...] = ()  # the keys that say what a table is about
    single: bool = False  # not an array of tables
    recurs: bool = False  # One file may hold several such steps.
    free: tuple[str, ...] = ()  # the columns that may instead be typed, or be in a file of their own
    optional: tuple[str, ...] = ()  # and those that may be left out
    span_s: float | None = None  # of a stretch that is chosen by its start alone
    rows: int = 0  # of typed readings; with 1, each reading of a table is a step of its own
    apart_c: float | None = None  # Typed readings further than this from the others are queried.
    figures: tuple[str, ...] = ()  # single numbers that are typed in place of columns
    extras: Mapping[str, Literal["number", "numbers", "unless"]] = field(default_factory=dict)

    def page_word(self, key: str, /, **fields: object) -> Text:
        """The page's entry, or the one that is for this table alone."""
        own = f"page.{key}-{self.table}"
        return self.say(own if self.say.find(own) else f"page.{key}", **fields)


@dataclass(frozen=True)
class Step:
    kind: Kind
    subject: Mapping[str, Any] = field(default_factory=dict)
    number: int = 1  # among the steps with this subject
    index: int | None = None  # in the job's array, once it is there
    entry: Mapping[str, Any] | None = None

    @property
    def table(self) -> str:
        return self.kind.table

    @property
    def key(self) -> str:
        return " ".join([self.table, *map(_shown, self.subject.values()), f"#{self.number}"])

    @property
    def label(self) -> Text:
        words = {key: self.kind.say.find(f"forms.{key}-{each}") or _shown(each) for key, each in self.subject.items()}
        return self.kind.say(f"guided.step-{self.table}", number=self.number, **words)


def held(kinds: Sequence[Kind], tables: Mapping[str, Any]) -> Iterator[Step]:
    """The steps whose readings a job has."""
    for kind in kinds:
        found = tables.get(kind.table)
        for index, entry in enumerate(found if isinstance(found, list) else [found]):
            if entry and isinstance(entry, dict):
                typed = entry.get("reference") or entry.get("reference_ohms")
                count = len(typed) if kind.rows == 1 and isinstance(typed, list) else 1
                yield from [Step(kind, {key: entry.get(key) for key in kind.subject}, 1, index, entry)] * count


def merged(planned: Iterable[Step], taken: Iterable[Step]) -> list[Step]:
    """What the plan calls for, in the order of the run, and then whatever else the job holds."""
    done = {step.key: step for step in _numbered(taken)}
    listed = [done.pop(step.key, step) for step in _numbered(planned)]
    return [*listed, *done.values()]


def surely_waiting(listed: Sequence[Step]) -> list[Step]:
    """A whole file may hold every ramp or cycle of its kind. Only the reduction knows, and it reports too few."""
    whole_files = [
        (step.table, step.subject)
        for step in listed
        if step.entry and step.kind.recurs and "file" in step.entry and not _PARTS & step.entry.keys()
    ]
    return [step for step in listed if not step.entry and (step.table, step.subject) not in whole_files]


def _numbered(steps: Iterable[Step]) -> Iterator[Step]:
    counts: Counter[str] = Counter()
    for step in steps:
        counts[step.key] += 1
        yield replace(step, number=counts[step.key])


def _shown(value: object) -> str:
    return f"{value + 0.0:g}" if isinstance(value, int | float) else str(value)
