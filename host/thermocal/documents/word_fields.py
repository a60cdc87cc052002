"""The fields of a Word form, as docs/documents.md lists them: plain text, already rounded and worded."""

from collections.abc import Iterable
from typing import Any

from thermocal.documents import certificate, particulars
from thermocal.forms.blocks import Content, words
from thermocal.forms.facts import Facts
from thermocal.forms.tables import checks, name_of
from thermocal.reduction.budget import COVERAGE_FACTOR

_TABLES = {
    "lab": ("name", "address", "phone", "accreditation"),
    "certificate": (
        *("number", "date", "received", "issued", "valid_until", "interval_months", "place", "remarks"),
        *("calibrated_by", "checked_by", "approved_by", "approver_title"),
    ),
    "customer": ("name", "address"),
    "device": ("name", "maker", "model", "serial", "resolution", "range"),
    "environment": ("temperature", "humidity"),
}
_STANDARD = ("name", "maker", "model", "serial", "range", "certificate", "issued_by", "valid_until")


def collect(facts: Facts, amendment: int) -> dict[str, Any]:
    def text(content: Content) -> str:
        return words(content or "", facts.language)

    def table(name: str, keys: Iterable[str]) -> dict[str, str]:
        return {key: text(facts[f"{name}.{key}"]) for key in keys}

    standards = {name: facts.case.lab.standards[name] for name in facts.case.standard_names.values()}
    return {
        **{name: table(name, keys) for name, keys in _TABLES.items()},
        **{key: text(facts[key]) for key in ("title", "procedure", "verdict", "fingerprint")},
        "specification": text(particulars.basis(facts)),
        "details": [{"label": text(label), "value": text(value)} for label, value in particulars.device_details(facts)],
        "standards": [
            {**table(f"standards.{name}", _STANDARD), "range_unit": each.range_unit, "accuracy": text(each.accuracy())}
            for name, each in standards.items()
        ],
        "results": [
            {
                "quantity": each.result.quantity,
                "label": text(name_of(each.result)),
                "at": text(each.at),
                "reported": text(each.value),
                "unit": each.result.unit,
                "U": text(each.expanded),
                "k": str(COVERAGE_FACTOR) if each.expanded else "",
                "limit": text(each.limit),
            }
            for each in facts.results
        ],
        "checks": [{"label": text(label), "value": text(value)} for label, value in checks(facts)],
        "failed": list(map(text, facts.reduction.failed)),
        "deviations": list(map(text, particulars.deviations(facts))),
        "notes": list(map(text, certificate.notes(facts))),
        "statements": list(map(text, certificate.statements(facts))),
        "missing": [text(each.label) for each in facts.reduction.missing],
        "amendment": text(particulars.amendment_notice(facts, amendment)),
    }
