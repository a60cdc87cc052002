"""What a certificate and its raw record both say: who, what, where, by which standards, and with what deviations."""

import re

from thermocal import forms
from thermocal.forms.blocks import Block, Content, Fact, Line, Phrase, Rows, Table, numbered, phrase
from thermocal.forms.facts import Facts, deviation_key
from thermocal.forms.tables import span
from thermocal.reduction.standards import Standard
from thermocal.wording import Text


def worded(facts: Facts, key: str, /, **fields: Content) -> Phrase:
    """An entry that names the work, which is a verification (检定) or a calibration (校准) throughout."""
    return phrase(f"{key}-verified" if facts.is_verification else key, **fields)


def labelled(facts: Facts, *keys: str) -> Rows:
    return [(phrase(key.replace(".", "-")), facts[key]) for key in keys]


def device(facts: Facts) -> Rows:
    return labelled(facts, "device.name", "device.model", "device.serial", "device.maker")


def device_details(facts: Facts) -> Rows:
    resolution = phrase("resolution"), (facts["device.resolution"], " °C")
    return [*[resolution] * bool(facts["device.resolution"]), *forms.of(facts).details(facts)]


def basis(facts: Facts) -> Content:
    title, number = facts.case.procedure.specification, facts["specification"]
    return phrase("basis-numbered", number=number, title=title) if number else facts.word("draft", title=title)


def conditions(facts: Facts) -> Rows:
    temperature, humidity = facts["environment.temperature"], facts["environment.humidity"]
    return [
        (worded(facts, "place"), facts["certificate.place"]),
        (worded(facts, "date"), facts["certificate.date"]),
        (phrase("temperature"), temperature and (temperature, " °C")),
        (phrase("humidity"), humidity and (humidity, " %RH")),
    ]


def standards(facts: Facts) -> Table:
    names = dict.fromkeys(facts.case.standard_names.values())
    headers = ("standard", "standard-serial", "range", "accuracy", "traceability", "valid-until")
    rows = [_standard(facts, f"standards.{name}", facts.case.lab.standards[name]) for name in names]
    return Table("", [phrase(header) for header in headers], rows)


def _standard(facts: Facts, key: str, standard: Standard) -> list[Content]:
    name, model, serial, certificate, issuer, valid_until = (
        facts[f"{key}.{part}"] for part in ("name", "model", "serial", "certificate", "issued_by", "valid_until")
    )
    return [
        name,
        (model, "\n", serial) if model else serial,
        span(facts, f"{key}.range", standard.range_unit),
        _one_to_a_line(standard.accuracy()),
        (certificate, "\n", issuer),
        valid_until,
    ]


def _one_to_a_line(figures: Text) -> Text:
    return Text(re.sub("[，、]", "\\g<0>\n", figures.zh), figures.en.replace(", ", ",\n"))


def deviations(facts: Facts) -> list[Content]:
    return [
        phrase("deviation", clause=facts[deviation_key(each.code, each.clause)], message=each.message)
        for each in facts.reduction.deviations
    ]


def draft_notice(facts: Facts) -> list[Block]:
    if not facts.reduction.missing:
        return []
    items = [phrase("missing-item", label=each.label, key=each.key) for each in facts.reduction.missing]
    return [Line("heading", phrase("draft-notice")), numbered(items)]


def amendment_notice(facts: Facts, amendment: int) -> Content:
    count = Fact("amendment", str(amendment))
    return phrase("amendment-notice", count=count, number=facts["certificate.number"]) if amendment else ""


def number(facts: Facts, key: str, amendment: int) -> Content:
    """The certificate's number, which an amendment extends so that each issue has its own."""
    suffix = phrase("amendment-suffix", count=Fact("amendment", str(amendment))) if amendment else ""
    return phrase(key, number=facts["certificate.number"]), suffix
