"""Infrared ear thermometers: JJG 1164, annex C. C.1 and C.2 differ only in the items failed."""

from thermocal.forms.blocks import Block, Content, Fields, Rows, Section, Table, numbered, phrase
from thermocal.forms.facts import Facts, Stated
from thermocal.forms.tables import Results, checks, choice, measure
from thermocal.specifications.ear.reduction import LIMIT


def details(facts: Facts) -> Rows:
    limit = next((each.limit for each in facts.results if each.limit), str(LIMIT))
    apparatus = facts.case.standard_names.get("apparatus")
    rows: Rows = [(facts.word("mpe"), (limit, " °C")), (facts.word("test-mode"), facts["device.test_mode"])]
    rows.append((facts.word("apparatus"), facts[f"standards.{apparatus}.name"]))
    return measure(facts, "device.range", "°C") + choice(facts, "verification") + rows


def sections(facts: Facts, results: Results) -> list[Section]:
    errors = _errors(facts, results.take("laboratory_error"))
    corrections = _corrections(facts, results.take("emissivity_correction"))
    failed = facts.reduction.failed
    return [
        (facts.word("checks"), [Fields("form", checks(facts))]),
        (facts.word("errors"), errors + corrections),
        (phrase("failed"), [numbered(failed)] if failed else []),
    ]


def _corrections(facts: Facts, stated: list[Stated]) -> list[Block]:
    """Their U is the only one here, so its heading says whose it is."""
    header = [facts.word(key) for key in ("temperature", "correction-value", "correction-expanded")]
    rows = [[each.at, each.value, each.expanded] for each in stated]
    return [Table(facts.word("correction"), header, rows)] if rows else []


def _errors(facts: Facts, stated: list[Stated]) -> list[Block]:
    """A row for each point and a column for each of its readings."""
    points: list[list[Stated]] = []
    for each in stated:
        if each.result.tags["reading"] == 1:
            points.append([])
        points[-1].append(each)
    if not points:
        return []
    count = max(map(len, points))
    header = [
        facts.word("temperature"),
        facts.word("actual"),
        *(facts.word("error", number=n + 1) for n in range(count)),
        facts.word("limit"),
    ]
    rows: list[list[Content]] = [
        [point[0].at, point[0].actual, *(each.value for each in point), *[None] * (count - len(point)), point[0].limit]
        for point in points
    ]
    return [Table("", header, rows)]


def notes(facts: Facts) -> list[Content]:
    covers = facts.case.job.device.model_dump()["probe_covers"]
    keys = ("in-test-mode", *["covers"] * covers, "whose-uncertainty") if facts.results else ()
    return [facts.word(key) for key in keys]
