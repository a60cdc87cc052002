"""The tables of results from which the inner pages are made."""

from collections.abc import Sequence

from thermocal.forms.blocks import Block, Content, Rows, Table, phrase
from thermocal.forms.facts import Facts, Stated
from thermocal.reduction.results import Result
from thermocal.wording import Text, listing


class Results:
    """The results that no table has taken yet."""

    def __init__(self, stated: Sequence[Stated]) -> None:
        self.left = list(stated)

    def take(self, *quantities: str) -> list[Stated]:
        taken = [each for each in self.left if each.result.quantity in quantities]
        self.left = [each for each in self.left if each.result.quantity not in quantities]
        return taken


def choice(facts: Facts, key: str) -> Rows:
    """A setting of the job in words: `load = "empty"` has the entries load and load-empty."""
    entry, chosen = key.rpartition(".")[2], facts.texts.get(key)
    return [(facts.word(entry), facts.word(f"{entry}-{chosen}"))] if chosen else []


def measure(facts: Facts, key: str, unit: str) -> Rows:
    """A number or a range of the job with its unit, if the job gives it."""
    fact = facts[key]
    value = span(facts, key, unit) or (fact, f" {unit}")
    return [(facts.word(key.rpartition(".")[2]), value)] if fact else []


def span(facts: Facts, key: str, unit: str) -> Content:
    low, high = facts[f"{key}.low"], facts[f"{key}.high"]
    return low and phrase("span", low=low, high=high, unit=unit)


def checks(facts: Facts) -> Rows:
    """A verification's checks by eye and hand, each passed, failed or not made."""
    return [(facts.word(f"check-{name}"), facts[f"checks.{name}"]) for name in facts.checks]


def tag_words(result: Result, *tags: str, section: str = "forms") -> Text:
    """Which result of its kind this is, by the given tags or else by all of them."""
    say, chosen = result.say, {tag: value for tag, value in result.tags.items() if tag in tags or not tags}
    worded = (say.find(f"{section}.{tag}-{value}") or say.find(f"{section}.{tag}") for tag, value in chosen.items())
    return listing([each.filled(value=v) if each else str(v) for each, v in zip(worded, chosen.values(), strict=True)])


def name_of(result: Result) -> Content:
    return phrase("qualified", name=result.label, which=tag_words(result)) if result.tags else result.label


def by_point(stated: Sequence[Stated], at: Content, *, tagged: Content = None, title: Content = "") -> list[Block]:
    """One quantity with a row for each temperature. `tagged` heads a first column that tells the rows apart."""
    if not stated:
        return []
    result = stated[0].result
    return _table(
        [
            (tagged, [tagged and tag_words(each.result) for each in stated]),
            (at, [each.at for each in stated]),
            (result.say("forms.actual"), [each.actual for each in stated]),
            (phrase("in-unit", name=result.label, unit=result.unit), [each.value for each in stated]),
            (phrase("expanded-in", unit=result.unit), [each.expanded for each in stated]),
            (phrase("reference-limit-in", unit=result.unit), [each.limit for each in stated]),
        ],
        title,
    )


def listed(stated: Sequence[Stated]) -> list[Block]:
    """Unlike quantities, a row for each."""
    several = len({str(each.result.at) for each in stated}) > 1
    columns: list[tuple[Content, Sequence[Content]]] = [
        (phrase("quantity"), [name_of(each.result) for each in stated]),
        (phrase("at"), [each.at for each in stated] if several else []),
        (phrase("value"), [_with_unit(each.value, each) for each in stated]),
        (phrase("expanded"), [_with_unit(each.expanded, each) for each in stated]),
        (phrase("reference-limit"), [_with_unit(each.limit, each) for each in stated]),
    ]
    return _table(columns)


def _with_unit(figure: Content, stated: Stated) -> Content:
    return figure if figure is None or isinstance(figure, Text) else (figure, f" {stated.result.unit}")


def _table(columns: Sequence[tuple[Content, Sequence[Content]]], title: Content = "") -> list[Block]:
    """A column with nothing in it is left out."""
    filled = [(header, cells) for header, cells in columns if any(cells)]
    rows = list(zip(*(cells for _, cells in filled), strict=True))
    return [Table(title, [header for header, _ in filled], rows)] if rows else []
