"""Medical temperature alarms: annex B."""

from thermocal.forms.blocks import Content, Rows, Section
from thermocal.forms.facts import Facts
from thermocal.forms.tables import Results, by_point, choice, measure


def details(facts: Facts) -> Rows:
    intact = facts.case.job.model_dump()["appearance"]
    seen: Rows = [] if intact is None else [(facts.word("appearance"), facts.word("intact" if intact else "damaged"))]
    device = measure(facts, "device.range", "°C") + measure(facts, "device.time_constant", "s")
    return device + choice(facts, "method") + seen


def sections(facts: Facts, results: Results) -> list[Section]:
    setpoint, direction = facts.word("setpoint"), facts.word("direction")
    return [
        (facts.word("error"), by_point(results.take("indication_error"), facts.word("point"))),
        (facts.word("deviation"), by_point(results.take("alarm_point_deviation"), setpoint, tagged=direction)),
        (facts.word("differential"), by_point(results.take("switching_differential"), setpoint, tagged=direction)),
    ]


def notes(facts: Facts) -> list[Content]:
    return []
