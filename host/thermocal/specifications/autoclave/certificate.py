"""Sterilizer thermometers: JJF 1308 has no form, so this follows its 7.1 and annex B."""

from thermocal.forms.blocks import Content, Rows, Section, Table, phrase
from thermocal.forms.facts import Facts, Stated
from thermocal.forms.tables import Results, by_point, measure, tag_words


def details(facts: Facts) -> Rows:
    return measure(facts, "sterilization_temperature", "°C")


def sections(facts: Facts, results: Results) -> list[Section]:
    error = by_point(results.take("indication_error"), facts.word("temperature"))
    runs = results.take(*(each.result.quantity for each in results.left if "run" in each.result.tags))
    loads: dict[object, list[Stated]] = {}
    for each in runs:
        loads.setdefault(each.result.tags["load"], []).append(each)
    return [(facts.word("error"), error), (facts.word("distribution"), list(map(_runs, loads.values())))]


def _runs(stated: list[Stated]) -> Table:
    """One load: a row for each quantity and a column for each run."""
    runs = {each.result.tags["run"]: tag_words(each.result, "run") for each in stated}
    values = {(each.result.quantity, each.result.tags["run"]): each.value for each in stated}
    rows = [
        [
            phrase("in-unit", name=each.result.label, unit=each.result.unit),
            *(values.get((quantity, run)) for run in runs),
            each.limit,
        ]
        for quantity, each in {each.result.quantity: each for each in stated}.items()
    ]
    return Table(
        tag_words(stated[0].result, "load"), [phrase("quantity"), *runs.values(), phrase("reference-limit")], rows
    )


def notes(facts: Facts) -> list[Content]:
    return [facts.word("definitions")] if any("run" in each.result.tags for each in facts.results) else []
