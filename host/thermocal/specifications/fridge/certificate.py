"""Food and medical refrigerators: annex B, with a row for every result's U and one for its limit."""

from thermocal.forms.blocks import Content, Rows, Section, Table, phrase
from thermocal.forms.facts import Facts
from thermocal.forms.tables import Results, choice, measure


def details(facts: Facts) -> Rows:
    sizes = measure(facts, "device.range", "°C") + measure(facts, "device.volume", "m³")
    return sizes + measure(facts, "setpoint", "°C") + choice(facts, "load")  # 6.2 wants the load stated.


def sections(facts: Facts, results: Results) -> list[Section]:
    stated = results.take("upper_deviation", "lower_deviation", "uniformity", "fluctuation", "display_error")
    units = ["(°C/15 min)" if each.result.quantity == "fluctuation" else each.result.unit for each in stated]
    header = [phrase("in-unit", name=each.result.label, unit=unit) for each, unit in zip(stated, units, strict=True)]
    rows: list[list[Content]] = [
        [phrase("value"), *(each.value for each in stated)],
        [phrase("expanded"), *(each.expanded for each in stated)],
        [phrase("reference-limit"), *(each.limit for each in stated)],
    ]
    return [((facts.word("at"), facts["setpoint"], " °C"), [Table("", [phrase("quantity"), *header], rows)])]


def notes(facts: Facts) -> list[Content]:
    return [facts.word("definitions")]
