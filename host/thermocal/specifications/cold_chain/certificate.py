"""Cold-chain temperature loggers: annex B."""

from thermocal.forms.blocks import Content, Rows, Section
from thermocal.forms.facts import Facts
from thermocal.forms.tables import Results, by_point, choice, listed, measure


def details(facts: Facts) -> Rows:
    return measure(facts, "device.range", "°C") + choice(facts, "device.sensor") + choice(facts, "device.supply")


def sections(facts: Facts, results: Results) -> list[Section]:
    return [
        (facts.word("indication-error"), by_point(results.take("indication_error"), facts.word("point"))),
        (facts.word("response"), listed(results.take("response_time"))),
        (facts.word("insulation"), listed(results.take("insulation_resistance"))),
    ]


def notes(facts: Facts) -> list[Content]:
    return []
