"""Food and medical refrigerators: annex B, with a row for every result's U and one for its limit."""

from thermocal.forms.blocks import Block, Content, Rows, Section, Table, phrase
from thermocal.forms.facts import Facts
from thermocal.forms.tables import Results, choice, measure
from thermocal.reduction.evidence import Layout
from thermocal.specifications.fridge import layouts
from thermocal.specifications.fridge.job import Job


def details(facts: Facts) -> Rows:
    fridge = _job(facts)
    count = len(fridge.readings.probes)
    layout = "own" if fridge.readings.positions else count if fridge.readings.layout else None
    return [
        *measure(facts, "device.range", "°C"),
        *measure(facts, "device.volume", "m³"),
        *measure(facts, "setpoint", "°C"),
        *(choice(facts, "load") or [(facts.word("load"), facts.word("not-stated"))]),  # 6.2
        (facts.word("probes"), str(count)),
        (facts.word("layout"), facts.word(f"layout-{layout}" if layout else "not-stated")),
    ]


def sections(facts: Facts, results: Results) -> list[Section]:
    stated = results.take("upper_deviation", "lower_deviation", "uniformity", "fluctuation", "display_error")
    units = ["(°C/15 min)" if each.result.quantity == "fluctuation" else each.result.unit for each in stated]
    header = [phrase("in-unit", name=each.result.label, unit=unit) for each, unit in zip(stated, units, strict=True)]
    rows: list[list[Content]] = [
        [phrase("value"), *(each.value for each in stated)],
        [phrase("expanded"), *(each.expanded for each in stated)],
        [phrase("reference-limit"), *(each.limit for each in stated)],
    ]
    table = Table("", [phrase("quantity"), *header], rows)
    return [((facts.word("at"), facts["setpoint"], " °C"), [table, *_diagram(facts)])]


def notes(facts: Facts) -> list[Content]:
    actual: list[Content] = [
        (facts.word("centre-mean"), each.actual, facts.word("celsius-stop")) for each in facts.results if each.actual
    ]
    return [*actual, facts.word("definitions")]


def _diagram(facts: Facts) -> list[Block]:
    """7.2.1.3. The specification's own layouts are named by their figures."""
    fridge = _job(facts)
    is_wanted = fridge.readings.positions or layouts.probes_needed(fridge.device.volume) is None
    return [each for each in facts.reduction.evidence if isinstance(each, Layout) and is_wanted]


def _job(facts: Facts) -> Job:
    assert isinstance(facts.case.job, Job)
    return facts.case.job
