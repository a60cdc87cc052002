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
    return [(facts.word("error"), error), (facts.word("distribution"), [_runs(facts, each) for each in loads.values()])]


def _runs(facts: Facts, stated: list[Stated]) -> Table:
    """One load: a column for each run, and a row for each quantity with another for its U."""
    runs = {each.result.tags["run"]: tag_words(each.result, "run") for each in stated}
    means = {each.result.tags["run"]: each.actual for each in stated if each.actual}
    rows: list[list[Content]] = [[facts.word("actual"), *map(means.get, runs), None]]
    for quantity, last in {each.result.quantity: each for each in stated}.items():
        row = {each.result.tags["run"]: each for each in stated if each.result.quantity == quantity}
        name = phrase("in-unit", name=last.result.label, unit=last.result.unit)
        rows.append([name, *(row[run].value if run in row else None for run in runs), last.limit])
        if last.expanded:
            of = facts.word("expanded-of", name=last.result.label, unit=last.result.unit)
            rows.append([of, *(row[run].expanded if run in row else None for run in runs), None])
    return Table(
        tag_words(stated[0].result, "load"), [phrase("quantity"), *runs.values(), phrase("reference-limit")], rows
    )


def notes(facts: Facts) -> list[Content]:
    return [facts.word("definitions")] if any("run" in each.result.tags for each in facts.results) else []
